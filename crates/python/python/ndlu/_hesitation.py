"""How long to wait before a failure counts.

Ctrl-C and a scheduler signal a function's subprocesses too, and those may end before our own signal
is handled. That is no fault of the point.
"""

import subprocess
import threading
import time
from collections.abc import Iterator

# SIGHUP, SIGINT and SIGTERM, as `subprocess` reports them and as a shell passes them on; and
# the status of a process that Ctrl-C has ended on Windows.
_ASKED_TO_END = (-1, -2, -15, 129, 130, 143, 0xC000013A)
_AFTER_SIGNAL_SECONDS = 2.0
# After any other failure: this long at most, and this share of the time since the one before.
_MOST_SECONDS = 0.25
_SHARE = 0.1


class Hesitation:
    def __init__(self) -> None:
        self._start = time.monotonic()
        # By thread. The engine's threads lose a `threading.local` between calls.
        self._last_failures: dict[int, float] = {}

    def seconds(self, error: BaseException | None) -> float:
        """The wait for `error`, or with `None` for a result that is NaN."""
        chain = list(_chain(error))
        last = self._last_failures.get(threading.get_ident())
        if any(getattr(it, "returncode", None) in _ASKED_TO_END for it in chain):
            seconds = _AFTER_SIGNAL_SECONDS
        elif last is None and any(
            isinstance(it, subprocess.SubprocessError | OSError) for it in chain
        ):
            seconds = _MOST_SECONDS
        else:
            seconds = min(_MOST_SECONDS, _SHARE * (time.monotonic() - (last or self._start)))
        self._last_failures[threading.get_ident()] = time.monotonic() + seconds
        return seconds


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__
