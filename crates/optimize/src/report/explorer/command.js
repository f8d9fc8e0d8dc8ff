// The `optimize pick` command that repeats the suggestion. Each function gives null for what a
// command cannot say, such as a filter on an id that the file lacks.

// Double quotes suit both cmd.exe and PowerShell. A word that either would change inside them gets
// single quotes, which only PowerShell knows.
function windowsWord(text) {
  // PowerShell splits a word such as `-x.y` at the dot.
  if (/^[\w=.+-]+$/.test(text) && !/^-.*\./.test(text)) return text;
  if (/["“”„$`]|%.*%/.test(text)) return `'${text.replace(/['‘’‚‛]/g, "$&$&")}'`;
  return `"${text.replace(/\\+$/, "$&$&")}"`;
}

// For the shells of the reader's system, which may not be the one that wrote the page.
function shellWord(text) {
  if (navigator.platform.startsWith("Win")) return windowsWord(text);
  if (/^[\w=,./+-]+$/.test(text)) return text;
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

function formulaName(name) {
  if (/^[A-Za-z_]\w*$/.test(name) && !["and", "or", "not"].includes(name)) return name;
  return name.includes("`") ? null : `\`${name}\``;
}

function formulaLabel(label) {
  const quote = ["'", '"'].find((it) => !label.includes(it));
  return quote ? quote + label + quote : null;
}

function intervalFormula(name, { low, high, hasLow, hasHigh }) {
  if (low === high) return `${name} == ${low}`;
  const sides = [[hasLow ? ">=" : ">", low], [hasHigh ? "<=" : "<", high]].filter(([, end]) => Number.isFinite(end));
  return sides.map(([operator, end]) => `${name} ${operator} ${end}`).join(" and ");
}

function formulaOf(column, { test, intervals }) {
  const name = formulaName(column.name);
  if (!name || (column.role === "id" && !about.fileHasIds)) return null;
  if (intervals) return intervals.map((it) => intervalFormula(name, it)).join(" or ") || null;
  const labels = column.labels?.filter(test).map(formulaLabel) ?? [null];
  return labels.includes(null) ? null : labels.map((label) => `${name} == ${label}`).join(" or ") || null;
}

function pickCommand() {
  const formulas = [...view.filters].map(([column, filter]) => formulaOf(column, filter));
  if (formulas.includes(null)) return null;
  const words = formulas.flatMap((formula) => ["--where", formula]);
  const weighted = objectives.filter((it) => weightOf(it) !== 1);
  if (weighted.length) words.push("--weights", weighted.map((it) => `${it.name}=${weightOf(it)}`).join(","));
  return [about.command, "pick", ".", ...words].map(shellWord).join(" ");
}

function drawCommand() {
  // A design that a thinned page lacks may pass filters that none of its own does.
  const command = (view.suggested || (isThinned && !obstacle())) && pickCommand();
  // Hidden in place, so that the axes below do not move under a brush.
  byId("command-line").style.visibility = command ? "visible" : "hidden";
  if (isThinned) byId("command-effect").textContent = `chooses in the same way among all ${grouped(about.designs)} designs`;
  if (byId("live")) byId("command-effect").textContent = "chooses in the same way among the latest designs";
  byId("command").textContent = command || "";
}
