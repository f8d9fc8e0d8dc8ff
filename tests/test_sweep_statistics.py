"""A sweep's CSV files load in pandas, and its statistics are SciPy's."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

SWEEP = """
output.plots = false
stop.evaluations = 4000

[sweep]
seeds = {seeds}

[sweep.grid]
"problem.name" = ["zdt1", "zdt2", "zdt4", "dtlz2"]
"algorithm.population" = [20, 24, 60]
"algorithm.bounds" = ["clip", "scale"]
"""
KEYS = ["problem.name", "algorithm.population", "algorithm.bounds"]
SIGNS = {"hypervolume": -1, "igd_plus": 1}


@pytest.fixture(scope="module", params=[1, 5, 8, 9, 20], ids="{} seeds".format)
def tables(request, run_config):
    folder = run_config(SWEEP.format(seeds=request.param))
    names = ["runs", "summary", "comparisons", "ranks", "table"]
    return {it: pd.read_csv(folder / f"{it}.csv") for it in names}


def values(tables, indicator, problem, setting):
    runs = tables["runs"]
    return runs[(runs.problem_label == problem) & (runs.setting_label == setting)][indicator]


def test_columns_have_their_types(tables):
    runs, summary = tables["runs"], tables["summary"]
    assert list(runs.columns[:6]) == [*KEYS, "seed", "status", "folder"]
    assert len(summary) == 24 and len(runs) == summary.runs.sum()
    assert not runs.duplicated([*KEYS, "seed"]).any()
    kinds = {name: runs[name].dtype.kind for name in runs}
    assert kinds["algorithm.population"] == kinds["seed"] == kinds["evaluations"] == "i"
    assert kinds["igd_plus"] == kinds["seconds"] == "f"
    assert kinds["feasible"] == summary.hypervolume_best.dtype.kind == "b"
    assert set(tables["table"].indicator) == set(SIGNS)


@pytest.mark.parametrize("indicator", SIGNS)
def test_medians_and_quartiles(tables, indicator):
    groups = tables["runs"].groupby(KEYS, sort=False)[indicator]
    expected = {
        "median": groups.median(),
        "q1": groups.quantile(0.25),
        "q3": groups.quantile(0.75),
        "iqr": groups.agg(stats.iqr),
    }
    for name, column in expected.items():
        found = tables["summary"][f"{indicator}_{name}"]
        np.testing.assert_allclose(found, column, rtol=1e-12, atol=1e-14)


def test_mann_whitney_and_effect_size(tables):
    assert len(tables["comparisons"]) == 2 * 4 * 15
    for row in tables["comparisons"].itertuples():
        first = values(tables, row.indicator, row.problem_label, row.first).to_numpy()
        second = values(tables, row.indicator, row.problem_label, row.second).to_numpy()
        expected = stats.mannwhitneyu(first, second)
        assert row.u == expected.statistic
        assert row.p == pytest.approx(expected.pvalue, rel=1e-10)
        lead = SIGNS[row.indicator] * (second[None, :] - first[:, None])
        assert row.a12 == pytest.approx(np.mean((lead > 0) + 0.5 * (lead == 0)))


def test_the_cases_cover_both_methods_and_ties(tables):
    runs, methods = tables["runs"], set(tables["comparisons"].method)
    assert methods == ({"exact", "asymptotic"} if runs.seed.max() <= 8 else {"asymptotic"})
    assert (runs.hypervolume == 0).sum() > 1


def test_holm_corrects_within_each_problem(tables):
    for _, family in tables["comparisons"].groupby(["indicator", "problem_label"]):
        family = family.sort_values("p")
        expected = np.maximum.accumulate(family.p * np.arange(len(family), 0, -1)).clip(upper=1)
        np.testing.assert_allclose(family.p_holm, expected, rtol=1e-12)
        assert list(family.significant) == list(expected < 0.05)


@pytest.mark.parametrize("indicator", SIGNS)
def test_the_best_and_the_worse_are_marked(tables, indicator):
    pairs = tables["comparisons"].set_index(["indicator", "problem_label", "first", "second"])
    for problem, rows in tables["summary"].groupby("problem_label"):
        losses = SIGNS[indicator] * rows[f"{indicator}_median"]
        runs = tables["runs"][tables["runs"].problem_label == problem]
        ranks = (SIGNS[indicator] * runs[indicator]).rank().groupby(runs.setting_label).mean()
        rows = rows.assign(loss=losses, place=rows.setting_label.map(ranks))
        first, *others = rows.sort_values(["loss", "place"]).setting_label
        tests = pairs.loc[[(indicator, problem, first, it) for it in others]]
        worse = tests[tests.significant & (tests.a12 > 0.5)].index.get_level_values("second")
        is_worse = rows.setting_label.isin(worse)
        leads = (losses == losses.min()) & ~is_worse
        assert list(rows[f"{indicator}_worse"]) == list(is_worse)
        assert list(rows[f"{indicator}_best"]) == list(leads & (not leads.all()))


@pytest.mark.parametrize("indicator", SIGNS)
def test_friedman(tables, indicator):
    ranks = tables["ranks"][tables["ranks"].indicator == indicator]
    medians = tables["summary"].pivot(
        index="problem_label", columns="setting_label", values=f"{indicator}_median"
    )
    losses = SIGNS[indicator] * medians[ranks.setting_label].to_numpy()
    expected = stats.friedmanchisquare(*losses.T)
    np.testing.assert_allclose(ranks.mean_rank, stats.rankdata(losses, axis=1).mean(axis=0))
    np.testing.assert_allclose(ranks.friedman_statistic, expected.statistic, rtol=1e-10)
    np.testing.assert_allclose(ranks.friedman_p, expected.pvalue, rtol=1e-10)
