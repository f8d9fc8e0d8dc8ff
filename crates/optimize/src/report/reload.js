// Reloads the page of a run that is under way, and carries the reader's view over to the next one.
// A page from a file may not fetch, so reloading is the only way to news.
"use strict";
(() => {
  const QUIET_MILLISECONDS = 2000;
  const live = document.getElementById("live");
  const hasDesigns = document.getElementById("designs") !== null;
  const controls = [...document.querySelectorAll("select, #designs input")];
  const scrollers = [...document.querySelectorAll(".scroll, pre")];
  const nameOf = (control) => control.id || control.getAttribute("aria-label");
  // Row numbers change as designs come and go, so a design is known by its values.
  const identity = (row) => JSON.stringify(row.slice(1));

  function currentView() {
    const focused = controls.find((control) => control === document.activeElement);
    return {
      values: Object.fromEntries(controls.map((control) => [nameOf(control), control.value])),
      focus: focused && [nameOf(focused), focused.selectionStart, focused.selectionEnd],
      scroll: [scrollX, scrollY],
      inner: scrollers.map((it) => [it.scrollLeft, it.scrollTop]),
      table: hasDesigns && {
        sortedBy: columns[view.sortedBy].name,
        descending: view.descending,
        page: view.page,
        chosen: view.chosen && identity(view.chosen),
      },
    };
  }

  function restoreTable({ sortedBy, descending, page, chosen }) {
    const index = columns.findIndex((column) => column.name === sortedBy);
    if (index > 0 || (index === 0 && descending)) {
      sortBy(index);
      if (view.descending !== descending) sortBy(index);
    }
    applyFilters();
    const row = chosen && rows.find((it) => identity(it) === chosen);
    if (row) choose(row);
    view.page = Math.max(0, Math.min(page, Math.ceil(view.shown.length / PAGE_ROWS) - 1));
    drawTable();
  }

  function restore({ values, focus, scroll, inner, table }) {
    for (const control of controls) {
      control.value = values[nameOf(control)] ?? control.value;
      if (nameOf(control) !== focus?.[0]) continue;
      control.focus({ preventScroll: true });
      control.setSelectionRange?.(focus[1], focus[2]);
    }
    if (table && hasDesigns) restoreTable(table);
    scrollers.forEach((it, index) => inner[index] && it.scrollTo(...inner[index]));
    scrollTo(...scroll);
  }

  if (history.state?.ndlu) restore(history.state.ndlu);
  if (!live) {
    if (history.state?.ndlu) history.replaceState(null, "");
    return;
  }

  const written = new Date(Number(live.dataset.written)).toLocaleString();
  live.textContent = `Results as of ${written}. This page refreshes itself while you leave it alone.`;
  let lastUse = -Infinity;
  for (const event of ["pointerdown", "pointermove", "keydown", "wheel", "input"]) {
    addEventListener(event, () => (lastUse = performance.now()), { passive: true });
  }
  const isMenuOpen = () => CSS.supports("selector(:open)") && document.querySelector("select:open");
  // A large page takes long to load, and then reloads less often.
  const due = performance.now() + Math.min(Math.max(3000, 10 * performance.now()), 30000);
  const timer = setInterval(() => {
    const now = performance.now();
    const isInUse = now - lastUse < QUIET_MILLISECONDS || isMenuOpen() || String(getSelection());
    if (now < due || isInUse || document.hidden) return;
    clearInterval(timer);
    history.replaceState({ ndlu: currentView() }, "");
    location.reload();
  }, 250);
})();
