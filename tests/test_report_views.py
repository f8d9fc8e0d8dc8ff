"""The linked views of a report: log axes, zoom, brushes, other evaluations, keys and export."""

import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from report_page import MARKUP, chosen, drag, ids, line, on_screen, saved, sort_by, suggested

LABELS = ['=HYPERLINK("x"), y', MARKUP, "oak"]
CONFIG = f"""
stop.evaluations = 400
output.log = true
algorithm.search = "nsga2"
variable = [
    {{ name = "x", min = 0, max = 1 }},
    {{ name = "slack", min = 0, max = 1 }},
    {{ name = "@wood", kind = "choice", choices = ['{LABELS[0]}', '{LABELS[1]}', 'oak'] }},
]
let.kind = "if(`@wood` == 'oak', 0, if(`@wood` == '{MARKUP}', 1, 2))"
objective = [
    {{ name = "cost", formula = "kind + x + slack + 0 * sqrt(0.8 - slack)", unit = "<&\\uFFFF>" }},
    {{ name = "error", formula = "10^(-2 * (kind + x))" }},
]
constraint = [{{ name = "load", max = 0.6, formula = "slack" }}]
"""
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def folder(run_config):
    return run_config(CONFIG)


@pytest.fixture(scope="module")
def archive(folder):
    table = pd.read_csv(folder / "archive.csv")
    assert table["'@wood"].nunique() == 3
    return table


@pytest.fixture
def page(folder, open_report):
    return open_report(folder)


def plot(page):
    return ET.parse(saved(page, "Save plot as SVG")).getroot()


def dots(svg, colour="#0072b2"):
    found = [it for it in svg.iter(f"{SVG}circle") if it.get("fill") == colour]
    return np.array([[float(it.get("cx")), float(it.get("cy"))] for it in found])


def brush(page, name, low, high):
    """Drags between two shares of the height of an axis's handle."""
    handle = page.get_by_label(f"Brush {name}")
    handle.scroll_into_view_if_needed()
    box = handle.bounding_box()
    ends = [(box["x"] + 10, box["y"] + (1 - it) * box["height"]) for it in (low, high)]
    drag(page, *ends)


def test_an_objective_that_spans_decades_starts_on_a_log_axis(page, archive):
    expect(page.get_by_label("Log scale across")).not_to_be_checked()
    expect(page.get_by_label("Log scale up")).to_be_checked()
    assert np.corrcoef(dots(plot(page))[:, 1], np.log(archive.error))[0, 1] < -0.99999
    page.get_by_label("Log scale up").uncheck()
    assert np.corrcoef(dots(plot(page))[:, 1], archive.error)[0, 1] < -0.99999


def test_a_dragged_box_zooms_and_the_buttons_undo_it(page, archive):
    (left, top), (right, bottom) = on_screen(page, "rows[10]"), on_screen(page, "rows[40]")
    drag(page, (left - 2, top - 2), (right + 2, bottom + 2))
    inside = len(dots(plot(page)))
    assert 31 <= inside < 40
    page.mouse.click(*on_screen(page, "rows[25]"))
    assert abs(chosen(page) - 25) <= 1
    page.get_by_role("button", name="Zoom in").click()
    assert 0 < len(dots(plot(page))) < inside
    for _ in range(2):
        page.get_by_role("button", name="Zoom out").click()
    assert inside < len(dots(plot(page))) < len(archive)
    page.get_by_role("button", name="Reset zoom").click()
    assert len(dots(plot(page))) == len(archive)


def test_a_brush_filters_the_table_the_scatter_and_the_suggestion(page, archive):
    brush(page, "cost", 0.6, 0.8)
    low, high = map(float, page.get_by_label("Filter cost").input_value().split(".."))
    # The handle is a little longer than the axis.
    ends = np.interp([0.61, 0.83], [0, 1], [archive.cost.min(), archive.cost.max()])
    assert [low, high] == pytest.approx(list(ends), abs=0.03)
    inside = archive[archive.cost.between(low, high)]
    assert ids(page) == list(inside.id[:20])
    assert len(dots(plot(page))) == len(inside) > 0
    assert suggested(page) in inside.index

    page.get_by_label("Brush cost").click()
    expect(page.get_by_label("Filter cost")).to_have_value("")
    brush(page, "@wood", 0.4, 0.98)
    matching = archive["'@wood"].isin(LABELS[1:]).sum()
    expect(page.locator("#count")).to_contain_text(f"of {matching} that match")


def test_a_click_on_a_line_chooses_its_design(page):
    x, y = page.evaluate(
        "[0, 1].map((at) => (lineOf(rows[0])[0][at] + lineOf(rows[0])[1][at]) / 2)"
    )
    before = chosen(page)
    page.locator("#parallel").click(position={"x": x, "y": y})
    assert chosen(page) < 5 < before


