"""A function that gives other results each time."""

import copy
import functools
import pickle
import re
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import matplotlib.figure
import ndlu
import numpy as np
import pandas as pd
import pytest
from models import MIXED, NOISE, SQUARE, beam, bowls, noisy_bowls, noisy_rows

NOISY = {"constraints": 1, "records": ["size"], "evaluations": 80}


def assert_same_run(result, other):
    pd.testing.assert_frame_equal(result.archive.to_pandas(), other.archive.to_pandas())
    pd.testing.assert_frame_equal(result.population.to_pandas(), other.population.to_pandas())


@pytest.fixture(scope="module")
def bare():
    return ndlu.minimize(noisy_bowls, SQUARE, **NOISY)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return ndlu.minimize(noisy_bowls, SQUARE, **NOISY, out=tmp_path_factory.mktemp("noisy"))


def test_a_result_has_errors_for_its_noisy_values_alone(bare):
    assert bare.noisy is True and "noisy=True" in repr(bare)
    assert bare.noise == pytest.approx({"f1": NOISE, "f2": 0, "g1": NOISE, "size": 0}, rel=0.5)
    for members in (bare, bare.archive, bare.population, bare.pick(count=2)):
        assert members.f_error.shape == members.f.shape
        assert (members.f_error[:, 0] > 0).all() and (members.constraints_error > 0).all()
        assert not members.f_error[:, 1].any() and not members.records_error.any()
        assert members.repeats.shape == (len(members.f),) and members.repeats.min() >= 1
    truth = np.array([bowls(x)[0] for x in bare.x])
    assert np.median(abs(bare.f[:, 0] - truth) / bare.f_error[:, 0]) < 3


@pytest.mark.parametrize(("noise", "distinct"), [(None, 29), (False, 30)])
def test_an_exact_result_has_none_of_that(noise, distinct):
    result = ndlu.minimize(bowls, SQUARE, evaluations=30, noise=noise)
    assert result.noisy is False and result.noise is None
    for members in (result, result.archive, result.population, result.pick()):
        assert members.f_error is members.constraints_error is members.repeats is None
    history = result.history()
    assert "seed" not in history and len(history.drop_duplicates(["x1", "x2"])) == distinct


def test_the_frames_are_the_files_and_a_folder_loads_as_it_was(bare, saved):
    assert_same_run(bare, saved)
    log = pd.read_csv(saved.folder / "evaluations.csv").drop(columns=["seconds", "checksum"])
    for result in (bare, saved, ndlu.load(saved.folder), pickle.loads(pickle.dumps(bare))):
        parts = {"front": result, "archive": result.archive, "population": result.population}
        for name, members in parts.items():
            file = pd.read_csv(saved.folder / f"{name}.csv")
            pd.testing.assert_frame_equal(members.to_pandas(), file, check_dtype=False)
        history = result.history().drop(columns=["seconds", "violation"])
        assert list(history) == list(log)
        filled = log.dropna(axis=1)
        pd.testing.assert_frame_equal(history[list(filled)], filled)
        assert result.noise == bare.noise
    assert b"ndlu._" not in pickle.dumps(bare)


def test_an_added_column_gives_way_to_a_name_of_the_problem():
    def noisy(x, seed):
        return x["repeats"] + seed / 2**31, x["seed"] - x["repeats"]

    variables = [{"name": name, "min": 0, "max": 1} for name in ("repeats", "seed")]
    result = ndlu.minimize(noisy, None, ["a", "a_error"], 30, variables=variables, out="run")
    assert list(result.to_pandas()) == list(pd.read_csv("run/front.csv"))
    assert (
        result.history()["seed_"].tolist() == pd.read_csv("run/evaluations.csv")["seed_"].tolist()
    )


@pytest.mark.parametrize("where", [[], ["f1 < 0.6"], ["f1_error > 0 and repeats >= 1"]])
def test_pick_chooses_and_explains_as_the_command_does(saved, command, where):
    picked = saved.pick(where=where)
    printed = command("pick", saved.folder, *(f"--where={it}" for it in where))
    assert printed.splitlines()[1].split(",")[0] == str(picked.id[0])
    assert re.search(r"`f1` = \S+ ± ", picked.reason)
    row = saved.archive.id.tolist().index(picked.id[0])
    np.testing.assert_array_equal(picked.f_error[0], saved.archive.f_error[row])


