// The run's data, and the reader's view of it. A row is an array with a cell for each column.
// The first cell is the id, or null. A design also has the `number` of its row in the file, from 1.

const { about, rows, others, byScenario } = JSON.parse(document.getElementById("data").textContent);
const { file, folders, columns } = about;
columns.forEach((column, index) => (column.index = index));
rows.forEach((row, at) => (row.number = about.numbers?.[at] ?? at + 1));

const withRole = (role) => columns.filter((column) => column.role === role);
const [objectives, variables] = [withRole("objective"), withRole("variable")];
// A design's results, and then what it is made of, matter most.
const inReadingOrder = ["objective", "reliability", "variable", "constraint", "violation", "record", "repeats"].flatMap(withRole);
const isFeasible = withRole("violation").length === 0;
const isNoisy = withRole("repeats").length > 0;
const hasTolerances = withRole("reliability").length > 0;
const hasIds = rows.some((row) => row[0] !== null);
const isThinned = rows.length < about.designs;

const view = {
  across: null,
  up: null,
  colour: null,
  // The columns that have a log scale, in every plot.
  logs: new Set(),
  // The ends of the scatter's two axes, or null for the whole.
  zoom: null,
  // The keys of `others` that are drawn behind the designs.
  layers: new Set(),
  // By column, each filter that is in force.
  filters: new Map(),
  // The columns whose boxes hold text that is no filter.
  notUnderstood: [],
  // Null for the file's order.
  sortedBy: null,
  descending: false,
  sorted: rows,
  // The sorted rows that pass the filters.
  shown: rows,
  // Those of them that pass with confidence.
  sure: rows,
  page: 0,
  suggested: null,
  // Null while the reader follows the suggestion.
  chosen: null,
  pinned: [],
};

const currentRow = () => view.chosen ?? view.suggested ?? view.shown[0] ?? rows[0];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// An inactive variable, a missing record and the results of a failure are null.
const valuesOf = (column, among = rows) => among.map((row) => row[column.index]).filter((it) => it !== null);

// An estimate is on one side of a value with confidence if it is this many standard errors away.
const SURE_ERRORS = about.sureErrors;
// The standard error of a cell: 0 for an exact result, and for a single evaluation.
const errorOf = (column, row) => (column.error && row[column.error.index]) ?? 0;

function sortedValuesOf(column) {
  return (column.sortedValues ??= Float64Array.from(valuesOf(column)).sort());
}

const quantile = (sorted, share) => sorted[Math.round(share * (sorted.length - 1))];

function evenSample(items, most) {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, at) => items[Math.round((at * (items.length - 1)) / (most - 1))]);
}

// The first item whose key, a list of numbers, is least. Null if there are none.
function leastBy(items, keyOf) {
  let [best, least] = [null, null];
  for (const item of items) {
    const key = keyOf(item);
    const at = least ? key.findIndex((part, index) => part !== least[index]) : 0;
    if (!least || key[at] < least[at]) [best, least] = [item, key];
  }
  return best;
}
