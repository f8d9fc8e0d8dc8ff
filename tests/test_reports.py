"""Both reports, in a real browser."""

import xml.dom.minidom

import pandas as pd
import pytest
from playwright.sync_api import expect
from report_page import MARKUP, column, hover, ids, listed, sort_by

DESIGN = f"""
stop.evaluations = 3000
algorithm.search = "nsga2"
variable = [
    {{ name = "width", min = 0.1, max = 5 }},
    {{ name = "ribs", kind = "integer", min = 1, max = 8 }},
    {{ name = "alloy", kind = "choice", choices = ["{MARKUP}", "<!--{MARKUP}"] }},
]
objective = [
    {{ name = "cost {MARKUP}", formula = "width^2 + ribs" }},
    {{ name = "stiffness", goal = "maximize", formula = "width * ribs" }},
]
constraint = [{{ name = "mass", max = 30, formula = "width * ribs" }}]
"""


@pytest.fixture(scope="module")
def design(run_config):
    return run_config(DESIGN)


def read(path):
    return pd.read_csv(path)


def test_hovering_shows_a_points_variables_and_a_click_keeps_every_digit(design, open_report):
    page, front = open_report(design), read(design / "archive.csv")
    expect(page.locator("#tooltip")).to_be_hidden()
    # Neighbours in the archive may share a pixel, so take the design that is farthest from its own.
    gaps = front.stiffness.diff()
    row = int(pd.concat([gaps, gaps.shift(-1)], axis=1).min(axis=1, skipna=False).idxmax())
    assert hover(page, row) == row
    shown, point = listed(page, "#tooltip"), front.iloc[row]
    assert float(shown["width"]) == pytest.approx(point.width, rel=1e-4)
    assert (int(shown["ribs"]), shown["alloy"]) == (point.ribs, point.alloy)
    page.mouse.down()
    page.mouse.up()
    assert listed(page, "#chosen")["width"] == shown["width"] != repr(float(point.width))
    width = page.locator("#chosen dt:text-is('width') + dd")
    assert float(width.get_attribute("title")) == point.width
    expect(page.locator("#designs tr.chosen td").first).to_have_text(str(point.id))


def test_the_table_sorts_both_ways(design, open_report):
    page, front = open_report(design), read(design / "archive.csv")
    for ascending in (True, False):
        sort_by(page, "width")
        expected = front.width.sort_values(ascending=ascending)[:20]
        assert list(map(float, column(page, "width"))) == pytest.approx(list(expected), rel=1e-3)


def test_filters_combine_and_a_bad_one_is_flagged(design, open_report):
    page, front = open_report(design), read(design / "archive.csv")
    page.get_by_label("Filter stiffness").fill(">= 10")
    page.get_by_label("Filter width").fill("1..2.5")
    page.get_by_label("Filter alloy").fill("script")
    matching = front[(front.stiffness >= 10) & front.width.between(1, 2.5)]
    assert 0 < len(matching) < len(front)
    expect(page.locator("#count")).to_contain_text(f"of {len(matching)} that match")
    assert ids(page) == list(matching.id[:20])
    page.get_by_label("Filter ribs").fill("> many")
    expect(page.get_by_label("Filter ribs")).to_have_attribute("aria-invalid", "true")
    page.get_by_role("button", name="Clear filters").click()
    expect(page.locator("#count")).to_have_text(f"1–20 of {len(front):,}")


def test_names_and_labels_stay_text(design, open_report):
    page = open_report(design)
    hover(page, 0)
    expect(page.locator("#x")).to_have_count(0)
    assert all(label.endswith(MARKUP) for label in column(page, "alloy"))
    holders = ["h1", "#tooltip", "#weights", "#chosen", "#designs thead", "#pinned", "#neighbours"]
    for holder in [*holders, "#effects", "#curves", "#config", "figure >> nth=0"]:
        expect(page.locator(holder)).to_contain_text(f"cost {MARKUP}")
    for name in ("front.svg", "convergence.svg"):
        assert xml.dom.minidom.parse(str(design / name)).documentElement.tagName == "svg"


def test_ten_thousand_points_are_all_there_to_use(run_config, open_report):
    folder = run_config(
        """
        algorithm.population = 10000
        output.archive = false
        stop.evaluations = 12000
        algorithm.search = "nsga2"
        variable = [{ name = "x", min = 0, max = 1 }]
        objective = [{ name = "a", formula = "x" }, { name = "b", formula = "1 - x" }]
        """
    )
    page, front = open_report(folder), read(folder / "front.csv")
    expect(page.locator("#count")).to_have_text("1–20 of 10,000")
    assert page.evaluate("document.querySelectorAll('#designs *').length") < 500
    assert abs(hover(page, 5000) - 5000) < 50
    sort_by(page, "b")
    assert float(column(page, "b")[0]) == pytest.approx(front.b.iloc[-1], rel=1e-3)
    page.get_by_label("Filter x").fill("< 0.05")
    expect(page.locator("#count")).to_contain_text(f"of {(front.x < 0.05).sum()} that match")


@pytest.mark.parametrize("formulas", [["0"], ["1", "1"], ["1e308 * x", "-1e308 * x", "1e-310 * x"]])
def test_flat_and_extreme_fronts_can_be_explored(run_config, open_report, formulas):
    objectives = (f'{{ name = "f{i}", formula = "{it}" }}' for i, it in enumerate(formulas))
    folder = run_config(
        f"""
        stop.evaluations = 200
        algorithm.search = "nsga2"
        variable = [{{ name = "x", min = -1, max = 1 }}]
        objective = [{", ".join(objectives)}]
        """
    )
    page = open_report(folder)
    hover(page, 0)
    assert "x" in listed(page, "#tooltip")
    for key in ["+", "-", "-", "Shift+ArrowLeft", "0"]:
        page.locator("#plot").press(key)
    page.get_by_label("Brush f0").press("ArrowUp")
    expect(page.get_by_label("Filter f0")).to_have_attribute("aria-invalid", "false")
    assert "NaN" not in page.locator("main").inner_text()


