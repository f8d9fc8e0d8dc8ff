import re
import threading
from fractions import Fraction
from pathlib import Path

import ndlu
import nsga2
import numpy as np
import pandas as pd
import pytest
from models import MIXED, SQUARE, assert_same, beam, bowls


@pytest.mark.parametrize(
    ("settings", "search"),
    [
        ({}, "auto"),
        ({"survival": None, "ranking": "linear", "repair": np.sort}, "auto"),
        ({"survival": "crowding"}, "nsga2"),
        ({"crossover": {"kind": "de"}}, "nsga2"),
        ({"mutation": {"eta": 5}}, "nsga2"),
        ({"overrides": {"algorithm.bounds": "scale"}}, "nsga2"),
    ],
)
def test_the_search_is_auto_unless_a_keyword_is_for_nsga2(settings, search):
    settings = {"evaluations": 12, "population": 4, **settings}
    expected = ndlu.minimize(bowls, SQUARE, search=search, **settings)
    assert_same(ndlu.minimize(bowls, SQUARE, **settings), expected)
    assert_same(ndlu.Optimizer(SQUARE, **settings).run(bowls), expected)


def test_the_budget_is_exact_and_each_point_is_a_vector_of_its_own():
    seen = []
    result = nsga2.minimize(lambda x: seen.append(x) or bowls(x), SQUARE, evaluations=777)
    assert (len(seen), result.evaluations, result.stop_reason) == (777, 777, "evaluations")
    assert {(type(x), x.dtype.name, x.shape) for x in seen} == {(np.ndarray, "float64", (2,))}
    assert len({x.tobytes() for x in seen}) > 600


def test_the_defaults_find_the_known_front():
    result = nsga2.minimize(bowls, SQUARE)
    assert (result.evaluations, result.x.shape, result.folder) == (25000, (100, 2), None)
    np.testing.assert_array_equal(result.f, [bowls(x) for x in result.x])
    np.testing.assert_allclose(np.sqrt(result.f).sum(axis=1), 1, atol=0.05)
    assert (np.diff(result.f[:, 0]) >= 0).all()


def test_the_population_has_its_ranks_and_distances():
    result = nsga2.minimize(bowls, SQUARE, evaluations=150, population=60)
    population = result.population
    assert population.x.shape == (60, 2) and population.rank.max() > 0
    np.testing.assert_array_equal(population.rank, ndlu.rank(population.f))
    np.testing.assert_allclose(population.crowding, ndlu.crowding(population.f))
    np.testing.assert_array_equal(result.f, np.unique(population.f[population.rank == 0], axis=0))


def test_one_worker_calls_on_the_callers_thread():
    threads = set()
    for folder in [{}, {"out": "run", "plots": False}]:
        nsga2.minimize(lambda x: threads.add(threading.get_ident()) or x, SQUARE, 2, 50, **folder)
    assert threads == {threading.get_ident()}


@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        pd.Series,
        lambda f: np.array([f, f]).T.copy()[:, 0],
        lambda f: np.array(f, dtype=">f8"),
        lambda f: [Fraction(it) for it in f],
        lambda f: {"f2": f[1], "f1": f[0], "note": "ignored"},
    ],
)
def test_results_may_come_in_any_ordered_or_named_form(form):
    plain = nsga2.minimize(bowls, SQUARE, evaluations=200)
    assert_same(nsga2.minimize(lambda x: form(bowls(x)), SQUARE, evaluations=200), plain)


def test_a_function_may_change_its_point():
    def scribbles(x):
        f = bowls(x)
        x[:] = 99
        return f

    assert_same(nsga2.minimize(scribbles, SQUARE, 2, 300), nsga2.minimize(bowls, SQUARE, 2, 300))


def test_one_objective_may_be_a_bare_number():
    assert nsga2.minimize(lambda x: x @ x, np.array(SQUARE), 1, 3000).f[0, 0] < 1e-3


def test_mixed_variables_come_by_name_in_pythons_types():
    seen = []
    result = nsga2.minimize(lambda x: seen.append(x) or beam(x), variables=MIXED, evaluations=500)
    assert {tuple(map(type, x.values())) for x in seen} == {(float, int, bool, str, list)}
    assert all(sorted(x["route"]) == [0, 1, 2, 3] for x in seen)
    assert list(pd.DataFrame(result.x)) == [table["name"] for table in MIXED]
    assert result.x["ribs"].dtype == np.int64
    np.testing.assert_array_equal(result.f, [beam(x) for x in result.x])


def test_goals_and_constraints_keep_the_users_signs():
    result = nsga2.minimize(
        lambda x: {"gain": x[0], "cost": x[0] + x[1], "size": x[0], "slack": 0.5 - x[1]},
        [(0, 10), (0, 1)],
        objectives=[{"name": "gain", "goal": "maximize"}, "cost"],
        constraints=[{"name": "size", "min": 2, "max": 4}, "slack"],
        evaluations=5000,
    )
    assert result.feasible and not result.violation.any()
    np.testing.assert_allclose(result.f[[0, -1]], [[2, 2.5], [4, 4.5]], atol=0.1)
    np.testing.assert_array_equal(result.constraints[:, 0], result.f[:, 0])


def test_a_run_with_nothing_feasible_says_so():
    with pytest.warns(RuntimeWarning, match="no feasible point"):
        result = nsga2.minimize(lambda x: (*x, 9 + x[0]), SQUARE, evaluations=300, constraints=1)
    assert not result.feasible and result.violation[0] >= 4


