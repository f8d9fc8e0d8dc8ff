// Saving the filtered rows and the scatter plot as files.

function download(name, type, text) {
  const link = Object.assign(element("a"), { download: name, href: URL.createObjectURL(new Blob([text], { type })) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// As the run's own tables write text: what a spreadsheet would run as a formula gets an apostrophe.
function csvText(text) {
  const bare = text.replace(/^'*\s*/, "");
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(bare) && Number.isFinite(Number(bare));
  const guarded = /^[=+\-@]/.test(bare) && !isNumber ? `'${text}` : text;
  return /[,"\n\r;\t#[]|^\s|\s$/.test(text) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function csvCell({ text, labels }, value) {
  if (value === null) return "";
  // A choice among numbers keeps its label's own spelling.
  return text ? csvText(value) : (labels?.find((label) => Number(label) === value) ?? String(value));
}

// In the order of the table, with the columns in that of the run's own file.
function shownAsCsv() {
  const own = ["variable", "objective", "constraint", "record"].flatMap(withRole);
  const written = [...own, ...own.flatMap((it) => it.error ?? []), ...["repeats", "reliability", "violation"].flatMap(withRole)];
  const ids = new Map(rows.map((row, at) => [row, about.ids?.[at] ?? ""]));
  const line = (id, cells) => `${about.ids ? [id, ...cells] : cells}\n`;
  const lines = view.shown.map((row) => line(ids.get(row), written.map((it) => csvCell(it, row[it.index]))));
  return line("id", written.map(({ name }) => csvText(name))) + lines.join("");
}

function setUpExport() {
  byId("save-rows").onclick = () => download("designs.csv", "text/csv", shownAsCsv());
  byId("save-plot").onclick = () => {
    const pen = svgPen(byId("plot").clientWidth, byId("plot").clientHeight);
    paintScatter(pen);
    download("designs.svg", "image/svg+xml", pen.source());
  };
}
