"""A noisy run's report."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect
from report_page import chosen, column, line, listed, saved, suggested

PROGRAM = 'BEGIN { r = ENVIRON["NDLU_SEED"] / 2^31 - 0.5; print 1 - x + r / 2, x + r / 4 }'
CONFIG = f"""
problem.protocol = "once"
problem.command = ["awk", "-v", "x={{x}}", '{PROGRAM}']
variable = [{{ name = "x", min = 0, max = 1 }}]
objective = [{{ name = "cost", formula = "x^2" }}, {{ name = "wait", unit = "min" }}]
constraint = [{{ name = "service", min = 0.2 }}]
stop.evaluations = 80
"""


@pytest.fixture(scope="module")
def folder(run_config):
    return run_config(CONFIG)


def test_the_page_says_what_varies_and_gives_each_estimate_with_its_error(folder, open_report):
    page, archive = open_report(folder), pd.read_csv(folder / "archive.csv")
    expect(page.get_by_text("The results are noisy")).to_contain_text(" min in wait, ")
    for text, (_, design) in zip(column(page, "wait [min]"), archive.iterrows(), strict=False):
        value, error = map(float, text.split(" ± "))
        assert error == pytest.approx(design.wait_error, rel=0.05)
        assert value == pytest.approx(design.wait, abs=0.05 * error)
    assert not any("±" in it for it in column(page, "cost"))
    values = listed(page, "#chosen")
    assert "±" in values["service"] and values["repeats"] == str(archive.repeats[chosen(page)])
    expect(line(page, "constraints", "service")).to_contain_text("active in")

    expect(line(page, "neighbours", "wait")).to_contain_text("within the errors")

    rows = pd.read_csv(saved(page, "Save rows as CSV"))
    pd.testing.assert_frame_equal(rows, archive.drop(columns="violation"))


def test_the_scatter_has_a_bar_along_each_noisy_axis(folder, open_report):
    page, designs = open_report(folder), len(pd.read_csv(folder / "archive.csv"))
    for across, up, axes in [("cost", "wait", 1), ("service", "wait", 2), ("cost", "x", 0)]:
        page.select_option("#across", label=across)
        page.select_option("#up", label=up)
        svg = saved(page, "Save plot as SVG").read_text(encoding="utf-8")
        assert svg.count('opacity="0.4"') == axes * designs
        assert ("standard error" in svg) == (axes > 0)


def test_the_suggestion_passes_a_filter_with_confidence_as_pick_does(folder, open_report, optimize):
    page, archive = open_report(folder), pd.read_csv(folder / "archive.csv")
    best = archive.iloc[suggested(page)]
    for limit, is_sure in [(best.wait + 1e-9, True), (archive.wait.min() + 1e-9, False)]:
        page.get_by_label("Filter wait").fill(f"< {limit}")
        picked = pd.read_csv(io.StringIO(optimize("pick", folder, "--where", f"wait < {limit}")))
        design = archive.iloc[suggested(page)]
        assert design.id == picked.id[0]
        assert (design.wait + 2 * design.wait_error < limit) == is_sure
        said = page.locator("#reason" if is_sure else "#caveats")
        expect(said).to_contain_text(re.compile("with confidence" if is_sure else "may miss"))


def test_a_design_just_within_its_limit_is_not_called_feasible(run_config, open_report, tmp_path):
    (tmp_path / "rows.csv").write_text("x,wait,service\n1,1,0.6\n1,2,-0.1\n1,3,0\n1,2,0.5\n")
    only = CONFIG.replace("min = 0, max = 1", 'kind = "integer", min = 0, max = 1')
    only = only.replace("x + r / 4", "0.25").replace("= 80", "= 2")
    start = f"algorithm.initial='{tmp_path / 'rows.csv'}'"
    page = open_report(run_config(only, "--set", start))
    expect(page.locator(".warning")).to_contain_text("No design is feasible with confidence")
    for holder in (page.locator("#chosen"), line(page, "constraints", "service")):
        expect(holder).to_contain_text("within its limit of 0.2, but not with confidence")
