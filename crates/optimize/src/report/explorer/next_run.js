// The command that starts a new run from this one, and searches only where the filters pass.

// The overrides that say a filter in a config. Null if limits cannot say it.
function limitsOf(column, { intervals }) {
  const known = Object.hasOwn(about.nextRun.limits, column.name) && column.role !== "id";
  if (!known || intervals?.length !== 1) return null;
  const { key, min, max, isWhole } = about.nextRun.limits[column.name];
  let [{ low, high, hasLow, hasHigh }] = intervals;
  if (isWhole) [low, high] = [hasLow ? Math.ceil(low) : Math.floor(low) + 1, hasHigh ? Math.floor(high) : Math.ceil(high) - 1];
  const [least, most] = [min ?? -Infinity, max ?? Infinity];
  if (Math.max(low, least) > Math.min(high, most)) return null;
  // TOML has no integer as long as 1e20 is in full.
  const spelled = (value) => (Math.abs(value) < 1e15 ? String(value) : value.toExponential());
  return [low > least && `${key}.min=${spelled(low)}`, high < most && `${key}.max=${spelled(high)}`].filter(Boolean);
}

function drawNextRun() {
  const said = about.nextRun ? [...view.filters].map(([column, filter]) => [column, limitsOf(column, filter)]) : [];
  const overrides = said.flatMap(([, limits]) => limits ?? []);
  byId("next-run-line").hidden = overrides.length === 0;
  if (overrides.length === 0) return;
  const words = [about.command, ...(about.nextRun.isByHand ? ["ask"] : []), "config.toml", "--from", ".", "--out", about.nextRun.out];
  byId("next-run").textContent = [...words, ...overrides.flatMap((it) => ["--set", it])].map(shellWord).join(" ");
  const leftOut = said.filter(([, limits]) => !limits).map(([column]) => column.name);
  byId("next-run-gaps").textContent = leftOut.length ? ` (it leaves out the filter on ${leftOut.join(", ")})` : "";
}
