// The table of a front's designs, and what it shares with the plot in scatter.js.
// Users' text reaches the page only through textContent, attributes and the canvas.

const byId = (id) => document.getElementById(id);
const { file, folders, columns, rows } = JSON.parse(byId("data").textContent);
const hasFolders = Object.keys(folders).length > 0;
const PAGE_ROWS = 20;
const view = { sorted: rows, shown: rows, page: 0, chosen: null, sortedBy: 0, descending: false };

function element(tag, text = "", className = "") {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

function heading({ name, unit }) {
  return unit ? `${name} [${unit}]` : name;
}

// An inactive variable and a missing record are null, and are shown empty.
function brief(value) {
  if (value === null) return "";
  if (typeof value === "string") return value;
  const size = Math.abs(value);
  if (Number.isSafeInteger(value)) return String(value);
  return size < 1e-4 || size >= 1e6 ? value.toExponential(3) : value.toPrecision(size < 1e5 ? 5 : 6);
}

// Fills `holder` with at most `most` of a design's values.
function describe(holder, row, spell, most) {
  const list = element("dl");
  columns.slice(1, most + 1).forEach((column, index) => {
    list.append(element("dt", heading(column), column.role), element("dd", spell(row[index + 1] ?? "")));
  });
  holder.replaceChildren(element("strong", `Row ${row[0]} of ${file}`), list);
  if (columns.length > most + 1) holder.append(`Click for ${columns.length - most - 1} more`);
  return list;
}

// The test that a filter's text asks for, or null if it cannot be read.
function parseFilter(text, column) {
  if (column.text) {
    const wanted = text.toLowerCase();
    if (wanted.startsWith("=")) {
      return (label) => [wanted, wanted.slice(1).trim()].includes(label.toLowerCase());
    }
    return (label) => label.toLowerCase().includes(wanted);
  }
  const number = (part) => (part.trim() === "" ? NaN : Number(part));
  const ends = text.split("..").map(number);
  if (ends.length === 2) {
    return ends.some(Number.isNaN) ? null : (value) => ends[0] <= value && value <= ends[1];
  }
  const [, operator, rest] = text.match(/^(<=|>=|<|>|=|)(.*)$/s);
  const limit = number(rest);
  if (Number.isNaN(limit)) return null;
  const tests = {
    "<": (value) => value < limit,
    "<=": (value) => value <= limit,
    ">": (value) => value > limit,
    ">=": (value) => value >= limit,
  };
  return tests[operator] ?? ((value) => value === limit || Number(brief(value)) === limit);
}

function applyFilters() {
  const inputs = [...byId("designs").querySelectorAll("input")];
  view.shown = view.sorted;
  inputs.forEach((input, index) => {
    const text = input.value.trim();
    const test = text ? parseFilter(text, columns[index]) : undefined;
    input.setAttribute("aria-invalid", test === null);
    if (test) view.shown = view.shown.filter((row) => row[index] !== null && test(row[index]));
  });
  byId("clear").hidden = inputs.every((input) => !input.value);
  view.page = 0;
  drawTable();
  drawPlot();
}

function sortBy(index) {
  view.descending = view.sortedBy === index && !view.descending;
  view.sortedBy = index;
  const order = columns[index].text ? new Intl.Collator("en", { numeric: true }).compare : (a, b) => a - b;
  const sign = view.descending ? -1 : 1;
  const filled = rows.filter((row) => row[index] !== null).sort((a, b) => sign * order(a[index], b[index]));
  view.sorted = [...filled, ...rows.filter((row) => row[index] === null)];
  byId("designs").tHead.querySelectorAll("button").forEach(({ parentElement: cell }, at) => {
    cell.setAttribute("aria-sort", at !== index ? "none" : view.descending ? "descending" : "ascending");
  });
  applyFilters();
}

// A link to a design's work folder, or nothing if it has none.
function folderLink(row, prefix = "") {
  if (!folders[row[0]]) return "";
  const link = element("a", prefix + folders[row[0]]);
  link.href = folders[row[0]];
  // The row's own handler would replace the link before the browser follows it.
  link.onclick = (event) => event.stopPropagation();
  return link;
}

function choose(row) {
  view.chosen = row;
  view.page = Math.floor(view.shown.indexOf(row) / PAGE_ROWS);
  describe(byId("chosen"), row, String, columns.length).before(folderLink(row, "Its files: "));
  drawTable();
  drawPlot();
}

function drawTable() {
  const first = view.page * PAGE_ROWS;
  const page = view.shown.slice(first, first + PAGE_ROWS);
  const lines = page.map((row) => {
    const line = element("tr", "", row === view.chosen ? "chosen" : "");
    line.append(...row.map((value) => element("td", brief(value))));
    if (hasFolders) line.insertBefore(element("td"), line.cells[1]).append(folderLink(row));
    line.onclick = () => choose(row);
    return line;
  });
  byId("designs").tBodies[0].replaceChildren(...lines);
  const count = (number) => number.toLocaleString("en");
  const range = `${count(first + 1)}–${count(first + page.length)} of ${count(view.shown.length)}`;
  const whole = view.shown.length < rows.length ? ` that match, out of ${count(rows.length)}` : "";
  byId("count").textContent = page.length ? range + whole : "No design matches";
  byId("previous").disabled = view.page === 0;
  byId("next").disabled = first + PAGE_ROWS >= view.shown.length;
}

function setUpTable() {
  const [names, filters] = [element("tr"), element("tr")];
  columns.forEach((column, index) => {
    const button = element("button", heading(column), column.role);
    button.title = column.goal ?? column.role;
    button.onclick = () => sortBy(index);
    names.appendChild(element("th")).append(button);
    const input = element("input");
    Object.assign(input, { size: 6, placeholder: "filter", oninput: applyFilters });
    input.setAttribute("aria-label", `Filter ${column.name}`);
    filters.appendChild(element("th")).append(input);
  });
  if (hasFolders) {
    names.cells[0].after(element("th", "files"));
    filters.cells[0].after(element("th"));
  }
  byId("designs").tHead.append(names, filters);
  for (const [id, step] of [["previous", -1], ["next", 1]]) {
    byId(id).onclick = () => {
      view.page += step;
      drawTable();
    };
  }
  byId("clear").onclick = () => {
    for (const input of filters.querySelectorAll("input")) input.value = "";
    applyFilters();
  };
  drawTable();
}
