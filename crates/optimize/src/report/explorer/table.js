// The table of designs.

const PAGE_ROWS = 20;
const hasFolders = Object.keys(folders).length > 0;

// Empty cells come last, either way. With no column, the order is the file's.
function sortRows(column, descending) {
  if (!column) return void Object.assign(view, { sortedBy: null, descending: false, sorted: rows });
  const { index, text } = column;
  const order = text ? new Intl.Collator("en", { numeric: true }).compare : (a, b) => a - b;
  const sign = descending ? -1 : 1;
  const filled = rows.filter((row) => row[index] !== null).sort((a, b) => sign * order(a[index], b[index]));
  Object.assign(view, { sortedBy: column, descending, sorted: [...filled, ...rows.filter((row) => row[index] === null)] });
}

function onRowKey(row, event) {
  if (event.target !== event.currentTarget) return;
  const step = (by) => () => choose(view.shown[clamp(view.shown.indexOf(row) + by, 0, view.shown.length - 1)]);
  actOnKey(event, {
    ArrowUp: step(-1),
    ArrowDown: step(1),
    PageUp: step(-PAGE_ROWS),
    PageDown: step(PAGE_ROWS),
    Enter: step(0),
    " ": () => togglePin(row),
    p: () => togglePin(row),
  });
}

function tableLine(row) {
  const cell = (column) => element("td", column.index ? cellText(column, row) : nameOf(row), column.text ? "text" : standingOf(column, row));
  const line = element("tr", columns.map(cell));
  line.classList.toggle("chosen", row === currentRow());
  line.classList.toggle("suggested", row === view.suggested);
  const pin = makeInput(`Pin design ${nameOf(row)}`, { type: "checkbox", checked: view.pinned.includes(row), tabIndex: -1 });
  line.cells[0].prepend(pin);
  if (hasFolders) line.cells[0].after(element("td", folderList(row)));
  line.onclick = ({ target }) => (target === pin ? togglePin(row) : choose(row));
  line.onkeydown = (event) => onRowKey(row, event);
  line.tabIndex = -1;
  return line;
}

function drawTable() {
  const [body, first] = [byId("designs").tBodies[0], view.page * PAGE_ROWS];
  const page = view.shown.slice(first, first + PAGE_ROWS);
  const hadFocus = body.contains(document.activeElement);
  body.replaceChildren(...page.map(tableLine));
  // The rows are one stop for the Tab key, and the arrows move among them.
  const stop = body.querySelector(".chosen") ?? body.rows[0];
  if (stop) stop.tabIndex = 0;
  if (hadFocus) stop?.focus({ preventScroll: !stop.matches(".chosen") });

  for (const column of columns) {
    const order = view.descending ? "descending" : "ascending";
    column.header.setAttribute("aria-sort", column === view.sortedBy ? order : "none");
  }
  const range = `${grouped(first + 1)}–${grouped(first + page.length)} of ${grouped(view.shown.length)}`;
  const whole = view.shown.length < rows.length ? ` that match, out of ${grouped(rows.length)}` : "";
  const ignored = view.notUnderstood.length ? `; filter not understood: ${view.notUnderstood.map((it) => it.name).join(", ")}` : "";
  byId("count").textContent = (page.length ? range + whole : "No design matches") + ignored;
  byId("previous").disabled = view.page === 0;
  byId("next").disabled = first + PAGE_ROWS >= view.shown.length;
  byId("save-rows").disabled = !page.length;
}

function setUpTable() {
  for (const column of columns) {
    const button = makeButton(heading(column), () => {
      sortRows(column, view.sortedBy === column && !view.descending);
      refilter();
    });
    Object.assign(button, { className: `${column.role} lasting`, title: column.goal ?? column.role });
    column.header = element("th", column.limits ? [button, element("small", limitText(column))] : button);
    // It repeats the box of the first screen, which is far away by here.
    column.tableBox = makeInput(`${column.name}: its filter`, { size: 6, placeholder: "filter" });
    column.tableBox.oninput = () => {
      column.filterBox.value = column.tableBox.value;
      refilter();
    };
  }
  const names = element("tr", columns.map((column) => column.header));
  const filters = element("tr", columns.map((column) => element("th", column.tableBox)));
  if (hasFolders) {
    names.cells[0].after(element("th", "files", "folder"));
    filters.cells[0].after(element("th"));
  }
  byId("designs").tHead.append(names, filters);
  byId("near-note").hidden = limited.length === 0;
  for (const [id, step] of [["previous", -1], ["next", 1]]) {
    byId(id).onclick = () => {
      view.page += step;
      drawTable();
    };
  }
}
