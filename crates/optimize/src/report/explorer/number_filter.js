// Reading a filter on numbers, as the intervals that pass. The table, the brushes and the `pick`
// command are all made from those, so they cannot disagree.

const NUMBER = String.raw`[-+−–]?(?:\d+(?:[.,]\d+|\.(?!\.))?|\.\d+)(?:e[-+−]?\d+)?`;
const RANGE = new RegExp(String.raw`^(${NUMBER})\s*(?:\.\.(?!\.)|…|to|[-−–—])\s*(${NUMBER})$`, "i");
const TRUTHS = new Map([["true", 1], ["yes", 1], ["false", 0], ["no", 0]]);

// NaN unless `text` is one finite number. A comma is a decimal mark, but 1,500 could be either kind.
function readNumber(text) {
  if (!new RegExp(`^${NUMBER}$`, "i").test(text) || /^\D?[1-9]\d{0,2},\d{3}$/.test(text)) return NaN;
  const number = Number(text.replace(/[−–]/g, "-").replace(",", "."));
  return Number.isFinite(number) ? number : NaN;
}

const closed = (low, high) => ({ low, high, hasLow: true, hasHigh: true });
const below = (high, hasHigh) => ({ ...closed(-Infinity, high), hasHigh });
const above = (low, hasLow) => ({ ...closed(low, Infinity), hasLow });
const holds = ({ low, high, hasLow, hasHigh }, value) =>
  (hasLow ? value >= low : value > low) && (hasHigh ? value <= high : value < high);

// The intervals that are in both lists.
function intersection(some, more) {
  const overlap = (a, b) => {
    const [low, high] = [Math.max(a.low, b.low), Math.min(a.high, b.high)];
    const [hasLow, hasHigh] = [low, high].map((end) => holds(a, end) && holds(b, end));
    return low < high || (low === high && hasLow) ? [{ low, high, hasLow, hasHigh }] : [];
  };
  return some.flatMap((a) => more.flatMap((b) => overlap(a, b)));
}

// The intervals of one condition, such as `≤ 3 kg`, `1..2` or `true`. Null if it cannot be read.
function intervalsOf(condition, column) {
  const [operator = "==", rest] = splitOperator(condition);
  const values = sortedValuesOf(column);
  const text = unquoted(column.unit && rest.endsWith(column.unit) ? rest.slice(0, -column.unit.length).trim() : rest);
  const truth = values.every((it) => it === 0 || it === 1) ? TRUTHS.get(text.toLowerCase()) : undefined;
  const ends = text.match(RANGE)?.slice(1).map(readNumber) ?? [truth ?? readNumber(text)];
  if (ends.some(Number.isNaN)) return null;
  const [limit] = ends;
  if (operator[0] === "<" || operator[0] === ">") {
    return ends.length === 1 ? [(operator[0] === "<" ? below : above)(limit, operator.endsWith("="))] : null;
  }
  // Among whole numbers, 2,5 is more likely a list than a fraction.
  if (ends.length === 1 && text.includes(",") && values.every(Number.isInteger)) return null;
  // A value also matches as the table shows it.
  const equal = ends.length === 1 ? values.filter((it) => it === limit || Number(spelled(column, it)) === limit) : [];
  const [low, high] = equal.length ? [equal[0], equal.at(-1)] : [Math.min(...ends), Math.max(...ends)];
  return operator === "==" ? [closed(low, high)] : [below(low, false), above(high, false)];
}

// Conditions side by side must all hold, as in `> 2 < 3`. Null if the text cannot be read.
function numberFilter(text, column) {
  const condition = new RegExp(`(?:${OPERATOR})?(?:(?!${OPERATOR}).)+|.+`, "gis");
  const conditionsOf = (part) => {
    const found = part.trim().match(condition) ?? [""];
    // As in `cost < 3`.
    if (found.length > 1 && found[0].trim() === column.name) found.shift();
    return found.map((it, at) => (at < found.length - 1 ? it.replace(/[,;]\s*$/, "") : it));
  };
  const alternatives = text.split(OR).map((it) => it.split(AND).flatMap(conditionsOf).map((one) => intervalsOf(one, column)));
  if (alternatives.flat().includes(null)) return null;
  const intervals = alternatives.flatMap((all) => all.reduce(intersection));
  return { intervals, test: (value) => intervals.some((it) => holds(it, value)) };
}
