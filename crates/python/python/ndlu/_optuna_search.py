"""Keeping an optimizer in step with an Optuna study.

A study tells its parameters and constraints only through its trials. Whenever they change, a new
optimizer is made and is told every finished trial.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from optuna.distributions import BaseDistribution
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from ndlu import _native
from ndlu._config import from_arguments
from ndlu._optuna_axes import Axis, Parameter
from ndlu._optuna_claims import Params, agrees

# The study decides when to stop.
_UNLIMITED = 10**15
# How many new points are tried for one trial, beside one for each trial that is running.
_ATTEMPTS = 50

# The optimizer's id for a point, and the point.
_Job = tuple[int, list[float]]
# `_optuna_claims.claim`, for one study and trial.
Claim = Callable[[Iterable[Params], list[FrozenTrial], Params], Params | None]


class Search:
    def __init__(self, directions: Sequence[StudyDirection], model: bool) -> None:
        self._goals = [direction.name.lower() for direction in directions]
        self._model = model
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

    def learn(self, trials: list[FrozenTrial]) -> None:
        """Takes those that have finished since the last call."""
        self._trials = trials
        for trial in trials:
            if trial.number in self.finished or not trial.state.is_finished():
                continue
            self.finished[trial.number] = trial
            self._untold.append(trial)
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

    def choose(self, trial: FrozenTrial, names: Iterable[str], seed: int, claim: Claim) -> Params:
        """Values of `names` that `claim` accepts; none once every point has been tried.

        `seed` is for a new optimizer.
        """
        offered = self._offered.pop(trial.number, set())
        self._note_fixed_values(trial, offered.difference(names))
        self._prepare({name: self._parameters[name].axis() for name in names}, seed)
        for other in self._trials:
            if other.state == TrialState.RUNNING and other.number not in self._asked:
                self._expect(other)
        chosen = claim(self._candidates(), self._trials, self.fixed)
        for job in self._spare if chosen is not None else []:
            if self._params(job) == chosen:
                self._spare.remove(job)
                self._asked[trial.number] = job
                break
        return chosen or {}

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
        problem = (axes, list(self._constraints), self.fixed)
        if problem != self._made_for:
            self._optimizer = _optimizer(
                axes.values(), self._goals, len(self._constraints), seed, self._model
            )
            self._made_for, self._axes = problem, axes
            self._asked, self._spare, self._untold = {}, [], list(self.finished.values())
        for trial in self._untold:
            self._tell(trial, self._asked.pop(trial.number, None))
        self._untold = []

    def _expect(self, trial: FrozenTrial) -> None:
        """Has the search take a running trial for one in flight, once it has all its values."""
        assert self._optimizer is not None
        point = [self._value(trial, name) for name in self._axes if name in trial.params]
        known = [it for it in point if it is not None]
        if len(known) == len(self._axes) and agrees(trial, self.fixed):
            job = self._take_spare(known) or (self._optimizer.add_in_flight(known), known)
            self._asked[trial.number] = job

    def _take_spare(self, point: list[float]) -> _Job | None:
        places = (place for place, job in enumerate(self._spare) if job[1] == point)
        return next(map(self._spare.pop, places), None)

    def _value(self, trial: FrozenTrial, name: str) -> float | None:
        """As the optimizer sees it; None if it is out of range."""
        return self._axes[name].encode(
            trial.distributions[name].to_internal_repr(trial.params[name])
        )

    def _candidates(self) -> Iterator[Params]:
        """Spare jobs go first: two trials that claim one point at a time may both give way."""
        assert self._optimizer is not None
        yield from map(self._params, self._spare)
        for _ in range(_ATTEMPTS + len(self._trials) - len(self.finished)):
            if (asked := self._optimizer.ask()) is None:
                return
            job = (asked[0], list(asked[1].values()))
            params = self._params(job)
            if twin := self._twin(params):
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
                value = self._value(trial, name)
            elif results is not None:
                # It did not matter, so it has one fixed value, as an inactive variable does.
                value = axis.lowest()
            else:
                value = None if job is None else job[1][place]
            if value is not None:
                point.append(value)
        if len(point) == len(self._axes) and agrees(trial, self.fixed):
            job = job or self._take_spare(point)
            job_id = self._optimizer.add_in_flight(point) if job is None else job[0]
            self._optimizer.tell_values(job_id, point, results)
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
