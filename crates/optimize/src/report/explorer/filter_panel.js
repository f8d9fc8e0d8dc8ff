// The filters of the first screen: for each column a box, and a histogram to drag along.

const BINS = 24;

// How many of `among` fall in each bin of an axis. A label has a bin of its own.
function binCounts({ column, scale }, among) {
  const counts = Array(column.text ? column.labels.length : BINS).fill(0);
  for (const value of valuesOf(column, among)) counts[clamp(Math.floor(scale.share(value) * counts.length), 0, counts.length - 1)]++;
  return counts;
}

function drawHistogram(axis) {
  const { column, scale, histogram } = axis;
  // Choosing a design changes no count, and should stay quick among thousands.
  const basis = [view.shown, scale.low, scale.high, scale.isLog];
  if (!axis.counts?.basis.every((it, at) => it === basis[at])) axis.counts = { basis, all: binCounts(axis, rows), shown: binCounts(axis, view.shown) };
  const [{ all, shown }, pen] = [axis.counts, canvasPen(histogram)];
  const [x, most] = [(share) => 1 + clamp(share, 0, 1) * (pen.width - 2), Math.max(...all)];
  for (const [low, high] of brushedBands(axis)) pen.path(boxPath(x(low), 0, x(high), pen.height), { fill: ACCENT, opacity: 0.14 });
  for (const [counts, fill] of [[all, NO_VALUE], [shown, ACCENT]]) {
    counts.forEach((count, at) => {
      // By the root, a few designs stay visible beside hundreds.
      const top = pen.height - 1 - Math.sqrt(count / most) * (pen.height - 4);
      if (count) pen.path(boxPath(x(at / counts.length), top, x((at + 0.8) / counts.length), pen.height), { fill });
    });
  }
  const own = x(scale.share(currentRow()[column.index]));
  pen.path([[own, 0], [own, pen.height]], { stroke: ALERT, weight: 2 });
}

function drawFilterPanel() {
  parallelAxes.forEach(drawHistogram);
  const filters = [...view.filters.keys()].map((it) => `${it.name} ${it.filterBox.value.trim()}`);
  const weights = objectives.filter((it) => weightOf(it) !== 1).map((it) => `${it.name} ${it.weightBox.value}`);
  byId("passing").textContent = filters.length ? `${partOf(view.shown.length, rows.length)} pass` : "";
  byId("clear").hidden = columns.every((column) => !column.filterBox.value);
  const said = [["Filters", filters], ["Weights", weights]].filter(([, all]) => all.length);
  byId("in-force").textContent = said.map(([name, all]) => `${name}: ${all.join("; ")}.`).join(" ");
}

function setUpFilterPanel() {
  for (const column of [...inReadingOrder, columns[0]]) {
    column.filterBox = makeInput(`Filter ${column.name}`, { placeholder: "any", oninput: refilter });
    const axis = parallelAxes.find((it) => it.column === column);
    const name = Object.assign(element("span", heading(column), column.role), { title: heading(column) });
    const histogram = element(axis ? "canvas" : "span");
    byId("filters").append(name, histogram, column.filterBox);
    if (!axis) continue;
    axis.histogram = Object.assign(histogram, { ariaHidden: true, title: column.text ? column.labels.join(", ") : spanText(column) });
    dragToBrush(histogram, axis, ({ clientX }, { left, width }) => (clientX - left) / width);
  }
  byId("clear").onclick = () => {
    for (const column of columns) column.filterBox.value = "";
    refilter();
  };
}
