"""Keeping Ctrl-C alive during a long call into Rust."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")

# On some systems, and in notebooks, an interrupt is noticed only between waits.
POLL_SECONDS = 0.1


def interruptibly(work: Callable[[], T], stop: Callable[[], None] | None = None) -> T:
    """Does `work` on another thread, since Python handles signals only while this one runs Python.

    On an interrupt it calls `stop`, and waits for `work` to save its state. With no `stop`, or
    after a second interrupt, `work` is left to end by itself.
    """
    outcome: Future[T] = Future()
    ended = threading.Event()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            ended.set()

    def wait() -> None:
        while not ended.wait(POLL_SECONDS):
            pass

    thread = threading.Thread(target=attempt, name="ndlu", daemon=True)
    try:
        thread.start()
        wait()
    except BaseException:
        if stop is not None:
            stop()
            if thread.is_alive():
                wait()
        raise
    return outcome.result()
