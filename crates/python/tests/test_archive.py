"""`result.archive`, and the front's designs."""

import pickle

import nsga2
import numpy as np
import pytest


def surface(x):
    return x[0] + x[2], x[1], x[2] - x[0] * x[1]


def test_the_archive_holds_every_non_dominated_evaluation_with_its_id():
    optimizer = nsga2.Optimizer([(0, 1)] * 3, objectives=3, population=40, evaluations=400)
    points = []
    while (job := optimizer.ask()) is not None:
        points.append(job.x)
        optimizer.tell(job.id, surface(job.x))
        if job.id == 200:
            optimizer = pickle.loads(pickle.dumps(optimizer))
    x, f = np.array(points), np.array([surface(it) for it in points])
    beaten = ((f[:, None] <= f).all(axis=2) & (f[:, None] < f).any(axis=2)).any(axis=0)
    first = np.unique(x, axis=0, return_index=True)[1]
    archive = optimizer.result().archive
    assert sorted(archive.id) == sorted(first[~beaten[first]])
    assert len(archive.id) > 100 and archive.thinned == 0
    assert (archive.x == x[archive.id]).all() and (archive.f == f[archive.id]).all()


def test_a_starting_row_with_results_has_no_id_and_the_archive_can_be_off():
    start = [{"x1": 0, "x2": 0, "x3": 0, "f1": -1, "f2": -1, "f3": -1}]
    result = nsga2.minimize(surface, [(0, 1)] * 3, 3, 200, initial=start)
    assert result.archive.id.tolist() == [-1]
    assert nsga2.minimize(surface, [(0, 1)] * 3, 3, 200, archive=False).archive is None


def test_the_front_lists_a_design_once():
    variables = [{"name": name, "kind": "integer", "min": 0, "max": 4} for name in "nk"]
    result = nsga2.minimize(
        lambda it: (it["n"] + it["k"], it["k"] - it["n"]),
        variables=variables,
        evaluations=3000,
        cache=False,
    )
    assert result.x["n"].tolist() == result.archive.x["n"].tolist() == [0, 1, 2, 3, 4]
    assert len(result.population.f) == 100


def test_a_budget_that_the_first_population_uses_up_gets_a_warning():
    with pytest.warns(UserWarning, match='^evaluations is 100.* search = "auto"'):
        nsga2.minimize(surface, [(0, 1)] * 3, 3, 100)
