"""A report as it is taken to a review: its first screen, its names, the dark theme and paper."""

import itertools
import re
import xml.etree.ElementTree as ET

import pandas as pd
import pytest
from playwright.sync_api import expect
from report_page import chosen, drag, ids, listed, saved

CONFIG = """
stop.evaluations = 600
algorithm.search = "nsga2"
variable = [{ name = "x", min = 1, max = 2 }, { name = "spare", count = 20, min = 0, max = 1 }]
objective = [
    { name = "mass", formula = "x", unit = "kg" },
    { name = "life", formula = "x^2", goal = "maximize" },
]
constraint = [{ name = "load", formula = "x", max = 1.9 }]
"""
# In pixels, between the margins.
A4_WIDTH = 703
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def folder(run_config):
    return run_config(CONFIG)


@pytest.fixture(scope="module")
def archive(folder):
    return pd.read_csv(folder / "archive.csv")


@pytest.fixture
def page(folder, open_report):
    page = open_report(folder)
    page.set_viewport_size({"width": 1400, "height": 900})
    return page


def texts_of_plot(page):
    return list(ET.parse(saved(page, "Save plot as SVG")).iter(f"{SVG}text"))


def test_the_first_screen_has_the_findings_the_design_the_trust_and_the_filters(page, archive):
    found = f"{len(archive)} best trade-offs, with mass from 1 to 1.9 kg and life from 1"
    expect(page.locator("#found")).to_contain_text(found)
    expect(page.locator("#chosen-title")).to_have_text(f"Design {archive.id[chosen(page)]}")
    expect(page.locator("#trust dt")).to_contain_text(["Convergence", "Noise", "Reliability"])
    for part in ("#found", "#chosen", "#suggestion", "#plot", "#trust", "#weights"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_label("Filter life")).to_be_in_viewport(ratio=0.99)
    assert "ypervolume" not in page.locator("#first-screen").inner_text()


def test_a_drag_across_the_bars_filters_and_the_colours_follow(page, archive):
    page.select_option("#colour", label="mass")
    bars = page.locator("#filters canvas").first.bounding_box()
    drag(page, *((bars["x"] + it * bars["width"], bars["y"] + 9) for it in (0.5, 0.75)))
    text = page.get_by_label("Filter mass").input_value()
    low, high = map(float, text.split(".."))
    assert [low, high] == pytest.approx([1.45, 1.675], abs=0.02)
    expect(page.get_by_label("mass: its filter")).to_have_value(text)
    passing = archive[archive.mass.between(low, high)]
    expect(page.locator("#passing")).to_have_text(f"{len(passing)} of {len(archive)} pass")
    assert ids(page) == list(passing.id[:20])
    _, first, _, last = (it.text for it in texts_of_plot(page)[:4])
    ends = [passing.mass.min(), passing.mass.max()]
    assert [float(first), float(last)] == pytest.approx(ends, abs=0.006)


def test_the_labels_of_neighbouring_pins_do_not_overlap(page, archive):
    start = chosen(page)
    for key in ["p", "ArrowRight"] * 8:
        page.locator("#plot").press(key)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    labels = page.locator("#plot-holder text[paint-order]")
    expect(labels).to_have_text([str(it) for it in archive.id[start : start + 8]])
    boxes = labels.evaluate_all("(all) => all.map((it) => it.getBoundingClientRect().toJSON())")
    for a, b in itertools.combinations(boxes, 2):
        gaps = [it["left"] - other["right"] for it, other in ((a, b), (b, a))]
        gaps += [it["top"] - other["bottom"] for it, other in ((a, b), (b, a))]
        assert max(gaps) >= 0


def test_without_an_archive_the_log_gives_the_ids(run_config, open_report):
    folder = run_config(CONFIG + "output = { archive = false, log = true }")
    log, front = (pd.read_csv(folder / it) for it in ("evaluations.csv", "front.csv"))
    page = open_report(folder)
    assert ids(page) == list(front.merge(log.drop_duplicates(list(front)[:21])).id[:20])
    # `pick` reads front.csv, which has none.
    page.get_by_label("Filter id").fill("> 1")
    expect(page.locator("#command-line")).to_be_hidden()


def test_without_any_id_a_name_outlasts_a_resume(run_config, open_report, optimize):
    folder = run_config(CONFIG + "output.archive = false")

    def names():
        page = open_report(folder)
        expect(page.locator("#chosen")).to_contain_text(f"row {chosen(page) + 1} of front.csv")
        named = page.evaluate("rows.map(nameOf)")
        return dict(zip(pd.read_csv(folder / "front.csv").to_numpy().sum(1), named, strict=True))

    before = names()
    optimize("resume", folder, "--set", "stop.evaluations=650")
    after = names()
    both = before.keys() & after.keys()
    assert 20 < len(both) < len(after) == len(set(after.values()))
    assert all(before[it] == after[it] for it in both)


def test_the_dark_theme_leaves_the_saved_plot_and_the_paper_light(page):
    paper = "getComputedStyle(document.documentElement).backgroundColor"
    light = saved(page, "Save plot as SVG").read_text("utf-8")
    page.emulate_media(color_scheme="dark")
    assert max(map(int, re.findall(r"\d+", page.evaluate(paper)))) < 50
    for drawing in ("#plot", "figure svg >> nth=0"):
        expect(page.locator(drawing)).to_have_css("filter", re.compile("invert"))
    assert saved(page, "Save plot as SVG").read_text("utf-8") == light
    page.emulate_media(media="print")
    assert page.evaluate(paper) == "rgb(255, 255, 255)"


def test_on_a4_every_column_and_axis_is_there_and_nothing_is_cut_off(page, archive):
    page.get_by_label("Filter mass").fill("< 1.5")
    values = listed(page, "#chosen")
    page.evaluate(
        "addEventListener('beforeprint', () => (window.printed = document.body.innerHTML))"
    )
    assert page.pdf(format="A4").startswith(b"%PDF")
    assert "<svg" in page.evaluate("printed").partition('id="plot-holder"')[2][:1000]
    expect(page.locator(".part, svg.paper-only")).to_have_count(0)

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_WIDTH, "height": 1000})
    cut_off = """() => [...document.querySelectorAll("main *:not(svg *)")].filter((it) => {
        const isScrolled = getComputedStyle(it).overflow !== "visible"
            && (it.scrollWidth > it.clientWidth + 1 || it.scrollHeight > it.clientHeight + 1);
        return isScrolled || it.getBoundingClientRect().right > innerWidth + 1;
    }).map((it) => it.outerHTML.slice(0, 80))"""
    assert page.evaluate(cut_off) == []
    heads = page.locator("#designs thead button:visible").all_text_contents()
    assert heads.count("id") > 1 and [it for it in heads if it != "id" and it not in values] == []
    assert set(values) <= set(heads)
    axes = page.locator("#parallel-holder text").all_text_contents()
    assert set(archive) - {"id", "violation"} <= set(axes)
    expect(page.locator("#in-force")).to_have_text("Filters: mass < 1.5.")
    expect(page.locator("input:visible, select:visible, canvas:visible")).to_have_count(0)
    assert page.locator("#trust").bounding_box()["y"] < 900
