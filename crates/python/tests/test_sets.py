"""Ranks, distances and volumes, checked against moocore, pymoo and SciPy."""

import json
import pickle
import re
import sys
import threading
from multiprocessing import get_context

import moocore
import ndlu
import numpy as np
import pandas as pd
import pytest
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from scipy.stats import rankdata


def cloud(rows, objectives, levels=None):
    random = np.random.default_rng(rows + objectives)
    shape = (rows, objectives)
    return random.random(shape) if levels is None else random.integers(levels, size=shape)


def unaligned(points):
    shifted = b"\0" + points.astype(float).tobytes()
    return np.frombuffer(shifted, offset=1).reshape(points.shape)


@pytest.mark.parametrize("levels", [None, 6])
@pytest.mark.parametrize("objectives", [2, 3, 4, 8])
def test_ranks_agree_with_moocore_and_pymoo(objectives, levels):
    points = cloud(400, objectives, levels).astype(float)
    ranks = ndlu.rank(points)
    np.testing.assert_array_equal(ranks, moocore.pareto_rank(points))
    np.testing.assert_array_equal(ranks, NonDominatedSorting().do(points, return_rank=True)[1])


def test_a_large_set_ranks_as_in_moocore():
    points = cloud(40_000, 3)
    np.testing.assert_array_equal(ndlu.rank(points), moocore.pareto_rank(points))


def test_one_objective_gives_scipys_dense_ranks():
    points = cloud(100, 1, levels=20)
    np.testing.assert_array_equal(ndlu.rank(points) + 1, rankdata(points, "dense"))


def test_crowding_is_pymoos_without_its_division_by_the_objectives():
    points = cloud(500, 3)
    first = ndlu.rank(points) == 0
    expected = 3 * calc_crowding_distance(points[first])
    np.testing.assert_allclose(ndlu.crowding(points)[first], expected)


@pytest.mark.parametrize("objectives", [2, 3, 4, 6])
def test_hypervolume_agrees_with_moocore(objectives):
    points, mask = cloud(150, objectives), np.arange(objectives) == 1
    reference = np.where(mask, 0.1, 0.9)
    volume = ndlu.hypervolume(points, reference, maximize=[1])
    assert volume == pytest.approx(moocore.hypervolume(points, reference, maximise=mask), rel=1e-10)


@pytest.mark.parametrize("objectives", [2, 3, 6])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ndlu.igd, moocore.igd),
        (ndlu.igd_plus, moocore.igd_plus),
        (ndlu.epsilon, moocore.epsilon_additive),
    ],
)
def test_a_distance_to_the_true_front_agrees_with_moocore(objectives, ours, theirs):
    points, true_front = np.split(cloud(200, objectives), [50])
    mask = np.arange(objectives) == 0
    expected = theirs(points, true_front, maximise=mask)
    assert ours(points, true_front, maximize=[0]) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    "form", [np.asarray, lambda it: pd.DataFrame(it[:, ::-1], columns=["f2", "f1"])]
)
def test_a_run_is_scored_against_a_true_front_in_memory(form, tmp_path):
    true_front = np.array([[0, 4], [1, 1], [4, 0]])
    result = ndlu.minimize(
        lambda x: (x[0] ** 2, (x[0] - 2) ** 2),
        [(-9, 9)],
        evaluations=200,
        search="nsga2",
        true_front=form(true_front),
        out=tmp_path / "run",
    )
    summary = json.loads((tmp_path / "run/summary.json").read_text())
    assert summary["igd_plus"] == pytest.approx(moocore.igd_plus(result.f / 4, true_front / 4))


@pytest.mark.parametrize(
    "form",
    [
        np.asfortranarray,
        np.ndarray.tolist,
        pd.DataFrame,
        unaligned,
        lambda it: it.repeat(2, axis=1)[:, ::2],
        lambda it: it[::-1].copy()[::-1],
        lambda it: np.broadcast_to(it, it.shape),
        *(lambda it, dtype=dtype: it.astype(dtype) for dtype in [*"BbHiQefgO", ">f8"]),
    ],
)
def test_layout_and_dtype_change_nothing(form):
    points = cloud(60, 3, levels=9)
    for measure in [
        ndlu.crowding,
        lambda it: ndlu.rank(it, maximize=[0]),
        lambda it: ndlu.hypervolume(it, [9, 9, 9]),
    ]:
        np.testing.assert_array_equal(measure(form(points)), measure(points.astype(float)))


def test_the_callers_array_is_left_alone():
    points = cloud(5, 2)
    ndlu.rank(points, maximize=[0])
    np.testing.assert_array_equal(points, cloud(5, 2))


def test_integers_that_a_float_cannot_tell_apart_rank_exactly():
    assert ndlu.rank([[2**60 + 1, 0], [2**60, 0]]).tolist() == [1, 0]


