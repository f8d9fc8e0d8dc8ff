"""Only the trial that looks for noise repeats another, however a study is shared or restricted."""

import itertools
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import optuna
import pytest
from ndlu.optuna import Sampler
from optuna.samplers import PartialFixedSampler
from optuna.storages import InMemoryStorage, JournalStorage
from optuna.storages.journal import JournalFileBackend

optuna.logging.set_verbosity(optuna.logging.ERROR)
pytestmark = pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")


def corner(trial):
    """Its best points are on the bounds, where searches that know the same go together."""
    return sum(trial.suggest_float(name, 0, 1) for name in "xyz")


def grid(trial):
    return sum((trial.suggest_int(name, 0, 11) - 3) ** 2 for name in "xyz")


def distinct(study):
    return len({tuple(sorted(it.params.items())) for it in study.trials})


def sharing(count, seed=1, storage=None):
    """Studies with samplers of their own, as that many processes have."""
    stored = {"storage": storage or InMemoryStorage(), "study_name": "shared"}
    optuna.create_study(**stored)
    return [optuna.load_study(sampler=Sampler(seed=seed), **stored) for _ in range(count)]


@pytest.mark.parametrize("seed", [1, None])
@pytest.mark.parametrize("objective", [corner, grid])
def test_a_sampler_keeps_off_the_running_trials_of_others(objective, seed):
    studies = sharing(8, seed)
    for _ in range(10):
        running = [(study, trial := study.ask(), objective(trial)) for study in studies]
        for study, trial, value in running:
            study.tell(trial, value)
    assert distinct(studies[0]) == 79


def test_samplers_that_know_the_same_do_not_crowd_one_place():
    def bowls(trial):
        x = trial.suggest_float("x", -3, 5)
        return x**2, (x - 1) ** 2

    stored = {"storage": InMemoryStorage(), "study_name": "shared"}
    optuna.create_study(directions=["minimize"] * 2, **stored)
    studies = [optuna.load_study(sampler=Sampler(seed=1), **stored) for _ in range(6)]
    studies[0].optimize(bowls, n_trials=8)
    places = sorted(it.ask().suggest_float("x", -3, 5) for it in studies)
    assert min(high - low for low, high in itertools.pairwise(places)) > 0.01


def test_trials_that_are_chosen_before_either_has_all_its_values_differ():
    studies = sharing(8)
    studies[0].optimize(corner, n_trials=8)
    for _ in range(4):
        trials = [study.ask() for study in studies]
        values = [[it.suggest_float(name, 0, 1) for it in trials] for name in "xyz"]
        for study, trial, *own in zip(studies, trials, *values, strict=True):
            study.tell(trial, sum(own))
    assert distinct(studies[0]) == 39


def test_a_claim_that_is_made_while_ours_is_written_is_seen():
    class Slow(InMemoryStorage):
        meanwhile = None

        def set_trial_system_attr(self, *arguments):
            action, self.meanwhile = self.meanwhile, None
            if action:
                action()
            super().set_trial_system_attr(*arguments)

    def switch(trial):
        return trial.suggest_int("x", 0, 2)

    for seed in range(8):
        first, second = sharing(2, seed, storage := Slow())
        first.optimize(switch, n_trials=1)
        storage.meanwhile = lambda second=second: switch(second.ask())
        first.optimize(switch, n_trials=1)
        assert distinct(first) == 3


def work(path, barrier):
    storage = JournalStorage(JournalFileBackend(path))
    study = optuna.load_study(study_name="shared", storage=storage, sampler=Sampler(seed=1))
    barrier.wait(120)
    study.optimize(corner, n_trials=10)


def test_eight_processes_on_one_storage_make_trials_that_differ(tmp_path):
    path, context = str(tmp_path / "journal"), get_context("spawn")
    (study,) = sharing(1, storage=JournalStorage(JournalFileBackend(path)))
    with context.Manager() as manager, ProcessPoolExecutor(8, context) as pool:
        list(pool.map(work, [path] * 8, itertools.repeat(manager.Barrier(8))))
    assert distinct(study) == 79


@pytest.mark.parametrize("objective", [corner, grid])
def test_a_study_that_is_loaded_again_for_each_trial_repeats_only_one(objective):
    studies = sharing(30)
    for study in studies:
        study.optimize(objective, n_trials=1)
    assert distinct(studies[0]) == 29


@pytest.mark.parametrize("name", "xz")
@pytest.mark.parametrize("objective", [corner, grid])
def test_a_fixed_parameter_is_left_out_of_the_search(objective, name):
    study = optuna.create_study(sampler=PartialFixedSampler({name: 1}, Sampler(seed=1)))
    study.optimize(objective, n_trials=80)
    assert distinct(study) == 79 and {it.params[name] for it in study.trials} == {1}


def test_trials_with_another_value_of_a_fixed_parameter_do_not_mislead():
    def objective(trial):
        x, y = trial.suggest_float("x", 0, 10), trial.suggest_float("y", 0, 10)
        return (x - y) ** 2 + y

    study = optuna.create_study(sampler=Sampler(seed=1))
    study.optimize(objective, n_trials=30)
    study.sampler = PartialFixedSampler({"y": 8}, study.sampler)
    study.optimize(objective, n_trials=20)
    assert min(it.value for it in study.trials[30:]) < 8.01


def test_trials_that_are_enqueued_with_one_value_differ_in_the_others():
    study = optuna.create_study(sampler=Sampler(seed=1))
    for _ in range(40):
        study.enqueue_trial({"x": 1})
    study.optimize(corner, n_trials=40)
    assert distinct(study) == 39


def test_a_parameter_that_a_trial_does_not_use_does_not_make_it_new():
    def objective(trial):
        if trial.suggest_categorical("model", ["line", "tree"]) == "line":
            return 1 + trial.suggest_float("penalty", 0, 1)
        return (trial.suggest_int("depth", 1, 30) - 22) ** 2 / 100

    study = optuna.create_study(sampler=Sampler(seed=1))
    study.optimize(objective, n_trials=40)
    assert distinct(study) == 39


def test_old_values_are_tried_again_with_a_parameter_that_is_new():
    study = optuna.create_study(sampler=Sampler(seed=1))
    study.optimize(lambda it: 9 + it.suggest_int("x", 0, 3), n_trials=4)
    study.optimize(lambda it: it.suggest_int("x", 0, 3) + it.suggest_float("y", 0, 1), n_trials=25)
    assert study.best_params["x"] == 0 and "y" in study.best_params
