"""Starting from what has been tried, in a file or in memory."""

import ndlu
import nsga2
import optuna
import pandas as pd
import pytest
from models import SQUARE, bowls

optuna.logging.set_verbosity(optuna.logging.ERROR)


def as_file(frame):
    frame.to_csv("start.csv", index=False)
    return "start.csv"


def as_frame(frame):
    return frame


@pytest.mark.parametrize("form", [as_file, as_frame])
@pytest.mark.parametrize("search", ["auto", "nsga2"])
def test_a_new_optimizer_each_day_repeats_no_point_that_failed_or_is_running(form, search):
    days, asked = [], []
    for day in range(12):
        initial = form(pd.concat(days)) if days else None
        optimizer = ndlu.Optimizer(SQUARE, search=search, initial=initial)
        job = optimizer.ask()
        asked.append(tuple(job.x))
        if day % 3 == 0:
            optimizer.tell_failure(job.id, 'it cracked, "badly"\nand burned')
        elif day % 3 == 2:
            optimizer.tell(job.id, bowls(job.x))
        running = pd.DataFrame([{"x1": job.x[0], "x2": job.x[1], "status": "RUNNING"}])
        days.append(running if day % 3 == 1 else optimizer.result().history())
    assert len(set(asked)) == 12


@pytest.mark.parametrize("form", [as_file, as_frame])
def test_the_trials_of_an_optuna_study_are_taken_whatever_their_state(form):
    study = optuna.create_study(directions=["minimize"] * 2)
    states = optuna.trial.TrialState
    for x1, state in enumerate([states.COMPLETE, states.FAIL, states.RUNNING, states.PRUNED]):
        study.enqueue_trial({"x1": x1})
        trial = study.ask()
        trial.suggest_int("x1", 0, 4)
        trial.set_user_attr("log", {"lines": [1, None]})
        if state != states.RUNNING:
            study.tell(trial, [5, 6] if state == states.COMPLETE else None, state)
    variables = [{"name": "x1", "kind": "integer", "min": 0, "max": 4}]
    optimizer = ndlu.Optimizer(
        variables=variables, search="auto", initial=form(study.trials_dataframe())
    )
    assert optimizer.result().f.tolist() == [[5, 6]]
    assert [job.x for job in iter(optimizer.ask, None)] == [{"x1": 4}]


@pytest.mark.parametrize("form", [as_file, as_frame])
def test_a_formula_is_computed_for_a_starting_row(form):
    stale = pd.DataFrame({"x1": [1], "x2": [2], "f1": [7], "sum": [0]})
    objectives = ["f1", {"name": "sum", "formula": "x1 + x2"}]
    assert nsga2.Optimizer(SQUARE, objectives, initial=form(stale)).result().f.tolist() == [[7, 3]]


@pytest.mark.parametrize("form", [as_file, as_frame])
def test_a_row_whose_results_are_missing_is_evaluated_first(form):
    frame = pd.DataFrame({"x1": [1, 3], "x2": [2, 4], "f1": [7, None], "f2": [8, None]})
    assert nsga2.Optimizer(SQUARE, initial=form(frame)).ask().x.tolist() == [3, 4]


def test_the_numbers_of_a_frame_s_columns_are_no_point():
    optimizer = nsga2.Optimizer(SQUARE, initial=pd.DataFrame([[3.5, 2.5]]))
    assert optimizer.ask().x.tolist() == [3.5, 2.5]


def test_results_that_only_later_dicts_have_are_not_dropped():
    with pytest.raises(TypeError, match="dicts with the same keys"):
        nsga2.Optimizer(SQUARE, initial=[{"x1": 1, "x2": 2}, {"x1": 0, "x2": 0, "f1": 1, "f2": 2}])


@pytest.mark.parametrize("form", [as_file, as_frame])
def test_a_row_with_one_result_or_past_a_bound_joins_no_front(form):
    frame = pd.DataFrame({"x1": [1, 3, 99], "x2": [2, 4, 0], "f1": [7, 0, 0], "f2": [8, None, 0]})
    assert ndlu.Optimizer(SQUARE, initial=form(frame)).result().f.tolist() == [[7, 8]]


def test_a_folder_and_a_frame_start_a_run_with_a_new_variable():
    calls = []

    def plate(x):
        calls.append((x["t"], x.get("taper", 1.0)))
        return {"mass": x["t"] * calls[-1][1], "sag": 1 / x["t"], "cost": x["t"] + 1}

    t, taper = {"name": "t", "min": 1, "max": 4}, {"name": "taper", "min": 0.5, "max": 2}
    short = {"evaluations": 8, "noise": False}
    first = {"variables": [t], "objectives": ["mass", "sag"], "records": ["cost"]}
    ndlu.minimize(plate, **first, **short, out="v1", plots=False)
    frame = pd.DataFrame({"t": [4.0], "cost": [5.0], "mass": [4.0], "sag": [0.001]})
    changed = {"variables": [taper, t], "objectives": ["cost", "mass", "sag"], **short}
    with pytest.raises(ValueError, match=r'assume=\{"taper": VALUE\}'):
        ndlu.minimize(plate, **changed, initial=["v1", frame])

    result = ndlu.minimize(plate, **changed, initial=["v1", frame], assume={"taper": 1})
    assert len(set(calls)) == len(calls) == 16
    assert len(result.population.f) == 17 and [5, 4, 0.001] in result.f.tolist()

    changed["variables"] = [taper | {"min": 1.5, "max": 1.5}, t]
    more = frame.assign(taper=1.5)
    with pytest.warns(
        UserWarning, match=r"(?s)8 more not used: `taper` is not 1.5.*of initial\[1\]"
    ):
        ndlu.minimize(plate, **changed, initial=["v1", more], assume={"taper": 1})
