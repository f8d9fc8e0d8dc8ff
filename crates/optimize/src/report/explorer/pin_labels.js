// The names of the pinned designs in the scatter plot, each where it covers no other.

const LABEL_HEIGHT = 16;
// The nearest places first, and among those the upper right, where a minimized front leaves room.
const LABEL_PLACES = Array.from({ length: 12 }, (_, ring) => 14 + 17 * ring).flatMap((reach) =>
  [[1, -1], [-1, 1], [1, 0], [-1, 0], [1, 1], [-1, -1], [0, -1], [0, 1]].map(([x, y]) => [x, y, reach / Math.hypot(x, y)]),
);

const boxAround = ([x, y], width, height) => [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

// A label that finds no room is left out; the pin's tooltip still names it.
function drawPinLabels(pen, frame, pinned) {
  const [left, top, right, bottom] = frame.box;
  const marked = [currentRow(), view.suggested].filter((row) => row && frame.showsDesign(row));
  const taken = [...pinned.map((row) => boxAround(frame.place(row), 14, 14)), ...marked.map((row) => boxAround(frame.place(row), 20, 20))];
  const isFree = (box) => box[0] >= left && box[1] >= top && box[2] <= right && box[3] <= bottom && !taken.some((it) => overlap(it, box));
  const labels = pinned.flatMap((row) => {
    const text = fitted(nameOf(row), 160) + (isDropped(row) ? ` (${winnerOver(row) ? "beaten" : "not listed"})` : "");
    const [[x, y], width] = [frame.place(row), textWidth(text) + 4];
    const centreAt = ([across, down, reach]) => [x + across * (reach + width / 2), y + down * (reach + LABEL_HEIGHT / 2)];
    const found = LABEL_PLACES.find((it) => isFree(boxAround(centreAt(it), width, LABEL_HEIGHT)));
    if (!found) return [];
    const [across, down, reach] = found;
    taken.push(boxAround(centreAt(found), width, LABEL_HEIGHT));
    pen.path([6 / Math.hypot(across, down), reach + 1].map((it) => [x + across * it, y + down * it]), { stroke: MUTED });
    return [[text, ...centreAt(found), { halo: true, fill: isDropped(row) ? MUTED : INK }]];
  });
  for (const label of labels) pen.text(...label);
}