def test_an_estimate_just_within_its_limit_is_not_called_feasible():
    rows = [{"x1": 0.5, "f1": 1, "f2": 1, "g1": draw - 0.001} for draw in (1, -1, 2, -2)]
    result = ndlu.Optimizer([(0, 1)], constraints=1, initial=rows).result()
    assert not result.feasible and result.constraints[0, 0] < 0
    with pytest.warns(
        UserWarning, match="(?s)no design is feasible.*of 0, but not with confidence"
    ):
        assert not result.pick().passes
    assert (result.to_pandas()["violation"] > 0).all()


def test_a_plot_has_error_bars_and_a_notebook_has_errors_beside_the_values(bare):
    ax = bare.plot(ax=matplotlib.figure.Figure().add_subplot())
    ((_, _, (bars,)),) = ax.containers
    lengths = [abs(end[0] - start[0]) for start, end in bars.get_segments()]
    np.testing.assert_allclose(lengths, 2 * bare.f_error[:, 0])
    lines = bare.plot(["f1", "f2", "g1", "x1"], ax=matplotlib.figure.Figure().add_subplot())
    has_bar = [end[1] > start[1] for start, end in lines.collections[-1].get_segments()]
    assert has_bar == [True, False, True, False]
    html = bare._repr_html_()
    assert re.search(r"<td>\S+ ± \S+</td>", html) and "<th>f1_error" not in html


def test_one_objective_is_drawn_with_its_estimate_and_not_its_luckiest_draw():
    result = ndlu.minimize(lambda x, seed: noisy_bowls(x, seed)[0], SQUARE, 1, 40)
    (line,) = result.plot(ax=matplotlib.figure.Figure().add_subplot()).lines
    assert line.get_ydata()[0] == result.f[0, 0]


def test_a_callback_sees_the_noise_found_and_the_errors():
    seen, kept = [], []

    def watch(state):
        seen.append((state.noisy, state.f_error is not None))
        kept.extend([state, copy.copy(state)] * (state.evaluations == 12))

    ndlu.minimize(noisy_bowls, SQUARE, **NOISY | {"evaluations": 12}, callback=watch)
    assert seen[0] == (None, False) and seen[-1] == (True, True)
    np.testing.assert_array_equal(kept[0].f_error, kept[1].f_error)


def test_only_a_function_that_requires_a_seed_gets_one():
    def given(seed):
        return seed or 0, 0

    def required(x, *, seed):
        return given(seed)

    @functools.wraps(required)
    def passed_on(*arguments, **keywords):
        return required(*arguments, **keywords)

    @functools.wraps(required)
    def supplied(x):
        return required(x, seed=None)

    def gets_one(fn):
        return bool(ndlu.minimize(fn, SQUARE, evaluations=1).f[0, 0])

    assert gets_one(required) and gets_one(passed_on)
    assert not any(
        map(
            gets_one,
            [
                supplied,
                functools.partial(required, seed=None),
                lambda x, seed=None: given(seed),
                lambda x, **more: given(more.get("seed")),
                lambda seed: given(None),
            ],
        )
    )


@pytest.mark.parametrize("search", ["auto", "nsga2"])
def test_threads_processes_batches_and_ask_and_tell_make_the_same_run(search):
    settings = NOISY | {"search": search, "population": 12, "noise": search == "nsga2" or None}
    threads = ndlu.minimize(noisy_bowls, SQUARE, **settings, workers=4)
    assert threads.noisy and threads.history()["seed"].is_unique
    with ProcessPoolExecutor(2) as pool:
        on_pool = {"executor": pool, **settings}
        assert_same_run(threads, ndlu.minimize(noisy_bowls, SQUARE, **on_pool, workers=4))
        assert_same_run(threads, ndlu.minimize(noisy_rows, SQUARE, **on_pool, workers=2, batch=2))
    assert_same_run(threads, ndlu.minimize(noisy_rows, SQUARE, **settings, batch=4))

    optimizer = ndlu.Optimizer(SQUARE, **settings, workers=4)
    while optimizer.stop_reason is None:
        jobs = pickle.loads(pickle.dumps(list(iter(optimizer.ask, None))))
        optimizer = pickle.loads(pickle.dumps(optimizer))
        for job in reversed(jobs):
            id, x = job
            optimizer.tell(id, noisy_bowls(x, job.seed))
    assert_same_run(threads, optimizer.result())


@pytest.mark.filterwarnings("ignore:no .*feasible")
@pytest.mark.parametrize("first", [3, 6, 40])
@pytest.mark.parametrize("workers", [1, 3])
def test_a_resume_is_exact(first, workers):
    settings = NOISY | {"workers": workers}
    ndlu.minimize(noisy_bowls, SQUARE, **settings | {"evaluations": first}, out="run")
    resumed = ndlu.resume("run", noisy_bowls, overrides={"stop.evaluations": 80})
    assert_same_run(resumed, ndlu.minimize(noisy_bowls, SQUARE, **settings))


