// Reloads the page of a run that is under way, and carries the focus and the scrolling over to the
// next one. The rest of the reader's view is in the address.
// A page from a file may not fetch, so reloading is the only way to news.
"use strict";
(() => {
  const QUIET_MILLISECONDS = 2000;
  const live = document.getElementById("live");
  const scrollers = [...document.querySelectorAll(".scroll, pre, #side > *")];
  const nameOf = (control) => control.id || control.getAttribute("aria-label");

  function currentPlace() {
    const focused = document.activeElement;
    return {
      focus: [nameOf(focused), focused.selectionStart, focused.selectionEnd],
      scroll: [scrollX, scrollY],
      inner: scrollers.map((it) => [it.scrollLeft, it.scrollTop]),
    };
  }

  function restore({ focus, scroll, inner }) {
    const [name, ...selection] = focus ?? [];
    const focused = name && [...document.querySelectorAll("[id], [aria-label]")].find((it) => nameOf(it) === name);
    if (focused) focused.focus({ preventScroll: true });
    if (focused?.type === "text") focused.setSelectionRange(...selection);
    scrollers.forEach((it, index) => inner[index] && it.scrollTo(...inner[index]));
    scrollTo(...scroll);
  }

  if (history.state?.ndlu) {
    restore(history.state.ndlu);
    // It is out of date as soon as the reader moves.
    history.replaceState(null, "");
  }
  if (!live) return;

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
    history.replaceState({ ndlu: currentPlace() }, "");
    location.reload();
  }, 250);
})();
