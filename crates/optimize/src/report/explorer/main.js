// What the reader can do, each of which ends in drawing every view that it changes.

function redrawPlots() {
  drawScatter();
  drawScatterControls();
  drawParallel();
}

function redraw() {
  redrawPlots();
  drawCompromise();
  drawCommand();
  drawNextRun();
  drawChosen();
  drawScenarios();
  drawTable();
  drawComparison();
  drawNeighbours();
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

setUpTable();
setUpCompromise();
setUpScatter();
setUpBrushes();
setUpExport();
setUpScenarios();
byId("pin").onclick = () => togglePin(currentRow());
byId("step").onchange = drawNeighbours;
addEventListener("resize", redrawPlots);
drawLessons();
setUpSavedView();
