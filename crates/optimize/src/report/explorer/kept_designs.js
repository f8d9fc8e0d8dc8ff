// The chosen and pinned designs as the address holds them. It holds their values, so that they stay
// on the page when the run goes on and drops them. Such a row has no `number`.

// A run gains and loses only the last two of these.
const keptColumns = [...["variable", "objective", "constraint", "record", "reliability"].flatMap(withRole), withRole("violation")[0], withRole("repeats")[0]];
const isDropped = (row) => !row.number;
const keptRows = () => [...new Set([...view.pinned, currentRow()])];

// Its id or name, and then each value, as a pair with its error if it has one.
function keptText(row) {
  const cell = (column) => (errorOf(column, row) ? [row[column.index], errorOf(column, row)] : row[column.index]);
  return row.keptText ?? JSON.stringify([hasIds && row[0] !== null ? row[0] : nameOf(row), ...keptColumns.map((it) => (it ? cell(it) : null))]);
}

// The design on this page, or else a row made from the text. Null if the text is no design.
function keptRow(text) {
  let name, cells;
  try {
    [name, ...cells] = JSON.parse(text);
  } catch {
    return null;
  }
  if (cells.length !== keptColumns.length || !["number", "string"].includes(typeof name)) return null;
  const row = Object.assign(columns.map(() => null), { name: String(name), keptText: text, wasInfeasible: cells.at(-2) > 0 });
  if (Number.isInteger(name)) row[0] = name;
  keptColumns.forEach((column, at) => {
    const [value, error] = [cells[at]].flat();
    if (!column || !(column.text ? typeof value === "string" : Number.isFinite(value))) return;
    row[column.index] = value;
    if (column.error && Number.isFinite(error) && error > 0) row[column.error.index] = error;
  });
  if (objectives.some(({ index }) => row[index] === null)) return null;
  // A design that was made by hand keeps its id when its variables are corrected.
  const withId = () => (row[0] === null ? null : rows.find((it) => it[0] === row[0]));
  return rows.find((it) => identifying.every(({ index }) => it[index] === row[index])) ?? withId() ?? row;
}

// The design that beats a dropped one and is nearest to it, if this page has any.
function winnerOver(row) {
  const dominates = (it) => objectives.every((one) => !beats(one, row, it)) && objectives.some((one) => beats(one, it, row));
  const [violation] = withRole("violation");
  const isBetter = !row.wasInfeasible ? (it) => isFeasible && dominates(it) : (it) => isFeasible || it[violation.index] < row[violation.index];
  const distance = (it) => objectives.reduce((sum, one) => sum + Math.abs(shortfall(one, it) - shortfall(one, row)), 0);
  return (row.winner ??= leastBy(rows.filter(isBetter), (it) => [distance(it)]));
}

// What has become of a dropped design; empty for any other. A page or a population also drops
// designs for lack of room, and a noisy run when it knows them better.
function fateOf(row) {
  if (!isDropped(row)) return "";
  return winnerOver(row) ? `beaten by design ${nameOf(winnerOver(row))}` : "no longer listed";
}
