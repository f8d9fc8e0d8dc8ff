"""Results belong to the point that was evaluated."""

import copy
import json
import operator
import pickle

import ndlu
import nsga2
import numpy as np
import pandas as pd
import pytest
from models import MIXED, SQUARE, assert_same, beam, bowls

ADVICE = r"read-only.*tell\(job.id, results, x="


@pytest.mark.parametrize("is_pickled", [False, True])
@pytest.mark.parametrize(
    "change",
    [
        lambda job: operator.setitem(job.x, 0, 1),
        lambda job: operator.setitem(job.x[:1], 0, 1),
        lambda job: operator.imul(job.x, 2),
        lambda job: np.clip(job.x, 0, 1, out=job.x),
        lambda job: np.copyto(job.x, 0),
        lambda job: job.x.sort(),
        lambda job: setattr(job, "x", [0, 0]),
    ],
)
def test_a_vector_cannot_be_changed(change, is_pickled):
    job = nsga2.Optimizer(SQUARE).ask()
    job, before = pickle.loads(pickle.dumps(job)) if is_pickled else job, job.x.tolist()
    with pytest.raises((ValueError, AttributeError), match=ADVICE):
        change(job)
    assert job.x.tolist() == before


@pytest.mark.parametrize(
    "change",
    [
        lambda x: operator.setitem(x, "width", 1),
        lambda x: operator.ior(x, {"width": 1}),
        lambda x: x.update(width=1),
        lambda x: x.pop("width"),
        lambda x: x["route"].reverse(),
        lambda x: operator.setitem(x["route"], 0, 3),
    ],
)
def test_a_dict_and_its_permutation_cannot_be_changed(change):
    with pytest.raises(TypeError, match=ADVICE):
        change(nsga2.Optimizer(variables=MIXED).ask().x)


def test_a_point_is_used_as_a_plain_one_and_its_copies_can_be_changed():
    x, vector = nsga2.Optimizer(variables=MIXED).ask().x, nsga2.Optimizer(SQUARE).ask().x
    assert json.loads(json.dumps(x)) == dict(**x) == pd.DataFrame([x]).iloc[0].to_dict() == x
    assert repr(vector).startswith("array(") and b"ndlu" not in pickle.dumps([x, vector])
    for copied in [lambda it: it.copy(), copy.copy, copy.deepcopy]:
        changed, moved = copied(x), copied(vector)
        changed["route"].reverse()
        changed["ribs"], moved[0] = 0, 9
        assert changed["route"] != x["route"] and vector[0] != 9
    assert type(vector * 2) is np.ndarray and type(vector.sum()) is np.float64


@pytest.mark.parametrize("search", ["nsga2", "auto"])
@pytest.mark.parametrize(("workers", "order"), [(1, None), (3, "repeatable"), (3, "arrival")])
def test_results_go_to_the_point_as_it_was_made(search, workers, order):
    optimizer = ndlu.Optimizer(
        SQUARE, 2, 30, workers=workers, order=order, search=search, population=8, archive=True
    )
    while optimizer.stop_reason is None:
        for job in reversed([it for _ in range(3) if (it := optimizer.ask())]):
            optimizer = pickle.loads(pickle.dumps(optimizer))
            made = job.x.round(1)
            optimizer.tell(job.id, bowls(made), x=made)
    result = optimizer.result()
    assert result.evaluations == 30
    for members in (result.population, result.archive):
        np.testing.assert_array_equal(members.x, members.x.round(1))
        np.testing.assert_array_equal(members.f, [bowls(x) for x in members.x])


def test_a_point_that_was_made_as_asked_keeps_a_run_repeatable():
    settings = {"variables": MIXED, "evaluations": 100, "workers": 4, "population": 8}
    optimizer = nsga2.Optimizer(**settings)
    while optimizer.stop_reason is None:
        for job in reversed(list(iter(optimizer.ask, None))):
            optimizer.tell(job.id, beam(job.x), x=job.x)
    assert_same(optimizer.result(), nsga2.minimize(beam, **settings))


def test_formulas_and_the_history_are_of_the_point_as_it_was_made():
    optimizer = nsga2.Optimizer(SQUARE, ["f1", {"name": "sum", "formula": "x1 + x2"}])
    optimizer.tell(optimizer.ask().id, [7], x=pd.Series({"x2": 2, "x1": 1}))
    optimizer.tell_failure(optimizer.ask().id, "it cracked", x=[3, 4])
    result = optimizer.result()
    assert (result.x.tolist(), result.f.tolist()) == ([[1, 2]], [[7, 3]])
    assert result.history()[["x1", "x2"]].to_numpy().tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("spoil", "text"),
    [
        (lambda x: x | {"width": float("inf")}, "width"),
        (lambda x: x | {"metal": "gold"}, "`metal` cannot be 'gold'"),
        (lambda x: x | {"depth": 1}, "'depth' is no variable"),
        (lambda x: {"width": 1}, "`ribs` is missing"),
        (lambda x: [1, 2], "expected a dict"),
    ],
)
def test_a_point_that_cannot_be_is_refused_and_changes_nothing(spoil, text):
    optimizer = nsga2.Optimizer(variables=MIXED)
    job = optimizer.ask()
    with pytest.raises(ValueError, match=f"x is not a valid point: .*{text}"):
        optimizer.tell(job.id, [0, 0], x=spoil(job.x))
    optimizer.tell(job.id, [1, 2])
    assert optimizer.result().history()["width"].tolist() == [job.x["width"]]


@pytest.mark.parametrize("settings", [{}, {"workers": 3}, {"batch": 5}, {"retries": 1}])
def test_a_function_that_changes_its_argument_is_judged_at_the_point_that_it_was_given(settings):
    calls = []

    def shifts(x):
        x -= 1
        calls.append(x)
        assert "retries" not in settings or len(calls) % 2 == 0
        return bowls(x.T)

    members = nsga2.minimize(shifts, SQUARE, evaluations=60, population=8, **settings).population
    np.testing.assert_array_equal(members.f, [bowls(x - 1) for x in members.x])