def test_an_empty_set_has_no_ranks_and_no_volume():
    for empty in [[], np.empty((0, 2))]:
        assert (len(ndlu.rank(empty)), ndlu.hypervolume(empty, [1, 1])) == (0, 0)


@pytest.mark.parametrize(
    ("call", "kind", "text"),
    [
        (lambda: ndlu.rank([1, 2]), ValueError, "but has shape (2,)"),
        (lambda: ndlu.rank([[1, 2], [3]]), ValueError, "must have the same length"),
        (lambda: ndlu.rank([[]]), ValueError, "at least 1 objective"),
        (lambda: ndlu.rank([[1, 2], [3, np.nan]]), ValueError, "row at index 1 is NaN"),
        (lambda: ndlu.rank([["1", "2"]]), TypeError, "must hold real numbers"),
        (lambda: ndlu.rank([[1j, 2]]), TypeError, "not complex128"),
        (lambda: ndlu.rank(np.ma.masked_equal([[1, 2]], 2)), ValueError, "masked values"),
        (lambda: ndlu.rank([[1, 2]], maximize=[2]), ValueError, "indices from 0 to 1"),
        (lambda: ndlu.rank([[1, 2]], maximize=[True, False]), ValueError, "column indices"),
        (lambda: ndlu.hypervolume([[1, 2, 3, 4]], [5, 5]), ValueError, "each of 4 objectives"),
        (lambda: ndlu.hypervolume([[1, 2]], [5, np.inf]), ValueError, "must be finite"),
        (lambda: ndlu.igd([[1, 2]], [[1, 2, 3]]), ValueError, "but true_front has 3"),
        (lambda: ndlu.igd_plus([[1, 2]], [1, 2]), ValueError, "true_front must have a row"),
        (lambda: ndlu.igd_plus([[1, 2]], []), ValueError, "true front"),
        (lambda: ndlu.epsilon([], [[1, 2]]), ValueError, "point"),
        (lambda: ndlu.Fronts(0), ValueError, "objectives must be a whole number from 1"),
        (lambda: ndlu.Fronts(2).insert([1]), ValueError, "has length 1"),
        (lambda: ndlu.Fronts(2).insert([1, np.nan]), ValueError, "must be a finite number"),
        (lambda: ndlu.Fronts(2).rank(-1), KeyError, "no member has the id -1"),
    ],
)
def test_bad_input_is_explained(call, kind, text):
    with pytest.raises(kind, match=re.escape(text)):
        call()


@pytest.mark.parametrize("objectives", [2, 4])
def test_fronts_follow_insertions_removals_and_pickling(objectives):
    points, fronts = cloud(300, objectives, levels=7), ndlu.Fronts(objectives)
    for number, point in enumerate(points):
        assert fronts.insert(point) == number
        if number % 3 == 2:
            worst = fronts.most_crowded()
            fronts = pickle.loads(pickle.dumps(fronts))
            assert fronts.most_crowded() == worst
            assert worst in fronts.front(fronts.front_count - 1)
            fronts.remove(worst if number % 2 else min(fronts))
        ids = list(fronts)
        assert [fronts.rank(id) for id in ids] == moocore.pareto_rank(points[ids] * 1.0).tolist()
        assert [fronts.crowding(id) for id in ids] == ndlu.crowding(points[ids]).tolist()
    assert len(fronts) == 200


def test_a_removed_member_is_gone_for_good():
    fronts = ndlu.Fronts(2)
    first = fronts.insert((1, 2))
    assert fronts.find([1, 2]) == first and fronts.vector(first).tolist() == [1, 2]
    fronts.remove(first)
    assert fronts.find([1, 2]) is None and fronts.insert((1, 2)) != first and first not in fronts
    with pytest.raises(KeyError, match="no member has the id 0"):
        fronts.remove(first)


@pytest.mark.parametrize(
    "native", [ndlu._native.rank, lambda it: ndlu._native.hypervolume(it, [1] * 3)]
)
def test_other_threads_run_during_a_long_call(native):
    points, go, ran = cloud(200_000, 3), threading.Event(), []
    thread = threading.Thread(target=lambda: go.wait() and ran.append(True))
    interval = sys.getswitchinterval()
    # From here on, the other thread gets the GIL only if this one lets go of it.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        go.set()
        assert any(native(points) is not None and ran for _ in range(50))
    finally:
        sys.setswitchinterval(interval)
        thread.join()


@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_forked_child_can_rank_after_its_parent():
    points = cloud(10_000, 4)
    ranks = ndlu.rank(points)
    with get_context("fork").Pool(1) as pool:
        np.testing.assert_array_equal(pool.apply_async(ndlu.rank, [points]).get(60), ranks)