def test_a_run_with_nothing_feasible_says_so(run_config, open_report):
    page = open_report(run_config(DESIGN.replace("max = 30", "max = -1") + "output.log = true"))
    expect(page.locator(".warning")).to_contain_text("No feasible point was found")
    assert float(column(page, "violation")[0]) == pytest.approx(1.1)
    expect(page.locator("#suggestion")).to_have_text("No suggestion")
    expect(page.locator("#command-line")).to_be_hidden()
    expect(page.get_by_label("Show infeasible")).to_be_checked()
    expect(page.locator("#constraints .broken")).to_contain_text("1.1 above its limit of -1")


def test_a_sweeps_report_has_the_marked_table_the_plots_and_the_config(run_config, open_report):
    folder = run_config(
        f"""
        [sweep]
        seeds = 7
        grid."problem.name" = ["zdt1", "dtlz2"]
        variant = [
            {{ name = "short {MARKUP}", stop.evaluations = 500 }},
            {{ name = "long", stop.evaluations = 8000 }},
        ]
        """
    )
    page, summary = open_report(folder), read(folder / "summary.csv")
    expect(page.locator("#x")).to_have_count(0)
    expect(page.locator("#hypervolume thead th")).to_have_text(
        ["problem", f"short {MARKUP}", "long"]
    )
    for table in ("#hypervolume", "#igd_plus"):
        expect(page.locator(f"{table} td.worse:nth-child(2)")).to_have_count(2)
        expect(page.locator(f"{table} td.best:nth-child(3)")).to_have_count(3)
    median = summary.set_index(["problem_label", "setting_label"]).hypervolume_median
    expect(page.locator("#hypervolume td.best").first).to_contain_text(
        f"{median['zdt1', 'long']:.4f}"
    )
    for problem in ("zdt1", "dtlz2"):
        for kind in ("hypervolume", "igd_plus", "convergence", "front"):
            expect(page.get_by_role("img", name=f"{problem}: {kind}")).to_be_visible()
    expect(page.locator("#config")).to_contain_text("seeds = 7")
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280


def test_a_sweeps_report_states_its_shared_scale_and_what_is_missing(
    run_config, optimize, open_report
):
    grid = '[sweep]\nseeds = 3\ngrid."algorithm.population" = [10, 30]'
    folder = run_config(DESIGN + grid, "--shard", "1/2")
    optimize("report", folder)
    page = open_report(folder)
    expect(page.locator(".warning")).to_contain_text(["3 of 6 runs missing", "cannot show a"])
    expect(page.locator(".note").first).to_contain_text("all runs' fronts: ideal (")
    expect(page.get_by_role("img", name="convergence")).to_be_visible()
    expect(page.locator("#x")).to_have_count(0)


def test_a_penalty_does_not_squeeze_the_plot_and_can_still_be_chosen(run_config, open_report):
    folder = run_config(
        """
        stop.evaluations = 500
        algorithm.search = "nsga2"
        variable = [{ name = "x", min = 0, max = 1 }]
        objective = [
            { name = "a", formula = "if(x > 0.9, 1e10, x)" },
            { name = "b", formula = "1 - x" },
        ]
        """
    )
    page, last = open_report(folder), len(read(folder / "archive.csv")) - 1
    expect(page.get_by_text("range leaves out 1 far outlier")).to_be_visible()
    width = page.locator("#plot").bounding_box()["width"]
    assert page.evaluate("(row) => place(rows[row])[0]", last - 1) > 0.8 * width
    assert hover(page, last) == last
    design = read(folder / "archive.csv").id[last]
    expect(page.locator("#tooltip strong")).to_have_text(f"Design {design}")


def test_units_records_empty_cells_and_numbered_choices(run_config, open_report):
    folder = run_config("""
    stop.evaluations = 300
    algorithm.search = "nsga2"
    variable = [
        { name = "size", kind = "choice", choices = [470, "0680", 1000, 2200], unit = "Ω" },
        { name = "blades", kind = "integer", min = 1, max = 2, when = "size > 500" },
    ]
    objective = [
        { name = "cost", formula = "size + blades", unit = "€" },
        { name = "heat", formula = "-cost" },
    ]
    record = [
        { name = "root", formula = "sqrt(1000 - size)" },
        { name = "never", formula = "1 / 0" },
    ]
    """)
    page = open_report(folder)
    assert column(page, "cost [€]") == ["471", "681", "682", "1001", "1002", "2201", "2202"]
    assert column(page, "blades") == ["", "1", "2", "1", "2", "1", "2"]
    sort_by(page, "root")
    assert column(page, "root") == ["0", "0", "17.889", "17.889", "23.022", "", ""]

    page.get_by_label("Filter size").fill("< 1000")
    assert column(page, "size [Ω]") == ["680", "680", "470"]
    page.get_by_label("Filter blades").fill("< 2")
    assert column(page, "size [Ω]") == ["680"]
    for name in ["never", "size", "blades"]:
        for menu in ["#across", "#colour"]:
            page.select_option(menu, label=name)
    assert hover(page, 1) == 1
    assert listed(page, "#tooltip")["never"] == ""
