"""Designs that must work as they are made."""

import pickle
from concurrent.futures import ProcessPoolExecutor

import matplotlib.figure
import ndlu
import numpy as np
import pandas as pd
import pytest
from models import SQUARE, bowls, wall

# A design has the reliability `a - 1.5`, from 0 to 1.
EXACT = [
    {"name": "a", "min": 1, "max": 9, "step": 0.02},
    {"name": "b", "kind": "ordered", "values": [1, 2, 4, 8]},
]
VARIABLES = [EXACT[0] | {"tolerance": 0.5}, EXACT[1] | {"tolerance": "10%"}]
RUN = {"variables": VARIABLES, "constraints": [{"name": "room", "min": 0}], "evaluations": 80}


def assert_same_run(result, other):
    pd.testing.assert_frame_equal(result.archive.to_pandas(), other.archive.to_pandas())


def without_times(result):
    return result.history().drop(columns="seconds")


@pytest.fixture(scope="module")
def bare():
    return ndlu.minimize(wall, **RUN)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return ndlu.minimize(wall, **RUN, out=tmp_path_factory.mktemp("tolerances"))


def test_designs_have_their_reliability(bare):
    copied = pickle.loads(pickle.dumps(bare))
    for members in (bare, bare.archive, bare.pick(count=2), copied.pick()):
        true = np.clip(members.x["a"] - 1.5, 0, 1)
        assert len(true) and (members.reliability >= 0.95).all()
        assert members.reliability == pytest.approx(true, abs=0.03)
        assert list(members.to_pandas().reliability) == list(members.reliability)
    assert (bare.population.pick(count=100).reliability >= 0.95).all()
    assert "a design's reliability must be 0.95" in bare._repr_html_().replace("&#x27;", "'")
    seen = []
    ndlu.minimize(wall, **RUN, callback=lambda it: seen.append(it.reliability))
    assert list(seen[-1]) == list(bare.reliability)


def test_a_run_without_tolerances_has_none_of_that():
    result = ndlu.minimize(bowls, SQUARE, evaluations=10)
    assert result.reliability is result.pick().reliability is None
    assert result.confirm(bowls).reliability is None and "part" not in result.history()
    with pytest.raises(ValueError, match=r"^reliability has no effect unless a variable has"):
        ndlu.minimize(bowls, SQUARE, reliability=0.9)


def test_a_folder_has_the_same_run_and_the_same_tables(bare, saved, command):
    assert_same_run(bare, saved)
    assert_same_run(bare, ndlu.load(saved.folder))
    for members, name in [(saved, "front"), (saved.population, "population")]:
        table = pd.read_csv(saved.folder / f"{name}.csv")
        pd.testing.assert_frame_equal(members.to_pandas(), table, check_dtype=False)
    log, names = pd.read_csv(saved.folder / "evaluations.csv"), ["a", "design", "seed", "part"]
    pd.testing.assert_frame_equal(saved.history()[names], log[names])
    for result in (bare, pickle.loads(pickle.dumps(bare))):
        pd.testing.assert_frame_equal(without_times(result), without_times(saved))
    assert command("pick", saved.folder).split("\n")[1].startswith(f"{saved.pick().id[0]},")


def test_a_loop_of_your_own_is_told_which_jobs_are_parts_and_can_be_pickled(bare):
    optimizer, parts = ndlu.Optimizer(**RUN), []
    while job := optimizer.ask():
        parts.append(pickle.loads(pickle.dumps(job)).is_part)
        assert job.is_part == (job.x["b"] not in (1, 2, 4, 8))
        optimizer.tell(job.id, wall(job.x))
    assert parts == list(bare.history().part == 1)
    pd.testing.assert_frame_equal(without_times(optimizer.result()), without_times(bare))
    optimizer = ndlu.Optimizer(**RUN)
    while job := optimizer.ask():
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell(job.id, wall(job.x))
    assert_same_run(optimizer.result(), bare)


def test_executors_and_batches_give_the_run_of_threads():
    threads = ndlu.minimize(wall, **RUN, workers=2)
    with ProcessPoolExecutor(2) as pool:
        assert_same_run(ndlu.minimize(wall, **RUN, executor=pool), threads)
    batched = ndlu.minimize(wall, **RUN, batch=4)
    assert (batched.x["a"] >= 2.42).all() and batched.history().part.any()


def test_a_confirmation_has_the_reliability_of_fresh_parts_and_what_loses_them():
    optimizer = ndlu.Optimizer(**RUN)
    found = optimizer.confirm(wall, {"a": 2.2, "b": 4}, count=300)
    parts = optimizer.result().history().query("part == 1")
    assert found.parts == len(parts) == 300 and found.feasible is False
    assert found.reliability == (parts.room >= 0).mean()
    assert found.reliability_interval[0] < 0.7 < found.reliability_interval[1]
    assert found.lost_to == {"room": pytest.approx(1 - found.reliability)}
    assert found.blame["a"] > 0.9 and "in 300 parts" in repr(found)


def test_a_folders_design_can_be_tried_with_tolerances_that_its_run_lacks(tmp_path, bare):
    result = ndlu.minimize(wall, **RUN | {"variables": EXACT}, out=tmp_path)
    found = result.confirm(wall, overrides={"variable.a.tolerance": "40%"})
    assert found.parts == 200 and found.reliability < 0.8
    assert ndlu.load(found.folder).evaluations == 201 and ndlu.load(tmp_path).evaluations == 80
    with pytest.raises(ValueError, match="only for a run that has a folder"):
        bare.confirm(wall, overrides={"variable.a.tolerance": "40%"})


def test_a_run_without_a_reliable_design_says_how_reliable_the_best_is():
    narrow = [VARIABLES[0] | {"max": 2.2}, VARIABLES[1]]
    with pytest.warns(RuntimeWarning, match=r"no design is reliable enough: the best has 0\.[67]"):
        result = ndlu.minimize(wall, **RUN | {"variables": narrow}, reliability=0.9)
    with pytest.warns(UserWarning, match="90% must"):
        assert not result.feasible and not result.pick().passes


def test_one_objective_is_plotted_without_parts_and_with_the_best_reliable_design():
    result = ndlu.minimize(lambda x: wall(x)[::2], **RUN, objectives=1)
    ax = result.plot(ax=matplotlib.figure.Figure().add_subplot())
    drawn = result.history().query("part == 0 and room >= 0")
    assert list(ax.collections[0].get_offsets()[:, 1].compressed()) == list(drawn.f1)
    assert ax.lines[0].get_ydata()[0] == result.f[0, 0]


def test_a_history_is_a_warm_start_whose_parts_only_teach(bare):
    again = ndlu.minimize(wall, **RUN | {"evaluations": 1}, initial=bare.history())
    assert set(again.population.x["b"]) <= {1, 2, 4, 8}
    assert again.feasible and (again.x["a"] >= 2.42).all()
