"""The sampler, in studies of the real Optuna."""

import importlib
import math
import pickle
import re
import sys
import time
from pathlib import Path

import ndlu
import optuna
import pytest
from ndlu.optuna import Sampler
from optuna.trial import TrialState

optuna.logging.set_verbosity(optuna.logging.ERROR)
BOTH = ["minimize", "maximize"]
# The front of `bowls` is the line from 0 to 1 in every coordinate.
BEST_VOLUME = 16 - 16 / 6


def bowls(trial):
    x = [trial.suggest_float(f"x {number}", -3, 5) for number in range(4)]
    return sum(it**2 for it in x), -sum((it - 1) ** 2 for it in x)


def studied(objective, trials, directions=("minimize",), seed=1, **settings):
    sampler = settings.pop("sampler", None) or Sampler(seed=seed)
    study = optuna.create_study(directions=directions, sampler=sampler)
    study.optimize(objective, n_trials=trials, **settings)
    return study


def gap(study):
    points = [(it.values[0], -it.values[1]) for it in study.best_trials]
    return 1 - ndlu.hypervolume(points, [4, 4]) / BEST_VOLUME


def points(trials):
    return [tuple(it.params.values()) for it in trials]


def test_it_finds_a_front_in_both_directions_and_repeats_by_its_seed():
    study = studied(bowls, 50, BOTH)
    assert gap(study) < 0.05 and len(set(points(study.trials))) == 49
    assert points(study.trials[:1]) == [(1, 1, 1, 1)]
    assert points(studied(bowls, 15, BOTH).trials) == points(study.trials[:15])
    assert points(studied(bowls, 15, BOTH, seed=2).trials) != points(study.trials[:15])


def test_it_searches_every_kind_of_parameter():
    def objective(trial):
        assert trial.suggest_float("fixed", 2, 2) == 2
        cell = trial.suggest_categorical("cell", [None, "gated", 3, 0.5])
        return (
            (math.log10(trial.suggest_float("rate", 1e-8, 1, log=True)) + 6) ** 2
            + 10 * (trial.suggest_float("dropout", 0, 0.9, step=0.1) - 0.7) ** 2
            + math.log2(trial.suggest_int("width", 1, 4096, log=True) / 8) ** 2
            + (trial.suggest_int("depth", -5, 10, step=3) - 7) ** 2 / 9
            + 3 * (cell is not None)
        )

    study = studied(objective, 80)
    best = study.best_params
    assert (best["cell"], best["dropout"], best["depth"], best["width"]) == (None, 0.7, 7, 8)
    assert best["rate"] == pytest.approx(1e-6, rel=0.3)
    assert {type(it.params["depth"]) for it in study.trials} == {int}


def test_it_takes_integers_beyond_the_engine_s_own():
    def objective(trial):
        plain, log = (trial.suggest_int(f"{it}", 1, 2**62, log=it) for it in (False, True))
        return abs(plain / 2**62 - 0.2) + abs(math.log2(log) / 62 - 0.7)

    assert studied(objective, 40).best_value < 0.02


@pytest.mark.parametrize("by_function", [False, True])
def test_it_keeps_to_constraints(by_function):
    def objective(trial):
        x, y = trial.suggest_float("x", 0, 4), trial.suggest_float("y", 0, 4)
        if not by_function:
            trial.set_constraint("product", 1 - x * y)
        return x + y

    def constraints(trial):
        return [1 - trial.params["x"] * trial.params["y"]]

    sampler = Sampler(seed=1, constraints_func=constraints if by_function else None)
    assert 2 <= studied(objective, 40, sampler=sampler).best_value < 2.02


