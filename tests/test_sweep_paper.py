"""What a sweep writes for a paper agrees with SciPy and moocore, and its page can be followed."""

import re

import moocore
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from scipy import stats

SEEDS = 6
STUDY = f"""
stop.evaluations = 300
algorithm = {{ search = "nsga2", population = 12 }}
variable = [{{ name = "x", count = 3, min = 0, max = 1 }}]
objective = [
    {{ name = "cost", formula = "x1 + x2" }},
    {{ name = "gain", goal = "maximize", formula = "x1^bend - x3" }},
]
constraint = [{{ name = "c", formula = "x2", max = 0.3 }}]

[sweep]
seeds = {SEEDS}
baseline = "base"
average = "mean"
problem = [{{ name = "A", let.bend = 0.5 }}, {{ name = "B_2", let.bend = 2 }}]
variant = [
    {{ name = "long", stop.evaluations = 1500, algorithm.population = 40 }},
    {{ name = "base" }},
    {{ name = "twin" }},
    {{ name = "50% & η", stop.evaluations = 2 }},
]
"""


@pytest.fixture(scope="module")
def folder(run_config):
    return run_config(STUDY)


def test_means_and_marks_against_the_baseline(folder):
    runs = pd.read_csv(folder / "runs.csv").groupby(["problem_label", "setting_label"], sort=False)
    summary = pd.read_csv(folder / "summary.csv")
    np.testing.assert_allclose(summary.hypervolume_mean, runs.hypervolume.mean())
    np.testing.assert_allclose(summary.hypervolume_std, runs.hypervolume.std())
    for problem, rows in summary[summary.setting_label != "base"].groupby("problem_label"):
        base = runs.get_group((problem, "base")).hypervolume
        samples = [runs.get_group((problem, it)).hypervolume for it in rows.setting_label]
        p = np.array([stats.mannwhitneyu(it, base).pvalue for it in samples])
        holm = np.maximum.accumulate(np.sort(p) * [3, 2, 1]).clip(max=1)
        np.testing.assert_allclose(np.sort(rows.hypervolume_baseline_p_holm), holm)
        assert list(rows.hypervolume_baseline_outcome) == ["win", "tie", "loss"]
    table = (folder / "table.md").read_text(encoding="utf-8")
    assert re.search(r"\| A \| \*\*.*\) \+ \| .*\) \| .*\) ≈ \| .* feasible\) − \|", table)
    assert "| wins/ties/losses | 2/0/0 | – | 0/2/0 | 0/0/2 |" in table
    share = 100 * summary[summary.setting_label == "50% & η"].feasible.sum() // (2 * SEEDS)
    assert f"| feasible runs | 100% | 100% | 100% | {share}% |" in table


def test_the_critical_difference_is_that_of_the_studentized_range(folder):
    q = stats.studentized_range.ppf(0.95, 4, np.inf) / np.sqrt(2)
    found = pd.read_csv(folder / "ranks.csv").critical_difference
    np.testing.assert_allclose(found, q * np.sqrt(4 * 5 / (6 * 2)), rtol=1e-8)


@pytest.mark.parametrize(("problem", "stem"), [("A", "1-a"), ("B_2", "2-b-2")])
def test_the_attainment_surfaces_are_moocores(folder, problem, stem):
    surfaces, runs = (
        pd.read_csv(folder / f"plots/{stem}-attainment.csv"),
        pd.read_csv(folder / "runs.csv"),
    )
    names, signs = ["cost", "gain"], np.array([1, -1])
    for setting, own in runs[runs.problem_label == problem].groupby("setting_label"):
        # To moocore, a run with nothing feasible is a point that is worse than all.
        fronts = [
            pd.read_csv(folder / it.folder / "front.csv")[names] * signs
            if it.feasible
            else [[9.0, 9.0]]
            for it in own.itertuples()
        ]
        sets = np.repeat(np.arange(SEEDS) + 1, [len(it) for it in fronts])
        expected = moocore.eaf(np.vstack(fronts), sets=sets, percentiles=[50])[:, :2]
        found = surfaces[surfaces.setting_label == setting][names].to_numpy() * signs
        assert sorted(map(tuple, found)) == sorted(map(tuple, expected[expected[:, 0] < 9]))


def test_the_paper_holds_every_table_and_figure_and_refers_to_them(folder):
    paper = (folder / "paper.tex").read_text(encoding="utf-8")
    included = re.findall(r"\\includegraphics\[.*?\]\{(.*?)\}", paper)
    assert sorted(folder / it for it in included) == sorted(folder.glob("plots/*.pdf"))
    assert len(included) == 1 + 2 * 4
    assert sorted(re.findall(r"\\ref\{(.*?)\}", paper)) == sorted(
        re.findall(r"\\label\{(.*?)\}", paper)
    )
    assert paper.isascii() and r"50\% \& $\eta$" in paper and r"B\_2" in paper


def test_the_page_shows_the_tests_and_links_to_every_run(folder, open_report):
    page, summary = open_report(folder), pd.read_csv(folder / "summary.csv")
    expect(page.locator("#hypervolume td.better .test").first).to_contain_text("A12 = 1.00")
    expect(page.locator("#hypervolume td.better .test").first).to_be_visible()
    links = [it.get_attribute("href") for it in page.locator(".runs a").all()]
    assert all((folder / it).is_file() for it in links)
    assert {it.rsplit("/", 1)[0] for it in links} == set(pd.read_csv(folder / "runs.csv").folder)
    feasible, fronts = summary.feasible[3], page.get_by_role("img", name="A: front")
    assert 0 < feasible < SEEDS
    expect(fronts).to_contain_text(re.compile(rf"{feasible} of {SEEDS} runs feasible\s+50% & η"))
    expect(page.get_by_role("img", name="ranks_hypervolume")).to_contain_text("CD = 3.32")
