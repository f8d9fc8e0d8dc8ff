// The chosen design in each scenario, and which scenarios decide the front.

const MOST_DECIDED_NAMED = 8;
// The results that differ between scenarios. `byScenario` has them in this order, by row number.
const varying = columns.filter((column) => column.scenarios);
const decidingScenario = (row, at) => about.scenarios[byScenario[row.number].deciding[at]];

function scenarioLine(scenario, index) {
  const row = currentRow();
  const cell = (column, at) => {
    const value = byScenario[row.number].values[at][index];
    const isBroken = column.role === "constraint" && value !== null && marginOf(column, value).room < 0;
    const made = element("td", spelled(column, value), isBroken ? "broken" : "");
    made.classList.toggle("deciding", decidingScenario(row, at) === scenario);
    return Object.assign(made, { title: String(value ?? "") });
  };
  const header = rowHeader({ name: scenario.name });
  header.append(element("small", scenario.values));
  header.title += scenario.values && `: ${scenario.values}`;
  return [header, ...varying.map(cell)];
}

function drawScenarios() {
  const row = currentRow();
  byId("in-scenarios").hidden = !about.scenarios.length || isDropped(row);
  if (byId("in-scenarios").hidden) return;
  const head = (column) => element("th", [heading(column), element("small", column.limits ? limitText(column) : "")], column.role);
  const overall = (column, at) => {
    const source = column.scenarios.isMean ? "mean" : (decidingScenario(row, at)?.name ?? "");
    return [cellText(column, row), element("small", source)];
  };
  byId("scenarios-title").textContent = `${designTitle(row)} in each scenario`;
  const lines = [...about.scenarios.map(scenarioLine), [rowHeader({ name: "the design" }), ...varying.map(overall)]];
  fillTable(byId("scenarios"), ["scenario", ...varying.map(head)], lines);
}

// Such as "On the front, hot decides gain in all 40 designs; cold decides power in 31 of 40 designs."
function decidingSentence() {
  if (!varying.length) return "No result differs between the scenarios.";
  const decided = varying.flatMap((column, at) => {
    const [most] = tally(rows.map((row) => decidingScenario(row, at)).filter(Boolean));
    return most && column.role !== "record" ? [{ column, scenario: most[0], count: most[1] }] : [];
  });
  const named = decided.slice(0, MOST_DECIDED_NAMED);
  const clause = (scenario) => {
    const own = named.filter((it) => it.scenario === scenario);
    return `${scenario.name} decides ${own.map((it) => it.column.name + inDesigns(it.count)).join(" and ")}`;
  };
  const clauses = [...new Set(named.map((it) => it.scenario))].map(clause);
  if (decided.length > named.length) clauses.push("the table has the other results");
  return clauses.length ? `${isFeasible ? "On the front" : "Nearest to feasible"}, ${clauses.join("; ")}.` : "";
}

function setUpScenarios() {
  if (about.scenarios.length) byId("deciding").textContent = decidingSentence();
}
