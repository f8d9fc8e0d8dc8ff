"""The search `auto` as a sampler for Optuna."""

import secrets
import threading
import zlib
from collections.abc import Callable, Sequence
from typing import Any

from ndlu._tables import optional

optional("optuna", "optuna", "ndlu.optuna")

from optuna import Study  # noqa: E402
from optuna.distributions import BaseDistribution  # noqa: E402
from optuna.samplers import BaseSampler, RandomSampler  # noqa: E402
from optuna.samplers._base import _process_constraints_after_trial  # noqa: E402
from optuna.trial import FrozenTrial, TrialState  # noqa: E402

from ndlu._optuna_search import Search, first_value  # noqa: E402

__all__ = ["Sampler"]


class Sampler(BaseSampler):
    """Chooses the trials of a study, with any number of objectives, by ndlu's search `auto`.

    >>> import optuna
    >>> study = optuna.create_study(sampler=Sampler(seed=1))
    >>> study.optimize(lambda trial: (trial.suggest_float("x", -10, 10) - 2) ** 2, n_trials=20)
    >>> abs(study.best_params["x"] - 2) < 0.1
    True

    It learns from every finished trial of the study, whichever sampler or process made it.

    Args:
        seed: With one job, the same seed gives the same trials. By default it is a random one.
        constraints_func: Gives a finished trial's constraints, each met if it is at most 0, as for
            Optuna's own samplers. Those of `trial.set_constraint` need no argument.
        model: False saves the model's time, where a trial takes less than that.
    """

    def __init__(
        self,
        *,
        seed: int | None = None,
        constraints_func: Callable[[FrozenTrial], Sequence[float]] | None = None,
        model: bool = True,
    ) -> None:
        if seed is not None and not hasattr(seed, "__index__"):
            raise TypeError(f"seed must be a whole number or None, not {seed!r}")
        if constraints_func is not None and not callable(constraints_func):
            raise TypeError(f"constraints_func must be a function, not {constraints_func!r}")
        if not isinstance(model, bool):
            raise TypeError(f"model must be True or False, not {model!r}")
        self._seed = secrets.randbits(32) if seed is None else int(seed)
        self._constraints_func, self._model = constraints_func, model
        self._searches: dict[str, Search] = {}
        self._lock = threading.Lock()

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        """Every parameter that a finished trial has."""
        with self._lock:
            search = self._searches.get(study.study_name)
            # A trial that has finished before belongs to another study of the same name.
            if search is None or trial.number in search.finished:
                search = self._searches[study.study_name] = Search(study.directions, self._model)
            search.learn(study.get_trials(deepcopy=False), self._seed_for(trial, ""))
            return search.distributions()

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        """The search's next point."""
        if not search_space:
            return {}
        with self._lock:
            params = self._searches[study.study_name].propose(trial.number)
        # Another thread may have widened the space meanwhile.
        return {name: value for name, value in params.items() if name in search_space}

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        """The middle of its range in a study's first trial, and otherwise a random value."""
        seed = self._seed_for(trial, param_name)
        if trial.number == 0:
            return first_value(param_distribution, seed)
        return RandomSampler(seed).sample_independent(study, trial, param_name, param_distribution)

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        """Stores the values of `constraints_func` with the trial, where Optuna looks for them."""
        if self._constraints_func is not None:
            _process_constraints_after_trial(self._constraints_func, study, trial, state)

    def _seed_for(self, trial: FrozenTrial, name: str) -> int:
        """No two trials have one number, so processes with the same seed still differ."""
        return zlib.crc32(repr((self._seed, trial.number, name)).encode())

    def __getstate__(self) -> dict[str, Any]:
        # The study has all that is needed to make the searches again.
        return {**vars(self), "_searches": {}, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())
