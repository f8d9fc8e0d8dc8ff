"""Sweeps from dicts of problems and settings."""

import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import ndlu
import numpy as np
import pandas as pd
import pytest
from models import ROOT, SQUARE, bowls
from ndlu._fingerprint import checksums

BOWLS = {"function": bowls, "bounds": SQUARE}
PLAIN = {"search": "nsga2", "population": 10}


def sweep(problems, settings, **keywords):
    keywords = {"seeds": 2, "evaluations": 60, "overrides": {"output.plots": False}} | keywords
    folder = ndlu.sweep(problems=problems, settings=settings, out="study", **keywords)
    return pd.read_csv(folder / "runs.csv")


def table(run, name):
    return pd.read_csv(Path("study", run.folder, name))


def jump(parents, rng, bounds):
    return rng.uniform(*bounds.T)


def sample(problem, budget, seed):
    points = np.random.default_rng(seed).uniform(*problem.bounds.T, (budget, len(problem.bounds)))
    return problem(points)


def test_each_run_is_that_of_minimize_on_any_executor():
    problems = {"a": BOWLS, "b": {"function": np.square, "bounds": SQUARE}, "ZDT": "zdt1"}
    settings = {"Ours": {"variation": jump, "population": 10}, "Plain": PLAIN, "Rival": sample}
    runs = sweep(problems, settings)
    assert len(runs) == 18 and (runs.status == "ok").all() and (runs.evaluations == 60).all()
    for run in runs.query("problem_label != 'ZDT' and setting_label != 'Rival'").itertuples():
        function, setting = problems[run.problem_label]["function"], settings[run.setting_label]
        alone = ndlu.minimize(function, SQUARE, evaluations=60, seed=run.seed, **setting)
        assert np.array_equal(table(run, "front.csv")[["f1", "f2"]], alone.f)
    with ProcessPoolExecutor(2) as pool:
        sent = sweep(problems, settings, executor=pool, force=True)
    assert sent.drop(columns="seconds").equals(runs.drop(columns="seconds"))


def test_a_function_that_finds_our_front_gets_our_scores():
    def ours(problem, budget, seed):
        optimizer = ndlu.Optimizer(problem.bounds, seed=seed, **PLAIN)
        while job := optimizer.ask():
            optimizer.tell(job.id, problem(job.x))
            yield optimizer.result().f

    front = np.linspace(0, 1, 20)
    known = BOWLS | {"true_front": np.c_[front**2, (1 - front) ** 2]}
    runs = sweep({"own": BOWLS, "known": known, "ZDT4": "zdt4"}, {"a": PLAIN, "b": ours})
    first, second = (it for _, it in runs.groupby("setting_label"))
    scores = ["evaluations", "front_size", "hypervolume", "igd_plus"]
    np.testing.assert_array_equal(first[scores], second[scores])
    assert first.igd_plus.notna().sum() == 4
    curves = [
        table(it.iloc[-1], "progress.csv").drop(columns="front_size") for it in (first, second)
    ]
    assert len(curves[0]) == 60 and curves[0].equals(curves[1])


def test_goals_and_limits_come_in_the_standard_form_and_are_written_as_given():
    def one_point(problem, budget, seed):
        assert (problem.name, problem.objectives, problem.constraints) == ("p", 2, 2)
        assert problem([1, 2]).tolist() == [1, -2, -1, 0.5]
        assert problem({"x1": 3, "x2": 4}).tolist() == [3, -4, -1, -1.5]
        return [[1, 2], [3, 4]]

    problem = {"function": lambda x: [*x, *x], "bounds": SQUARE}
    problem["objectives"] = ["cost", {"name": "gain", "goal": "maximize"}]
    problem["constraints"] = [{"name": "g", "min": 0, "max": 4}, {"name": "h", "min": 2.5}]
    run = sweep({"p": problem}, {"one": one_point}).iloc[0]
    assert (run.evaluations, run.stop_reason, run.feasible) == (2, "returned", True)
    assert table(run, "front.csv")[["cost", "gain"]].values.tolist() == [[3, 4]]


