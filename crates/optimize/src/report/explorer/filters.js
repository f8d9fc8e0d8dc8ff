// Reading the text in a column's filter box. A brush writes its range there too.
// A filter has a `test` of a value and, on numbers, its `ends` and the `comparisons` that it makes.

// Null if the text cannot be read.
const parseFilter = (text, column) => (column.text ? { test: labelTest(text) } : numberFilter(text, column));

// Part of a label, `=` and a whole label, or a list such as ["steel","oak"].
function labelTest(text) {
  const list = listIn(text);
  if (list) return (label) => list.includes(label);
  const wanted = text.toLowerCase();
  if (wanted.startsWith("=")) return (label) => [wanted, wanted.slice(1).trim()].includes(label.toLowerCase());
  return (label) => label.toLowerCase().includes(wanted);
}

function listIn(text) {
  try {
    const list = JSON.parse(text);
    return Array.isArray(list) && list.every((it) => typeof it === "string") ? list : null;
  } catch {
    return null;
  }
}

function numberFilter(text, column) {
  const number = (part) => (part.trim() === "" ? NaN : Number(part));
  const ends = text.split("..").map(number);
  if (ends.length === 2) return ends.some(Number.isNaN) ? null : filterBetween(...ends);
  const [, operator, rest] = text.match(/^(<=|>=|<|>|=|)(.*)$/s);
  const limit = number(rest);
  if (Number.isNaN(limit)) return null;
  const test = {
    "<": (value) => value < limit,
    "<=": (value) => value <= limit,
    ">": (value) => value > limit,
    ">=": (value) => value >= limit,
  }[operator];
  if (test) {
    return { test, ends: operator[0] === "<" ? [-Infinity, limit] : [limit, Infinity], comparisons: [[operator, limit]] };
  }
  // A value also matches as the table shows it.
  const equal = sortedValuesOf(column).filter((it) => it === limit || Number(spelled(column, it)) === limit);
  return filterBetween(equal[0] ?? limit, equal.at(-1) ?? limit);
}

function filterBetween(low, high) {
  const comparisons = low === high ? [["==", low]] : [[">=", low], ["<=", high]];
  return { test: (value) => low <= value && value <= high, ends: [low, high], comparisons };
}

function applyFilters() {
  view.filters.clear();
  view.shown = view.sorted;
  for (const column of columns) {
    const { filterBox, index } = column;
    const text = filterBox.value.trim();
    const filter = text ? parseFilter(text, column) : undefined;
    filterBox.setAttribute("aria-invalid", filter === null);
    if (!filter) continue;
    view.filters.set(column, filter);
    view.shown = view.shown.filter((row) => row[index] !== null && filter.test(row[index]));
  }
  view.page = 0;
}
