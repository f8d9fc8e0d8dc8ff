"""Telling what the machine did to an evaluation from a failure of its point."""

import errno
import os
import signal
import subprocess
import threading
import time
import traceback

from ndlu import _attempt, _signals
from ndlu._dispatch import WorkerTraceback

# The errors of a machine that has no more disk space, memory or open files.
_SHORTAGES = (errno.ENOSPC, errno.EDQUOT, errno.ENOMEM, errno.EMFILE, errno.ENFILE)
# A signal's number as `subprocess` reports it, and as a shell passes it on; and the status of a
# process that Ctrl-C has ended on Windows.
_ASKED_TO_END = [
    *(status for it in [signal.SIGINT, *_signals.ENDING] for status in (-it, 128 + it)),
    0xC000013A,
]
_AFTER_SIGNAL_SECONDS = 2.0
# After any other failure: this long at most, and this share of the time since the one before.
_MOST_SECONDS = 0.25
_SHARE = 0.1


def shortage(error: BaseException) -> str | None:
    """What the machine lacked, in the system's words, if that is behind `error`."""
    for it in _chain(error):
        if isinstance(it, MemoryError):
            return os.strerror(errno.ENOMEM)
        # Many libraries, and all subprocesses, pass on only those words.
        text = "".join(traceback.format_exception_only(it))
        if isinstance(it, subprocess.CalledProcessError):
            text += f"{it.stdout} {it.stderr}"
        for number in _SHORTAGES:
            if (isinstance(it, OSError) and it.errno == number) or os.strerror(number) in text:
                return os.strerror(number)
    return None


class Hesitation:
    """How long to wait before a failure counts.

    Ctrl-C and a scheduler signal a function's subprocesses too, and those may end before our own
    signal is handled.
    """

    def __init__(self) -> None:
        self._start = time.monotonic()
        # By thread. The engine's threads lose a `threading.local` between calls.
        self._last_failures: dict[int, float] = {}

    def seconds(self, error: BaseException | None) -> float:
        """The wait for `error`, or with `None` for a result that is NaN."""
        chain = _chain(error)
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


def _chain(error: BaseException | None) -> list[BaseException]:
    chain = _attempt.chain(error)
    return chain + [cause for it in chain if isinstance(it, WorkerTraceback) for cause in it.causes]
