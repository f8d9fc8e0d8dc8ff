// Drawing the parallel coordinates.

const MOST_AXES = 40;
// More lines add nothing to the picture, and make a brush slow.
const [MOST_LINES, MOST_FAINT_LINES] = [600, 200];
const [AXIS_TOP, AXIS_BOTTOM, LEAST_AXIS_GAP] = [56, 294, 68];

// A permutation has no place on an axis.
const plottable = inReadingOrder.filter((column) => !column.text || column.labels);
const parallelAxes = plottable.slice(0, MOST_AXES).map((column) => ({ column }));

const heightOn = (share) => AXIS_BOTTOM - clamp(share, 0, 1) * (AXIS_BOTTOM - AXIS_TOP);
const lineOf = (row, axes = parallelAxes) => axes.map(({ column, x, scale }) => [x, heightOn(scale.share(row[column.index]))]);

// Each label has a band of the axis, and sits in its middle.
function labelScale({ labels }) {
  const shares = new Map(labels.map((label, at) => [label, (at + 0.5) / labels.length]));
  return { share: (label) => shares.get(label) ?? NaN };
}

// The stretches of an axis, as pairs of shares, that its filter lets through.
function brushedBands({ column, scale }) {
  const filter = view.filters.get(column);
  if (!filter) return [];
  if (!column.text) return filter.intervals.map(({ low, high }) => [low, high].map((end) => clamp(scale.share(end), 0, 1)));
  const half = 0.5 / column.labels.length;
  return column.labels.filter(filter.test).map((label) => [scale.share(label) - half, scale.share(label) + half]);
}

function drawAxis(pen, axis, room) {
  const { column, x, scale } = axis;
  const write = (text, y, style = {}) => pen.text(fitted(text, room - 4, style.size ?? 11), x, y, { size: 11, fill: MUTED, ...style });
  for (const [low, high] of brushedBands(axis)) {
    pen.path(boxPath(x - 7, heightOn(high), x + 7, heightOn(low)), { fill: "#0072b244", stroke: ACCENT });
  }
  pen.path([[x, AXIS_TOP], [x, AXIS_BOTTOM]], { stroke: MUTED });
  write(column.name, 13, { size: 13, fill: column.goal ? ACCENT : INK });
  const arrow = { minimize: "↓", maximize: "↑" }[column.goal];
  write([column.unit, scale.isLog && "log", arrow].filter(Boolean).join(" "), 29);
  if (column.text) {
    for (const label of evenSample(column.labels, 14)) write(label, heightOn(scale.share(label)), { fill: INK, halo: true });
    return;
  }
  const digits = scale.high - scale.low < Math.abs(scale.high) / 50 ? 6 : 3;
  write(rounded(scale.high, digits), AXIS_TOP - 10);
  write(rounded(scale.low, digits), AXIS_BOTTOM + 12);
  for (const share of column.limits?.map(scale.share).filter((it) => it >= 0 && it <= 1) ?? []) {
    pen.path([[x - 10, heightOn(share)], [x + 10, heightOn(share)]], { stroke: ALERT, weight: 2 });
  }
}

// Also gives each of `axes` its place and its scale.
function paintParallel(pen, axes) {
  const room = pen.width / axes.length;
  axes.forEach((axis, at) => {
    axis.x = Math.round((at + 0.5) * room) + 0.5;
    axis.scale = axis.column.text ? labelScale(axis.column) : scaleBetween(axis.column, endsOf(axis.column));
  });
  const [{ colourOf }, shown] = [colouring(), new Set(view.shown)];
  const draw = (row, style) => pen.path(lineOf(row, axes), style);
  const drawFaint = (faint, stroke) => evenSample(faint, MOST_FAINT_LINES).forEach((row) => draw(row, { stroke, opacity: 0.4 }));
  for (const key of view.layers) drawFaint(others[key], LAYERS[key].colour);
  drawFaint(rows.filter((row) => !shown.has(row)), FILTERED_OUT);
  const lines = parallelLines();
  const opacity = clamp(6 / Math.sqrt(lines.length), 0.2, 0.8);
  for (const row of lines) draw(row, { stroke: colourOf(row), opacity });
  // Among the orange lines of infeasible evaluations, an orange one would be lost.
  for (const [row, stroke] of [...view.pinned.map((it) => [it, isDropped(it) ? FRAME : INK]), [currentRow(), view.layers.has("infeasible") ? INK : ALERT]]) {
    draw(row, { stroke: "#fff", weight: 4.5 });
    draw(row, { stroke, weight: 2.2 });
  }
  for (const axis of axes) drawAxis(pen, axis, room);
}

function drawParallel() {
  const [canvas, count] = [byId("parallel"), parallelAxes.length];
  canvas.style.width = `${Math.max(byId("parallel-scroll").clientWidth, LEAST_AXIS_GAP * count)}px`;
  paintParallel(canvasPen(canvas), parallelAxes);
  for (const { brush, x } of parallelAxes) brush.style.left = `${x}px`;
  byId("parallel-note").textContent = [
    view.shown.length > MOST_LINES && `The lines are an even sample of ${MOST_LINES} designs; a filter applies to all.`,
    count < plottable.length && `Only the first ${count} of ${plottable.length} columns have an axis.`,
  ].filter(Boolean).join(" ");
}

// In the file's order, so that sorting the table does not change the sample.
function parallelLines() {
  const shown = new Set(view.shown);
  return evenSample(rows.filter((row) => shown.has(row)), MOST_LINES);
}