def test_a_history_that_shows_noise_makes_the_next_run_noisy(bare):
    settings = NOISY | {"evaluations": 1, "search": "nsga2"}
    assert ndlu.minimize(noisy_bowls, SQUARE, **settings, initial=bare.history()).noisy


@pytest.mark.parametrize("out", [None, "run"])
@pytest.mark.parametrize(("fn", "more"), [(noisy_bowls, {}), (noisy_rows, {"batch": 3})])
def test_confirm_gives_the_means_of_fresh_evaluations(out, fn, more):
    result, calls = ndlu.minimize(fn, SQUARE, **NOISY, **more, out=out), []

    def counted(x, seed):
        calls.extend(np.atleast_1d(seed).tolist())
        return fn(x, seed)

    it, picked = result.confirm(counted), result.pick()
    draws = np.array([noisy_bowls(picked.x[0], seed) for seed in calls])
    assert (it.repeats, it.failed, it.x.tolist()) == (20, 0, picked.x[0].tolist())
    assert list(it.means.values()) == pytest.approx(draws.mean(axis=0))
    assert it.errors["f1"] == pytest.approx(draws[:, 0].std(ddof=1) / 20**0.5)
    assert (it.expected["f1"], it.expected_errors["f1"]) == (picked.f[0, 0], picked.f_error[0, 0])
    assert it.agrees and it.feasible and it.to_pandas()["agrees"].all()
    assert re.search(r"f1 = \S+ ± \S+; the run had \S+ ± ", repr(pickle.loads(pickle.dumps(it))))

    with ThreadPoolExecutor(1) as pool:
        assert result.confirm(counted, result.x[0], count=4, executor=pool).repeats == 4
    assert len({*calls, *result.history()["seed"]}) == 104
    if out:
        assert ndlu.load(out).history()["seed"].tolist()[80:] == calls


def test_an_optimizer_confirms_and_goes_on():
    optimizer = ndlu.Optimizer(SQUARE, **NOISY)
    optimizer.run(noisy_bowls, callback=lambda state: state.evaluations == 40)
    optimizer.ask()
    shifted = optimizer.confirm(lambda x, seed: np.add(noisy_bowls(x, seed), [9, 0, 9, 0]))
    assert (shifted.agrees, shifted.disagreeing, shifted.feasible) == (False, ["f1", "g1"], False)
    assert optimizer.evaluations == 60 and len(optimizer.run(noisy_bowls).history()) == 80


def test_an_exact_run_is_confirmed_once_and_warns_if_that_differs():
    result = ndlu.minimize(beam, variables=MIXED, evaluations=20)
    it = result.confirm(beam, result.x[0])
    assert it.agrees and it.repeats == 1 and list(beam(it.x)) == result.f[0].tolist()
    with pytest.warns(RuntimeWarning, match="exact, but f2 came out otherwise.*noise=True"):
        assert not result.confirm(lambda x: np.add(beam(x), [0, 1])).agrees


@pytest.mark.parametrize("out", [None, "run"])
def test_confirm_says_what_is_wrong(out):
    result = ndlu.minimize(noisy_bowls, SQUARE, **NOISY | {"evaluations": 30}, out=out)
    for arguments, text in [
        ({"count": 0}, "count must be"),
        ({"x": [9, 9]}, "x is not a valid point"),
        ({"x": result.population}, "x must be one design"),
    ]:
        with pytest.raises(ValueError, match=text):
            result.confirm(noisy_bowls, **arguments)
    with pytest.raises((TypeError, ValueError), match="fn"):
        result.confirm()
    with pytest.raises(ZeroDivisionError):
        result.confirm(lambda x: 1 / 0, count=2)
    with pytest.warns(RuntimeWarning, match="of 20 evaluations failed.*ZeroDivisionError"):
        result.confirm(lambda x, seed: noisy_bowls(x, seed // (seed % 2)))
    if out is None:
        with pytest.raises(ValueError, match="no run to go on with"):
            pickle.loads(pickle.dumps(result)).confirm(noisy_bowls)


def test_a_result_from_before_noise_was_found_keeps_its_history():
    early = ndlu.minimize(noisy_bowls, SQUARE, **NOISY | {"evaluations": 4}, out="run")
    history = early.history()
    assert len(history) == 4 and not early.noisy
    assert ndlu.resume("run", noisy_bowls, overrides={"stop.evaluations": 30}).noisy
    pd.testing.assert_frame_equal(early.history(), history)
