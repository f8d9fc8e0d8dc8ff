// What the front says about each variable and each constraint.

// As shares of the distance between a variable's bounds.
const [AT_BOUND, NARROW_SPREAD] = [0.005, 0.02];

function shareOfBounds({ bounds: [min, max], log }, value) {
  const warp = warpOf(log);
  return (warp(value) - warp(min)) / (warp(max) - warp(min));
}

// The ends between which nine in ten designs lie.
const bulkOf = (variable) => [0.05, 0.95].map((share) => quantile(sortedValuesOf(variable), share));

// Whether all the designs use the variable, and their bulk takes up little of its bounds.
function isNarrow(variable) {
  if (!variable.continuous || valuesOf(variable).length < rows.length) return false;
  const [low, high] = bulkOf(variable).map((value) => shareOfBounds(variable, value));
  return high - low <= NARROW_SPREAD;
}

const inDesigns = (count) => (rows.length === 1 ? "" : ` in ${partOf(count, rows.length)} designs`);

function boundFindings(variable, values, isSettled) {
  const [low, high] = homeEnds(variable, false).map((value) => shareOfBounds(variable, value));
  const reach = !variable.continuous ? 0 : isSettled ? AT_BOUND : AT_BOUND * (high - low);
  return ["lower", "upper"].flatMap((side, end) => {
    const count = values.filter((value) => Math.abs(shareOfBounds(variable, value) - end) <= reach).length;
    // The end of a front often touches a bound, which says little.
    if (count < 0.1 * rows.length || (count === 1 && rows.length > 1)) return [];
    const text = `at its ${side} bound of ${brief(variable.bounds[end])}${inDesigns(count)}`;
    return [count > rows.length / 2 ? element("strong", text) : text];
  });
}

// Pairs of a value and how many designs have it, the most frequent first.
function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

// Whether the variable's values follow the designs' place on the front, as they may within bounds that are far too wide.
function followsTheFront(variable) {
  const sample = evenSample(rows, 1000);
  const half = (column) => {
    const median = quantile(sortedValuesOf(column), 0.5);
    return sample.map((row) => row[column.index] > median);
  };
  const own = half(variable);
  const agreement = (objective) => half(objective).filter((it, at) => it === own[at]).length / sample.length;
  return rows.length >= 8 && objectives.some((it) => Math.abs(agreement(it) - 0.5) > 0.35);
}

function variableLine(variable) {
  const values = valuesOf(variable);
  const isSettled = isNarrow(variable) && !followsTheFront(variable);
  const [counts, findings] = [tally(values), []];
  if (counts.length === 1 && rows.length > 1) {
    findings.push(element("strong", "constant"));
  } else if (rows.length > 1 && isSettled) {
    findings.push(element("strong", `nearly constant, at about ${rounded(quantile(sortedValuesOf(variable), 0.5), 3)}`));
  } else if (counts.length > 1 && !variable.bounds && (variable.labels || !variable.text)) {
    findings.push(...counts.slice(0, 4).map(([value, count]) => `${value} in ${percent(count / rows.length)}`));
  }
  if (variable.bounds) findings.push(...boundFindings(variable, values, isSettled));
  if (values.length < rows.length) findings.push(`unused${inDesigns(rows.length - values.length)}`);
  if (!findings.length && rows.length > 1) {
    findings.push(variable.text || rows.length < 20 ? "varies" : `varies, mostly from ${bulkOf(variable).map(brief).join(" to ")}`);
  }

  const distinct = counts.length === 1 && variable.labels ? counts[0][0] : `${grouped(counts.length)} distinct`;
  const bounds = variable.bounds?.map(brief).join(" to ") ?? "";
  const joined = findings.flatMap((it, at) => (at ? ["; ", it] : [it]));
  return [rowHeader(variable), bounds, variable.text ? distinct : spanText(variable), prose(joined)];
}

function constraintLine(column, evaluated) {
  const count = (among, standing) => among.filter((it) => standingOf(column, it) === standing).length;
  const [near, broken] = [count(rows, "near"), count(rows, "broken")];
  const nearest = leastBy(rows, (row) => [marginOf(column, row[column.index]).room]);
  const margin = marginText(column, nearest);
  let finding = rows.length === 1 ? `met: ${margin}` : `not active${hasTolerances ? " as drawn" : ""}; the nearest design is ${margin}`;
  if (near) finding = element(near >= 0.1 * rows.length ? "strong" : "span", `active${inDesigns(near)}`);
  if (broken || (!isFeasible && isUnsure(column, nearest))) finding = element("span", margin, "broken");
  const breaking = count(evaluated, "broken");
  const elsewhere = breaking ? [element("small", `${partOf(breaking, evaluated.length)} other evaluations break it`)] : [];
  return [rowHeader(column), limitText(column), spanText(column), prose([finding, ...elsewhere])];
}

function drawLessons() {
  const [where, finding] = [isFeasible ? "on the front" : "nearest to feasible", () => prose("finding", "th")];
  fillTable(byId("variables"), ["variable", "bounds", where, finding()], variables.map(variableLine));
  const [table, evaluated] = [byId("constraints"), [...others.dominated, ...others.infeasible]];
  fillTable(table, ["constraint", "limit", where, finding()], limited.map((it) => constraintLine(it, evaluated)));
  byId("noisy-active").hidden = !isNoisy;
  byId("parts-active").hidden = !hasTolerances;
  table.closest("section").hidden = limited.length === 0;
  if (about.caveat && others.infeasible.length) table.parentElement.after(element("p", about.caveat, "note"));
}
