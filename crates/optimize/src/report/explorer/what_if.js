// What changing one variable of the chosen design would do: a small plot for each variable and result.
//
// A design's `curves` has, for each variable, its values and then a pair of values and errors for each result.

const [CURVE_HEIGHT, CURVE_AXIS, CURVE_INSET] = [64, 56, 8];
const BAND_ERRORS = 2;
let whatIfShown = null;

// The sum of the squared offsets, as shares of the bounds. Another label, or none, counts as a whole range.
function squaredDistance(a, b) {
  const offset = (variable) => {
    const [one, other] = [a[variable.index], b[variable.index]];
    if (one === other) return 0;
    return variable.bounds && one !== null && other !== null ? shareOfBounds(variable, one) - shareOfBounds(variable, other) : 1;
  };
  return variables.reduce((sum, variable) => sum + offset(variable) ** 2, 0);
}

// A scale that no log box of the other plots bears on. `share` is 0 at the low end and 1 at the high.
function curveScale(low, high, isLog, isWhole = false) {
  if (areTooClose(low, high)) [low, high, isLog] = [low - (Math.abs(low) / 10 || 1), high + (Math.abs(high) / 10 || 1), false];
  const warp = warpOf(isLog);
  return { low, high, isLog, isWhole, share: (value) => (value === null ? NaN : (warp(value) - warp(low)) / (warp(high) - warp(low))) };
}

// One for all of a result's plots, so that their slopes compare. It leaves out ends that would flatten all the rest.
function resultScale(column, plots, at) {
  const values = Float64Array.from(plots.flatMap((it) => it.results[at][0]).filter((it) => it !== null)).sort();
  const own = plots[0].results[at][0][plots[0].own] ?? values[0];
  // A curve that leaves the plot shows where it goes, but a dot would vanish.
  const dots = [own, ...plots.filter((it) => !it.scale).flatMap((it) => it.results[at][0])].filter((it) => it !== null);
  let [low, high] = [Math.min(quantile(values, 0.03), ...dots), Math.max(quantile(values, 0.97), ...dots)];
  if (areTooClose(low, high) || values.at(-1) - values[0] < 3 * (high - low)) [low, high] = [values[0], values.at(-1)];
  const isLog = low > 0 && (column.log || high > 30 * low);
  const warp = warpOf(isLog);
  const reach = 2 * (warp(high) - warp(low));
  for (const limit of (column.limits ?? []).filter((it) => it !== null)) {
    if (Math.max(warp(low) - warp(limit), warp(limit) - warp(high)) <= reach) [low, high] = [Math.min(low, limit), Math.max(high, limit)];
  }
  return curveScale(low, high, isLog);
}

function curveDrawing(pen) {
  pen.svg.classList.add("drawing");
  return pen.svg;
}

const curveY = (scale, value) => CURVE_HEIGHT - CURVE_INSET - clamp(scale.share(value), -9, 9) * (CURVE_HEIGHT - 2 * CURVE_INSET);

// The plots of one variable have this in common.
function variablePlot(variable, [places, ...results], design, trusted, width) {
  const cell = design.row[variable.index];
  const hasOrder = Boolean(variable.bounds);
  const scale = hasOrder ? curveScale(places[0], places.at(-1), variable.log && places[0] > 0, !variable.continuous) : null;
  const share = (place, at) => (hasOrder ? scale.share(place) : (at + 0.5) / places.length);
  const meets = (at) => trusted.every(({ column, index }) => !column.limits || marginOf(column, results[index][0][at]).room >= 0);
  const own = leastBy(places.keys(), (at) => [variable.text ? Number(places[at] !== cell) : Math.abs(places[at] - cell)]);
  // The model's error must not put the design itself beyond a limit that it sits on.
  const works = places.map((_, at) => (at === own ? isFeasible : meets(at)));
  const x = (part) => CURVE_INSET + part * (width - 2 * CURVE_INSET);
  return { variable, places, results, scale, own, works, width, x, xs: places.map((it, at) => x(share(it, at))) };
}

