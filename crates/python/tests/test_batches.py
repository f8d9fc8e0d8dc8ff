"""Functions that take several points at once."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import ndlu
import nsga2
import numpy as np
import pandas as pd
import pytest
from models import BOWLS, MIXED, SQUARE, assert_same, beam, bowls, bowls_of_rows

SMALL = {"evaluations": 100, "population": 10}
FORMS = {
    "tuple": lambda f: f,
    "matrix": np.column_stack,
    "list of rows": lambda f: list(zip(*f, strict=True)),
    "list of dicts": lambda f: [{"f2": b, "f1": a} for a, b in zip(*f, strict=True)],
    "dict": lambda f: {"f2": f[1], "f1": f[0]},
    "table": lambda f: pd.DataFrame({"f2": f[1], "f1": f[0]}),
    "structured": lambda f: np.rec.fromarrays(f[::-1], names=["f2", "f1"]),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("batch", [1, 2, 16])
def test_a_batch_gives_the_run_of_as_many_workers(form, batch):
    sizes = []

    def function(x):
        sizes.append(len(x))
        return FORMS[form](bowls_of_rows(x))

    result = nsga2.minimize(function, SQUARE, batch=batch, **SMALL)
    assert_same(result, nsga2.minimize(bowls, SQUARE, workers=batch, **SMALL))
    assert sizes == [batch] * (100 // batch) + [100 % batch] * (100 % batch > 0)


def test_workers_and_an_executor_take_whole_batches():
    expected = nsga2.minimize(bowls, SQUARE, workers=12, **SMALL)
    assert_same(nsga2.minimize(bowls_of_rows, SQUARE, batch=4, workers=3, **SMALL), expected)
    with ProcessPoolExecutor(2) as pool:
        pooled = nsga2.minimize(bowls_of_rows, SQUARE, batch=6, workers=2, executor=pool, **SMALL)
    assert_same(pooled, expected)


def test_named_variables_come_as_a_structured_array_and_formulas_are_added():
    settings = {"variables": MIXED, "records": [{"name": "both", "formula": "f1 + f2"}], **SMALL}
    result = nsga2.minimize(lambda x: [beam(row) for row in x], batch=8, **settings)
    assert_same(result, nsga2.minimize(beam, workers=8, **settings))
    np.testing.assert_array_equal(result.records[:, 0], result.f.sum(axis=1))


def test_one_objective_may_be_a_flat_array():
    result = nsga2.minimize(lambda x: (x**2).sum(axis=1), SQUARE, 1, batch=5, **SMALL)
    assert result.f[0, 0] == (result.x[0] ** 2).sum() < 0.5


@pytest.mark.parametrize("masked", [False, True])
def test_a_row_with_nan_fails_alone(masked):
    def function(x):
        f = np.where(x[:, :1] > 2, np.nan, np.column_stack(bowls_of_rows(x)))
        return np.ma.masked_invalid(f) if masked else f

    with pytest.warns(RuntimeWarning, match="evaluations failed"):
        history = nsga2.minimize(function, SQUARE, batch=16, **SMALL).history()
    assert (history["status"] == "failed").equals(history["x1"] > 2)


def test_only_the_points_that_fail_are_tried_again():
    sizes = []

    def function(x):
        sizes.append(len(x))
        first, second = bowls_of_rows(x)
        first[: 2 if len(x) == 10 else 0] = np.nan
        return first, second

    assert nsga2.minimize(function, SQUARE, batch=10, retries=1, **SMALL).failed == 0
    assert sizes == [10, 2] * 10


@pytest.mark.parametrize(
    ("function", "error", "words"),
    [
        (lambda x: 1 / 0, ZeroDivisionError, "division"),
        (lambda x: np.array(bowls_of_rows(x)), ValueError, "length of 2, but the batch has"),
        (lambda x: (x.sum(), x[:, 0]), ValueError, "item 0 of the tuple is of type float"),
        (lambda x: None, ValueError, "the result is of type NoneType"),
        (lambda x: np.zeros((len(x), 3)), ValueError, r"expected 2 numbers \(f1, f2\), got 3"),
    ],
)
def test_a_function_that_always_fails_raises_its_fault(function, error, words):
    with pytest.raises(error, match=words):
        nsga2.minimize(function, SQUARE, batch=8, evaluations=1000, max_failures=20)


def test_an_interrupted_batch_costs_nothing_and_the_run_resumes_exactly():
    calls = []

    def function(x):
        calls.append(len(x))
        if len(calls) == 3:
            raise KeyboardInterrupt
        return bowls_of_rows(x)

    with pytest.raises(KeyboardInterrupt):
        nsga2.minimize(function, SQUARE, batch=8, out="run", plots=False, **SMALL)
    assert ndlu.load("run").evaluations == 16
    assert_same(ndlu.resume("run", function), nsga2.minimize(bowls, SQUARE, workers=8, **SMALL))
    with pytest.warns(UserWarning, match="evaluation.batch was 8 and is now 25"):
        ndlu.resume("run", function, overrides={"evaluation.batch": 25, "stop.evaluations": 150})
    assert calls[-2:] == [25, 25]


def test_failed_points_are_retried_through_a_function_of_batches():
    def faulty(x):
        return np.where(x[:, :1] > 2, np.nan, np.column_stack(bowls_of_rows(x)))

    with pytest.warns(RuntimeWarning):
        nsga2.minimize(faulty, SQUARE, batch=8, out="run", plots=False, **SMALL)
    history = ndlu.resume("run", bowls_of_rows, retry_failed=True).history()
    assert history["id"].tolist() == list(range(100)) and set(history["status"]) == {"ok"}


def test_a_sweep_and_an_optimizer_take_batches():
    Path("sweep.toml").write_text(BOWLS + "evaluation.batch = 8\nsweep.seeds = 1")
    small = {"stop.evaluations": 100, "algorithm.population": 10}
    folder = ndlu.sweep("sweep.toml", bowls_of_rows, overrides=small)
    (run,) = folder.glob("*/**/population.csv")
    assert_same(ndlu.load(run.parent), nsga2.Optimizer(SQUARE, batch=8, **SMALL).run(bowls_of_rows))


def test_too_many_points_in_flight_are_refused():
    with pytest.raises(ValueError, match="batch on 3 workers makes 6000 points in flight"):
        nsga2.minimize(bowls_of_rows, SQUARE, batch=2000, workers=3)