def test_a_stop_rule_lifts_the_default_budget():
    result = nsga2.minimize(bowls, SQUARE, stagnation=30_000)
    assert result.stop_reason == "stagnation" and result.evaluations > 30_000
    assert (
        nsga2.minimize(bowls, SQUARE, hypervolume=3, reference=(2, 2)).stop_reason == "hypervolume"
    )


@pytest.mark.parametrize(
    ("fn", "problem", "form"),
    [
        (bowls, {"bounds": SQUARE}, lambda x: x),
        (bowls, {"bounds": SQUARE}, lambda x: x.tolist()),
        (beam, {"variables": MIXED}, lambda x: x),
        (beam, {"variables": MIXED}, pd.DataFrame),
        (beam, {"variables": MIXED}, lambda x: pd.DataFrame(x).to_dict("records")),
    ],
)
def test_a_run_starts_from_given_points(fn, problem, form):
    first = nsga2.minimize(fn, evaluations=300, **problem)
    second = nsga2.minimize(fn, evaluations=len(first.x), initial=form(first.x), **problem)
    np.testing.assert_array_equal(second.x, first.x)


@pytest.mark.parametrize(
    ("arguments", "kind", "text"),
    [
        ({"population": 1}, ValueError, "population must be a whole number from 2"),
        ({"populaton": 50}, TypeError, "'populaton'; did you mean 'population'?"),
        ({"pop_size": 50}, TypeError, "did you mean 'population'?"),
        ({"survival": "crowded"}, ValueError, "crowding"),
        ({"crossover": {"etta": 3}}, ValueError, "`crossover.etta`; did you mean `eta`?"),
        ({"seed": -1}, ValueError, "seed must be a whole number"),
        ({"seed": 2**70}, ValueError, "seed must be a whole number"),
        ({"evaluations": 0}, ValueError, "evaluations must be a whole number"),
        ({"workers": object()}, TypeError, "workers can hold numbers"),
        ({"bounds": [(0, 1), (2, 1)]}, ValueError, "x2"),
        ({"bounds": [(0, np.inf)]}, ValueError, "x1"),
        ({"bounds": (0, 1)}, ValueError, "bounds[0] must be a pair of numbers (min, max), not 0"),
        ({"bounds": [(0, 1), (0, None)]}, ValueError, "bounds[1] must be a pair"),
        ({"bounds": []}, ValueError, "at least 1 variable"),
        ({"bounds": "scale"}, TypeError, "overrides={'algorithm.bounds': 'scale'}"),
        ({"bounds": None}, TypeError, "give either bounds"),
        ({"variables": MIXED}, TypeError, "give either bounds"),
        ({"bounds": None, "variables": [{"name": "a", "min": 0}]}, ValueError, "`a` needs `max`"),
        ({"bounds": None, "variables": [{"choices": [1, "a"]}]}, TypeError, "must be text"),
        ({"objectives": 0}, ValueError, "at least 1 objective"),
        ({"objectives": "cost"}, TypeError, "objectives must be a count, or a list"),
        ({"objectives": [{"name": "a", "formula": "x1"}]}, ValueError, "belong in a config file"),
        ({"constraints": [{"name": "g"}]}, ValueError, "constraint `g` needs `min`, `max`"),
        ({"initial": [[0, 9]]}, ValueError, "x2"),
        ({"initial": "output.csv"}, ValueError, "output.csv"),
        ({"hypervolume": 1}, ValueError, "without reference"),
        ({"initial": [0, 1]}, TypeError, "one row for each"),
        ({"plots": False}, ValueError, "plots has no effect without `out`"),
        ({"executor": 4}, TypeError, "must be a concurrent.futures.Executor, not int"),
        ({"overrides": {"algorithm.bonds": "clip"}}, ValueError, "overrides: algorithm.bonds"),
    ],
)
def test_a_bad_argument_is_named_before_any_work(arguments, kind, text):
    with pytest.raises(kind, match=re.escape(text)) as raised:
        nsga2.minimize(pytest.fail, **{"bounds": SQUARE, **arguments})
    assert not re.search(r"--> config|--set|/tmp", str(raised.value))
    assert list(Path().iterdir()) == []


def test_a_key_that_has_no_effect_is_a_warning_at_the_callers_line():
    Path("unused.toml").write_text("problem.name = 'zdt1'\nalgorithm.crossover.rate = 0.5")
    settings = {"evaluations": 9, "crossover": {"rate": 0.5}}
    with pytest.warns(RuntimeWarning, match="crossover.rate has no effect") as caught:
        nsga2.minimize(tuple, SQUARE, **settings)
        nsga2.Optimizer(SQUARE, **settings)
        ndlu.run("unused.toml", overrides={"stop.evaluations": 9})
    assert [warning.filename for warning in caught] == [__file__] * 3
    assert str(caught[0].message) == 'crossover.rate has no effect unless kind = "de"'


def test_auto_computes_a_formula_of_a_record_rather_than_learning_it():
    def tuned(x):
        return 30 * (x[0] + x[1] ** 2)

    def least(objective, function):
        settings = {"objectives": [objective], "records": ["tone"], "evaluations": 20}
        runs = [ndlu.minimize(function, [(0, 1)] * 2, seed=seed, **settings) for seed in range(5)]
        return np.median([run.f.min() for run in runs])

    known = least({"name": "f", "formula": "sin(tone) + x1 + x2"}, lambda x: [tuned(x)])
    hidden = least("f", lambda x: [np.sin(tuned(x)) + x.sum(), tuned(x)])
    # The least value is -0.843.
    assert known < -0.83 < hidden
