// Drawing the scatter plot.

// The scales and the box of the plot as it is on the screen, and where each row is in it.
let scatter;
const place = (row) => scatter.place(row);
// More designs with error bars would be a blur.
const MOST_BARRED = 100;
const noisyAxes = () => [view.across, view.up].filter((column) => column.error);

// Draws the key along the top, in as many lines as it needs, and gives its height.
function drawKey(pen, colourEntries) {
  const entries = [
    ...(colourEntries.length ? [{ label: `${heading(view.colour)}:` }] : []),
    ...colourEntries.map(([label, colour]) => ({ label, colour, shape: "dot", size: 5 })),
    ...(view.suggested ? [{ label: "suggested", colour: ALERT, shape: "star", size: 8 }] : []),
    ...(noisyAxes().length ? [{ label: "± one standard error", colour: FRAME, shape: "plus", size: 6 }] : []),
    ...[...view.layers].map((key) => ({ ...LAYERS[key], label: LAYERS[key].name, size: 4.5 })),
  ];
  let [x, y] = [4, 12];
  for (const { label, colour, shape, size } of entries) {
    const [text, indent] = [fitted(label, 170), shape ? 16 : 0];
    const width = indent + textWidth(text);
    if (x + width > pen.width) [x, y] = [4, y + 18];
    if (shape) drawMark(pen, shape, [x + 6, y], colour, size);
    pen.text(text, x + indent, y, { align: "start" });
    x += width + 12;
  }
  return y + 14;
}

function drawFrame(pen, top) {
  const axes = [view.across, view.up];
  const [xScale, yScale] = axes.map((it, at) => (view.zoom ? scaleBetween(it, view.zoom[at]) : paddedScale(it, 0.04)));
  const widest = (ticks) => Math.max(0, ...ticks.map((tick) => textWidth(tick.label)));
  const yTicks = ticksOf(yScale, 8);
  const [left, right, bottom] = [Math.round(widest(yTicks)) + 38, pen.width - 20, pen.height - 48];
  const xCount = clamp(Math.floor((right - left) / (widest(ticksOf(xScale, 8)) + 24)), 2, 10);
  const x = (share) => left + share * (right - left);
  const y = (share) => bottom - share * (bottom - top);
  const crisp = (position) => Math.round(position) + 0.5;
  const vertical = (value) => [top, bottom].map((end) => [crisp(x(xScale.share(value))), end]);
  const horizontal = (value) => [left, right].map((end) => [end, crisp(y(yScale.share(value)))]);

  for (const { value, label } of ticksOf(xScale, xCount)) {
    pen.path(vertical(value), { stroke: GRID });
    pen.text(label, x(xScale.share(value)), bottom + 14);
  }
  for (const { value, label } of yTicks) {
    pen.path(horizontal(value), { stroke: GRID });
    pen.text(label, left - 7, y(yScale.share(value)), { align: "end" });
  }
  for (const [column, scale, line] of [[view.across, xScale, vertical], [view.up, yScale, horizontal]]) {
    for (const limit of column.limits?.filter((it) => it !== null && scale.low <= it && it <= scale.high) ?? []) {
      const [[fromX, fromY]] = line(limit);
      pen.path(line(limit), { stroke: ALERT });
      pen.text("limit", fromX + 4, fromY + 9, { align: "start", size: 12, fill: ALERT, halo: true });
    }
  }
  pen.path(boxPath(...[left, top, right, bottom].map(crisp)), { stroke: FRAME });
  const title = (column, room) => {
    const remarks = [column.goal, view.logs.has(column) && "log scale"].filter(Boolean).join(", ");
    return fitted(remarks ? `${heading(column)} (${remarks})` : heading(column), room, 14);
  };
  pen.text(title(view.across, right - left), (left + right) / 2, pen.height - 12, { size: 14 });
  pen.text(title(view.up, bottom - top), 11, (top + bottom) / 2, { size: 14, upright: true });

  const sharesOf = (row) => [xScale.share(row[view.across.index]), yScale.share(row[view.up.index])];
  const isInside = (row) => sharesOf(row).every((it) => it >= 0 && it <= 1);
  return {
    box: [left, top, right, bottom],
    scales: [xScale, yScale],
    sharesOf,
    isInside,
    sharesAt: (atX, atY) => [(atX - left) / (right - left), (bottom - atY) / (bottom - top)],
    // An outlier is put on the edge. A row that lacks either value has the place NaN.
    place(row) {
      const [across, up] = sharesOf(row);
      return [x(clamp(across, 0, 1)), y(clamp(up, 0, 1))];
    },
    showsDesign: (row) => (view.zoom ? isInside(row) : isPlaced(sharesOf(row))),
  };
}

function drawErrorBars(pen, frame, row, style) {
  for (const column of noisyAxes()) {
    const end = (sign) => frame.place(row.with(column.index, row[column.index] + sign * errorOf(column, row)));
    pen.path([end(-1), end(1)], style);
  }
}

function paintScatter(pen) {
  const { entries, colourOf } = colouring();
  const frame = drawFrame(pen, drawKey(pen, entries));
  for (const key of view.layers) {
    const { shape, colour } = LAYERS[key];
    for (const row of others[key]) if (frame.isInside(row)) drawMark(pen, shape, frame.place(row), colour, 3);
  }
  const [visible, shown] = [rows.filter(frame.showsDesign), new Set(view.shown)];
  const radius = visible.length > 2000 ? 1.8 : visible.length > 300 ? 2.6 : 3.6;
  const dot = (row, colour) => {
    const isOutlier = !frame.isInside(row);
    drawMark(pen, isOutlier ? "ring" : "dot", frame.place(row), colour, isOutlier ? radius + 2 : radius);
  };
  for (const row of visible) if (!shown.has(row)) dot(row, FILTERED_OUT);
  const barred = evenSample(visible.filter((row) => shown.has(row)), MOST_BARRED);
  for (const row of barred) drawErrorBars(pen, frame, row, { stroke: colourOf(row), opacity: 0.4 });
  for (const row of [...view.pinned, currentRow()].filter(frame.showsDesign)) drawErrorBars(pen, frame, row, { stroke: INK, weight: 1.4 });
  for (const row of visible) if (shown.has(row)) dot(row, colourOf(row));

  const pinned = view.pinned.filter(frame.showsDesign);
  for (const row of keptRows().filter(isDropped).filter(frame.showsDesign)) drawMark(pen, "cross", frame.place(row), MUTED, 3);
  for (const row of pinned) drawMark(pen, "ring", frame.place(row), isDropped(row) ? MUTED : INK, 6);
  drawPinLabels(pen, frame, pinned);
  if (frame.showsDesign(currentRow())) drawMark(pen, "ring", frame.place(currentRow()), ALERT, 11);
  if (view.suggested && frame.showsDesign(view.suggested)) drawMark(pen, "star", frame.place(view.suggested), ALERT, 10);
  return frame;
}

function drawScatter() {
  scatter = paintScatter(canvasPen(byId("plot")));
}
