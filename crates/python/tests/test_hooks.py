"""`progress`, `callback` and `repair`, and the warnings about a folder."""

import copy
import gc
import io
import logging
import pickle
import sys
import threading
import time
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ndlu
import nsga2
import numpy as np
import pytest
from models import MIXED, ROOT, SQUARE, assert_same, beam, bowls

PLACES = pytest.mark.parametrize("place", [{}, {"out": "run", "plots": False}], ids=["bare", "out"])


def onto_the_diagonal(x):
    return np.full(2, np.clip(x.mean(), -4, 4))


@PLACES
@pytest.mark.parametrize("more", [{}, {"workers": 3}, {"search": "auto", "model": False}])
def test_a_callback_sees_every_step_and_changes_nothing(place, more):
    seen = []
    settings = {"evaluations": 60, "population": 8, **more}
    result = nsga2.minimize(
        bowls, SQUARE, callback=lambda it: seen.append((it.evaluations, it.f)), **settings, **place
    )
    assert [count for count, _ in seen] == list(range(1, 61))
    assert_same(result, nsga2.minimize(bowls, SQUARE, **settings))
    np.testing.assert_array_equal(seen[-1][1], result.f)


@PLACES
def test_a_state_that_is_kept_is_the_result_of_a_shorter_run(place):
    states, copies, pickles = [], [], []
    nsga2.minimize(bowls, SQUARE, evaluations=40, population=8, callback=states.append, **place)

    def keep(state):
        copies.append(copy.copy(state))
        pickles.append(pickle.dumps(state))

    nsga2.minimize(bowls, SQUARE, evaluations=40, population=8, callback=keep)
    shorter = nsga2.minimize(bowls, SQUARE, evaluations=25, population=8)
    for state in (states[24], copies[24], pickle.loads(pickles[24])):
        assert type(state) is ndlu.Result and state.feasible and state.stop_reason is None
        assert_same(state, shorter)
        assert state.archive.to_pandas().equals(shorter.archive.to_pandas())
        assert state.history()["f1"].equals(shorter.history()["f1"])


def test_another_thread_can_read_a_state_that_the_callback_hands_over():
    sizes = []
    with ThreadPoolExecutor(1) as pool:

        def hand_over(state):
            sizes.append(pool.submit(lambda: len(state.population.f)))
            time.sleep(0.01)

        nsga2.minimize(bowls, SQUARE, evaluations=4, callback=hand_over)
    assert [it.result() for it in sizes] == [1, 2, 3, 4]


@PLACES
@pytest.mark.parametrize("answer", [True, np.True_])
def test_true_stops_the_run(place, answer):
    result = nsga2.minimize(
        bowls, SQUARE, callback=lambda it: it.evaluations == 7 and answer, **place
    )
    assert (result.evaluations, result.stop_reason) == (7, "interrupted")


def test_what_a_callback_happens_to_return_does_not_stop_the_run():
    log = io.StringIO()
    result = nsga2.minimize(bowls, SQUARE, evaluations=9, callback=lambda it: log.write("."))
    assert (result.stop_reason, log.getvalue()) == ("evaluations", "." * 9)


@pytest.mark.parametrize("error", [OSError("disk full"), KeyboardInterrupt()])
@pytest.mark.parametrize("workers", [1, 3])
def test_an_exception_in_a_callback_saves_the_run_and_is_raised(error, workers):
    calls, evaluated = [], []

    def watch(state):
        calls.append(state.evaluations)
        if state.evaluations == 20:
            raise error

    def counted(x):
        evaluated.append(x)
        return bowls(x)

    settings = {"evaluations": 50, "population": 8, "workers": workers}
    with pytest.raises(type(error)) as raised:
        nsga2.minimize(counted, SQUARE, callback=watch, out="run", plots=False, **settings)
    assert raised.value is error and calls == list(range(1, 21))
    assert ndlu.load("run").evaluations == len(evaluated)
    assert_same(ndlu.resume("run", counted), nsga2.minimize(bowls, SQUARE, **settings))
    assert len(evaluated) == 50