function drawCurve({ results, scale, own, works, width, xs }, { column, index, scale: up }) {
  const [pen, [values, errors]] = [svgPen(width, CURVE_HEIGHT), results[index]];
  (column.limits ?? []).forEach((limit, side) => {
    if (limit === null) return;
    const y = curveY(up, limit);
    pen.path(boxPath(0, y, width, side ? Math.min(y, 0) : Math.max(y, CURVE_HEIGHT)), { fill: ALERT, opacity: 0.1 });
    pen.path([[0, y], [width, y]], { stroke: ALERT });
  });
  const point = (at, sign = 0) => [xs[at], values[at] === null ? NaN : curveY(up, values[at] + sign * BAND_ERRORS * (errors[at] ?? 0))];
  const all = [...xs.keys()];
  if (scale) {
    const known = all.filter((at) => errors.length && values[at] !== null);
    pen.path([...known.map((at) => point(at, 1)), ...known.reverse().map((at) => point(at, -1))], { fill: ACCENT, opacity: 0.18 });
    pen.path(all.map((at) => point(at)), { stroke: FRAME, weight: 1.3 });
    pen.path(all.map((at) => (works[at] ? point(at) : [NaN, NaN])), { stroke: ACCENT, weight: 2.2 });
  }
  for (const at of all.filter((it) => !scale && values[it] !== null)) {
    pen.path([point(at, 1), point(at, -1)], { stroke: ACCENT, weight: 5, opacity: 0.25 });
    pen.circle(...point(at), 2.6, { fill: works[at] ? ACCENT : FRAME });
  }
  if (values[own] !== null) pen.circle(...point(own), 3.2, { fill: INK });
  pen.path(boxPath(0.5, 0.5, width - 0.5, CURVE_HEIGHT - 0.5), { stroke: FILTERED_OUT });
  return curveDrawing(pen);
}

function resultAxis({ scale }) {
  const pen = svgPen(CURVE_AXIS, CURVE_HEIGHT);
  const digits = [3, 4, 5, 6, 7].find((it) => rounded(scale.low, it - 1) !== rounded(scale.high, it - 1)) ?? 7;
  const label = (text, y) => pen.text(fitted(text, CURVE_AXIS - 2, 11), CURVE_AXIS - 2, y, { align: "end", size: 11, fill: MUTED });
  const shortest = (value) => leastBy([rounded(value, digits), value.toExponential(digits - 2).replace("+", "")], (it) => [Number(it.length > 7)]);
  for (const value of [scale.low, scale.high]) label(shortest(value), curveY(scale, value));
  if (scale.isLog) label("log", CURVE_HEIGHT / 2);
  return curveDrawing(pen);
}

function variableAxis({ places, scale, width, xs }) {
  const [pen, style] = [svgPen(width, 16), { size: 11, fill: MUTED }];
  if (scale) {
    pen.text(rounded(scale.low, 4), 1, 7, { ...style, align: "start" });
    pen.text(rounded(scale.high, 4), width - 1, 7, { ...style, align: "end" });
    if (scale.isLog) pen.text("log", width / 2, 7, style);
  } else if (places.length <= 5) {
    places.forEach((place, at) => pen.text(fitted(brief(place), width / places.length - 4, 11), xs[at], 7, style));
  } else {
    pen.text(`${places.length} choices`, width / 2, 7, style);
  }
  return curveDrawing(pen);
}

// Such as "With width = 1.2 (-10%): cost 4.1 ± 0.2; stress 31000, beyond its limit."
function readout({ variable, places, results, own }, at, trusted) {
  const part = ({ column, index }) => {
    const [value, error] = results[index].map((it) => it[at]);
    if (value === null) return `${column.name} has no value`;
    const beyond = column.limits && marginOf(column, value).room < 0 ? ", beyond its limit" : "";
    return `${column.name} ${withUnit(error ? `${value} ± ${error}` : `${value}`, column)}${beyond}`;
  };
  const change = variable.continuous && at !== own && places[own] > 0 ? places[at] / places[own] - 1 : Infinity;
  const by = Math.abs(change) < 1 ? ` (${change > 0 ? "+" : "-"}${percent(Math.abs(change))})` : "";
  return `With ${variable.name} = ${withUnit(brief(places[at]), variable)}${by}: ${trusted.map(part).join("; ")}.`;
}

