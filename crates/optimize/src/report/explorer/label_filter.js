// Reading a filter on text, as the labels that pass.

const folded = (text) => text.normalize().toLowerCase().trim();
const holding = (part, labels) => labels.filter((label) => folded(label).includes(folded(part)));

// Of labels that differ only in case, the exact one is meant.
function labelsSpelled(text, labels) {
  return labels.includes(text) ? [text] : labels.filter((label) => folded(label) === folded(text));
}

// For one condition: part of a label, or a whole one after an operator or in quotes. Null if it
// names no label, since a slip in `!= coper` must not let copper pass.
function labelsPassing(condition, labels) {
  const text = condition.trim();
  const [operator, rest] = splitOperator(text);
  const whole = [rest, unquoted(rest)].map((it) => labelsSpelled(it, labels)).find((it) => it.length);
  if (whole && operator === "!=" && !labels.includes(text)) return labels.filter((it) => !whole.includes(it));
  if (whole && (operator ? operator === "==" : rest !== unquoted(rest))) return whole;
  // A label may itself look like a comparison, as `< 5 mm` does.
  const found = text ? holding(text, labels) : [];
  return found.length ? found : null;
}

// For a list such as ["steel","oak"], which a brush writes.
function labelsListed(text, labels) {
  try {
    const list = JSON.parse(text);
    return Array.isArray(list) && list.every((it) => labels.includes(it)) ? list : null;
  } catch {
    return null;
  }
}

// For conditions that are joined by `and`, `or` or commas.
function labelsCombined(text, labels) {
  const parts = text.replace(/^\[(.*)\]$/s, "$1").split(OR);
  // After `!=`, a comma could mean either `and` or `or`.
  const listed = parts.flatMap((part) => (splitOperator(part)[0] === "!=" ? [part] : part.split(",")));
  const alternatives = listed.map((part) => part.split(AND).map((it) => labelsPassing(it, labels)));
  if (alternatives.flat().includes(null)) return null;
  return labels.filter((label) => alternatives.some((all) => all.every((it) => it.includes(label))));
}

// Null if the text cannot be read.
function labelFilter(text, column) {
  const labels = column.labels ?? [...new Set(valuesOf(column))];
  const passing = labelsListed(text, labels) ?? labelsPassing(text, labels) ?? labelsCombined(text, labels);
  const set = new Set(passing);
  return passing && { test: (label) => set.has(label) };
}
