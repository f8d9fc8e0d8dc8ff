// Reloads the page of a run that is under way, and carries the focus and the scrolling over to the
// next one. The rest of the reader's view is in the address.
// A page from a file may not fetch, so reloading is the only way to news.
"use strict";
(() => {
  // In milliseconds: how long the reader must have been idle, and how long a writer may be silent.
  const [QUIET, QUIET_WHILE_TYPING, SILENCE] = [2000, 5000, 60_000];
  const [live, silence] = ["live", "silence"].map((id) => document.getElementById(id));
  const scrollers = [...document.querySelectorAll(".scroll, .scrolls, pre")];
  const NAMED = "[id], [aria-label]";
  const nameOf = (it) => it?.id || it?.getAttribute("aria-label");
  const named = (name) => name && [...document.querySelectorAll(NAMED)].find((it) => nameOf(it) === name);
  const topOf = (it) => it.getBoundingClientRect().top;
  const stopsIn = (holder) => [holder, ...holder.querySelectorAll("a, button, input, select, summary, [tabindex='0']")];

  // A control without a name is known by its place in the nearest element that has one.
  function currentPlace() {
    const focused = document.activeElement;
    const holder = focused.closest(NAMED);
    // Parts come and go above the reader, so the place is that of something in view.
    const isInView = (it) => it?.offsetHeight && topOf(it) >= 0 && topOf(it) < innerHeight;
    const landmark = scrollY > 0 && [holder, ...document.querySelectorAll("[id]")].find(isInView);
    return {
      landmark: landmark && [nameOf(landmark), topOf(landmark)],
      focus: holder && [nameOf(holder), stopsIn(holder).indexOf(focused), focused.selectionStart, focused.selectionEnd],
      scroll: [scrollX, scrollY],
      inner: scrollers.map((it) => [it.scrollLeft, it.scrollTop]),
    };
  }

  function restore({ focus, landmark, scroll, inner }) {
    const [name, index, ...selection] = focus ?? [];
    const holder = named(name);
    const focused = holder && stopsIn(holder)[index];
    focused?.focus({ preventScroll: true });
    if (focused?.type === "text") focused.setSelectionRange(...selection);
    scrollers.forEach((it, at) => inner[at] && it.scrollTo(...inner[at]));
    scrollTo(...scroll);
    const found = named(landmark?.[0]);
    if (found?.offsetHeight) scrollBy(0, topOf(found) - landmark[1]);
  }

  function spanOf(milliseconds) {
    const minutes = Math.round(milliseconds / 60_000);
    const [count, unit] = minutes < 120 ? [minutes, "minute"] : minutes < 2880 ? [minutes / 60, "hour"] : [minutes / 1440, "day"];
    return Math.round(count).toLocaleString("en", { style: "unit", unit, unitDisplay: "long" });
  }

  // Only a page that has just been loaded can tell: a sign of life may have come since.
  const silentFor = Date.now() - parseInt(silence?.dataset.alive);
  if (silentFor > SILENCE) {
    const state = document.querySelector("header p");
    state.textContent = state.textContent.replace("Under way", "Silent");
    silence.hidden = false;
    silence.textContent = `No sign of life for ${spanOf(silentFor)}. The process has probably been killed, unless this is a copy of its page. “optimize status” tells, and “optimize resume” goes on.`;
  }
  const written = new Date(Number(live?.dataset.written));
  const say = (text) => live.textContent.endsWith(text) || (live.textContent = `Results as of ${written.toLocaleString()}. ${text}`);
  const REFRESHES = "This page refreshes itself while you leave it alone.";
  if (live) say(REFRESHES);

  if (history.state?.ndlu) {
    restore(history.state.ndlu);
    // It is out of date as soon as the reader moves.
    history.replaceState(null, "");
    addEventListener("pageshow", () => setTimeout(() => (history.scrollRestoration = "auto")));
  }
  if (!live) return;

  let [lastUse, isPressing, isComposing, isPrinting] = [-Infinity, false, false, false];
  const on = (events, handle) => events.forEach((it) => addEventListener(it, handle, { capture: true, passive: true }));
  on(["pointerdown", "pointermove", "pointerup", "keydown", "wheel", "scroll", "input"], () => (lastUse = performance.now()));
  on(["pointerdown", "pointermove", "pointerup", "pointercancel"], ({ buttons }) => (isPressing = buttons > 0));
  on(["compositionstart", "compositionend"], ({ type }) => (isComposing = type === "compositionstart"));
  on(["beforeprint", "afterprint"], ({ type }) => (isPrinting = type === "beforeprint"));
  // What a reload would close.
  const OPEN = `[role=tooltip]:not([hidden]), #curves svg:hover, details[open]${CSS.supports("selector(:open)") ? ", select:open" : ""}`;
  // A page that takes long to load, or whose news come seldom, reloads less often.
  const due = performance.now() + Math.min(Math.max(3000, 10 * performance.now(), (Date.now() - written) / 4), 30_000);
  const timer = setInterval(() => {
    const now = performance.now();
    if (now < due || document.hidden || isPrinting) return;
    const isHeld = isPressing || isComposing || document.querySelector(OPEN) || String(getSelection());
    // Changing the words would undo a selection of them.
    if (!getSelection().containsNode(live, true)) say(isHeld ? "The refresh waits for your tooltip, drag, selection or list." : REFRESHES);
    if (isHeld || now - lastUse < (document.activeElement.type === "text" ? QUIET_WHILE_TYPING : QUIET)) return;
    clearInterval(timer);
    // The browser would put back the old offset, over the one that `restore` works out.
    history.scrollRestoration = "manual";
    history.replaceState({ ndlu: currentPlace() }, "");
    location.reload();
  }, 250);
})();
