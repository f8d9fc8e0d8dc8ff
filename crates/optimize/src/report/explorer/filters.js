// The text in a column's filter box, as a filter. A brush writes its range there too.
// A filter has a `test` of a value and, on numbers, the `intervals` that pass.

// Each operator, with the other ways in which people write it.
const OPERATORS = {
  "<=": ["=<", "≤", "≦", "⩽"],
  ">=": ["=>", "≥", "≧", "⩾"],
  "!=": ["<>", "/=", "~=", "≠", "not "],
  "==": ["="],
  "<": [],
  ">": [],
};
const SPELLINGS = new Map(Object.entries(OPERATORS).flatMap(([it, more]) => [it, ...more].map((spelling) => [spelling, it])));
// The longest first, so that `<=` is not read as `<`.
const OPERATOR = [...SPELLINGS.keys()].sort((a, b) => b.length - a.length).join("|");
const OR = /\s+or\s+|\|\|?/i;
const AND = /\s+and\s+|&&?/i;

// The operator that a condition starts with, if any, and the rest of it.
function splitOperator(text) {
  const [, spelling, rest] = text.trim().match(new RegExp(`^(${OPERATOR}|)(.*)$`, "is"));
  return [SPELLINGS.get(spelling.toLowerCase()), rest.trim()];
}

const unquoted = (text) => text.replace(/^["'“„‘](.*)["'”“’]$/s, "$1");

function applyFilters() {
  view.filters.clear();
  view.notUnderstood = [];
  view.shown = view.sorted;
  for (const column of columns) {
    const { filterBox, tableBox, index } = column;
    const text = filterBox.value.trim();
    const filter = text ? (column.text ? labelFilter : numberFilter)(text, column) : undefined;
    if (tableBox.value !== filterBox.value) tableBox.value = filterBox.value;
    for (const box of [filterBox, tableBox]) box.setAttribute("aria-invalid", filter === null);
    if (filter === null) view.notUnderstood.push(column);
    if (!filter) continue;
    view.filters.set(column, filter);
    view.shown = view.shown.filter((row) => row[index] !== null && filter.test(row[index]));
  }
  view.page = 0;
}

// What the column's filter would be understood with.
function adviceOn({ text, labels, filterBox }) {
  if (text && labels) return `Its labels are ${labels.slice(0, 8).join(", ")}${labels.length > 8 ? ", …" : "."}`;
  if (text) return "No value has that text.";
  if (/\d,\d/.test(filterBox.value)) return "The comma is ambiguous: write 1500, 1.5, or “1 or 5”.";
  return "Write, say, “< 1500”, “0.5..2” or “!= 3”.";
}

function complaintAbout(column) {
  const text = column.filterBox.value.trim();
  return `The filter “${text}” on ${column.name} is not understood, and so not applied. ${adviceOn(column)}`;
}
