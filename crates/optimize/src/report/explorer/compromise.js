// The suggested design and its weights. The rule, and its arithmetic, are those of `optimize pick`.

const SLIDER_WEIGHTS = [0, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10];
const SMALLEST_NORMAL = 2.2250738585072014e-308;

// The natural logarithm, continued to 0 and below as `Objective::minimized` continues it.
const logarithm = (value) => (value > 0 ? Math.log(value) : -1e8 - Math.max(Math.log(Math.abs(value)) + 745, 0));

// 0 at the best end of the objective's range, and 1 at the worst. A penalty has far more.
function shortfall({ index, goal, range, log }, row) {
  const cells = [row[index], ...range];
  const [value, low, high] = log ? cells.map(logarithm) : cells;
  const gap = goal === "maximize" ? high / 2 - value / 2 : value / 2 - low / 2;
  return clamp(gap / Math.max(high / 2 - low / 2, SMALLEST_NORMAL), 0, Number.MAX_VALUE);
}

const weightOf = (objective) => objective.weight;
const isWeight = (weight) => weight >= 0 && weight < Infinity;
const isWeighted = () => objectives.some((it) => weightOf(it) !== 1);

function bestCompromise(candidates, weights) {
  return leastBy(candidates, (row) => {
    let [largest, weighted, plain] = [0, 0, 0];
    objectives.forEach((objective, at) => {
      const short = shortfall(objective, row);
      largest = Math.max(largest, short * weights[at]);
      weighted += short * weights[at];
      plain += short;
    });
    return [largest, weighted, plain, row.number];
  });
}

// Why no design could be suggested, whatever the filters.
function obstacle() {
  const weights = objectives.map(weightOf);
  if (!isFeasible) return `No design is feasible${isNoisy ? " with confidence" : ""}. The table of constraints below shows which stand in the way.`;
  if (!weights.every(isWeight)) return "A weight must be a number, 0 or more.";
  return weights.some((it) => it > 0) ? null : "At least one weight must be above 0.";
}

// Those of the rows shown that pass the filters with confidence, which without noise they all do.
function surelyShown() {
  const varied = [...view.filters].filter(([column]) => column.error);
  const passes = (row, errors) => varied.every(([it, { test }]) => test(row[it.index] + errors * errorOf(it, row)));
  return varied.length ? view.shown.filter((row) => passes(row, -SURE_ERRORS) && passes(row, SURE_ERRORS)) : view.shown;
}

function suggest() {
  for (const objective of objectives) objective.weight = readNumber(objective.weightBox.value.trim());
  view.sure = surelyShown();
  view.suggested = obstacle() ? null : bestCompromise(view.sure.length ? view.sure : view.shown, objectives.map(weightOf));
}

function reasonFor(row) {
  const here = isThinned ? " on this page" : "";
  const count = view.sure.length || view.shown.length;
  const surely = count < view.shown.length ? " with confidence" : "";
  const field = `${grouped(count)}${view.filters.size ? `${here} that pass the filters${surely}` : ` designs${here}`}`;
  if (!row) return `No design${here} passes the filters.`;
  if (count === 1) return view.filters.size ? `No other${here} passes the filters${surely}.` : `It is the only design${here}.`;
  if (objectives.length === 1) return `The best of the ${field}.`;
  const [weakest] = objectives.toSorted((a, b) => shortfall(b, row) * weightOf(b) - shortfall(a, row) * weightOf(a));
  const place = `${weakest.name}, where it is ${percent(shortfall(weakest, row))} of the way from the best to the worst${weakest.log ? ", on a log scale" : ""}`;
  return `The best balance${isWeighted() ? ", by your weights," : ""} of the ${field}. It gives up most in ${place}.`;
}

function drawCompromise() {
  const row = view.suggested;
  byId("suggestion").textContent = row ? `★ Suggested: design ${nameOf(row)}` : "No suggestion";
  byId("reason").textContent = obstacle() ?? reasonFor(row);
  const caveats = view.notUnderstood.map(complaintAbout);
  if (row && !view.sure.length) caveats.push("No design passes the filters by two standard errors, so in truth this one may miss them.");
  // Without filters or weights, a thinned page is sure to hold the best compromise.
  if (isThinned && !obstacle() && (view.filters.size || isWeighted())) {
    caveats.push(`This page lacks ${grouped(about.designs - rows.length)} designs. The command below looks at those too.`);
  }
  byId("caveats").replaceChildren(...caveats.map((text) => element("p", text)));
  // Hidden in place, so that the plot does not move.
  byId("choose-suggested").style.visibility = row && row !== currentRow() ? "visible" : "hidden";
  for (const objective of objectives) {
    const { weightBox, slider } = objective;
    const weight = weightOf(objective);
    weightBox.setAttribute("aria-invalid", !isWeight(weight));
    if (!isWeight(weight)) continue;
    slider.value = leastBy(SLIDER_WEIGHTS.keys(), (at) => [Math.abs(SLIDER_WEIGHTS[at] - weight)]);
    slider.setAttribute("aria-valuetext", weight);
  }
}

function setUpCompromise() {
  const reweigh = () => {
    suggest();
    choose(view.chosen);
  };
  for (const objective of objectives) {
    const { name } = objective;
    // A box for numbers would drop the comma of 0,5 as it is typed, and leave 5.
    const weightBox = makeInput(`Weight of ${name}`, { type: "text", inputMode: "decimal", value: 1, oninput: reweigh });
    const slider = makeInput(`Importance of ${name}`, { type: "range", min: 0, max: SLIDER_WEIGHTS.length - 1 });
    slider.oninput = () => {
      weightBox.value = SLIDER_WEIGHTS[slider.value];
      reweigh();
    };
    Object.assign(objective, { weightBox, slider });
    byId("weights").append(Object.assign(element("span", name), { title: name }), slider, weightBox);
  }
  byId("weighing").hidden = !isFeasible || objectives.length === 1;
  byId("choose-suggested").onclick = () => choose(null);
}
