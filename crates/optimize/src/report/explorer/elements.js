// Making elements. Users' text reaches the page only as text nodes, attributes and canvas text.

const byId = (id) => document.getElementById(id);

// `content` is a text, a node, or a list of them.
function element(tag, content = [], className = "") {
  const made = document.createElement(tag);
  made.append(...[content].flat());
  if (className) made.className = className;
  return made;
}

function labelled(control, label) {
  control.setAttribute("aria-label", label);
  return control;
}

const makeButton = (text, onclick) => Object.assign(element("button", text), { onclick });
const makeInput = (label, properties) => labelled(Object.assign(element("input"), properties), label);
const prose = (content, tag = "td") => element(tag, content, "prose");

function rowHeader(column, text = heading(column)) {
  return Object.assign(element("th", text, column.role), { scope: "row", title: text });
}

// `head` and each of `lines` list cells: elements, or what goes in one.
function fillTable(table, head, lines) {
  const line = (tag, cells) => {
    return element("tr", cells.map((it) => (it instanceof HTMLTableCellElement ? it : element(tag, it))));
  };
  const hadFocus = table.contains(document.activeElement);
  table.replaceChildren(element("thead", line("th", head)), element("tbody", lines.map((it) => line("td", it))));
  // The button that was pressed is gone, and a keyboard's user must not lose their place.
  if (hadFocus) table.parentElement.focus({ preventScroll: true });
}

// A link to each file in a work folder.
function fileLinks({ path, files, hasMore }) {
  const href = (name) => (path + name).split("/").map(encodeURIComponent).join("/");
  return [...files.flatMap((name) => [Object.assign(element("a", name), { href: href(name) }), " "]), hasMore ? "…" : ""];
}

// A design's work folder, which opens to its files; nothing if it has none.
function folderList(row) {
  const folder = folders[row.number];
  if (!folder) return "";
  const list = element("details", [element("summary", folder.path), element("p", fileLinks(folder), "files")]);
  // The row's own handler would replace the list before it opens.
  list.onclick = (event) => event.stopPropagation();
  return list;
}

// Runs the action for the key that was pressed, unless the key is one of the browser's shortcuts.
function actOnKey(event, actions) {
  const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}
