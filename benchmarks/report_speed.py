#!/usr/bin/env python3
"""Time a run's report in Chromium, without a GPU. It needs Playwright, and `chromium` on PATH.

Each figure is the median of nine, until the next frame is drawn. `processor_ms` is that of the
page's own process, and holds on a busy machine.
"""

import argparse
import shutil
import statistics
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

REPEATS = 9
NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def measure(page: Page, action: Callable[[int], object]) -> tuple[float, float]:
    """Milliseconds by the clock, and of the processor."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def clocks() -> tuple[float, float]:
        metrics = session.send("Performance.getMetrics")["metrics"]
        used = next(it["value"] for it in metrics if it["name"] == "ProcessTime")
        return time.perf_counter(), used

    wall, processor = [], []
    for turn in range(REPEATS):
        before = clocks()
        action(turn)
        page.evaluate(NEXT_FRAME)
        after = clocks()
        wall.append(1000 * (after[0] - before[0]))
        processor.append(1000 * (after[1] - before[1]))
    return statistics.median(wall), statistics.median(processor)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path, help="a run's report.html")
    address = parser.parse_args().report.resolve().as_uri()
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1280, "height": 1400}, offline=True)
        page.goto(address)
        press = page.keyboard.press
        # For each action, what has the focus, and what is done.
        actions: dict[str, tuple[str, Callable[[int], object]]] = {
            "load": ("#plot", lambda _: page.reload()),
            "choose": ("#plot", lambda _: press("ArrowRight")),
            "weigh": ("#weights input", lambda turn: press(["ArrowRight", "ArrowLeft"][turn % 2])),
            "zoom": ("#plot", lambda turn: press("-0"[turn % 2])),
            "sort": ("#designs button.objective", lambda _: press("Enter")),
            "brush": (".brush", lambda turn: press(["ArrowUp", "Escape"][turn % 2])),
        }
        print("action,clock_ms,processor_ms")
        for name, (control, action) in actions.items():
            page.locator(control).first.focus()
            clock, processor = measure(page, action)
            print(f"{name},{clock:.0f},{processor:.0f}")


if __name__ == "__main__":
    main()
