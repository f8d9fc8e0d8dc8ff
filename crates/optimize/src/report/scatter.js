// The plot of the designs in designs.js. It is a canvas, to stay quick with many points.

const canvas = byId("plot");
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000", "#888"];
const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [222, 205, 30]];
const NO_VALUE = "#b8c0ca";
const HOVER_REACH = 14;
let place;

const valuesOf = (index) => rows.map((row) => row[index]).filter((value) => value !== null);

// A column's range, halved in `share` so that the difference of any two numbers is finite. An
// objective comes with its range, and an outlier beyond it is put at the nearer end.
function scaleOf(index, margin) {
  const values = valuesOf(index);
  const extreme = (pick) => values.reduce((a, b) => pick(a, b), values[0] ?? 0);
  let [low, high] = columns[index].range ?? [extreme(Math.min), extreme(Math.max)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const flat = high - low <= Math.max(size * 1e-13, 1e-300);
  const room = flat ? (size > 1e-300 ? size / 10 : 1) : (high / 2 - low / 2) * 2 * margin;
  [low, high] = [Math.max(low - room, -Number.MAX_VALUE), Math.min(high + room, Number.MAX_VALUE)];
  const share = (value) => Math.min(Math.max((value / 2 - low / 2) / (high / 2 - low / 2), 0), 1);
  return { low, high, share, whole: values.every(Number.isInteger) };
}

function ticksOf({ low, high, whole }, count) {
  const rough = Math.max(high / count - low / count, whole ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((multiple) => multiple * decade >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => {
    const value = Number(((first + index) * step).toPrecision(15));
    const plain = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e6);
    return { value, label: plain ? String(value) : value.toExponential() };
  });
}

function rampColour(share) {
  const position = share * (RAMP.length - 1);
  const index = Math.min(Math.floor(position), RAMP.length - 2);
  const mixed = RAMP[index].map((from, at) => from + (RAMP[index + 1][at] - from) * (position - index));
  return `rgb(${mixed.map(Math.round)})`;
}

// Shows the key to the colours, and gives each row's.
function colouring() {
  const index = Number(byId("colour").value);
  let [entries, colourOf] = [[], () => PALETTE[0]];
  if (columns[index]?.text) {
    const labels = [...new Set(valuesOf(index))].sort();
    const colours = new Map(labels.map((label, at) => [label, PALETTE[Math.min(at, PALETTE.length - 1)]]));
    entries = [...colours].slice(0, PALETTE.length);
    if (labels.length > PALETTE.length) entries.at(-1)[0] = "others";
    colourOf = (row) => colours.get(row[index]);
  } else if (index >= 0) {
    const { low, high, share } = scaleOf(index, 0);
    entries = [low, low / 2 + high / 2, high].map((value) => [brief(value), rampColour(share(value))]);
    colourOf = (row) => rampColour(share(row[index]));
  }
  byId("key").replaceChildren(...entries.map(([label, colour]) => {
    const [entry, swatch] = [element("span", label), element("i")];
    swatch.style.background = colour;
    entry.prepend(swatch);
    return entry;
  }));
  return (row) => (row[index] === null ? NO_VALUE : colourOf(row));
}

// Draws the frame for two columns, and gives the place of a row in it. One that lacks either value has
// the place NaN, where nothing is drawn or found.
function drawAxes(pen, width, height, across, up) {
  const [xScale, yScale] = [scaleOf(across, 0.04), scaleOf(up, 0.04)];
  const widest = (ticks) => Math.max(0, ...ticks.map((tick) => pen.measureText(tick.label).width));
  pen.font = "13px system-ui, sans-serif";
  const yTicks = ticksOf(yScale, 8);
  const [left, right, top, bottom] = [widest(yTicks) + 38, width - 20, 8, height - 48];
  const xCount = Math.floor((right - left) / (widest(ticksOf(xScale, 8)) + 24));
  const x = (value) => left + xScale.share(value) * (right - left);
  const y = (value) => bottom - yScale.share(value) * (bottom - top);
  const write = (text, atX, atY, textAlign, room) => {
    Object.assign(pen, { textAlign, textBaseline: "middle", fillStyle: "#1f2933" });
    pen.fillText(text, atX, atY, room);
  };
  const rule = (...box) => {
    pen.fillStyle = "#e8ebef";
    pen.fillRect(...box.map(Math.round));
  };
  for (const { value, label } of ticksOf(xScale, Math.max(2, Math.min(xCount, 10)))) {
    rule(x(value), top, 1, bottom - top);
    write(label, x(value), bottom + 14, "center");
  }
  for (const { value, label } of yTicks) {
    rule(left, y(value), right - left, 1);
    write(label, left - 7, y(value), "right");
  }
  pen.strokeStyle = "#9aa5b1";
  pen.strokeRect(Math.round(left) + 0.5, top + 0.5, Math.round(right - left), bottom - top);
  const title = (column) => (column.goal ? `${heading(column)} (${column.goal})` : heading(column));
  pen.font = "14px system-ui, sans-serif";
  write(title(columns[across]), (left + right) / 2, height - 12, "center", right - left);
  pen.save();
  pen.rotate(-Math.PI / 2);
  write(title(columns[up]), -(top + bottom) / 2, 11, "center", bottom - top);
  pen.restore();
  return (row) => [x(row[across] ?? NaN), y(row[up] ?? NaN)];
}

function drawPlot() {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const axes = ["across", "up"].map((id) => Number(byId(id).value));
  place = drawAxes(pen, width, height, ...axes);
  const isOutside = (row, index) => row[index] < columns[index].range?.[0] || row[index] > columns[index].range?.[1];
  const radius = rows.length > 2000 ? 1.8 : rows.length > 300 ? 2.6 : 3.6;
  const dot = (row, size, colour) => {
    const isOutlier = axes.some((index) => isOutside(row, index));
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: 1.5 });
    pen.beginPath();
    pen.arc(...place(row), isOutlier ? size + 2 : size, 0, 2 * Math.PI);
    if (isOutlier) pen.stroke();
    else pen.fill();
  };
  const [shown, colourOf] = [new Set(view.shown), colouring()];
  for (const row of rows) if (!shown.has(row)) dot(row, radius, "#dde2e8");
  for (const row of view.shown) dot(row, radius, colourOf(row));
  if (view.chosen) {
    dot(view.chosen, 8, "#d55e00");
    dot(view.chosen, 6, "#fff");
    dot(view.chosen, 4, colourOf(view.chosen));
  }
}

