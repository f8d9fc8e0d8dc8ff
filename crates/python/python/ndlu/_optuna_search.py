"""Keeping an optimizer in step with an Optuna study.

A study tells its parameters and constraints only through its trials. Whenever they change, a new
optimizer is made and is told every finished trial.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from optuna.distributions import BaseDistribution
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from ndlu import _native
from ndlu._config import from_arguments
from ndlu._optuna_axes import Axis, Parameter

# The study decides when to stop.
_UNLIMITED = 10**15


class Search:
    def __init__(self, directions: Sequence[StudyDirection], model: bool) -> None:
        self._goals = [direction.name.lower() for direction in directions]
        self._model = model
        self.finished: dict[int, FrozenTrial] = {}
        self._parameters: dict[str, Parameter] = {}
        self._axes: dict[str, Axis] = {}
        self._constraints: list[str] = []
        self._optimizer: _native.Optimizer | None = None
        # By the trial's number, the id and the point that the optimizer gave it.
        self._asked: dict[int, tuple[int, list[float]]] = {}

    def distributions(self) -> dict[str, BaseDistribution]:
        return {name: self._parameters[name].distribution for name in self._axes}

    def learn(self, trials: Iterable[FrozenTrial], seed: int) -> None:
        """Takes those that have finished since the last call. `seed` is for a new optimizer."""
        new = [it for it in trials if it.number not in self.finished and it.state.is_finished()]
        constraints = dict.fromkeys(self._constraints)
        for trial in new:
            self.finished[trial.number] = trial
            for name, distribution in trial.distributions.items():
                self._parameters.setdefault(name, Parameter(distribution)).add(distribution)
            constraints |= dict.fromkeys(trial.constraints)
        axes = {name: parameter.axis() for name, parameter in self._parameters.items()}
        axes = {name: axis for name, axis in axes.items() if not axis.is_single()}
        if axes != self._axes or list(constraints) != self._constraints:
            self._optimizer, self._axes, self._constraints = None, axes, list(constraints)
        if self._optimizer is None and axes:
            self._optimizer = _optimizer(
                axes.values(), self._goals, len(constraints), seed, self._model
            )
            self._asked, new = {}, list(self.finished.values())
            if 0 not in self.finished:
                # The first trial is still trying the search's first point.
                self.propose(0)
        for trial in new:
            self._tell(trial)

    def propose(self, number: int) -> dict[str, Any]:
        """The parameters for that trial; none once every point has been tried."""
        job = None if self._optimizer is None else self._optimizer.ask()
        if job is None:
            return {}
        point = list(job[1].values())
        self._asked[number] = (job[0], point)
        return {
            name: self._parameters[name].distribution.to_external_repr(axis.decode(value))
            for (name, axis), value in zip(self._axes.items(), point, strict=True)
        }

    def _tell(self, trial: FrozenTrial) -> None:
        if self._optimizer is None:
            return
        id, asked = self._asked.pop(trial.number, (None, None))
        results, point = self._results(trial), []
        for place, (name, axis) in enumerate(self._axes.items()):
            if name in trial.params:
                value = axis.encode(trial.distributions[name].to_internal_repr(trial.params[name]))
            elif results is not None:
                # It did not matter, so it has one fixed value, as an inactive variable does.
                value = axis.lowest()
            else:
                value = None if asked is None else asked[place]
            if value is not None:
                point.append(value)
        if len(point) == len(self._axes):
            self._optimizer.tell_at(id, point, results)
        elif asked is not None:
            self._optimizer.tell_at(id, asked, None)

    def _results(self, trial: FrozenTrial) -> list[float] | None:
        """None for a trial that failed, was pruned, or gave an infinite value."""
        if trial.state != TrialState.COMPLETE:
            return None
        # To Optuna, a constraint that a trial does not set is met.
        given = {name: it for name, it in trial.constraints.items() if it != -math.inf}
        results = [*trial.values, *(given.get(name, 0.0) for name in self._constraints)]
        return results if all(map(math.isfinite, results)) else None


def first_value(distribution: BaseDistribution, seed: int) -> Any:
    """The value that the search starts with, which it then knows not to try again."""
    axis = Axis.of(distribution)
    job = _optimizer([axis], ["minimize"], 0, seed, model=False).ask()
    assert job is not None
    return distribution.to_external_repr(axis.decode(*job[1].values()))


def _optimizer(
    axes: Iterable[Axis], goals: list[str], constraints: int, seed: int, model: bool
) -> _native.Optimizer:
    # Our own names, since Optuna's may be any text.
    settings = {
        "variables": [axis.variable(f"v{number}") for number, axis in enumerate(axes)],
        "constraints": constraints,
        "search": "auto",
        "model": model,
        "seed": seed,
        "evaluations": _UNLIMITED,
        "max_failures": _UNLIMITED,
    }
    objectives = [{"name": f"f{number}", "goal": goal} for number, goal in enumerate(goals)]
    return _native.Optimizer(from_arguments(None, objectives, settings, has_folder=False))