def test_an_optimizer_goes_on_after_its_callback_has_raised():
    optimizer = nsga2.Optimizer(SQUARE, evaluations=50, population=8)
    with pytest.raises(ZeroDivisionError):
        optimizer.run(bowls, callback=lambda it: 1 / (20 - it.evaluations))
    assert optimizer.evaluations == 20
    assert_same(optimizer.run(bowls), nsga2.minimize(bowls, SQUARE, evaluations=50, population=8))


def test_a_config_without_a_function_takes_the_hooks_too(capsys):
    result = ndlu.run(
        ROOT / "configs/zdt1.toml",
        overrides={"output.plots": False},
        callback=lambda it: it.evaluations == 300,
        repair=lambda x: x.round(1),
        progress=True,
    )
    np.testing.assert_array_equal(result.x, result.x.round(1))
    assert result.evaluations == 300 and capsys.readouterr().err.startswith("300/25,000 eval")


@PLACES
@pytest.mark.parametrize("search", ["nsga2", "auto"])
def test_only_repaired_points_are_evaluated_and_kept(place, search):
    result = ndlu.minimize(
        bowls,
        SQUARE,
        evaluations=40,
        population=8,
        search=search,
        repair=onto_the_diagonal,
        **place,
    )
    history = result.history()
    assert history["x1"].equals(history["x2"]) and history["x1"].nunique() > 20
    np.testing.assert_array_equal(result.f, [bowls(x) for x in result.x])


def test_a_repair_may_change_a_dict_in_place():
    def mend(x):
        x["metal"], x["hollow"] = "steel", x["ribs"] > 4
        x["route"].sort(reverse=True)

    history = nsga2.minimize(beam, variables=MIXED, evaluations=120, repair=mend).history()
    assert set(history["metal"]) == {"steel"} and history["hollow"].equals(history["ribs"] > 4)
    assert history["route"].tolist() == [[3, 2, 1, 0]] * 120


@PLACES
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"width": 9}, "width"),
        ({"ribs": 2.5}, "ribs"),
        ({"metal": "wood"}, "`metal` cannot be 'wood'"),
        ({"route": [0, 1]}, r"`route` cannot be \[0, 1\]"),
        ({"widht": 1}, "'widht' is no variable"),
    ],
)
def test_a_repair_that_leaves_a_bad_point_is_named(place, change, words):
    with pytest.raises(ValueError, match=f"repair left a point that is not valid: .*{words}"):
        nsga2.minimize(beam, variables=MIXED, repair=lambda x: x | change, **place)


@pytest.mark.parametrize("workers", [1, 3])
def test_an_exception_in_a_repair_saves_the_run_and_is_raised(workers):
    left, paid_for = iter(range(20)), []

    def counted(x):
        paid_for.append(x.tolist())
        return bowls(x)

    settings = {"evaluations": 50, "population": 8, "workers": workers, "plots": False}
    with pytest.raises(StopIteration):
        nsga2.minimize(counted, SQUARE, repair=lambda x: x + 0 * next(left), out="run", **settings)
    assert sorted(ndlu.load("run").history()[["x1", "x2"]].values.tolist()) == sorted(paid_for)
    # One late result can let several points be bred at once. Those before the fault never start.
    assert 20 - workers < len(paid_for) <= 20
    assert len(ndlu.resume("run", bowls, repair=lambda x: x).history()) == 50


def test_a_run_is_resumed_with_a_repair_if_and_only_if_it_had_one():
    settings = {"population": 8, "repair": onto_the_diagonal}
    nsga2.minimize(bowls, SQUARE, evaluations=20, out="run", plots=False, **settings)
    longer = {"stop.evaluations": 50}
    with pytest.raises(ValueError, match="started with a `repair` function"):
        ndlu.resume("run", bowls, overrides=longer)
    resumed = ndlu.resume("run", bowls, overrides=longer, repair=onto_the_diagonal)
    assert_same(resumed, nsga2.minimize(bowls, SQUARE, evaluations=50, **settings))
    assert_same(ndlu.load("run"), resumed)

    nsga2.minimize(bowls, SQUARE, evaluations=10, out="plain", plots=False)
    with pytest.raises(ValueError, match="started without `repair`"):
        ndlu.resume("plain", bowls, repair=onto_the_diagonal)


