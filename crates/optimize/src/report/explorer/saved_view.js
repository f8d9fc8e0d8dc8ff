// The reader's view, kept in the page's address after the `#`. So a reload, Back, a link and the next
// page of a run under way all restore it. Columns come and go, so each is known by its name.

const runKey = hashesOf(about.run).map((it) => it.toString(36)).join("-");
const columnKey = (column) => `${column.role}.${column.name}`;
const filterKey = (column) => `filter.${columnKey(column)}`;
const chosenPage = () => Math.floor(view.shown.indexOf(view.chosen) / PAGE_ROWS);

// Whatever is empty or goes without saying is left out.
function viewAsText() {
  const entries = [
    ["run", runKey],
    ...["across", "up", "colour"].map((menu) => [menu, view[menu] && columnKey(view[menu])]),
    ...columns.filter((it) => view.logs.has(it)).map((it) => ["log", columnKey(it)]),
    ...[...view.layers].map((key) => ["layer", key]),
    ["zoom", view.zoom?.flat().join("_")],
    ["sort", view.sortedBy && columnKey(view.sortedBy)],
    ["descending", view.descending],
    // New designs may move the chosen one to another page, and the table then follows it.
    ["page", view.page === chosenPage() ? "chosen" : view.page],
    ["step", byId("step").selectedIndex],
    ["chosen", view.chosen && keptText(view.chosen)],
    ...view.pinned.map((row) => ["pin", keptText(row)]),
    ...columns.filter((it) => it.filterBox.value).map((it) => [filterKey(it), it.filterBox.value]),
  ].filter(([, value]) => value);
  const weights = objectives.filter((it) => it.weightBox.value !== "1").map((it) => [`weight.${it.name}`, it.weightBox.value]);
  return String(new URLSearchParams([...entries, ...weights])).replaceAll("%2C", ",");
}

// Null unless the text gives two ends for each axis, which its scale can show.
function zoomIn(text) {
  const ends = text?.split("_").map(Number) ?? [];
  const zoom = [ends.slice(0, 2), ends.slice(2)];
  const fits = ([low, high], at) => low < high && (low > 0 || !view.logs.has([view.across, view.up][at]));
  return ends.length === 4 && ends.every(Number.isFinite) && zoom.every(fits) ? zoom : null;
}

// Anyone can edit an address, so nothing in `saved` is taken on trust.
function showView(saved) {
  const named = (key) => columns.find((it) => columnKey(it) === saved.get(key));
  const [across, up] = AXIS_MENUS.map(named).map((it) => (it?.text ? undefined : it));
  Object.assign(view, { across: across ?? view.across, up: up ?? view.up, colour: named("colour") ?? null });
  view.logs = new Set(columns.filter((it) => saved.getAll("log").includes(columnKey(it)) && allowsLog(it)));
  view.layers = new Set(saved.getAll("layer").filter((key) => Object.hasOwn(others, key) && others[key].length));
  view.zoom = across && up ? zoomIn(saved.get("zoom")) : null;
  for (const column of columns) column.filterBox.value = saved.get(filterKey(column)) ?? "";
  for (const { name, weightBox } of objectives) weightBox.value = saved.get(`weight.${name}`) ?? 1;
  const whole = (key, most) => clamp(parseInt(saved.get(key)) || 0, 0, Math.max(most, 0));
  byId("step").selectedIndex = whole("step", byId("step").length - 1);
  const kept = new Map([saved.get("chosen"), ...saved.getAll("pin")].map((text) => [text, keptRow(text)]));
  view.chosen = kept.get(saved.get("chosen"));
  view.pinned = [...new Set(saved.getAll("pin").map((text) => kept.get(text)))].filter(Boolean);
  sortRows(named("sort"), saved.has("descending"));
  applyFilters();
  suggest();
  view.page = saved.get("page") === "chosen" ? Math.max(chosenPage(), 0) : whole("page", Math.ceil(view.shown.length / PAGE_ROWS) - 1);
  redraw();
}

// Shows the view that the address holds, and from then on keeps the address up to date.
function setUpSavedView() {
  const untouched = viewAsText();
  const restore = () => {
    const saved = new URLSearchParams(location.hash.slice(1));
    // Another run may have been written to the same path.
    showView(saved.get("run") === runKey ? saved : new URLSearchParams(untouched));
  };
  const store = () => {
    const text = viewAsText();
    const address = Object.assign(new URL(location), { hash: text === untouched ? "" : text }).href;
    if (address !== location.href) history.replaceState(history.state, "", address);
  };
  // A browser would otherwise put old text back in the boxes, and tell no script.
  for (const control of document.querySelectorAll("input, select")) control.autocomplete = "off";
  // Browsers limit how often an address may change, so a drag or a held key is stored when it ends.
  for (const event of ["input", "change", "click", "dblclick", "pointerup", "keyup"]) addEventListener(event, store);
  addEventListener("hashchange", restore);
  addEventListener("pageshow", ({ persisted }) => persisted && restore());
  restore();
}
