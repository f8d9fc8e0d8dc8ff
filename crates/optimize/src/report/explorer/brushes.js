// The pointer and keys on an axis. A brush only writes its column's filter.

const BRUSH_OVERHANG = 12;

// The filter for the stretch between two shares of an axis. An end at the axis's own end is left
// open, so that it holds the outliers there.
function brushText({ column, scale }, low, high) {
  if (low <= 0 && high >= 1) return "";
  if (column.text) {
    return JSON.stringify(column.labels.filter((label) => low <= scale.share(label) && scale.share(label) <= high));
  }
  const roundedAt = (share) => {
    const [value, pixel] = [scale.at(share), scale.at(share + 0.004) - scale.at(share)];
    const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(pixel)) + 1;
    return rounded(value, clamp(digits || 1, 1, 17));
  };
  if (low <= 0) return `<= ${roundedAt(high)}`;
  return high >= 1 ? `>= ${roundedAt(low)}` : `${roundedAt(low)}..${roundedAt(high)}`;
}

function setBrush(axis, low, high) {
  axis.column.filterBox.value = brushText(axis, low, high);
  refilter();
}

function onBrushKey(axis, event) {
  const { text, labels } = axis.column;
  const steps = text ? labels.length : 20;
  const move = (direction) => () => {
    const bands = brushedBands(axis);
    let [low, high] = [bands[0]?.[0] ?? 0, bands.at(-1)?.[1] ?? 1].map((share) => Math.round(share * steps));
    if (event.shiftKey) high = clamp(high + direction, low + 1, steps);
    else low = clamp(low + direction, 0, high - 1);
    setBrush(axis, low / steps, high / steps);
  };
  actOnKey(event, { ArrowUp: move(1), ArrowDown: move(-1), Escape: () => setBrush(axis, 0, 1) });
}

// A drag along `handle` filters the axis, and a click clears it. `shareAt` takes an event and the handle's box.
function dragToBrush(handle, axis, shareAt) {
  let drag = null;
  handle.onpointerdown = (event) => {
    if (event.button !== 0) return;
    drag = { start: event, box: handle.getBoundingClientRect(), hasMoved: false };
    handle.setPointerCapture(event.pointerId);
  };
  handle.onpointermove = (event) => {
    if (!drag || !(drag.hasMoved ||= Math.hypot(event.clientX - drag.start.clientX, event.clientY - drag.start.clientY) > 3)) return;
    const ends = [drag.start, event].map((it) => clamp(shareAt(it, drag.box), 0, 1));
    setBrush(axis, Math.min(...ends), Math.max(...ends));
  };
  handle.onpointerup = () => {
    if (drag && !drag.hasMoved) setBrush(axis, 0, 1);
    drag = null;
  };
  handle.onpointercancel = () => (drag = null);
}

function makeBrush(axis) {
  const brush = labelled(element("div", [], "brush"), `Brush ${axis.column.name}`);
  Object.assign(brush, { tabIndex: 0, role: "application", title: heading(axis.column) });
  brush.setAttribute("aria-describedby", "parallel-help");
  const length = AXIS_BOTTOM - AXIS_TOP;
  Object.assign(brush.style, { top: `${AXIS_TOP - BRUSH_OVERHANG}px`, height: `${length + 2 * BRUSH_OVERHANG}px` });
  dragToBrush(brush, axis, ({ clientY }, { top }) => 1 - (clientY - top - BRUSH_OVERHANG) / length);
  brush.onkeydown = (event) => onBrushKey(axis, event);
  return brush;
}

function chooseLine({ offsetX, offsetY }) {
  const next = parallelAxes.findIndex(({ x }) => x > offsetX);
  if (next < 1) return;
  const gap = (row) => {
    const [[fromX, fromY], [toX, toY]] = lineOf(row).slice(next - 1);
    return Math.abs(fromY + ((toY - fromY) * (offsetX - fromX)) / (toX - fromX) - offsetY);
  };
  const row = leastBy(parallelLines().filter((it) => gap(it) < HOVER_REACH), (it) => [gap(it)]);
  if (row) choose(row);
}

function setUpBrushes() {
  for (const axis of parallelAxes) axis.brush = byId("parallel-holder").appendChild(makeBrush(axis));
  byId("parallel").onclick = chooseLine;
}