def test_a_pickled_optimizer_keeps_its_repair():
    settings = {"evaluations": 30, "population": 8, "repair": onto_the_diagonal}
    optimizer = nsga2.Optimizer(SQUARE, **settings)
    while job := optimizer.ask():
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell(job.id, bowls(job.x))
    assert_same(optimizer.result(), nsga2.minimize(bowls, SQUARE, **settings))
    with pytest.raises(ZeroDivisionError):
        nsga2.Optimizer(SQUARE, repair=lambda x: 1 / 0).ask()


@PLACES
def test_a_run_lets_go_of_its_hooks(place):
    class Hook:
        def __call__(self, _):
            pass

    hook = Hook()
    alive = weakref.ref(hook)
    nsga2.minimize(bowls, SQUARE, evaluations=5, callback=hook, repair=hook, **place)
    del hook
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize("name", ["progress", "callback", "repair"])
def test_a_hook_of_the_wrong_type_is_refused_before_a_folder_is_made(name):
    with pytest.raises(TypeError, match=f"^{name} must be"):
        nsga2.minimize(bowls, SQUARE, out="run", **{name: "yes"})
    assert not Path("run").exists()


@PLACES
def test_a_terminal_gets_a_bar_that_moves(place, monkeypatch):
    moved = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if " left" in text:
                moved.set()
            return super().write(text)

    def slow_until_seen(x):
        moved.wait(0.03)
        return bowls(x)

    monkeypatch.setattr(sys, "stderr", Terminal())
    nsga2.minimize(slow_until_seen, SQUARE, evaluations=1200, progress=True, **place)
    drawn = sys.stderr.getvalue().split("\r")
    assert moved.is_set() and drawn[1].startswith("[")
    assert drawn[-1].startswith(f"[{'#' * 20}] 1,200/1,200 evaluations in ")
    assert "".join(drawn).count("\n") == 1


def test_a_file_gets_a_plain_line_and_nothing_without_progress(capsys):
    nsga2.minimize(bowls, SQUARE, evaluations=200)
    assert capsys.readouterr() == ("", "")
    values = iter([(np.nan, 0), *[(0, 0)] * 199])
    with pytest.warns(RuntimeWarning):
        nsga2.minimize(lambda x: next(values), SQUARE, evaluations=200, progress=True)
    out, err = capsys.readouterr()
    assert not out and err.startswith("200/200 evaluations in ") and err.endswith(", 1 failed\n")


def test_a_resume_says_what_it_changed_and_mended(caplog):
    nsga2.minimize(bowls, SQUARE, evaluations=10, population=4, out="run", plots=False)
    with Path("run/evaluations.csv").open("a") as log:
        log.write("10,ok,0.")
    with caplog.at_level(logging.INFO), pytest.warns(UserWarning) as heard:
        ndlu.resume("run", bowls, overrides={"stop.evaluations": 20, "evaluation.max_failures": 7})
    assert [it.filename for it in heard] == [__file__]
    assert "dropping the unfinished last line" in str(heard[0].message)
    assert "evaluation.max_failures was 100 and is now 7" in caplog.text
    with pytest.warns(UserWarning, match="evaluation.workers was 1 and is now 2") as heard:
        ndlu.resume("run", bowls, overrides={"stop.evaluations": 30, "evaluation.workers": 2})
    assert [it.filename for it in heard] == [__file__]
    with warnings.catch_warnings(action="error"):
        result = ndlu.resume(
            "run", bowls, overrides={"stop.evaluations": 40, "evaluation.workers": 1}
        )
    assert result.evaluations == 40 and "workers was 2 and is now 1" in caplog.text
