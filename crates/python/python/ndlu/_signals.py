"""Saving a run that has a folder before a signal ends the process."""

import ctypes
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ndlu import _native

# Python itself turns SIGINT into KeyboardInterrupt.
ENDING = [it for it in _native.ENDING_SIGNALS if it != signal.SIGINT]

# Unlike `signal.getsignal`, it sees the handlers of C code too, such as faulthandler's and MPI's.
_handler_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))

# The signals that have our handler now, and the one that it has caught.
_taken: list[int] = []
_caught: list[int] = []


@contextmanager
def saving_first() -> Iterator[None]:
    """Puts off a signal that would end the process, until the run inside has saved its state.

    A signal that the program handles or ignores is left alone. Only the main thread can do this.
    """
    if _taken or threading.current_thread() is not threading.main_thread():
        yield
        return
    try:
        for number in ENDING:
            if _handler_of(number) is None:
                _taken.append(number)
                signal.signal(number, _stop)
        yield
    finally:
        _give_back()
        if _caught:
            signal.raise_signal(_caught.pop())


def heeded(fn: Callable[..., object]) -> Callable[..., object]:
    """`fn`, but what it gives once a signal has cut it short is dropped.

    A function with a bare `except` would otherwise turn the signal into a penalty.
    """

    def call(*arguments: object, **keywords: object) -> object:
        try:
            return fn(*arguments, **keywords)
        finally:
            if _caught:
                raise SystemExit(128 + _caught[0])

    return call if _taken else fn


def _stop(number: int, _frame: object) -> None:
    _caught.append(number)
    # A second signal ends the process at once.
    _give_back()
    raise SystemExit(128 + number)


def _give_back() -> None:
    while _taken:
        number = _taken.pop()
        if signal.getsignal(number) is _stop:
            signal.signal(number, signal.SIG_DFL)


if hasattr(os, "register_at_fork"):
    # A pool's processes have no run to save.
    os.register_at_fork(after_in_child=_give_back)
