// The colours of designs, and of the evaluations behind them.

const [INK, MUTED, GRID, FRAME, ACCENT, ALERT] = ["#1f2933", "#5f6b7a", "#e8ebef", "#9aa5b1", "#0072b2", "#d55e00"];
const [FILTERED_OUT, NO_VALUE] = ["#dde2e8", "#b8c0ca"];
const PALETTE = [ACCENT, ALERT, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000", "#888"];
// Viridis, with a darker end so that it shows in both themes.
const RAMP = [[68, 1, 84], [59, 82, 139], [33, 135, 140], [80, 172, 90], [208, 170, 16]];
const SHADES = Array.from({ length: 65 }, (_, step) => {
  const position = (step / 64) * (RAMP.length - 1);
  const index = Math.min(Math.floor(position), RAMP.length - 2);
  const mixed = RAMP[index].map((from, at) => from + (RAMP[index + 1][at] - from) * (position - index));
  return `rgb(${mixed.map(Math.round)})`;
});

// Their shapes differ too, for readers who cannot tell the colours apart.
const LAYERS = {
  dominated: { name: about.isComplete ? "dominated" : "other feasible", colour: "#aab4bf", shape: "square" },
  infeasible: { name: "infeasible", colour: "#e9b067", shape: "plus" },
  failed: { name: "failed", colour: "#d1495b", shape: "cross" },
};

// Gives each design's colour, on a scale for those that pass the filters, and the key to them: pairs of a label and a colour.
function colouring() {
  const column = view.colour;
  if (!column) return { entries: [], colourOf: () => ACCENT };
  let entries, ofValue;
  if (column.text) {
    const labelsOf = (among) => [...new Set(valuesOf(column, among))].sort();
    const [all, labels] = [labelsOf(rows), labelsOf(view.shown)];
    // While there are colours enough, a filter changes no label's.
    const colours = new Map((all.length > PALETTE.length ? labels : all).map((label, at) => [label, PALETTE[Math.min(at, PALETTE.length - 1)]]));
    entries = labels.slice(0, PALETTE.length).map((label) => [label, colours.get(label)]);
    if (labels.length > PALETTE.length) entries.at(-1)[0] = "others";
    ofValue = (label) => colours.get(label);
  } else {
    const home = homeEnds(column, view.logs.has(column));
    const passing = Float64Array.from(valuesOf(column, view.shown)).filter((it) => home[0] <= it && it <= home[1]).sort();
    const [low, high] = passing.length ? [passing[0], passing.at(-1)] : home;
    const { share, at } = scaleBetween(column, [low, high]);
    ofValue = (value) => SHADES[Math.round(64 * clamp(share(value), 0, 1))];
    const digits = high - low < Math.abs(high) / 50 ? 7 : 3;
    entries = [...new Set([low, at(0.5), high])].map((value) => [rounded(value, digits), ofValue(value)]);
    if (areTooClose(low, high)) entries.length = 1;
  }
  return { entries, colourOf: (row) => (row[column.index] === null ? NO_VALUE : ofValue(row[column.index])) };
}
