"""The `Result` that a callback gets.

Copying the archive at every step would make a run's time grow with the square of its length. So
each part is copied when it is first read, or when the callback returns and has kept the result.
"""

import threading
import weakref
from collections.abc import Callable
from dataclasses import fields
from typing import Any, SupportsIndex

from ndlu import _native
from ndlu._members import CONTEXT, Members, fill
from ndlu._result import NESTED, Result, front_fields, nested, with_history

_OF_THE_FRONT = {"feasible", "_problem", "_inactive", "_estimates", "_scenarios", "_tolerances"}
_OF_THE_FRONT |= {it.name for it in fields(Members)}
# Another thread waits this long for the callback to return.
_PATIENCE_SECONDS = 10.0
_completed = threading.Condition()


def state_so_far(figures: dict[str, Any], callback: Callable[[Result], object]) -> object:
    """What `callback` gives for the run that the engine is showing to this thread."""
    state = object.__new__(_Live)
    fill(state, with_history(figures) | {"_run": None, "_thread": threading.get_ident()})
    kept = weakref.ref(state)
    try:
        return callback(state)
    finally:
        del state
        if (still_used := kept()) is not None:
            _complete(still_used)


class _Live(Result):
    def __getattr__(self, name: str) -> Any:
        if name not in _OF_THE_FRONT and name not in NESTED:
            raise AttributeError(f"'Result' object has no attribute {name!r}")
        _fetch(self, "f" if name in CONTEXT else name)
        return object.__getattribute__(self, name)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        _fetch_all(self)
        known = {it: getattr(self, it) for it in [*CONTEXT, *(it.name for it in fields(Result))]}
        return object.__new__, (Result,), Result(**known).__getstate__()


def _complete(state: _Live) -> None:
    """Makes it a plain `Result`."""
    _fetch_all(state)
    with _completed:
        del vars(state)["_thread"]
        object.__setattr__(state, "__class__", Result)
        _completed.notify_all()


def _fetch(state: Result, name: str) -> None:
    known = vars(state)
    if name in known:
        return
    if known.get("_thread") != threading.get_ident():
        with _completed:
            if not _completed.wait_for(lambda: name in known, _PATIENCE_SECONDS):
                raise RuntimeError(
                    f"another thread cannot read `{name}` while the callback waits for it; "
                    "give that thread a copy.copy of the state"
                )
    elif name in _OF_THE_FRONT:
        fill(state, front_fields(_native.part_so_far("front")))
    else:
        known[name] = nested(name, _native.part_so_far(name))


def _fetch_all(state: Result) -> None:
    for name in ("f", *NESTED):
        _fetch(state, name)
