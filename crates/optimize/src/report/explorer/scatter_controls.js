// The scatter plot's menus, pointer and keys.

const HOVER_REACH = 14;
const AXIS_MENUS = ["across", "up"];

function nearestTo({ offsetX, offsetY }, candidates, isShown) {
  let [nearest, least] = [null, HOVER_REACH];
  for (const row of candidates) {
    const [x, y] = place(row);
    const distance = Math.hypot(x - offsetX, y - offsetY);
    if (distance < least && isShown(row)) [nearest, least] = [row, distance];
  }
  return nearest;
}

// A pin can be pointed at even if it is filtered out or dropped.
const designAt = (event) => nearestTo(event, [...view.shown, ...keptRows()], scatter.showsDesign);

// The design under the pointer, or else an evaluation behind, with its title.
function pointedAt(event) {
  const design = designAt(event);
  if (design) return { row: design, title: [designTitle(design), fateOf(design)].filter(Boolean).join(", ") };
  for (const key of view.layers) {
    const row = nearestTo(event, others[key], scatter.isInside);
    if (row) return { row, title: `${row[0] === null ? "A member" : `Evaluation ${row[0]}`}: ${LAYERS[key].name}` };
  }
  return null;
}

function showTooltip(event) {
  const [tooltip, found] = [byId("tooltip"), event.buttons ? null : pointedAt(event)];
  tooltip.hidden = !found;
  if (!found) return;
  tooltip.replaceChildren(element("strong", found.title), ...briefValues(found.row));
  Object.assign(tooltip.style, { left: 0, top: 0 });
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const left = event.clientX + width + 32 > innerWidth ? event.clientX - width - 16 : event.clientX + 16;
  // Above and to the right of a minimized front, there is nothing to hide.
  const top = event.clientY - height - 12;
  Object.assign(tooltip.style, { left: `${Math.max(left, 0)}px`, top: `${Math.max(top, 0)}px` });
}

// Chooses the next design in view along a column.
function stepAlong({ index }, direction) {
  const from = currentRow();
  const ahead = (row) => [direction * (row[index] - from[index]), direction * (row.number - (from.number ?? 0))];
  const isAhead = (row) => (ahead(row)[0] || ahead(row)[1]) > 0;
  const visible = view.shown.filter(scatter.showsDesign);
  const next = leastBy(scatter.showsDesign(from) ? visible.filter(isAhead) : visible, ahead);
  if (next) choose(next);
}

function onScatterKey(event) {
  const arrow = (x, y) => () => (event.shiftKey ? panBy(x, y) : stepAlong(x ? view.across : view.up, x + y));
  actOnKey(event, {
    ArrowLeft: arrow(-1, 0),
    ArrowRight: arrow(1, 0),
    ArrowUp: arrow(0, 1),
    ArrowDown: arrow(0, -1),
    "+": () => zoomBy(0.5),
    "=": () => zoomBy(0.5),
    "-": () => zoomBy(2),
    0: resetZoom,
    p: () => togglePin(currentRow()),
  });
}

function layersNote() {
  const behind = [...view.layers].flatMap((key) => others[key]);
  const unplaced = behind.filter((row) => !isPlaced(scatter.sharesOf(row))).length;
  const outside = behind.length - unplaced - behind.filter(scatter.isInside).length;
  const hidesFailures = view.layers.has("failed") && [view.across, view.up].some((it) => it.role !== "variable");
  return [
    behind.length && about.caveat,
    isNoisy && behind.length && "The evaluations behind are single draws, so some beat the designs by luck.",
    hidesFailures && "Failed evaluations have no results: put variables on both axes to see them here.",
    outside && `Out of view: ${grouped(outside)} of the evaluations behind.`,
  ].filter(Boolean).join(" ");
}

function drawScatterControls() {
  for (const id of AXIS_MENUS) {
    byId(id).value = view[id].index;
    Object.assign(byId(`log-${id}`), { checked: view.logs.has(view[id]), disabled: !allowsLog(view[id]) });
  }
  byId("colour").value = view.colour?.index ?? -1;
  for (const box of byId("layers").querySelectorAll("input")) box.checked = view.layers.has(box.value);
  byId("layers-note").textContent = layersNote();
}

function setUpScatter() {
  const numeric = columns.filter((column) => !column.text);
  const options = (offered) => offered.map(({ name, index }) => new Option(name, index));
  const toggle = (set, item, { checked }) => (checked ? set.add(item) : set.delete(item));
  const [first, second = columns[0]] = numeric.filter((it) => it.index > 0);
  Object.assign(view, { across: first, up: second.text ? first : second, colour: objectives[2] ?? null });
  // With one objective there is no trade-off to see, but there is the way to the best design.
  if (objectives.length === 1 && isFeasible) {
    const isLogged = hasIds && others.dominated.some(([id]) => id !== null);
    Object.assign(view, { across: isLogged ? columns[0] : (variables.find((it) => !it.text) ?? view.up), up: first });
    if (others.dominated.length) view.layers.add("dominated");
  }
  view.logs = new Set(numeric.filter(suitsLog));
  for (const id of AXIS_MENUS) {
    byId(id).append(...options(numeric));
    byId(id).onchange = ({ target }) => {
      view[id] = columns[target.value];
      resetZoom();
    };
    byId(`log-${id}`).onchange = ({ target }) => {
      toggle(view.logs, view[id], target);
      resetZoom();
    };
  }
  byId("colour").append(new Option("none", -1), ...options(columns));
  byId("colour").onchange = ({ target }) => {
    view.colour = columns[target.value] ?? null;
    redrawPlots();
  };
  for (const [key, { name }] of Object.entries(LAYERS)) {
    if (!others[key].length) continue;
    const box = makeInput(`Show ${name}`, { type: "checkbox", value: key });
    box.onchange = () => {
      toggle(view.layers, key, box);
      redrawPlots();
    };
    // A sample's size would be taken for the run's own count.
    const count = about.caveat ? "" : ` (${grouped(others[key].length)})`;
    byId("layers").append(element("label", [box, ` ${name}${count}`]));
  }
  if (!isFeasible && others.infeasible.length) view.layers.add("infeasible");

  const canvas = byId("plot");
  canvas.addEventListener("pointermove", showTooltip);
  canvas.onpointerleave = () => (byId("tooltip").hidden = true);
  canvas.onkeydown = onScatterKey;
  setUpZoom((event) => {
    const row = designAt(event);
    if (row) choose(row);
  });
}
