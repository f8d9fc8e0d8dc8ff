// The pinned designs and the chosen one, side by side.

// Whether `a` is better than `b` in an objective.
const beats = ({ index, goal }, a, b) => (goal === "maximize" ? a[index] > b[index] : a[index] < b[index]);

function comparisonHeader(row) {
  const action = view.pinned.includes(row) ? "Unpin" : "Pin";
  const button = labelled(makeButton(action, () => togglePin(row)), `${action} design ${nameOf(row)}`);
  const roles = [row === view.suggested && "★ suggested", row === currentRow() && "chosen"].filter(Boolean);
  return [`${designTitle(row)} `, button, element("small", roles.join(", ")), element("small", fateOf(row), "dropped")];
}

function comparisonCell(column, row, compared) {
  const cell = element("td", cellText(column, row), column.text ? "text" : "");
  if (column.goal) {
    const isBest = compared.every((it) => !beats(column, it, row)) && compared.some((it) => beats(column, row, it));
    cell.classList.toggle("best", isBest);
    if (isFeasible) cell.append(element("small", `shortfall ${percent(shortfall(column, row))}`));
  }
  cell.append(...marginNote("small", column, row));
  return cell;
}

function drawComparison() {
  const compared = keptRows();
  const line = (column) => [rowHeader(column), ...compared.map((row) => comparisonCell(column, row, compared))];
  const lines = inReadingOrder.map(line);
  if (hasFolders) lines.push([rowHeader({ name: "files" }), ...compared.map(folderList)]);
  fillTable(byId("pinned"), ["", ...compared.map(comparisonHeader)], lines);
}
