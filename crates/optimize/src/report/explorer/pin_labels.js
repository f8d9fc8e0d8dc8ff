// The names of the pinned designs in the scatter plot, each where it covers no other.

const [LABEL_HEIGHT, MOST_DOTS_AVOIDED] = [16, 500];
// The nearest places first, and among those the upper right, where a minimized front leaves room.
const LABEL_PLACES = Array.from({ length: 8 }, (_, ring) => 16 + 17 * ring).flatMap((reach) =>
  [[1, -1], [-1, 1], [1, 0], [-1, 0], [1, 1], [-1, -1], [0, -1], [0, 1]].map(([x, y]) => [x, y, reach / Math.hypot(x, y)]),
);

const boxAround = ([x, y], width, height) => [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

// A label that finds no room is left out; the pin's tooltip still names it.
function drawPinLabels(pen, frame, pinned) {
  const [left, top, right, bottom] = frame.box;
  const boxesOf = (among, size) => among.filter((row) => row && frame.showsDesign(row)).map((row) => boxAround(frame.place(row), size, size));
  const marks = [...boxesOf(pinned, 14), ...boxesOf([currentRow(), view.suggested], 20)];
  const dots = pinned.length ? boxesOf(evenSample(view.shown, MOST_DOTS_AVOIDED), 4) : [];
  const [labels, leaders] = [[], []];
  const clears = (box, boxes) => !boxes.some((it) => overlap(it, box));
  for (const row of pinned) {
    const text = fitted(nameOf(row), 160) + (isDropped(row) ? ` (${winnerOver(row) ? "beaten" : "not listed"})` : "");
    const [[x, y], width] = [frame.place(row), textWidth(text) + 4];
    const places = LABEL_PLACES.map(([across, down, reach]) => {
      const centre = [x + across * (reach + width / 2), y + down * (reach + LABEL_HEIGHT / 2)];
      const leader = Array.from({ length: reach / 2 - 1 }, (_, at) => [x + across * (reach - 2 * at), y + down * (reach - 2 * at)]);
      return { text, centre, leader, box: boxAround(centre, width, LABEL_HEIGHT), fill: isDropped(row) ? MUTED : INK };
    });
    const taken = labels.map((it) => it.box);
    const isFree = ({ box, leader }) => box[0] >= left && box[1] >= top && box[2] <= right && box[3] <= bottom
      && clears(box, [...marks, ...taken, ...leaders]) && leader.every((it) => clears(boxAround(it, 1, 1), taken));
    const free = places.filter(isFree);
    const label = free.slice(0, 12).find(({ box }) => clears(box, dots)) ?? free[0];
    if (!label) continue;
    labels.push(label);
    leaders.push(...label.leader.map((it) => boxAround(it, 1, 1)));
  }
  for (const { leader } of labels) pen.path([leader[0], leader.at(-1)], { stroke: MUTED });
  for (const { text, centre, fill } of labels) pen.text(text, ...centre, { halo: true, fill });
}
