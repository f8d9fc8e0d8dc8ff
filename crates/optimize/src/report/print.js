// Prints a table that is too wide for A4 as several, each with its first column and some of the others.
"use strict";
(() => {
  // The paper's width between its margins, in pixels.
  const ROOM = 690;
  let parts = [];

  function columnWidths(table) {
    table.style.width = "min-content";
    const [fullest] = [...table.rows].sort((a, b) => b.cells.length - a.cells.length);
    const widths = [...(fullest?.cells ?? [])].map((cell) => cell.getBoundingClientRect().width);
    table.style.width = "";
    return widths;
  }

  // Lists of column numbers.
  function blocksOf([first, ...rest]) {
    const blocks = [];
    let used = Infinity;
    rest.forEach((width, at) => {
      if (used + width > ROOM) [blocks[blocks.length], used] = [[0], first];
      blocks.at(-1).push(at + 1);
      used += width;
    });
    return blocks;
  }

  function partWith(table, block) {
    const part = table.parentElement.cloneNode(true);
    for (const row of part.querySelectorAll("tr")) {
      let end = 0;
      for (const cell of [...row.cells]) {
        end += cell.colSpan;
        const span = block.filter((it) => end - cell.colSpan <= it && it < end).length;
        if (span) cell.colSpan = span;
        else cell.remove();
      }
    }
    part.classList.add("paper-only", "part");
    return part;
  }

  function setPrinting(isPrinting) {
    parts.splice(0).forEach((part) => part.remove());
    document.body.classList.toggle("printing", isPrinting);
  }

  addEventListener("afterprint", () => setPrinting(false));
  addEventListener("beforeprint", () => {
    setPrinting(true);
    parts = [...document.querySelectorAll(".scroll > table")].flatMap((table) => {
      const blocks = blocksOf(columnWidths(table));
      const own = blocks.length > 1 ? blocks.map((block) => partWith(table, block)) : [];
      table.parentElement.after(...own);
      return own;
    });
  });
})();
