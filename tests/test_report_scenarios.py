"""The report of a run with scenarios."""

import pandas as pd
import pytest
from playwright.sync_api import expect
from report_page import MARKUP, line

CONFIG = f"""
scenario = [{{ name = "cold", t = 1 }}, {{ name = "{MARKUP}", t = 3 }}]
variable = [{{ name = "x", min = 0, max = 9 }}, {{ name = "y", min = 0, max = 1 }}]
objective = [
    {{ name = "cost", formula = "x * t + y", unit = "kg" }},
    {{ name = "gain", formula = "x * t", goal = "maximize", over = "mean" }},
]
constraint = [{{ name = "swing", formula = "x + t", min = 2 }}]
record = [{{ name = "same", formula = "x" }}]
stop.evaluations = 120
output.log = true
"""


@pytest.fixture(scope="module")
def folder(run_config):
    return run_config(CONFIG)


def test_the_chosen_design_is_shown_in_each_scenario(folder, open_report):
    page, archive = open_report(folder), pd.read_csv(folder / "archive.csv")
    heads = page.locator("#scenarios thead th")
    expect(heads).to_have_text(["scenario", "cost [kg]", "gain", "swing≥ 2"])
    for row in (0, 5):
        page.locator("#designs tbody tr").nth(row).locator("td").last.click()
        expect(page.locator("#scenarios-title")).to_have_text(
            f"Design {archive.id[row]} in each scenario"
        )
        x, y = archive.x[row], archive.y[row]
        for name, t, deciding in [("cold", 1, x + 1), (MARKUP, 3, x * 3 + y)]:
            cells = line(page, "scenarios", f"{name} t = {t}")
            values = [float(it) for it in cells.locator("td").all_text_contents()]
            assert values == pytest.approx([x * t + y, x * t, x + t], rel=1e-4)
            assert float(cells.locator(".deciding").inner_text()) == pytest.approx(deciding, 1e-4)
    sources = line(page, "scenarios", "the design").locator("td small")
    expect(sources).to_have_text([MARKUP, "mean", "cold"])
    designs = f"in all {len(archive)} designs"
    sentence = f"On the front, {MARKUP} decides cost {designs}; cold decides swing {designs}."
    expect(page.locator("#deciding")).to_have_text(sentence)


def test_no_single_scenario_is_drawn_as_a_design(folder, open_report):
    others = open_report(folder).evaluate("[...others.dominated, ...others.infeasible]")
    assert others
    for _, cost, gain, swing, x, y, _ in others:
        assert [cost, gain, swing] == pytest.approx([x * 3 + y, x * 2, x + 1])


def test_a_broken_limit_is_marked_in_the_scenario_that_breaks_it(run_config, open_report):
    page = open_report(run_config(CONFIG.replace("min = 2", "min = 10.1")))
    expect(page.locator("#scenarios .broken")).to_have_count(1)
    expect(line(page, "scenarios", "cold t = 1").locator(".broken.deciding")).to_be_visible()