@pytest.mark.parametrize("gives_points", [False, True])
def test_a_last_generation_may_overshoot_and_gains_nothing(gives_points):
    calls = []

    def downhill(problem, budget, seed):
        points = np.c_[np.linspace(5, 1, 75), np.zeros(75)]
        objectives = np.concatenate([problem(it) for it in np.split(points, 3)])
        return points if gives_points else objectives

    counted = {"function": lambda x: calls.append(x) or bowls(x), "bounds": SQUARE}
    run = sweep({"p": counted}, {"down": downhill}, seeds=1).iloc[0]
    assert len(calls) == run.evaluations == 60
    assert table(run, "front.csv").x1.tolist() == [np.linspace(5, 1, 75)[59]]


def endless(problem, budget, seed):
    while True:
        sample(problem, 5000, seed)


@pytest.mark.parametrize(
    ("function", "setting", "text"),
    [
        (bowls, lambda *it: [*sample(*it), [0, 0]], r"never evaluated 1 of the 61 rows"),
        (bowls, lambda *it: sample(*it) * 0.999, "never evaluated 60 of"),
        (bowls, lambda *it: print(sample(*it)), "it gave None"),
        (bowls, lambda *it: object(), "it gave a object"),
        (bowls, lambda *it: [], "its front has no design"),
        (bowls, lambda problem, *_: problem([9, 0]), "x is not a valid point.*x1"),
        (bowls, endless, "does not stop at its budget of 60"),
        (lambda x: 1 / 0, sample, "60 evaluations failed in a row.*ZeroDivisionError"),
        (bowls, {"variation": lambda *_: 1 / 0, "population": 5}, "ZeroDivisionError"),
    ],
)
def test_a_setting_at_fault_fails_its_own_runs_only(function, setting, text):
    with pytest.raises(ndlu.RunError, match=f"runs failed; the first one: .*{text}"):
        sweep({"p": {"function": function, "bounds": SQUARE}}, {"bad": setting, "ok": PLAIN})
    runs = pd.read_csv("study/runs.csv")
    assert runs.error[:2].str.contains(text).all()
    assert function is not bowls or runs.status.tolist() == ["failed"] * 2 + ["ok"] * 2


def test_failed_evaluations_count_and_join_no_front():
    half = {"function": lambda x: bowls(x) if x[0] > 0 else [np.nan, 0], "bounds": SQUARE}
    run = sweep({"p": half}, {"rival": sample}).iloc[0]
    assert run.evaluations == 60 and 15 < run.failed < 45
    assert (table(run, "front.csv").x1 > 0).all()


def test_another_call_runs_only_what_is_new():
    calls = []
    problems = {"p": {"function": lambda x: calls.append(0) or bowls(x), "bounds": SQUARE}}
    sweep(problems, {"Plain": PLAIN})
    settings = {"Rival": sample, "Plain": PLAIN}
    sweep(problems, settings, seeds=3)
    assert len(calls) == 6 * 60
    grown = sweep(problems | {"ZDT1": "zdt1"}, settings, seeds=3, evaluations=70)
    assert len(calls) == 6 * 60 + 3 * 10 + 3 * 70
    fresh = sweep(problems | {"ZDT1": "zdt1"}, settings, seeds=3, evaluations=70, force=True)
    assert grown.hypervolume.equals(fresh.hypervolume)


def test_a_changed_function_is_refused_unless_renamed_or_accepted():
    def shifted(x, by):
        return bowls(x - by)

    one, other = ({"function": partial(shifted, by=it), "bounds": SQUARE} for it in (1, 2))
    sweep({"p": one}, {"a": sample})
    with pytest.raises(ValueError, match=r"`function.by` has changed .* the problem 'p' another"):
        sweep({"p": other}, {"a": sample})
    with pytest.raises(ValueError, match="the setting 'a' another name"):
        sweep({"p": one}, {"a": lambda *it: sample(*it)[:9]})
    assert len(sweep({"p": one, "q": other}, {"a": sample})) == 4
    sweep({"p": other, "q": other}, {"a": sample}, accept_changes=True)
    sweep({"p": other, "q": other}, {"a": sample})