function nearestRow({ offsetX, offsetY }) {
  let [nearest, least] = [null, HOVER_REACH];
  for (const row of view.shown) {
    const [x, y] = place(row);
    const distance = Math.hypot(x - offsetX, y - offsetY);
    if (distance < least) [nearest, least] = [row, distance];
  }
  return nearest;
}

function showTooltip(event) {
  const [tooltip, row] = [byId("tooltip"), nearestRow(event)];
  tooltip.hidden = !row;
  if (!row) return;
  describe(tooltip, row, brief, 40).classList.toggle("long", columns.length > 14);
  Object.assign(tooltip.style, { left: 0, top: 0 });
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const left = event.clientX + width + 32 > innerWidth ? event.clientX - width - 16 : event.clientX + 16;
  // Above and to the right of a minimized front, there is nothing to hide.
  const top = event.clientY - height - 12;
  Object.assign(tooltip.style, { left: `${Math.max(left, 0)}px`, top: `${Math.max(top, 0)}px` });
}

function setUpPlot() {
  const all = [...columns.keys()];
  const numeric = all.filter((index) => !columns[index].text);
  const offer = (id, indices, chosen) => {
    byId(id).append(...indices.map((index) => new Option(columns[index]?.name ?? "none", index)));
    Object.assign(byId(id), { value: chosen, onchange: drawPlot });
  };
  // The row's number comes first, then the objectives.
  offer("across", numeric, 1);
  offer("up", numeric, numeric[2] ?? 0);
  offer("colour", [-1, ...all], columns[3]?.role === "objective" ? 3 : -1);
  canvas.onmousemove = showTooltip;
  canvas.onmouseleave = () => (byId("tooltip").hidden = true);
  canvas.onclick = (event) => {
    const row = nearestRow(event);
    if (row) choose(row);
  };
  addEventListener("resize", drawPlot);
  drawPlot();
}
