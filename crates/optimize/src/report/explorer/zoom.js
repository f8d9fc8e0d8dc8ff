// Zooming and panning the scatter plot.

// `ends` has, for each axis, the two shares of the present view that become its ends.
function zoomTo(ends) {
  const zoom = scatter.scales.map((scale, axis) => ends[axis].map(scale.at));
  if (zoom.some((it) => areTooClose(...it))) return;
  view.zoom = zoom;
  redrawPlots();
}

// Zooms in towards the chosen design if it is in view, and otherwise about the middle.
function zoomBy(factor) {
  const row = currentRow();
  const centre = factor < 1 && scatter.isInside(row) ? scatter.sharesOf(row) : [0.5, 0.5];
  zoomTo(centre.map((share) => [share - factor * share, share + factor * (1 - share)]));
}

const panBy = (...steps) => zoomTo(steps.map((step) => [step / 4, 1 + step / 4]));

function resetZoom() {
  view.zoom = null;
  redrawPlots();
}

// A drag with a mouse or pen zooms to its box. A finger scrolls the page, as it does elsewhere.
// `onClick` gets a press that was no drag.
function setUpZoom(onClick) {
  const [canvas, box] = [byId("plot"), byId("zoom-box")];
  const isDrag = (event) => Math.hypot(event.offsetX - start[0], event.offsetY - start[1]) > 8;
  let start = null;
  const end = () => ([start, box.hidden] = [null, true]);
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    start = [event.offsetX, event.offsetY];
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.addEventListener("pointermove", (event) => {
    if (!start) return;
    const [[fromX, fromY], { offsetX: x, offsetY: y }] = [start, event];
    box.hidden = !isDrag(event);
    const sides = { left: Math.min(x, fromX), top: Math.min(y, fromY), width: Math.abs(x - fromX), height: Math.abs(y - fromY) };
    for (const [side, pixels] of Object.entries(sides)) box.style[side] = `${pixels}px`;
  });
  canvas.onpointerup = (event) => {
    if (!start) return;
    const [from, to] = [scatter.sharesAt(...start), scatter.sharesAt(event.offsetX, event.offsetY)];
    // A flat box leaves the axis of its short side as it is.
    const ends = (a, b) => (Math.abs(a - b) < 0.01 ? [0, 1] : [Math.min(a, b), Math.max(a, b)]);
    if (isDrag(event)) zoomTo(from.map((share, axis) => ends(share, to[axis])));
    else onClick(event);
    end();
  };
  canvas.onpointercancel = end;
  canvas.ondblclick = byId("zoom-reset").onclick = resetZoom;
  byId("zoom-in").onclick = () => zoomBy(0.5);
  byId("zoom-out").onclick = () => zoomBy(2);
}
