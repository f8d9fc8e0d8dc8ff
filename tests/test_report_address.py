"""A report opened from disk keeps its reader's view through a reload, Back and a link."""

import shutil

import pytest
from playwright.sync_api import expect
from report_page import chosen, saved, sort_by, view_of

CONFIG = """
stop.evaluations = 60
algorithm.population = 10
algorithm.search = "nsga2"
variable = [{ name = "x", min = 1, max = 2 }]
objective = [
    { name = "cost", pattern = 'x is (\\S+)' },
    { name = "life", goal = "maximize", formula = "x^3" },
]
[problem]
protocol = "files"
command = ["cat", "input.txt"]
templates."input.txt" = "input.in"
keep = "all"
"""


@pytest.fixture
def run(optimize, tmp_path):
    """Runs the config into the same folder each time, and gives the address of its report."""
    (tmp_path / "input.in").write_text("x is {{x}}\n")
    (tmp_path / "c.toml").write_text(CONFIG)

    def run_(*arguments):
        shutil.rmtree(tmp_path / "out", ignore_errors=True)
        optimize(tmp_path / "c.toml", "--out", tmp_path / "out", *arguments)
        return (tmp_path / "out/report.html").as_uri()

    return run_


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 1000}, offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.close()
    assert faults == []


def change_everything(page):
    page.select_option("#across", label="x")
    page.select_option("#colour", label="life")
    page.get_by_label("Log scale up").check()
    page.get_by_label("Weight of life").fill("3")
    page.get_by_label("Filter cost").fill("≥ 1,1")
    page.get_by_label("Brush life").press("Shift+ArrowDown")
    for _ in range(2):
        sort_by(page, "x")
    page.locator("#designs tbody input").nth(1).click()
    page.locator("#designs tbody td:last-child").nth(3).click()
    page.get_by_role("button", name="Zoom in").click()
    page.select_option("#step", index=1)
    page.get_by_role("button", name="Next").click()


def test_back_a_reload_and_a_link_show_the_view_as_it_was_left(run, page):
    address = run()
    page.goto(address)
    untouched = view_of(page)
    change_everything(page)
    left, rows = view_of(page), saved(page, "Save rows as CSV").read_text()
    assert [key for key in left if left[key] == untouched[key]] == []

    page.locator("#chosen").get_by_role("link", name="input.txt").click()
    page.wait_for_url("**/work/*/input.txt")
    page.go_back()
    assert view_of(page) == left
    assert saved(page, "Save rows as CSV").read_text() == rows
    page.reload()
    assert view_of(page) == left

    link = page.evaluate("location.href")
    page.goto(f"{address}#")
    expect(page.get_by_label("Filter cost")).to_have_value("")
    assert view_of(page) == untouched
    page.goto("about:blank")
    page.goto(link)
    assert view_of(page) == left


def test_another_run_at_the_same_path_starts_from_a_clean_view(run, page):
    page.goto(run())
    change_everything(page)
    page.locator("#chosen").get_by_role("link", name="input.txt").click()
    page.wait_for_url("**/work/*/input.txt")
    address = run("--set", "seed=2")
    page.go_back()
    # Back may show the old page from the browser's cache.
    page.reload()
    found = view_of(page)
    page.goto("about:blank")
    page.goto(address)
    assert found == view_of(page)


def test_choices_follow_their_designs_when_a_resume_moves_the_rows(run, page, optimize, tmp_path):
    page.goto(run())
    page.get_by_label("Filter id").fill("> 40")
    page.get_by_label("Filter x").fill("> 1")
    page.locator("#designs tbody td:last-child").first.click()
    page.locator("#pin").click()
    title, values = (page.locator(it).inner_text() for it in ("#chosen-title", "#chosen-values"))
    row = chosen(page)
    optimize("resume", tmp_path / "out", "--set", "stop.evaluations=90")
    page.reload()
    assert page.locator("#chosen-title").inner_text() == title
    assert page.locator("#chosen-values").inner_text() == values
    assert chosen(page) != row
    expect(page.locator("#pin")).to_have_text("Unpin")
    expect(page.get_by_label("Filter x")).to_have_value("> 1")
    expect(page.get_by_label("Filter id")).to_have_value("> 40")


def test_nonsense_in_the_address_is_passed_over(run, page):
    page.goto(run())
    untouched = view_of(page)
    page.get_by_label("Filter x").fill("1")
    start = page.evaluate("location.href").partition("&filter")[0]
    page.goto("about:blank")
    page.goto(
        f"{start}&zoom=2_1_a_&layer=constructor&page=-3&step=x&pin=1&chosen=[1,{{}},[],0,0,0]&sort=%&log=none"
    )
    assert view_of(page) == untouched