@pytest.mark.parametrize("ending", ["raises", "pruned", "nan", "inf"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_it_avoids_where_trials_give_no_result(ending):
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        if x > 0.4 and ending in ("nan", "inf"):
            return float(ending)
        if x > 0.4:
            raise optuna.TrialPruned if ending == "pruned" else ArithmeticError
        return (x - 0.3) ** 2 + (trial.suggest_float("y", 0, 1) - 0.2) ** 2

    study = studied(objective, 50, catch=[ArithmeticError])
    assert study.best_value < 1e-3
    assert sum(it.params["x"] > 0.4 for it in study.trials[25:]) < 8


def test_it_works_with_a_pruner_that_hides_trials():
    def objective(trial):
        loss = (trial.suggest_float("x", -5, 9) - 1) ** 2
        for step in range(9):
            trial.report(loss + 1 / (1 + step), step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return loss

    pruner = optuna.pruners.HyperbandPruner(max_resource=9)
    study = optuna.create_study(sampler=Sampler(seed=1), pruner=pruner, study_name="bands")
    study.optimize(objective, n_trials=40)
    assert study.best_value < 0.01 and study.get_trials(states=[TrialState.PRUNED])


def test_parallel_jobs_get_different_points():
    def slow(trial):
        values = bowls(trial)
        time.sleep(0.002)
        return values

    study = studied(slow, 80, BOTH, n_jobs=4)
    assert len(set(points(study.trials))) == 79 and gap(study) < 0.1


def test_trials_may_be_told_in_any_order_or_never():
    study = optuna.create_study(directions=BOTH, sampler=Sampler(seed=1))
    for _ in range(15):
        asked = [(trial := study.ask(), bowls(trial)) for _ in range(5)]
        for trial, values in reversed(asked[1:]):
            study.tell(trial, values)
    assert len(set(points(study.trials))) == 74 and gap(study) < 0.1


def test_a_stored_study_of_another_sampler_is_loaded_again_and_learned_from():
    def objective(trial):
        return sum((trial.suggest_float(name, -5, 5) - 3) ** 2 for name in "xy")

    stored = {"storage": "sqlite:///study.db", "study_name": "bowl"}
    first = optuna.create_study(sampler=optuna.samplers.RandomSampler(1), **stored)
    first.optimize(objective, n_trials=20)
    before = first.best_value
    # Two processes with one seed take turns. Without the old trials, these would be a first design.
    studies = [optuna.load_study(sampler=Sampler(seed=1), **stored) for _ in range(2)]
    for turn in range(6):
        studies[turn % 2].optimize(objective, n_trials=1)
    assert first.best_value < before / 20 and len(set(points(first.trials))) == 25


def test_an_enqueued_trial_is_learned_from_even_if_it_fixes_only_some_parameters():
    def needle(trial):
        x, y = trial.suggest_float("x", 0, 100), trial.suggest_float("y", 0, 1)
        return min(abs(x - 13), 0.5) + (y - 0.8) ** 2 / 10

    study = studied(needle, 8)
    study.enqueue_trial({"x": 13.1})
    study.enqueue_trial({"x": 12.8, "y": 0.1})
    study.optimize(needle, n_trials=40)
    assert study.best_value < min(it.value for it in study.trials[:10]) < 0.5


def test_it_searches_parameters_that_only_some_trials_have():
    def objective(trial):
        if trial.suggest_categorical("model", ["line", "tree"]) == "line":
            return 1 + trial.suggest_float("penalty", 0, 1)
        return (trial.suggest_int("depth", 1, 30) - 22) ** 2 / 100

    assert studied(objective, 40).best_params == {"model": "tree", "depth": 22}


def test_it_follows_a_range_that_the_user_changes():
    study = studied(lambda it: (it.suggest_float("x", 0, 100) - 30) ** 2, 15)
    study.optimize(lambda it: (it.suggest_float("x", 200, 210) - 203) ** 2, n_trials=20)
    assert min(it.value for it in study.trials[15:]) < 1e-3


def test_a_range_may_depend_on_another_parameter():
    def objective(trial):
        high = trial.suggest_float("high", 1, 10)
        return (high - 7) ** 2 + (trial.suggest_float("low", 0, high) - 5) ** 2

    assert studied(objective, 50).best_value < 0.01


def test_it_tries_each_of_a_few_points_once_and_then_goes_on():
    study = studied(lambda it: it.suggest_int("a", 0, 2) + it.suggest_int("b", 0, 2), 12)
    assert len(set(points(study.trials[:10]))) == 9 and len(study.trials) == 12
    assert studied(lambda it: 1.0, 3).best_value == 1


def test_a_sampler_can_be_pickled_and_can_serve_another_study():
    study = pickle.loads(pickle.dumps(studied(bowls, 25, BOTH)))
    study.optimize(bowls, n_trials=25)
    assert gap(study) < 0.05
    for low in (0, 20):
        other = optuna.create_study(sampler=study.sampler, study_name="again")
        other.optimize(lambda it, low=low: it.suggest_float("x", low, low + 1), n_trials=15)
        assert other.best_value < low + 0.01


@pytest.mark.parametrize("name", ["seed", "constraints_func", "model", "noise"])
def test_a_bad_argument_is_named(name):
    with pytest.raises(TypeError, match=f"^{name} must be"):
        Sampler(**{name: "one"})


@pytest.mark.parametrize("constraints", [lambda trial: [math.nan], lambda trial: [float("?")]])
def test_a_trial_whose_constraints_are_unknown_is_not_feasible(constraints):
    study = optuna.create_study(directions=BOTH, sampler=Sampler(constraints_func=constraints))
    with pytest.raises(ValueError, match=r"NaN|convert"):
        study.optimize(bowls, n_trials=1)
    assert len(study.trials) == 1 and study.best_trials == []


def test_an_old_optuna_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(optuna, "__version__", "4.9.0")
    monkeypatch.delitem(sys.modules, "ndlu.optuna")
    with pytest.raises(ImportError, match=r"needs Optuna 5\.0 or later, and this is 4\.9\.0"):
        importlib.import_module("ndlu.optuna")


def test_nothing_private_is_imported_from_optuna():
    source = "".join(it.read_text("utf-8") for it in Path(ndlu.__file__).parent.glob("*.py"))
    imports = re.findall(r"^\s*(?:from|import) optuna\b.*", source, re.MULTILINE)
    assert imports and [it for it in imports if re.search(r"\b_", it)] == []
