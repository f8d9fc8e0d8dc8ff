"""Keeping the trials of a study distinct, whichever threads and processes choose them.

A trial writes a claim to its values in the storage, and then looks at the other trials again. Of
two that claim the same values at one time, at least one sees the other, and chooses anew.

Optuna has no public way from a study to its storage. This module alone knows the way that Optuna's
own samplers take.
"""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

from optuna import Study
from optuna.trial import FrozenTrial, TrialState

Params = dict[str, Any]


def all_trials(study: Study) -> list[FrozenTrial]:
    """With those that a pruner hides from `study.get_trials`."""
    return study._storage.get_all_trials(study._study_id, deepcopy=False)


def store(study: Study, trial: FrozenTrial, key: str, value: Any) -> None:
    study._storage.set_trial_system_attr(trial._trial_id, key, value)


def values_of(trial: FrozenTrial) -> Params:
    """Those that it has been given, and those that it was enqueued with."""
    enqueued = trial.system_attrs.get("fixed_params")
    return {**enqueued, **trial.params} if enqueued else trial.params


def agrees(trial: FrozenTrial, fixed: Mapping[str, Any]) -> bool:
    """Whether it has no other value for any of those parameters."""
    return all(trial.params.get(name, value) == value for name, value in fixed.items())


def claim(
    study: Study,
    trial: FrozenTrial,
    candidates: Iterable[Params],
    trials: list[FrozenTrial],
    fixed: Mapping[str, Any],
    may_repeat: bool = False,
) -> Params | None:
    """The first of `candidates` that no other trial has, now claimed for `trial`.

    `trials` are the study's, as last read. Those that differ in `fixed` are no rivals.
    With `may_repeat`, the values of a complete trial are free to all.
    """

    def is_taken(params: Params, key: str, digest: str) -> bool:
        for other in trials:
            has_them = params.items() <= values_of(other).items() or (
                other.state == TrialState.RUNNING and other.system_attrs.get(key) == digest
            )
            if has_them and other.number != trial.number and agrees(other, fixed):
                return True
        return False

    for candidate in candidates:
        params = candidate | values_of(trial)
        complete = (it for it in trials if it.state == TrialState.COMPLETE)
        if may_repeat and any(params.items() <= it.params.items() for it in complete):
            return candidate
        # A trial whose values are drawn one at a time keeps its claim to each first few.
        key = f"ndlu:claim:{len(params)}"
        # Some storages limit the length of an attribute.
        digest = hashlib.sha256(repr(sorted(params.items())).encode()).hexdigest()[:32]
        if not is_taken(params, key, digest):
            store(study, trial, key, digest)
            trials = all_trials(study)
            if not is_taken(params, key, digest):
                return candidate
    return None
