"""Keeping an optimizer in step with an Optuna study.

A study tells its parameters and constraints only through its trials. Whenever they change, a new
optimizer is made and is told every finished trial.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from optuna import Study
from optuna.distributions import BaseDistribution
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from ndlu import _native, _optuna_claims
from ndlu._config import from_arguments
from ndlu._operators import Operators
from ndlu._optuna_axes import Axis, Parameter
from ndlu._optuna_claims import Params, agrees, values_of
from ndlu._optuna_noise import Noise, is_repeat
from ndlu._result import from_fields

# The study decides when to stop.
_UNLIMITED = 10**15
# How many new points are tried for one trial, beside one for each trial that is running.
_ATTEMPTS = 50

# The optimizer's id for a point, and the point.
_Job = tuple[int, list[float]]


class Design(NamedTuple):
    """One set of parameters, with what all the trials together say of it."""

    params: dict[str, Any]
    values: list[float]
    errors: list[float]
    constraints: dict[str, float]
    constraints_error: dict[str, float]
    trials: list[FrozenTrial]


class Search:
    def __init__(self, directions: Sequence[StudyDirection], model: bool, noise: Noise) -> None:
        self._goals = [direction.name.lower() for direction in directions]
        self._model, self._noise = model, noise
        self.finished: dict[int, FrozenTrial] = {}
        # The values of the parameters that a wrapping sampler, such as PartialFixedSampler, sets.
        self.fixed: Params = {}
        self._parameters: dict[str, Parameter] = {}
        self._constraints: dict[str, None] = {}
        self._trials: list[FrozenTrial] = []
        # By the number of a trial of ours, the parameters that were kept from the search.
        self._withheld: dict[int, set[str]] = {}
        # By the number of a trial that is being chosen, the parameters that the search could set.
        self._offered: dict[int, set[str]] = {}
        # For each set of parameters that a complete trial has had, the latest such trial's number.
        self._branches: dict[frozenset[str], int] = {}

        # What the optimizer was made for, and what it has been told.
        self._made_for: object = None
        self._axes: dict[str, Axis] = {}
        self._optimizer: _native.Optimizer | None = None
        self._untold: list[FrozenTrial] = []
        # The job of each running trial, by its number; and the jobs that no trial has taken.
        self._asked: dict[int, _Job] = {}
        self._spare: list[_Job] = []
        # For each point that has results, its trials; and the point of each of their jobs.
        self._trials_at: dict[tuple[float, ...], list[FrozenTrial]] = {}
        self._point_of: dict[int, tuple[float, ...]] = {}

    def learn(self, trials: list[FrozenTrial]) -> None:
        """Takes those that have finished since the last call."""
        self._trials = trials
        for trial in trials:
            if trial.number in self.finished or not trial.state.is_finished():
                continue
            self.finished[trial.number] = trial
            self._untold.append(trial)
            self._noise.learn(trial)
            for name, distribution in trial.distributions.items():
                parameter = self._parameters.setdefault(name, Parameter(distribution, trial.number))
                parameter.add(distribution)
            self._constraints |= dict.fromkeys(trial.constraints)
            if trial.state == TrialState.COMPLETE:
                self._branches[frozenset(trial.params)] = trial.number

    def space_for(self, number: int) -> dict[str, BaseDistribution]:
        """The parameters that the search can choose for that trial."""
        known = self._parameters.items()
        space = {name: it.distribution for name, it in known if not it.axis().is_single()}
        self._offered[number] = set(space)
        return space

    def choose(self, study: Study, trial: FrozenTrial, names: Iterable[str], seed: int) -> Params:
        """Values of `names`, now claimed for `trial`; none once every point has been tried.

        `seed` is for a new optimizer.
        """
        offered = self._offered.pop(trial.number, set())
        self._note_fixed_values(trial, offered.difference(names))
        axes = {name: self._parameters[name].axis() for name in names}

        def can_repeat(other: FrozenTrial) -> bool:
            return agrees(other, self.fixed | values_of(trial)) and all(
                _value(other, name, axes[name]) is not None for name in axes.keys() & other.params
            )

        if (repeated := self._noise.repeat_for(study, trial, can_repeat)) is not None:
            return {name: repeated[name] for name in axes if name in repeated}
        self._prepare(axes, seed)
        for other in self._trials:
            if other.state == TrialState.RUNNING and other.number not in self._asked:
                self._expect(other)
        chosen = _optuna_claims.claim(
            study, trial, self._candidates(), self._trials, self.fixed, bool(self._noise.verdict)
        )
        for job in self._spare if chosen is not None else []:
            if self._params(job) == chosen:
                self._spare.remove(job)
                self._asked[trial.number] = job
                break
        return chosen or {}

    def best_designs(self) -> list[Design]:
        """The feasible designs that no other dominates, by their estimates."""
        axes = {name: it.widest for name, it in self._parameters.items()}
        axes = {name: it for name, it in axes.items() if not it.is_single()}
        if not axes:
            return []
        self._prepare(axes, seed=1)
        assert self._optimizer is not None
        best = from_fields(self._optimizer.result()).archive
        assert best is not None
        values, count = np.hstack([best.f, best.constraints]), len(self._goals)
        errors = np.zeros_like(values) if best._estimates is None else best._estimates["errors"]

        def design(id: int, values: list[float], errors: list[float]) -> Design:
            trials = self._trials_at[self._point_of[id]]
            return Design(
                params=dict(trials[0].params),
                values=values[:count],
                errors=errors[:count],
                constraints=dict(zip(self._constraints, values[count:], strict=True)),
                constraints_error=dict(zip(self._constraints, errors[count:], strict=True)),
                trials=trials,
            )

        return list(map(design, best.id.tolist(), values.tolist(), errors.tolist()))

    def _note_fixed_values(self, trial: FrozenTrial, withheld: set[str]) -> None:
        """The wrapping sampler does not say them, so they are read from our latest trials."""
        if not withheld:
            self._withheld, self.fixed = {}, {}
            return
        self._withheld[trial.number] = withheld
        self.fixed = {
            name: other.params[name]
            for other in [*self._trials, trial]
            for name in self._withheld.get(other.number, ())
            if name in withheld and name in other.params
        }

    def _prepare(self, axes: dict[str, Axis], seed: int) -> None:
        """Brings the optimizer up to date, or makes a new one if the problem has changed."""
        is_noisy = bool(self._noise.verdict)
        problem = (axes, list(self._constraints), self.fixed, is_noisy)
        if problem != self._made_for:
            self._optimizer = _optimizer(
                axes.values(), self._goals, len(self._constraints), seed, self._model, is_noisy
            )
            self._made_for, self._axes = problem, axes
            self._asked, self._spare, self._untold = {}, [], list(self.finished.values())
            self._trials_at, self._point_of = {}, {}
        for trial in self._untold:
            self._tell(trial, self._asked.pop(trial.number, None))
        self._untold = []

    def _expect(self, trial: FrozenTrial) -> None:
        """Has the search take a running trial for one in flight, once it has all its values."""
        assert self._optimizer is not None
        point = [_value(trial, *it) for it in self._axes.items() if it[0] in trial.params]
        known = [it for it in point if it is not None]
        if len(known) == len(self._axes) and self._counts(trial):
            job = self._take_spare(known) or (self._optimizer.add_in_flight(known), known)
            self._asked[trial.number] = job

    def _take_spare(self, point: list[float]) -> _Job | None:
        places = (place for place, job in enumerate(self._spare) if job[1] == point)
        return next(map(self._spare.pop, places), None)

    def _counts(self, trial: FrozenTrial) -> bool:
        """Whether the search is to know of it. Without noise, the one repeat tells it nothing."""
        return agrees(trial, self.fixed) and (bool(self._noise.verdict) or not is_repeat(trial))

    def _candidates(self) -> Iterator[Params]:
        """Spare jobs go first: two trials that claim one point at a time may both give way."""
        assert self._optimizer is not None
        yield from map(self._params, self._spare)
        for _ in range(_ATTEMPTS + len(self._trials) - len(self.finished)):
            if (asked := self._optimizer.ask()) is None:
                return
            job = (asked[0], list(asked[1].values()))
            params = self._params(job)
            # Under noise, a twin's results are no answer: they would count as a second draw.
            if not self._noise.verdict and (twin := self._twin(params)):
                self._tell(twin, job)
            else:
                self._spare.append(job)
                yield params

    def _params(self, job: _Job) -> Params:
        return {
            name: self._parameters[name].distribution.to_external_repr(axis.decode(value))
            for (name, axis), value in zip(self._axes.items(), job[1], strict=True)
        }

    def _twin(self, params: Params) -> FrozenTrial | None:
        """A complete trial that differs from `params` only in parameters that it had no use for.

        One from before the objective had such a parameter does not show that.
        """
        branches = {
            names
            for names, latest in self._branches.items()
            if (unused := params.keys() - names)
            and all(self._parameters[name].first_trial < latest for name in unused)
        }
        values = params | self.fixed
        for trial in self.finished.values() if branches else []:
            is_of_branch = (
                trial.state == TrialState.COMPLETE and frozenset(trial.params) in branches
            )
            if is_of_branch and agrees(trial, values):
                return trial
        return None

    def _tell(self, trial: FrozenTrial, job: _Job | None) -> None:
        assert self._optimizer is not None
        results, point = self._results(trial), []
        for place, (name, axis) in enumerate(self._axes.items()):
            if name in trial.params:
                value = _value(trial, name, axis)
            elif results is not None:
                # It did not matter, so it has one fixed value, as an inactive variable does.
                value = axis.lowest()
            else:
                value = None if job is None else job[1][place]
            if value is not None:
                point.append(value)
        if len(point) == len(self._axes) and self._counts(trial):
            job = job or self._take_spare(point)
            job_id = self._optimizer.add_in_flight(point) if job is None else job[0]
            self._optimizer.tell_values(job_id, point, results)
            if results is not None:
                self._point_of[job_id] = tuple(point)
                self._trials_at.setdefault(tuple(point), []).append(trial)
        elif job is not None:
            self._optimizer.tell_values(*job, None)

    def _results(self, trial: FrozenTrial) -> list[float] | None:
        """None for a trial that failed, was pruned, or gave an infinite value."""
        if trial.state != TrialState.COMPLETE:
            return None
        # To Optuna, a constraint that a trial does not set is met.
        given = {name: it for name, it in trial.constraints.items() if it != -math.inf}
        results = [*trial.values, *(given.get(name, 0.0) for name in self._constraints)]
        return results if all(map(math.isfinite, results)) else None


def _value(trial: FrozenTrial, name: str, axis: Axis) -> float | None:
    """As the optimizer sees it; None if it is out of range."""
    return axis.encode(trial.distributions[name].to_internal_repr(trial.params[name]))


def first_value(distribution: BaseDistribution, seed: int) -> Any:
    """The value that the search starts with, which it then knows not to try again."""
    axis = Axis.of(distribution)
    job = _optimizer([axis], ["minimize"], 0, seed, model=False, noise=False).ask()
    assert job is not None
    return distribution.to_external_repr(axis.decode(*job[1].values()))


def _optimizer(
    axes: Iterable[Axis], goals: list[str], constraints: int, seed: int, model: bool, noise: bool
) -> _native.Optimizer:
    # Our own names, since Optuna's may be any text.
    settings = {
        "variables": [axis.variable(f"v{number}") for number, axis in enumerate(axes)],
        "constraints": constraints,
        "search": "auto",
        "model": model,
        "noise": noise,
        "seed": seed,
        "evaluations": _UNLIMITED,
        "max_failures": _UNLIMITED,
    }
    objectives = [{"name": f"f{number}", "goal": goal} for number, goal in enumerate(goals)]
    config = from_arguments(None, objectives, settings, has_folder=False)
    return _native.Optimizer(config, Operators())
