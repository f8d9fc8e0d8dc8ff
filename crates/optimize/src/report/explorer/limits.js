// How near a value is to the limits of its constraint or objective.

const ACTIVE_SHARE = 0.01;
const limited = columns.filter((column) => column.limits);

// Twelve digits hide the rounding in the two limits that an equality's tolerance gives.
const limitDigits = (limit) => rounded(limit, 12);

function limitText({ limits: [min, max] }) {
  if (min === null) return `≤ ${limitDigits(max)}`;
  return max === null ? `≥ ${limitDigits(min)}` : `${limitDigits(min)} to ${limitDigits(max)}`;
}

// The nearer limit, and the room that is left to it, which is negative beyond it.
function marginOf({ limits: [min, max] }, value) {
  const [above, below] = [value - (min ?? -Infinity), (max ?? Infinity) - value];
  return max === null || (min !== null && above < below) ? { limit: min, room: above } : { limit: max, room: below };
}

// A limit of 0, or a tolerance around 0, says nothing of the size of the values.
const hasSize = ({ limits: [min, max] }, limit) => limit !== 0 && (min ?? NaN) !== -(max ?? NaN);

// How far from the limit the evaluations reach, leaving out the farthest twentieth.
function reachOf(column) {
  if (column.reach === undefined) {
    const values = valuesOf(column, [...rows, ...others.dominated, ...others.infeasible]);
    column.reach = quantile(Float64Array.from(values, (it) => Math.abs(marginOf(column, it).room)).sort(), 0.95);
  }
  return column.reach;
}

// "broken", "near" where the constraint is active, or "".
function standingOf(column, row) {
  if (!column.limits || row[column.index] === null) return "";
  const { limit, room } = marginOf(column, row[column.index]);
  if (room < 0) return "broken";
  // A noisy run aims its designs nearly this far from a limit that holds them back.
  const kept = 2 * SURE_ERRORS * errorOf(column, row);
  return room - kept <= ACTIVE_SHARE * (hasSize(column, limit) ? Math.abs(limit) : reachOf(column)) ? "near" : "";
}

// Whether the value is within its limit, but too near it to be feasible with confidence.
function isUnsure(column, row) {
  const { room } = marginOf(column, row[column.index]);
  return room >= 0 && room < SURE_ERRORS * errorOf(column, row);
}

// Such as "0.3 below its limit of 13600 (0.0022%)".
function marginText(column, row) {
  const value = row[column.index];
  const { limit, room } = marginOf(column, value);
  if (isUnsure(column, row)) return `within its limit of ${limitDigits(limit)}, but not with confidence`;
  if (room === 0) return `at its limit of ${limitDigits(limit)}`;
  const gap = withUnit(rounded(Math.abs(room), 3), column);
  const share = hasSize(column, limit) && Math.abs(room / limit) < 10 ? ` (${percent(Math.abs(room / limit))})` : "";
  const side = value > limit ? "above" : "below";
  return `${room < 0 ? "broken: " : ""}${gap} ${side} its limit of ${limitDigits(limit)}${share}`;
}

// An element that says how near the value is, or nothing if the column has no limit.
function marginNote(tag, column, row) {
  if (!column.limits || row[column.index] === null) return [];
  return [element(tag, marginText(column, row), `margin ${standingOf(column, row)}`)];
}
