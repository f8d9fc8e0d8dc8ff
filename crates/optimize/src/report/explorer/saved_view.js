// Carrying the reader's view over to the next page of a run under way; reload.js calls these.
// Rows and columns come and go, so a design is known by its values, and a column by its name.

const designKey = (row) => JSON.stringify(variables.concat(objectives).map(({ index }) => row[index]));
const columnKey = (column) => column && `${column.role} ${column.name}`;

function savedView() {
  const byColumn = (some, valueOf) => Object.fromEntries(some.map((column) => [columnKey(column), valueOf(column)]));
  return {
    menus: [view.across, view.up, view.colour, view.sortedBy].map(columnKey),
    logs: byColumn(columns, (column) => view.logs.has(column)),
    filters: byColumn(columns, (column) => column.filterBox.value),
    weights: byColumn(objectives, (column) => column.weightBox.value),
    layers: [...view.layers],
    zoom: view.zoom,
    descending: view.descending,
    page: view.page,
    step: byId("step").value,
    chosen: view.chosen && designKey(view.chosen),
    pinned: view.pinned.map(designKey),
  };
}

function restoreView(saved) {
  const [across, up, colour, sortedBy] = saved.menus.map((key) => columns.find((it) => columnKey(it) === key));
  Object.assign(view, { across: across ?? view.across, up: up ?? view.up, colour: colour ?? null });
  view.logs = new Set(columns.filter((it) => saved.logs[columnKey(it)] && allowsLog(it)));
  view.layers = new Set(saved.layers.filter((key) => others[key].length));
  view.zoom = across && up ? saved.zoom : null;
  for (const column of columns) column.filterBox.value = saved.filters[columnKey(column)] ?? "";
  for (const column of objectives) column.weightBox.value = saved.weights[columnKey(column)] ?? 1;
  byId("step").value = saved.step;
  const designs = new Map(rows.map((row) => [designKey(row), row]));
  view.chosen = designs.get(saved.chosen) ?? null;
  view.pinned = saved.pinned.map((key) => designs.get(key)).filter(Boolean);
  sortRows(sortedBy ?? columns[0], saved.descending);
  applyFilters();
  suggest();
  view.page = clamp(Math.ceil(view.shown.length / PAGE_ROWS) - 1, 0, saved.page);
  redraw();
}
