// Numbers and names as the page writes them.

const heading = ({ name, unit }) => (unit ? `${name} [${unit}]` : name);
const withUnit = (text, { unit }) => (unit ? `${text} ${unit}` : text);
const grouped = (count) => count.toLocaleString("en");

// At most `digits` significant digits, with no trailing zeros.
function rounded(value, digits) {
  const near = Number(value.toPrecision(digits));
  const size = Math.abs(near);
  return size !== 0 && (size < 1e-4 || size >= 1e6) ? near.toExponential() : String(near);
}

function brief(value) {
  if (value === null) return "";
  if (typeof value === "string") return value;
  if (Number.isSafeInteger(value)) return String(value);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e6) return value.toExponential(3);
  return Number(value.toPrecision(4)) === value ? String(value) : value.toPrecision(size < 1e5 ? 5 : 6);
}

// A cell in brief, but with the digits that keep it on its own side of a limit: 13599.7, not 13600.
function spelled(column, value) {
  let text = brief(value);
  if (value === null || !column.limits) return text;
  const misleads = (limit) => limit !== null && Math.sign(Number(text) - limit) !== Math.sign(value - limit);
  for (let digits = 6; digits <= 17 && column.limits.some(misleads); digits++) text = rounded(value, digits);
  return text;
}

// A row's cell. An estimate has two digits of its error, and its own down to the same place.
function cellText(column, row) {
  const [value, error] = [row[column.index], errorOf(column, row)];
  if (!error || value === null) return spelled(column, value);
  const exponent = (number) => Number(number.toExponential(1).split("e")[1]);
  const decimals = 1 - exponent(error);
  if (decimals < -3 || decimals > 7) return `${value.toExponential(clamp(decimals + exponent(value), 0, 16))} ± ${error.toExponential(1)}`;
  const toPlace = (number) => Math.round(number * 10 ** decimals) / 10 ** decimals;
  return [value, error].map((it) => toPlace(it).toFixed(Math.max(decimals, 0))).join(" ± ");
}

// Only the whole is 100%.
function percent(share) {
  if (share > 0.99 && share < 1) return `${Math.floor(1000 * share) / 10}%`;
  return `${share >= 0.095 && share < 1e4 ? Math.round(100 * share) : rounded(100 * share, 2)}%`;
}

// Such as "all 40" or "12 of 40".
const partOf = (count, all) => (count === all ? `all ${grouped(all)}` : `${grouped(count)} of ${grouped(all)}`);

// The least and greatest value among the designs.
function spanText(column) {
  const values = sortedValuesOf(column);
  const ends = values.length ? [values[0], values.at(-1)].map((it) => spelled(column, it)) : [];
  return [...new Set(ends)].join(" to ");
}
