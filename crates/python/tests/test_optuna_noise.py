"""A study repeats one trial to find out about noise, and more only if there is some."""

import collections
import pickle

import numpy as np
import optuna
import pytest
from ndlu.optuna import Sampler, best_designs
from optuna.samplers import PartialFixedSampler, RandomSampler
from test_optuna import studied
from test_optuna_repeats import corner, distinct, sharing

pytestmark = pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")


def scatter(trial, size=0.3):
    return np.random.default_rng(trial.number).normal(0, size)


def bowl(trial):
    return sum((trial.suggest_float(name, -2, 2) - 1) ** 2 for name in "xy")


def noisy_grid(trial):
    return abs(trial.suggest_int("x", 0, 7) - 2) / 4 + scatter(trial)


def marked(study):
    return [it for it in study.trials if it.system_attrs.get("ndlu:repeat")]


@pytest.mark.parametrize("size", [0, 1e-15])
def test_an_exact_study_repeats_one_trial_though_its_optimizer_is_made_anew(size):
    def growing(trial):
        more = [trial.suggest_float(f"z{it}", 0, 1) for it in range(trial.number // 8)]
        return (bowl(trial) + sum(more)) * (1 + scatter(trial, size))

    study = studied(growing, 40)
    assert distinct(study) == 39 and [it.number for it in marked(study)] == [5]
    assert best_designs(study)[0].errors == [0]


def test_parallel_samplers_repeat_one_trial_between_them():
    studies = sharing(8)
    for _ in range(5):
        running = [(study, trial := study.ask(), corner(trial)) for study in studies]
        for study, trial, value in running:
            study.tell(trial, value)
    assert distinct(studies[0]) == 39


@pytest.mark.parametrize("noise", [True, False])
def test_a_setting_spares_that_repeat(noise):
    study = studied(bowl, 12, sampler=Sampler(seed=1, noise=noise))
    assert not marked(study) and (noise or distinct(study) == 12)


def test_a_repeat_keeps_to_a_fixed_parameter():
    study = optuna.create_study(sampler=PartialFixedSampler({"x": 1}, Sampler(seed=1)))
    study.optimize(corner, n_trials=20)
    assert distinct(study) == 19 and len(marked(study)) == 1


@pytest.mark.parametrize(("size", "is_reported", "repeats"), [(0, 1, 1), (1, 1, 1), (0, 0, 3)])
def test_a_pruned_repeat_is_judged_by_what_it_reported(size, is_reported, repeats):
    seen = set()

    def prunes_repeats(trial):
        value = bowl(trial) + scatter(trial, size)
        if is_reported:
            trial.report(value, 0)
        if tuple(trial.params.values()) in seen:
            raise optuna.TrialPruned
        seen.add(tuple(trial.params.values()))
        return value

    study = studied(prunes_repeats, 20)
    assert len(marked(study)) == repeats
    if is_reported:
        assert (best_designs(study)[0].errors[0] > 0) == (size > 0)


@pytest.mark.parametrize("samplers", [1, 4])
def test_a_noisy_study_repeats_its_good_points(samplers):
    studies = sharing(samplers)
    for _ in range(120 // samplers):
        running = [(study, trial := study.ask(), noisy_grid(trial)) for study in studies]
        for study, trial, value in running:
            study.tell(trial, value)
    counts = collections.Counter(it.params["x"] for it in studies[0].trials)
    assert counts[2] > 2 * counts[7]
    (best,) = best_designs(studies[0])
    assert best.params == {"x": 2} and len(best.trials) == counts[2]
    assert abs(best.values[0]) < 3 * best.errors[0] < -studies[0].best_value


def test_a_noisy_trial_is_no_answer_for_one_that_differs_in_an_unused_parameter():
    def objective(trial):
        if trial.suggest_categorical("model", ["line", "tree"]) == "line":
            return 1 + trial.suggest_float("penalty", 0, 1) + scatter(trial)
        return scatter(trial)

    study = studied(objective, 40)
    (best,) = best_designs(study)
    trees = [it for it in study.trials if it.params == {"model": "tree"}]
    assert best.params == {"model": "tree"} and best.trials == trees and len(trees) > 3


@pytest.mark.parametrize("sampler", [Sampler(seed=1), RandomSampler(1)])
def test_the_best_designs_are_estimates_that_meet_the_constraints(sampler):
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        trial.set_constraint("least", 0.3 - x + scatter(trial, 0.05))
        return x + scatter(trial), x

    study = studied(objective, 80, ["minimize", "maximize"], sampler=sampler)
    designs = best_designs(pickle.loads(pickle.dumps(study)))

    def flattery(found):
        return np.mean([it.params["x"] - it.values[0] for it in found])

    assert abs(flattery(designs)) < flattery(study.best_trials) / 2
    for it in designs:
        assert it.constraints["least"] + 2 * it.constraints_error["least"] <= 1e-12
        assert it.errors[0] > 0 and it.values[1] == pytest.approx(it.params["x"], abs=0.01)


def test_a_study_without_results_has_no_best_design():
    study = optuna.create_study()
    assert best_designs(study) == []
    study.optimize(lambda it: bowl(it) / 0, n_trials=2, catch=[ZeroDivisionError])
    assert best_designs(study) == []
