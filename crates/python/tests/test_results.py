"""Records, limits on objectives, and formulas beside a function."""

import pickle
import warnings

import ndlu
import nsga2
import numpy as np
import pytest
from models import assert_same

UNIT = [(0, 1), (0, 1)]
MIXED_SOURCES = {
    "objectives": ["a", {"name": "b", "formula": "x2 + 0 * peak"}],
    "constraints": [{"name": "fits", "formula": "x1 + x2", "min": 1}],
    "records": ["peak", {"name": "twice", "formula": "2 * a"}],
    "evaluations": 300,
}


def simulate(x):
    assert x.sum() >= 1
    return x[0], 7


@pytest.mark.parametrize(
    "function",
    [
        lambda x: (x[0], 1 - x[0], 5) if x[0] < 0.5 else (x[0], 1 - x[0]),
        lambda x: [x[0], 1 - x[0], 5 if x[0] < 0.5 else None],
        lambda x: np.array([x[0], 1 - x[0], 5 if x[0] < 0.5 else np.inf]),
        lambda x: {"f1": x[0], "f2": 1 - x[0]} | ({"peak": 5} if x[0] < 0.5 else {}),
        lambda x: {"f1": x[0], "f2": 1 - x[0], "peak": 5 if x[0] < 0.5 else None},
    ],
)
def test_a_missing_record_is_nan_and_fails_nothing(function):
    result = nsga2.minimize(function, UNIT, evaluations=200, records=["peak"])
    assert result.failed == 0
    for members in (result, result.population, result.archive):
        expected = np.where(members.x[:, :1] < 0.5, 5, np.nan)
        np.testing.assert_array_equal(members.records, expected)


def test_a_record_that_is_no_number_is_named():
    with pytest.raises(TypeError, match="the record \"mesh\" must be a number or None, not 'fine'"):
        nsga2.minimize(lambda x: {"f1": 0, "f2": 0, "mesh": "fine"}, UNIT, records=["mesh"])


def chatty(x):
    return {"f1": x[0], "f2": 1 - x[0], "peak": 5}


def test_a_key_that_nothing_declares_gets_one_note():
    with pytest.warns(UserWarning, match=r"\['peak'\].*`records`") as notes:
        nsga2.minimize(chatty, UNIT, evaluations=200)
    assert len(notes) == 1


def test_that_note_costs_no_evaluation_where_warnings_are_errors(capsys):
    with warnings.catch_warnings(action="error"):
        assert nsga2.minimize(chatty, UNIT, evaluations=200).failed == 0
    assert "`records`" in capsys.readouterr().err


def test_an_objectives_limit_bounds_the_front():
    objectives = [{"name": "a", "max": 0.4}, {"name": "b", "max": 0.8}]
    result = nsga2.minimize(lambda x: (x[0], 1 - x[0]), UNIT, objectives, evaluations=500)
    assert len(result.f) > 50 and (result.f <= [0.4, 0.8]).all()


@pytest.mark.parametrize("search", ["nsga2", "auto"])
def test_formulas_complete_a_functions_results_however_it_is_driven(search):
    settings = {**MIXED_SOURCES, "search": search}
    result = nsga2.minimize(simulate, UNIT, **settings)
    assert (result.evaluations, result.failed) == (300, 0)
    np.testing.assert_array_equal(result.f, result.x)
    np.testing.assert_array_equal(result.constraints[:, 0], result.x.sum(axis=1))
    assert result.records.tolist() == [[7, 2 * a] for a in result.x[:, 0]]
    assert_same(nsga2.minimize(simulate, UNIT, out="run", plots=False, **settings), result)

    optimizer = nsga2.Optimizer(UNIT, **settings)
    while job := optimizer.ask():
        if job.id == 150:
            optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell(job.id, simulate(job.x))
    assert_same(optimizer.result(), result)
    with pytest.raises(ValueError, match="already has its result"):
        optimizer.tell(0, (0, 0))


def test_a_constraint_that_no_point_meets_is_named():
    constraints = [{"name": "fits", "formula": "x1 + x2", "min": 3}]
    for folder in (None, "run"):
        with pytest.raises(ndlu.RunError, match="meets the constraint `fits`"):
            nsga2.minimize(simulate, UNIT, constraints=constraints, out=folder)
    optimizer = nsga2.Optimizer(UNIT, constraints=constraints)
    with pytest.warns(RuntimeWarning, match="meets the constraint `fits`"):
        assert optimizer.ask() is None
    assert optimizer.stop_reason == "infeasible"
