// Saving the filtered rows and the scatter plot as files, and drawing the plots for paper.

function download(name, type, text) {
  const link = Object.assign(element("a"), { download: name, href: URL.createObjectURL(new Blob([text], { type })) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// As the run's own tables write text: what a spreadsheet would run as a formula gets an apostrophe.
function csvText(text) {
  const bare = text.replace(/^'*\s*/, "");
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(bare) && Number.isFinite(Number(bare));
  const guarded = /^[=+\-@]/.test(bare) && !isNumber ? `'${text}` : text;
  return /[,"\n\r;\t#[]|^\s|\s$/.test(text) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function csvCell({ text, labels }, value) {
  if (value === null) return "";
  // A choice among numbers keeps its label's own spelling.
  return text ? csvText(value) : (labels?.find((label) => Number(label) === value) ?? String(value));
}

// In the order of the table, with the columns in that of the run's own file.
function shownAsCsv() {
  const own = ["variable", "objective", "constraint", "record"].flatMap(withRole);
  const written = [...own, ...own.flatMap((it) => it.error ?? []), ...["repeats", "reliability", "violation"].flatMap(withRole)];
  const line = (id, cells) => `${about.fileHasIds || hasIds ? [id, ...cells] : cells}\n`;
  const lines = view.shown.map((row) => line(hasIds ? (row[0] ?? "") : "", written.map((it) => csvCell(it, row[it.index]))));
  return line("id", written.map(({ name }) => csvText(name))) + lines.join("");
}

// In pixels of the drawing, which is then shrunk to the paper.
const [PAPER_WIDTH, PAPER_PLOT_HEIGHT, MOST_AXES_ON_PAPER] = [860, 420, 12];
const paperDrawings = [];
const removePaperDrawings = () => paperDrawings.splice(0).forEach((it) => it.remove());

function drawForPaper() {
  const add = (canvas, height, paint) => {
    const pen = svgPen(PAPER_WIDTH, height);
    paint(pen);
    pen.svg.classList.add("paper-only");
    paperDrawings.push(byId(canvas).parentElement.appendChild(pen.svg));
  };
  removePaperDrawings();
  add("plot", PAPER_PLOT_HEIGHT, paintScatter);
  const perBand = Math.ceil(parallelAxes.length / Math.ceil(parallelAxes.length / MOST_AXES_ON_PAPER));
  for (let first = 0; first < parallelAxes.length; first += perBand) {
    const axes = parallelAxes.slice(first, first + perBand).map(({ column }) => ({ column }));
    add("parallel", byId("parallel").clientHeight, (pen) => paintParallel(pen, axes));
  }
}

function setUpExport() {
  addEventListener("beforeprint", drawForPaper);
  addEventListener("afterprint", removePaperDrawings);
  byId("save-rows").onclick = () => download("designs.csv", "text/csv", shownAsCsv());
  byId("save-plot").onclick = () => {
    const pen = svgPen(byId("plot").clientWidth, byId("plot").clientHeight);
    paintScatter(pen);
    download("designs.svg", "image/svg+xml", new XMLSerializer().serializeToString(pen.svg));
  };
}