def test_a_mended_operator_starts_its_failed_runs_anew():
    with pytest.raises(ndlu.RunError):
        sweep({"p": BOWLS}, {"a": {"variation": lambda *_: 1 / 0, "population": 5}})
    with pytest.warns(UserWarning, match="start anew"):
        runs = sweep({"p": BOWLS}, {"a": {"variation": jump, "population": 5}})
    assert (runs.status == "ok").all()


def test_only_python_goes_on_with_its_functions(command):
    run = sweep(["zdt1"], {"a": {"variation": jump}, "b": sample}).iloc[-1]
    assert "4 of 4 done" in command("report", "study")
    with pytest.raises(ValueError, match="it was given in Python"):
        ndlu.sweep("study", seeds=3)
    with pytest.raises(ValueError, match="has only its tables"):
        ndlu.load(Path("study", run.folder))


SOURCE = """
import numpy as np
SCALE, TABLE, OPTIONS = 2, np.arange(3), {"power": 2}
def inner(x, shift=0): return np.sum(x, axis=0) + shift
class Model:
    def __init__(self): self.gain = 5
    def __call__(self, x): return self.gain * min(x)
model = Model()
def f(x):
    '''One.'''
    return inner(x) * SCALE, [TABLE[i] ** OPTIONS["power"] for i in (0, 1)], model(x)
"""


@pytest.mark.parametrize(
    ("old", "new", "is_change"),
    [
        ("'''One.'''", "'''Two.'''\n    # A remark.\n", False),
        ("model = ", "UNUSED = 1\nmodel = ", False),
        ("= 2,", "= 3,", True),
        ("arange(3)", "ones(3)", True),
        ('"power": 2', '"power": 3', True),
        ("shift=0", "shift=1", True),
        ("axis=", "initial=", True),
        ("np.sum", "np.prod", True),
        ("gain = 5", "gain = 6", True),
        ("min(x)", "max(x)", True),
        ("(0, 1)", "(0, 2)", True),
    ],
)
def test_checksums_follow_what_a_function_reaches(old, new, is_change):
    def of(source):
        exec(source, names := {"__name__": "__main__"})
        return checksums({"f": names["f"]})

    assert (of(SOURCE) != of(SOURCE.replace(old, new))) == is_change


@pytest.mark.parametrize(
    ("problems", "settings", "text"),
    [
        ({"p": bowls}, {"a": {}}, r"in problems\['p'\]: a problem is the name"),
        ({"p": {"function": bowls}}, {"a": {}}, "give either bounds"),
        ({"p": BOWLS | {"bound": 1}}, {"a": {}}, "unexpected keyword argument 'bound'"),
        (["zdt9"], {"a": {}}, "zdt9"),
        (["zdt1"], {"a": {"pop_size": 5}}, r"in settings\['a'\]: .*did you mean 'population'"),
        (["zdt1"], {"a": {"population": 1}}, '(?s)population must be.*variant "a"'),
        (["zdt1"], {"a": {"bounds": SQUARE}}, "bounds belongs in a problem"),
        (["zdt1"], {"a": bowls}, r"function of \(problem, budget, seed\), not of \(x\)"),
        (["zdt1"], {}, "settings must be a dict"),
        ({"p": BOWLS | {"scenarios": ["a", "b"]}}, {"a": sample}, "cannot take scenarios"),
        ({"p": BOWLS | {"seconds": 5}}, {"a": sample}, "its only stop rule"),
    ],
)
def test_a_mistake_is_named_before_there_is_a_folder(problems, settings, text):
    with pytest.raises((TypeError, ValueError), match=text):
        sweep(problems, settings)
    assert not Path("study").exists()


def test_the_shipped_script_makes_a_section():
    script = ROOT / "configs/study.py"
    assert len(script.read_text().splitlines()) < 40
    subprocess.run([sys.executable, script, "2", "250"], check=True, timeout=300)
    runs = pd.read_csv("results/study/runs.csv")
    assert len(runs) == 40 and (runs.evaluations == 250).all() and runs.igd_plus.notna().all()
    assert "MOEA/D" in Path("results/study/paper.tex").read_text()
    # Another process finds the same functions, and nothing to do.
    subprocess.run([sys.executable, script, "2", "250"], check=True, timeout=300)
    assert pd.read_csv("results/study/runs.csv").equals(runs)
