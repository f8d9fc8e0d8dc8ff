// One design's values: under the pointer, and with the room left to each limit beside the plot.

const MOST_TOOLTIP_VALUES = 40;

const designTitle = (row) => `Row ${row[0]} of ${file}`;
const term = (column) => element("dt", heading(column), column.role);

function briefValues(row) {
  const entry = (column) => {
    const value = row[column.index];
    const limit = column.limits && value !== null ? ` (${limitText(column)})` : "";
    return [term(column), element("dd", cellText(column, row) + limit, standingOf(column, row))];
  };
  const list = element("dl", inReadingOrder.slice(0, MOST_TOOLTIP_VALUES).flatMap(entry), columns.length > 14 ? "long" : "");
  const rest = columns.length - 1 - MOST_TOOLTIP_VALUES;
  return rest > 0 ? [list, `and ${rest} more`] : [list];
}

function drawChosen() {
  const row = currentRow();
  const entry = (column) => {
    const cell = Object.assign(element("dd", cellText(column, row)), { title: String(row[column.index] ?? "") });
    return [term(column), cell, ...marginNote("dd", column, row)];
  };
  byId("chosen-title").textContent = designTitle(row) + (view.shown.includes(row) ? "" : ", filtered out");
  const origin = about.origins[row[0]] ? element("p", `Inherited: ${about.origins[row[0]]}`, "note") : "";
  byId("chosen-values").replaceChildren(origin, folderLink(row, "Its files: "), element("dl", inReadingOrder.flatMap(entry)));
  byId("pin").textContent = view.pinned.includes(row) ? "Unpin" : "Pin";
}