def test_other_evaluations_can_be_shown_behind(page, folder, archive):
    log = pd.read_csv(folder / "evaluations.csv")
    failed, infeasible = log.cost.isna().sum(), (log.load > 0.6).sum()
    point = ["x", "slack", "'@wood"]
    is_listed = log.set_index(point).index.isin(archive.set_index(point).index)
    dominated = ((log.load <= 0.6) & ~is_listed).sum()
    counts = {"dominated": dominated, "infeasible": infeasible, "failed": failed}
    expect(page.locator("#layers label")).to_have_text([f"{k} ({v})" for k, v in counts.items()])

    page.get_by_label("Show failed").check()
    expect(page.locator("#layers-note")).to_contain_text("put variables on both axes")
    page.select_option("#across", label="x")
    page.select_option("#up", label="slack")
    for name in counts:
        page.get_by_label(f"Show {name}").check()
    colours = [(it.get("stroke") or it.get("fill")) for it in plot(page).iter(f"{SVG}path")]
    # The key has one more of each.
    drawn = [colours.count(it) - 1 for it in ("#aab4bf", "#e9b067", "#d1495b")]
    assert drawn == list(counts.values())
    worst = "others.failed.toSorted((a, b) => b[5] - a[5])[0]"
    page.mouse.move(*on_screen(page, worst))
    expect(page.locator("#tooltip strong")).to_have_text(
        f"Evaluation {log.id[log.slack.idxmax()]}: failed"
    )


def test_a_long_log_is_sampled_from_end_to_end_and_keeps_its_rare_failures(run_config, open_report):
    folder = run_config("""
    stop.evaluations = 20000
    output.log = true
    algorithm.search = "nsga2"
    variable = [{ name = "x", min = 0, max = 1 }, { name = "y", min = 0, max = 1 }]
    objective = [{ name = "f", formula = "(x - 0.2)^2 + (y - 0.2)^2 + 0 * sqrt(0.9 - x)" }]
    """)
    page, log = open_report(folder), pd.read_csv(folder / "evaluations.csv")
    ids = page.evaluate("[others.failed, others.dominated].map((it) => it.map((row) => row[0]))")
    assert ids[0] == list(log.id[log.f.isna()]) != []
    assert 4000 < len(ids[1]) < 5000 and ids[1][0] < 10 and ids[1][-1] > 19900
    expect(page.locator("#layers-note")).to_contain_text("sample of 5,000 of 20,000")
    expect(page.locator("#failures td").first).to_have_text(str(len(ids[0])))


def test_everything_works_from_the_keyboard(page, archive):
    start, press = chosen(page), page.keyboard.press
    page.locator("#colour").focus()
    for key in ["Tab", "ArrowRight", "ArrowRight", "p", "ArrowUp"]:
        press(key)
    assert chosen(page) == start + 1
    page.get_by_role("button", name=f"Unpin design {archive.id[start + 2]}").press("Enter")
    expect(page.locator("#pinned thead th")).to_have_count(2)
    page.locator("#plot").focus()
    press("+")
    zoomed = page.evaluate("view.zoom")
    press("Shift+ArrowRight")
    assert page.evaluate("view.zoom")[0][0] > zoomed[0][0]
    press("0")
    assert page.evaluate("view.zoom") is None

    page.get_by_label("Brush x").focus()
    for key in ["ArrowUp"] * 2 + ["Shift+ArrowDown"] * 4:
        press(key)
    ends = page.get_by_label("Filter x").input_value().split("..")
    assert list(map(float, ends)) == pytest.approx([0.1, 0.8], abs=0.02)
    press("Escape")
    expect(page.locator("#count")).to_have_text(f"1–20 of {len(archive)}")

    page.get_by_label("@wood: its filter").focus()
    for key in ["Tab", "Enter", "PageDown", "ArrowDown", " "]:
        press(key)
    assert chosen(page) == 21
    expect(page.locator("#designs tr.chosen")).to_be_focused()
    expect(page.locator("#designs").get_by_label(f"Pin design {archive.id[21]}")).to_be_checked()


def test_the_saved_rows_are_the_archives_own_in_the_tables_order(page, folder, archive):
    page.get_by_label("Filter x").fill("> 0.5")
    sort_by(page, "error")
    file = saved(page, "Save rows as CSV")
    expected = archive[archive.x > 0.5].sort_values("error").drop(columns="violation")
    exported = pd.read_csv(file)
    pd.testing.assert_frame_equal(
        exported, expected.reset_index(drop=True), check_dtype=False, check_exact=True
    )
    assert f"'{LABELS[0]}" in set(exported["'@wood"])


def test_the_saved_plot_keeps_names_and_labels_as_text(page):
    page.select_option("#colour", label="@wood")
    svg = plot(page)
    assert {it.tag.removeprefix(SVG) for it in svg.iter()} == {
        "svg",
        "rect",
        "path",
        "circle",
        "text",
    }
    texts = [it.text for it in svg.iter(f"{SVG}text")]
    assert "cost [<&\ufffd>] (minimize)" in texts and "oak" in texts
    assert any(it.startswith("</script><b") for it in texts)


def test_a_narrow_screen_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.locator("#pin").click()
    page.mouse.click(*on_screen(page, "rows[0]"))
    assert chosen(page) < 5
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    for part in [page.locator("#plot"), line(page, "variables", "slack").locator(".prose")]:
        box = part.bounding_box()
        assert box["width"] > 300 and box["x"] + box["width"] <= 360