function nearDesignNote(design) {
  const name = modelledName(design);
  const text = `The page has no curves for design ${nameOf(currentRow())}. These are for ${name}, the nearest that has any. `;
  return [text, ...(listedAs(design) ? [makeButton(`Choose ${name}`, () => choose(listedAs(design)))] : [])];
}

function drawWhatIf(paperWidth) {
  const [section, row, table] = [byId("what-if"), currentRow(), byId("curves")];
  section.hidden = !insights.about.variables?.length || isDropped(row);
  const room = paperWidth ?? section.clientWidth;
  const state = `${row.number} ${room}`;
  if (section.hidden || state === whatIfShown) return;
  whatIfShown = state;
  const design = leastBy(insights.designs, (it) => [squaredDistance(it.row, row)]);
  const curves = design.curves.map((it, at) => [variables[insights.about.variables[at]], it]).filter(([, it]) => it[0].length);
  const results = modelled.slice(0, (curves[0]?.[1].length ?? 1) - 1).map((it, index) => ({ ...it, index }));
  const hasValues = ({ index }) => curves.some(([, it]) => it[index + 1][0].some((value) => value !== null));
  const trusted = results.filter((it) => (it.overall || it.nearby) && hasValues(it));
  const width = clamp(Math.floor((room - 200) / curves.length) - 6, paperWidth ? 74 : 96, 210);
  const plots = curves.map(([variable, it]) => variablePlot(variable, it, design, trusted, width));
  for (const result of trusted) result.scale = resultScale(result.column, plots, result.index);

  const cell = (plot, result) => {
    const drawing = drawCurve(plot, result);
    drawing.onpointermove = drawing.onpointerdown = (event) => {
      const x = event.clientX - drawing.getBoundingClientRect().left;
      byId("curve-readout").textContent = readout(plot, leastBy(plot.xs.keys(), (at) => [Math.abs(plot.xs[at] - x)]), trusted);
    };
    drawing.setAttribute("role", "img");
    return labelled(drawing, `${result.column.name} against ${plot.variable.name}`);
  };
  const header = ({ column }, axis) => {
    const name = element("span", [heading(column), element("small", column.limits ? limitText(column) : "")]);
    return Object.assign(element("th", element("div", [name, axis]), column.role), { scope: "row", title: heading(column) });
  };
  const head = ({ variable, places, own, width }) => {
    const name = element("div", [heading(variable), element("small", `now ${brief(places[own])}`)]);
    name.style.width = `${width}px`;
    return Object.assign(element("th", name), { title: heading(variable) });
  };
  const lines = trusted.map((result) => [header(result, resultAxis(result)), ...plots.map((it) => cell(it, result))]);
  fillTable(table, ["", ...plots.map(head)], [...lines, ["", ...plots.map(variableAxis)]]);
  table.parentElement.hidden = byId("curves-help").hidden = byId("curve-readout").hidden = !trusted.length;

  const isOwn = squaredDistance(design.row, row) === 0;
  const poor = results.filter((it) => !trusted.includes(it)).map((it) => it.column.name);
  const lacking = objectives.length + withRole("constraint").length - results.length;
  byId("what-if-title").textContent = `What if one variable of ${modelledName(design)} changed?`;
  byId("near-design").replaceChildren(...(isOwn || !trusted.length ? [] : nearDesignNote(design)));
  byId("band-help").hidden = insights.about.isExact;
  byId("limits-help").hidden = !trusted.some((it) => it.column.limits);
  byId("curve-readout").textContent = `Point at a plot for its figures. For any other change, use “${about.command} predict”.`;
  byId("curves-source").textContent = [
    modelSource(),
    poor.length ? `It is too poor to draw ${poor.join(", ")}.` : "",
    trusted.length && insights.about.leavesSomeOut ? `Of the ${variables.length} variables, these matter most.` : "",
    trusted.length && lacking > 0 ? `Only the first ${results.length} results are here.` : "",
  ].join(" ");
}

function setUpWhatIf() {
  addEventListener("beforeprint", () => drawWhatIf(680));
  for (const event of ["afterprint", "resize"]) addEventListener(event, () => drawWhatIf());
}
