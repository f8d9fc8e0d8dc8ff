"""Finding out whether a study is noisy, from trials that have the same parameters.

The engine would repeat a design once for each optimizer, and a study makes many of those, in many
processes. So the one repeat is chosen here, and is marked in the storage.
"""

import math
import statistics
from collections.abc import Callable

from optuna import Study
from optuna.trial import FrozenTrial, TrialState

from ndlu import _native
from ndlu._optuna_claims import Params, all_trials, store

_MARK = "ndlu:repeat"
# As in the engine, the repeat comes after this many complete trials.
_FIRST = 5
# A repeat that fails shows nothing, and another takes its place, up to this many in all.
_MOST_REPEATS = 3
# A repeat that is still running after this many later trials have finished has lost its process.
_PATIENCE = 50


class Noise:
    """`verdict` is the user's, or else what the trials have shown; None while they have not."""

    def __init__(self, setting: bool | None) -> None:
        self.verdict, self._is_set = setting, setting is not None
        self._first_with: dict[str, FrozenTrial] = {}

    def learn(self, trial: FrozenTrial) -> None:
        """Takes a finished trial."""
        if self._is_set or self.verdict:
            return
        key = repr(sorted(trial.params.items()))
        if (first := self._first_with.get(key)) is not None and first.number != trial.number:
            ours, theirs = (_results(it, trial.state) for it in (trial, first))
            if shared := ours.keys() & theirs.keys():
                self.verdict = any(self._differ(it, ours[it], theirs[it]) for it in shared)
        elif trial.state == TrialState.COMPLETE:
            self._first_with[key] = trial

    def repeat_for(
        self, study: Study, trial: FrozenTrial, is_possible: Callable[[FrozenTrial], bool]
    ) -> Params | None:
        """The parameters of an earlier trial, if `trial` is to be the one repeat."""
        if self.verdict is not None or len(self._first_with) < _FIRST:
            return None
        earlier = sorted(filter(is_possible, self._first_with.values()), key=lambda it: it.values)
        if not earlier or not self._is_wanted(study, trial):
            return None
        # Of two trials that write their marks at one time, at least one sees the other's.
        store(study, trial, _MARK, True)
        if not self._is_wanted(study, trial):
            store(study, trial, _MARK, False)
            return None
        # A whole or an extreme value may be a count or a floor, and could come again by chance.
        earlier = [it for it in earlier if any(value % 1 for value in it.values)] or earlier
        return dict(earlier[len(earlier) // 2].params)

    def _differ(self, result: object, one: float, other: float) -> bool:
        """By more than rounding, which is judged by how much that result differs between trials."""
        if one == other or not (math.isfinite(one) and math.isfinite(other)):
            return False
        known = (_results(it, it.state).get(result, other) for it in self._first_with.values())
        gaps = [abs(it - other) for it in known if it != other and math.isfinite(it)]
        return not _native.is_rounding(one, other, statistics.median(gaps) if gaps else None)

    def _is_wanted(self, study: Study, trial: FrozenTrial) -> bool:
        trials = all_trials(study)
        repeats = [it for it in trials if is_repeat(it) and it.number != trial.number]
        for repeat in repeats:
            if repeat.state.is_finished():
                # It may have finished since the search last looked.
                self.learn(repeat)
            elif sum(it.state.is_finished() for it in trials[repeat.number :]) < _PATIENCE:
                return False
        return self.verdict is None and len(repeats) < _MOST_REPEATS


def is_repeat(trial: FrozenTrial) -> bool:
    return bool(trial.system_attrs.get(_MARK))


def _results(trial: FrozenTrial, state: TrialState) -> dict[object, float]:
    """What can be compared with a trial that has ended in `state`."""
    if state == TrialState.COMPLETE:
        return dict([*enumerate(trial.values), *trial.constraints.items()])
    steps = trial.intermediate_values if state == TrialState.PRUNED else {}
    return {("step", step): value for step, value in steps.items()}
