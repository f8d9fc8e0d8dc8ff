// What the run has found, in a sentence or two.

const MOST_RANGES_SAID = 4;

const spokenList = (parts) => parts.flatMap((it, at) => [at === 0 ? "" : at === parts.length - 1 ? " and " : ", ", it].flat());

// To three digits, or as many more as tell the ends apart.
function rangeWords(objective) {
  const digits = [3, 5, 8, 17].find((it) => new Set(objective.range.map((end) => rounded(end, it))).size > 1);
  const [low, high] = objective.range.map((end) => rounded(end, digits ?? 4));
  return [`${objective.name} ${digits ? "from" : "at"} `, element("b", withUnit(digits ? `${low} to ${high}` : low, objective))];
}

function drawOverview() {
  // Then a warning stands in its place.
  if (!isFeasible) return;
  const [count, isTradeOff] = [about.designs, about.designs > 1 && objectives.length > 1];
  const found = isTradeOff ? `${grouped(count)} best trade-offs` : count > 1 ? `${grouped(count)} equally good designs` : "one best design";
  const ranges = objectives.length > MOST_RANGES_SAID ? [` in ${objectives.length} objectives`] : [", with ", ...spokenList(objectives.map(rangeWords))];
  const limits = limited.length ? ` ${count > 1 ? "Each" : "It"} meets every limit.` : "";
  byId("found").replaceChildren("The run has found ", element("b", found), ...ranges, `.${limits}`);
}
