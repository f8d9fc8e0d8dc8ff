// One design's values: under the pointer, and with the room left to each limit beside the plot.

const MOST_TOOLTIP_VALUES = 40;
const VALUE_GROUPS = {
  Results: ["objective", "reliability"],
  Variables: ["variable"],
  Constraints: ["constraint", "violation"],
  "Also recorded": ["record", "repeats"],
};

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

// Why the design is the one that is shown, and the class for that.
function roleOf(row) {
  if (isDropped(row)) return [fateOf(row).replace(/^./, (it) => it.toUpperCase()), "dropped"];
  if (row === view.suggested) return ["★ Suggested", "suggested"];
  const role = view.chosen ? "Your choice" : isFeasible ? "Not suggested" : "Nearest to feasible";
  return [view.shown.includes(row) ? role : `${view.chosen ? `${role}, but filtered` : "Filtered"} out`, ""];
}

function whereabouts(row) {
  const [folder, origin] = [folders[row.number], about.origins[row.number]];
  return [
    isDropped(row) && element("p", "These are its values from before the run dropped it.", "note"),
    origin && element("p", `Inherited: id ${origin}`, "note"),
    // Without an id, only its place finds it in the file.
    row.number && !about.fileHasIds && element("p", `${hasIds ? "" : "This run keeps no ids, so the name is made from the variables. "}It is row ${row.number} of ${file}${byId("live") ? ", for now" : ""}.`, "note"),
    folder && element("p", [`Its files, in ${folder.path}: `, ...fileLinks(folder)], "note files"),
  ].filter(Boolean);
}

function drawChosen() {
  const row = currentRow();
  const entry = (column) => {
    const cell = Object.assign(element("dd", cellText(column, row)), { title: String(row[column.index] ?? "") });
    return [term(column), cell, ...marginNote("dd", column, row)];
  };
  const [role, className] = roleOf(row);
  Object.assign(byId("chosen-role"), { textContent: role, className });
  byId("chosen-title").textContent = designTitle(row);
  const list = ([caption, roles]) => {
    const made = element("dl", roles.flatMap(withRole).flatMap(entry));
    made.dataset.caption = caption;
    return made.children.length ? made : "";
  };
  byId("chosen-values").replaceChildren(...Object.entries(VALUE_GROUPS).map(list), ...whereabouts(row));
  byId("pin").textContent = view.pinned.includes(row) ? "Unpin" : "Pin";
}
