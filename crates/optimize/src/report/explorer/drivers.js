// Which variables go with each objective along the front.
//
// The designs are grouped by a variable's value. The share of the variance of their ranks in the
// objective that lies between the groups (the correlation ratio) also finds a link that is not monotone.

const [MOST_DRIVERS, MOST_GROUPS, LEAST_DESIGNS, MOST_DESIGNS] = [4, 12, 8, 1000];

const meanOf = (values) => values.reduce((sum, it) => sum + it, 0) / values.length;

// From 0 to 1. Equal values share the mean of their ranks.
function ranksOf(values) {
  const sorted = Float64Array.from(values).sort();
  const [first, last] = [new Map(), new Map()];
  sorted.forEach((value, at) => {
    if (!first.has(value)) first.set(value, at);
    last.set(value, at);
  });
  return values.map((value) => (first.get(value) + last.get(value) + 1) / 2 / values.length);
}

// Each design's group, and its rank if the variable's values have an order. The designs in which
// it is unused are a group of their own, and have the middle rank.
function groupsBy(variable, designs) {
  const cells = designs.map((row) => row[variable.index]);
  if (variable.text) return { groups: cells };
  const used = valuesOf(variable, designs);
  const rankOf = new Map(ranksOf(used).map((rank, at) => [used[at], rank]));
  const count = Math.min(MOST_GROUPS, Math.floor(designs.length / 4));
  const groupOf = (cell) => (cell === null || rankOf.size <= count ? cell : Math.floor(rankOf.get(cell) * count));
  return { groups: cells.map(groupOf), ranks: cells.map((cell) => rankOf.get(cell) ?? 0.5) };
}

// The share of the variance that the groups explain beyond chance, or 0 if chance could give as much.
function explainedShare(groups, ranks) {
  const sums = new Map();
  groups.forEach((group, at) => {
    const [count, sum] = sums.get(group) ?? [0, 0];
    sums.set(group, [count + 1, sum + ranks[at] - 0.5]);
  });
  const total = ranks.reduce((sum, rank) => sum + (rank - 0.5) ** 2, 0);
  const between = [...sums.values()].reduce((all, [count, sum]) => all + (sum * sum) / count, 0);
  const [freedom, rest] = [sums.size - 1, ranks.length - sums.size];
  const noise = Math.max(total - between, 0) / rest;
  // The F ratio that chance exceeds about once in a thousand, with many designs.
  const isClear = freedom > 0 && rest > 0 && total > 0 && between / freedom > noise * (1.5 + 9 / freedom ** 0.75);
  return isClear ? (between - freedom * noise) / total : 0;
}

function correlation(a, b) {
  const covariance = (x, y) => meanOf(x.map((it, at) => (it - 0.5) * (y[at] - 0.5)));
  return covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b));
}

// For each objective, the variables that go with it, the strongest first.
function findDrivers() {
  if (rows.length < LEAST_DESIGNS) return objectives.map(() => []);
  const designs = evenSample(rows, MOST_DESIGNS);
  const candidates = variables.filter((it) => it.labels || !it.text).map((variable) => {
    // A variable that hardly moves is mostly the search's noise, but its bounds may just be far too wide.
    return { variable, least: isNarrow(variable) ? 0.5 : 0.1, ...groupsBy(variable, designs) };
  });
  return objectives.map((objective) => {
    const ranks = ranksOf(valuesOf(objective, designs));
    const links = candidates.flatMap(({ variable, least, groups, ranks: own }) => {
      const share = Math.min(explainedShare(groups, ranks), 1);
      return share >= least ? [{ variable, share, trend: own ? correlation(own, ranks) : 0 }] : [];
    });
    return links.sort((a, b) => b.share - a.share);
  });
}

function driversText(links) {
  const phrase = ({ variable, share, trend }) => {
    const verb = trend * trend >= share / 2 ? (trend > 0 ? "rises" : "falls") : "varies";
    return `${verb} with ${variable.name} (${Math.round(100 * share)}%)`;
  };
  return links.slice(0, MOST_DRIVERS).map(phrase).join("; ") || "no single variable stands out";
}

function drawDrivers(drivers) {
  const table = byId("drivers");
  const line = (objective, at) => [rowHeader(objective), spanText(objective), prose(driversText(drivers[at]))];
  fillTable(table, ["objective", "on the front", prose("what it does", "th")], objectives.map(line));
  table.closest("section").hidden = rows.length < LEAST_DESIGNS || objectives.length === 1;
}
