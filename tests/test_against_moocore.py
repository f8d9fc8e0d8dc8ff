"""`optimize rank` and `score`, and a run's own figures, agree with moocore and pymoo."""

import io
import json

import moocore
import numpy as np
import pandas as pd
import pytest
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.problems import get_problem

SHAPES = ["cloud", "front", "grid"]


def sample(shape, count, objectives, seed=1):
    """Uniform points, a single front, or a coarse grid full of ties and copies."""
    points = np.random.default_rng(seed).random((count, objectives))
    if shape == "front":
        return points / np.linalg.norm(points, axis=1, keepdims=True)
    return np.floor(points * 6) / 4 if shape == "grid" else points


@pytest.fixture
def saved(tmp_path):
    def save(points, name="points.txt"):
        np.savetxt(tmp_path / name, points, fmt="%.17g")
        return tmp_path / name

    return save


@pytest.fixture
def table(optimize):
    return lambda *arguments: pd.read_csv(io.StringIO(optimize(*arguments)))


def reference(values):
    return "--reference=" + ",".join(map(str, values))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("objectives", [2, 3, 5, 10])
def test_ranks_are_moocore_s(table, saved, shape, objectives):
    points = sample(shape, 10_000, objectives)
    np.testing.assert_array_equal(table("rank", saved(points))["rank"], moocore.pareto_rank(points))


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_crowding_is_pymoo_s_before_it_divides_by_the_objectives(table, saved, objectives):
    points = sample("front", 300, objectives)
    theirs = calc_crowding_distance(points) * objectives
    np.testing.assert_allclose(table("rank", saved(points))["crowding"], theirs, rtol=1e-12)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("objectives", "count"), [(2, 5000), (3, 5000), (4, 2000), (5, 500), (6, 150), (9, 8), (9, 25)]
)
def test_scores_are_moocore_s(table, saved, shape, objectives, count):
    points, true_front = sample(shape, count, objectives), 0.5 * sample("front", 400, objectives, 2)
    limits = 0.95 + 0.125 * np.arange(objectives)
    row = table(
        "score", saved(points), reference(limits), "--true-front", saved(true_front, "true.txt")
    ).iloc[0]
    assert row["hypervolume"] == pytest.approx(moocore.hypervolume(points, ref=limits), rel=1e-10)
    assert row["igd"] == pytest.approx(moocore.igd(points, true_front))
    assert row["igd_plus"] == pytest.approx(moocore.igd_plus(points, true_front))
    assert row["epsilon"] == pytest.approx(moocore.epsilon_additive(points, true_front))


def test_a_maximized_column_is_scored_as_moocore_scores_it(table, saved):
    points, true_front = sample("cloud", 200, 3), sample("front", 50, 3, 2)
    limits, maximise = [1.1, -0.1, 1.1], [False, True, False]
    arguments = [
        reference(limits),
        "--maximize",
        "f2",
        "--true-front",
        saved(true_front, "true.txt"),
    ]
    row = table("score", saved(points), *arguments).iloc[0]
    assert row["hypervolume"] == pytest.approx(
        moocore.hypervolume(points, ref=limits, maximise=maximise)
    )
    assert row["igd_plus"] == pytest.approx(moocore.igd_plus(points, true_front, maximise=maximise))


def test_an_estimated_hypervolume_is_near_moocore_s_estimate(table, saved):
    points, limits = sample("front", 300, 15), [1.1] * 15
    ours = table("score", saved(points), reference(limits))["hypervolume"][0]
    assert ours == pytest.approx(moocore.hv_approx(points, ref=limits), rel=0.02)


@pytest.mark.parametrize("name", ["zdt1", "zdt6", "bnh"])
def test_a_run_s_hypervolume_is_that_of_its_front_scaled_by_pymoo_s_true_front(run_config, name):
    folder = run_config(f'[problem]\nname = "{name}"\n[output]\nplots = false\n')
    true_front = get_problem(name).pareto_front()
    front = pd.read_csv(folder / "front.csv")[["f1", "f2"]].to_numpy()
    scaled = (front - true_front.min(axis=0)) / np.ptp(true_front, axis=0)
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["hypervolume"] == pytest.approx(moocore.hypervolume(scaled, ref=[1.1, 1.1]))
