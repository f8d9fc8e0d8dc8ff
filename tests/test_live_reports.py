"""The page of a run that is under way, in a real browser."""

import subprocess
import time

import pytest
from playwright.sync_api import expect
from report_page import view_of

# It gives as many replies as the file `allowed` says. No design dominates another.
PROGRAM = """
n=0
while read -r x; do
    n=$((n + 1))
    while [ "$n" -gt "$(cat allowed)" ]; do sleep 0.05; done
    echo "$x -$x"
done
"""
CONFIG = """
problem.command = ["sh", "program.sh"]
algorithm.search = "nsga2"
variable = [{ name = "x", min = 1, max = 2 }]
objective = [{ name = "f" }, { name = "g" }]
stop.evaluations = 12
output.checkpoint_seconds = 0.1
"""
# Loading the machine lengthens the pause between two writings.
PATIENCE = 240_000


@pytest.fixture
def live(binary, browser, tmp_path):
    """The page of a run that waits after 3 evaluations, the run, and a way to allow it more."""

    def allow(count):
        (tmp_path / "draft").write_text(str(count))
        (tmp_path / "draft").replace(tmp_path / "allowed")

    (tmp_path / "program.sh").write_text(PROGRAM)
    (tmp_path / "live.toml").write_text(CONFIG)
    allow(3)
    report, faults = tmp_path / "out/report.html", []
    run = subprocess.Popen([binary, "live.toml", "--out", "out", "--quiet"], cwd=tmp_path)
    page = browser.new_page(viewport={"width": 1280, "height": 600}, offline=True)
    page.on("pageerror", lambda error: faults.append(error))
    try:
        while not report.exists():
            assert run.poll() is None
            time.sleep(0.05)
        page.goto(report.as_uri())
        expect(page.locator("#count")).to_have_text("1–3 of 3", timeout=PATIENCE)
        yield page, run, allow
    finally:
        page.close()
        run.kill()
        run.wait()
    assert faults == []


def test_the_open_page_gains_points_and_keeps_the_readers_view(live):
    page, run, allow = live
    page.locator("#across").select_option(label="x")
    page.locator("#designs").get_by_role("button", name="g", exact=True).click()
    page.get_by_label("Weight of g").fill("3")
    page.get_by_label("Log scale across").check()
    page.get_by_role("button", name="Zoom in").click()
    page.locator("#designs tbody tr").first.click()
    page.locator("#pin").click()
    zoom = page.evaluate("view.zoom")
    page.get_by_label("x: its filter").fill(">= 1")
    chosen, scrolled = page.locator("#chosen-values").inner_text(), page.evaluate("scrollY")
    assert scrolled > 0

    for count, state in [(7, "Under way: 7 of 12"), (12, "Finished: 12 of 12")]:
        allow(count)
        expect(page.locator("header")).to_contain_text(state, timeout=PATIENCE)
        expect(page.locator("#count")).to_have_text(f"1–{count} of {count}")
        expect(page.get_by_label("Filter x")).to_have_value(">= 1")
        expect(page.get_by_label("x: its filter")).to_be_focused()
        expect(page.locator("#across option:checked")).to_have_text("x")
        expect(page.locator("th[aria-sort=ascending]")).to_have_text("g")
        expect(page.get_by_label("Weight of g")).to_have_value("3")
        expect(page.get_by_label("Log scale across")).to_be_checked()
        expect(page.locator("#pin")).to_have_text("Unpin")
        assert zoom and page.evaluate("view.zoom") == zoom
        assert page.locator("#chosen-values").inner_text() == chosen
        assert abs(page.evaluate("scrollY") - scrolled) < 60
    expect(page.locator("#live")).to_have_count(0)
    assert run.wait(60) == 0


def test_back_and_a_reload_show_the_latest_view_and_not_that_of_the_last_refresh(live, tmp_path):
    page, _, allow = live
    page.get_by_label("Filter x").fill("< 1")
    # From the next page on, only this test loads it.
    page.add_init_script("window.setInterval = () => 0; window.isStill = true")
    page.wait_for_function("() => window.isStill", timeout=PATIENCE)
    expect(page.locator("#count")).to_have_text("No design matches")
    page.get_by_label("Filter x").fill("≥ 1")
    page.get_by_label("Weight of g").fill("3")
    page.locator("#pin").click()
    left = view_of(page)
    assert '--where "x >= 1" --weights g=3' in left["#command"]
    page.goto(tmp_path.as_uri())
    page.go_back()
    assert view_of(page) == left
    page.reload()
    assert view_of(page) == left
    expect(page.locator("#live")).to_be_visible()
    allow(12)
