"""What a run calls while it goes on, beside the function."""

import logging
import sys
import warnings
from collections.abc import Callable
from types import TracebackType
from typing import Any, Self

import numpy as np

from ndlu._live import state_so_far
from ndlu._operators import Operators, Survival, Variation
from ndlu._progress import Progress
from ndlu._result import Result

Callback = Callable[[Result], object]
Repair = Callable[[Any], object]


class Hooks:
    """The engine reads its attributes. Entering it is needed only for `progress`."""

    def __init__(
        self,
        progress: bool = False,
        callback: Callback | None = None,
        repair: Repair | None = None,
        variation: Variation | None = None,
        survival: Survival | None = None,
    ) -> None:
        if not isinstance(progress, bool | np.bool_):
            raise TypeError(f"progress must be True or False, not {progress!r}")
        check_function("callback", callback)
        check_function("repair", repair)
        self._progress = Progress(sys.stderr) if progress and sys.stderr is not None else None
        self._callback = callback
        self.tick = None if self._progress is None else self._progress.update
        self.repair = repair
        self.operators = Operators(variation, survival, is_repaired=repair is not None)
        # Found now, since the run may be on another thread.
        self._caller = _caller()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if self._progress is not None:
            self._progress.close()

    @property
    def stepped(self) -> Callable[[dict[str, Any]], bool] | None:
        return None if self._callback is None else self._wants_to_stop

    def _wants_to_stop(self, figures: dict[str, Any]) -> bool:
        assert self._callback is not None
        answer = state_so_far(figures, self._callback)
        # Not any true value: `lambda state: file.write(...)` gives a count, and means no stop.
        return answer is True or answer is np.True_

    def warn(self, text: str) -> None:
        try:
            warnings.warn_explicit(text, UserWarning, *self._caller)
        except UserWarning:
            # Where warnings are errors, this one must not stop a run that may be half mended.
            logging.getLogger("ndlu").warning("%s", text)

    def note(self, text: str) -> None:
        logging.getLogger("ndlu").info("%s", text)


def _caller() -> tuple[str, int, str]:
    """The file, line and module of the user's call."""
    frame = sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == "ndlu":
        frame = frame.f_back
    return frame.f_code.co_filename, frame.f_lineno, frame.f_globals.get("__name__", "")


def check_function(name: str, function: object) -> None:
    if function is not None and not callable(function):
        raise TypeError(f"{name} must be a function, not {function!r}")
