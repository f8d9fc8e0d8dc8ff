"""The page of a run that is under way, in a real browser."""

import subprocess
import time

import pytest
from playwright.sync_api import expect
from report_page import listed, on_screen, saved, view_of

# It gives as many replies as the file `allowed` says. No design dominates another, until
# there is a file `better`: then each dominates all before it.
PROGRAM = """
n=0
while read -r x; do
    n=$((n + 1))
    while [ "$n" -gt "$(cat allowed)" ]; do sleep 0.05; done
    if [ -e better ]; then echo "-$n -$((n + 2))"; else echo "$x -$x"; fi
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
        # Without it, the program would outlive a killed run.
        allow(12)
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
    # The next page lacks this, as a page lacks the model's plots until it has them.
    page.locator("#command-line").evaluate("(it) => (it.style.height = '500px')")
    page.get_by_label("x: its filter").scroll_into_view_if_needed()
    top = page.get_by_label("x: its filter").bounding_box()["y"]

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
        assert abs(page.get_by_label("x: its filter").bounding_box()["y"] - top) < 2
    expect(page.locator("#live")).to_have_count(0)
    assert run.wait(60) == 0


def refresh(page):
    """Lets the page's own timer reload it, without the wait."""
    with page.expect_event("load"):
        page.clock.run_for(31_000)


def with_clock(page):
    page.clock.install()
    page.reload()


def test_a_pin_that_becomes_dominated_stays_and_is_marked_as_beaten(live, tmp_path):
    page, run, allow = live
    page.locator("#designs tbody tr").first.click()
    page.locator("#pin").click()
    title, values = page.locator("#chosen-title").inner_text(), listed(page, "#chosen")
    (tmp_path / "better").touch()
    allow(12)
    assert run.wait(60) == 0
    expect(page.locator("header")).to_contain_text("Finished", timeout=PATIENCE)

    link = page.url
    for _ in ("as refreshed", "from a link"):
        expect(page.locator("#count")).to_have_text("1–1 of 1")
        expect(page.locator("#chosen-title")).to_have_text(title)
        expect(page.locator("#chosen-role")).to_have_text("Beaten by design 11")
        assert listed(page, "#chosen") == values
        page.goto("about:blank")
        page.goto(link)
    page.get_by_role("button", name="Show").click()
    heads = page.locator("#pinned thead th")
    expect(heads).to_contain_text(["", "beaten by design 11", "Design 11"])
    assert f">{title.split()[1]} (beaten)<" in saved(page, "Save plot as SVG").read_text("utf-8")
    page.get_by_role("button", name=f"Unpin {title}").click()
    expect(heads).to_have_count(2)


def test_the_focus_stays_where_it_is_across_a_refresh(live):
    page, _, _ = live
    with_clock(page)
    page.locator("#designs tbody tr").nth(1).click()
    sorter = page.locator("#designs").get_by_role("button", name="g", exact=True)
    step = page.locator("#neighbours button").last
    for control in (page.locator("#designs tr.chosen"), sorter, step, page.locator("#plot")):
        control.focus()
        refresh(page)
        expect(control).to_be_focused()
    page.get_by_label("Filter x").press_sequentially("> .5")
    for _ in range(2):
        page.keyboard.press("ArrowLeft")
    refresh(page)
    page.keyboard.type("0")
    expect(page.get_by_label("Filter x")).to_have_value("> 0.5")


def test_a_refresh_waits_for_a_tooltip_and_a_drag(live):
    page, _, _ = live
    with_clock(page)

    def assert_it_waits():
        page.evaluate("window.isTheSame = true")
        page.clock.run_for(40_000)
        expect(page.locator("#live")).to_contain_text("The refresh waits")
        assert page.evaluate("window.isTheSame")

    x, y = on_screen(page, "rows[0]")
    page.mouse.move(x, y)
    assert_it_waits()
    expect(page.locator("#tooltip")).to_be_visible()
    page.mouse.down()
    page.mouse.move(x + 60, y + 60)
    assert_it_waits()
    expect(page.locator("#zoom-box")).to_be_visible()
    page.mouse.up()
    page.mouse.move(0, 0)
    refresh(page)
    assert page.evaluate("view.zoom")


def test_a_killed_run_is_shown_as_silent(live):
    page, run, _ = live
    expect(page.locator("#silence")).to_be_hidden()
    run.kill()
    run.wait()
    page.clock.install(time=time.time() + 3 * 3600)
    page.reload()
    expect(page.locator("header")).to_contain_text("Silent: 3 of 12 evaluations")
    expect(page.locator("#silence")).to_contain_text("No sign of life for 3 hours")


def test_back_and_a_reload_show_the_latest_view_and_not_that_of_the_last_refresh(live, tmp_path):
    page, _, _ = live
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
