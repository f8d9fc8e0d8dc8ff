// What the reader can do, each of which ends in drawing every view that it changes.

function redrawPlots() {
  drawScatter();
  drawScatterControls();
  drawParallel();
  drawFilterPanel();
}

function redraw() {
  // What stands above these changes its height with the design, and must not move them under the pointer.
  const pointed = document.querySelector("#parallel-holder:hover, #designs:hover");
  const top = pointed?.getBoundingClientRect().top;
  // Its height decides the plot's.
  drawCompromise();
  redrawPlots();
  drawCommand();
  drawNextRun();
  drawChosen();
  drawWhatIf();
  drawScenarios();
  drawTable();
  drawComparison();
  drawNeighbours();
  if (pointed) scrollBy(0, pointed.getBoundingClientRect().top - top);
}

function refilter() {
  applyFilters();
  suggest();
  redraw();
}

// With null, the choice is the suggested design, and follows it.
function choose(row) {
  view.chosen = row;
  const position = view.shown.indexOf(currentRow());
  if (position >= 0) view.page = Math.floor(position / PAGE_ROWS);
  redraw();
}

function togglePin(row) {
  view.pinned = view.pinned.includes(row) ? view.pinned.filter((it) => it !== row) : [...view.pinned, row];
  redraw();
}

setUpNames();
setUpFilterPanel();
setUpTable();
setUpCompromise();
setUpScatter();
setUpBrushes();
setUpExport();
setUpScenarios();
setUpWhatIf();
byId("pin").onclick = () => togglePin(currentRow());
byId("step").onchange = drawNeighbours;
drawOverview();
drawEffects();
drawLessons();
setUpSavedView();
// The window's size changes the plot's, and so does a warning above it.
new ResizeObserver(() => byId("plot").clientWidth && !isDrawnToSize(byId("plot")) && redrawPlots()).observe(byId("plot-holder"));
addEventListener("resize", redrawPlots);
