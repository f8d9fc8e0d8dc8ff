// Placing a column's values along an axis, linear or logarithmic.

// A log scale puts zeros on its edge, and also negative values if the problem asks for that scale.
function allowsLog(column) {
  return !column.text && (column.log || sortedValuesOf(column)[0] >= 0) && homeEnds(column, false)[1] > 0;
}

// Whether the column was searched on a log scale, or most designs would sit at one end of a linear one.
function suitsLog(column) {
  if (!allowsLog(column)) return false;
  const [values, [low, high]] = [sortedValuesOf(column), homeEnds(column, true)];
  // Values that are 0 but for rounding would stretch the axis over decades that mean nothing.
  const spansDecades = quantile(values, 0.1) > 0 && high > 100 * low && high < 1e15 * low;
  return column.log || (spansDecades && quantile(values, 0.5) < high / 20);
}

// The ends of the designs' values. An objective comes with its range, which leaves out penalties.
function homeEnds(column, isLog) {
  const values = sortedValuesOf(column);
  const [low, high] = column.range ?? [values[0] ?? 0, values.at(-1) ?? 0];
  return [isLog && low <= 0 ? values.find((it) => it > 0) : low, high];
}

// The ends that also hold the evaluations behind the designs, and any dropped pins, but for those that lie far away.
function endsOf(column) {
  const isLog = view.logs.has(column);
  let [low, high] = homeEnds(column, isLog);
  const behind = [...view.layers].flatMap((key) => valuesOf(column, others[key])).filter((it) => !isLog || it > 0);
  const warp = warpOf(isLog);
  const [from, to] = [warp(low), warp(high)];
  const distance = (value) => Math.max(from - warp(value), warp(value) - to);
  let reach = column.role === "variable" ? Infinity : 3 * (to - from);
  if (reach === 0 || !isFeasible) {
    const distances = Float64Array.from(behind, distance).filter((it) => it > 0);
    reach = Math.max(reach, 30 * (quantile(distances.sort(), 0.4) ?? 0));
  }
  const dropped = valuesOf(column, keptRows().filter(isDropped)).filter((it) => !isLog || it > 0);
  for (const value of [...behind, ...dropped]) {
    if (distance(value) <= reach) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

// Linear values are halved, so that the difference of any two is finite.
const warpOf = (isLog) => (isLog ? (value) => Math.log10(Math.max(value, 0)) : (value) => value / 2);

const areTooClose = (low, high) => high - low <= Math.max(Math.max(Math.abs(low), Math.abs(high)) * 1e-12, 1e-300);

// `share` is 0 at `low` and 1 at `high`, and NaN for an empty cell. `at` is its inverse.
function scaleBetween(column, [low, high]) {
  const isLog = view.logs.has(column);
  if (areTooClose(low, high)) {
    const room = Math.abs(low) > 1e-290 ? Math.abs(low) / 10 : 1;
    [low, high] = [Math.max(low - room, isLog ? low / 2 : -Number.MAX_VALUE), Math.min(high + room, Number.MAX_VALUE)];
  }
  const warp = warpOf(isLog);
  const [from, width] = [warp(low), warp(high) - warp(low)];
  const share = (value) => (value === null ? NaN : (warp(value) - from) / width);
  const at = (part) => {
    const warped = from + part * width;
    return clamp(isLog ? 10 ** warped : 2 * warped, isLog ? Number.MIN_VALUE : -Number.MAX_VALUE, Number.MAX_VALUE);
  };
  column.isWhole ??= !column.continuous && sortedValuesOf(column).every(Number.isInteger);
  return { low, high, isLog, isWhole: column.isWhole, share, at };
}

// The ends that also hold the error bars. A bar that reaches almost to 0 would stretch a log scale without end.
function endsWithBars(column) {
  const [low, high] = endsOf(column);
  let ends = [low, high];
  for (const row of column.error ? rows : []) {
    const [value, error] = [row[column.index], errorOf(column, row)];
    const least = Math.max(value - error, view.logs.has(column) ? value / 2 : -Infinity);
    if (value !== null && low <= value && value <= high) ends = [Math.min(ends[0], least), Math.max(ends[1], value + error)];
  }
  return ends;
}

function paddedScale(column, margin) {
  const { at } = scaleBetween(column, endsWithBars(column));
  return scaleBetween(column, [at(-margin), at(1 + margin)]);
}

function linearTicks({ low, high, isWhole }, count) {
  const rough = Math.max(high / count - low / count, isWhole && high - low > 2 ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10, 20].find((multiple) => multiple * decade >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function logTicks({ low, high }, count) {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high) - Math.log10(low);
  const stride = Math.ceil(decades / count);
  const multiples = 3 * decades <= count ? [1, 2, 5] : [1];
  const powers = Array.from({ length: last - first + 1 }, (_, index) => first + index).filter((it) => it % stride === 0);
  return powers.flatMap((power) => multiples.map((it) => Number(`${it}e${power}`))).filter((it) => low <= it && it <= high);
}

// About `count` round values on the scale, each with its label.
function ticksOf(scale, count) {
  const values = scale.isLog && scale.high > 10 * scale.low ? logTicks(scale, count) : linearTicks(scale, count);
  return values.map((value) => ({ value, label: rounded(value, 15) }));
}
