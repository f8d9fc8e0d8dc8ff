"""Telling what the machine did to an evaluation from a failure of its point."""

import errno
import os
import signal
import subprocess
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


def is_of_program(error: BaseException) -> bool:
    """Whether a subprocess, which a signal reaches before us, may be behind `error`."""
    return any(isinstance(it, subprocess.SubprocessError | OSError) for it in _chain(error))


def is_of_signal(error: BaseException) -> bool:
    """Whether a signal that asks to stop has ended a subprocess."""
    return any(getattr(it, "returncode", None) in _ASKED_TO_END for it in _chain(error))


def _chain(error: BaseException) -> list[BaseException]:
    chain = _attempt.chain(error)
    return chain + [cause for it in chain if isinstance(it, WorkerTraceback) for cause in it.causes]
