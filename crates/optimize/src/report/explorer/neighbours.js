// What a step from the chosen design to each of its neighbours gains and costs.

const MOST_CHANGES = 4;

// For each objective, the nearest design that passes the filters and is better in it by `step` of its range.
function neighboursOf(from, step) {
  const own = objectives.map((objective) => shortfall(objective, from));
  const nearest = objectives.map(() => ({ row: null, distance: Infinity }));
  for (const row of view.shown) {
    const gains = objectives.map((objective, at) => own[at] - shortfall(objective, row));
    const distance = Math.min(gains.reduce((sum, gain) => sum + gain * gain, 0), Number.MAX_VALUE);
    objectives.forEach((objective, at) => {
      const isNearer = distance < nearest[at].distance || (distance === nearest[at].distance && row.number < nearest[at].row.number);
      if (isNearer && gains[at] >= step && beats(objective, row, from)) nearest[at] = { row, distance };
    });
  }
  return nearest.map(({ row }) => row);
}

function tradeCell(objective, from, to) {
  const [before, after] = [from[objective.index], to[objective.index]];
  if (before === after) return "the same";
  const kind = beats(objective, to, from) ? "gain" : "cost";
  const change = withUnit(`${after > before ? "+" : ""}${rounded(after - before, 3)}`, objective);
  const share = before ? `, by ${percent(Math.abs((after - before) / before))}` : "";
  const isSure = Math.abs(after - before) >= SURE_ERRORS * Math.hypot(errorOf(objective, from), errorOf(objective, to));
  const verdict = `${kind === "gain" ? "better" : "worse"}${share}${isSure ? "" : ", within the errors"}`;
  return element("td", [change, element("small", verdict, kind)], kind);
}

// The variables that differ, those that move farthest first.
function changeList(from, to) {
  const size = (variable) => {
    const [before, after] = [from[variable.index], to[variable.index]];
    if (!variable.bounds || before === null || after === null) return 1;
    return Math.abs(shareOfBounds(variable, after) - shareOfBounds(variable, before));
  };
  const changed = variables.filter(({ index }) => from[index] !== to[index]).sort((a, b) => size(b) - size(a));
  const change = (variable) => {
    const [before, after] = [from, to].map((row) => brief(row[variable.index]) || "unused");
    return `${variable.name}: ${before} → ${withUnit(after, variable)}`;
  };
  const rest = changed.length > MOST_CHANGES ? [`and ${changed.length - MOST_CHANGES} more`] : [];
  return [...changed.slice(0, MOST_CHANGES).map(change), ...rest].flatMap((text) => [element("span", text, "change"), " "]);
}

function drawNeighbours() {
  byId("steps").hidden = !isFeasible || rows.length === 1 || objectives.length === 1;
  if (byId("steps").hidden) return;
  const from = currentRow();
  const lines = neighboursOf(from, Number(byId("step").value)).map((to, at) => {
    const header = rowHeader(objectives[at], objectives[at].name);
    if (!to) {
      const none = prose(view.filters.size ? "No such design passes the filters." : "There is no such design.");
      return [header, Object.assign(none, { colSpan: objectives.length + 2 })];
    }
    const trades = objectives.map((objective) => tradeCell(objective, from, to));
    return [header, Object.assign(makeButton(designTitle(to), () => choose(to)), { className: "lasting" }), ...trades, prose(changeList(from, to))];
  });
  byId("steps-title").textContent = `A step from design ${nameOf(from)}`;
  fillTable(byId("neighbours"), ["for better", "go to", ...objectives.map((it) => it.name), prose("what changes", "th")], lines);
}
