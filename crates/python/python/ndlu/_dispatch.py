"""Sending points to an executor, and telling its faults from those of the function."""

import inspect
import logging
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import contextmanager
from functools import cache, partial
from queue import Empty, SimpleQueue
from typing import Any

from ndlu import _attempt
from ndlu._workers import dask_client

Function = Callable[[Any], object]

# How often a wait for a result looks at whether a Dask cluster has any worker.
LOOK_SECONDS = 5.0


class Abandoned(BaseException):
    """The run is stopping, and this evaluation will be made again if it is continued."""


class WorkerTraceback(Exception):
    """Where an exception came from on its worker, as text; and the `causes` that it had there."""

    causes: Sequence[BaseException] = ()


class Dispatcher:
    """Each of the engine's worker threads submits one evaluation, and sleeps until it is done."""

    def __init__(self, fn: Function, executor: Executor, workers: int) -> None:
        self._executor, self._workers = executor, workers
        self._fn = fn
        self._task: Callable[[object, object], object] = (
            partial(_attempt.attempt, fn)
            if isinstance(executor, ProcessPoolExecutor)
            else _SentAsSource(fn)
        )
        self.is_broken = False
        self._is_abandoned = self._has_no_workers = False
        self._inboxes: set[SimpleQueue[Future[object] | None]] = set()
        self._turns = _Turns()
        self._looked_at = time.monotonic()

    def abandon(self) -> None:
        self._is_abandoned = True
        for inbox in self._inboxes.copy():
            inbox.put(None)

    def __call__(self, x: object) -> object:
        try:
            with self._turns.together():
                return self._evaluate(x)
        except Exception as error:
            if not _has_killed_workers(error) or self._workers == 1:
                raise
        # Dask blames every point that was on a worker when it died, so each gets a turn alone.
        with self._turns.alone():
            return self._evaluate(x)

    def _evaluate(self, x: object) -> object:
        future = None
        try:
            future = self._finished(x)
            return future.result()
        except Exception as error:
            is_of_pool = future is None or isinstance(error, BrokenExecutor | CancelledError)
            is_here = isinstance(self._executor, ThreadPoolExecutor)
            if not is_of_pool and (is_here or _has_killed_workers(error)):
                raise
            if type(error) is not RuntimeError or error.args[:1] != (_attempt.MARK,):
                self.is_broken = True
                error.add_note(
                    "ndlu stopped: this is a fault of the executor, or in sending fn or its result "
                    "through it, so it cost no budget"
                )
                raise
            own = _unpacked(*error.args[1:])
        raise own

    def _finished(self, x: object) -> Future[object]:
        inbox: SimpleQueue[Future[object] | None] = SimpleQueue()
        self._inboxes.add(inbox)
        try:
            if self._is_abandoned:
                raise Abandoned
            future = self._submit(x)
            future.add_done_callback(inbox.put)
            while True:
                try:
                    if inbox.get(timeout=LOOK_SECONDS) is not None:
                        return future
                except Empty:
                    self._say_if_no_workers()
                else:
                    future.cancel()
                    raise Abandoned
        finally:
            self._inboxes.discard(inbox)

    def _submit(self, x: object) -> Future[object]:
        if isinstance(self._executor, ThreadPoolExecutor):
            return self._executor.submit(self._fn, x)
        return self._executor.submit(self._task, x, uuid.uuid4().hex)

    def _say_if_no_workers(self) -> None:
        client = dask_client(self._executor)
        if client is None or time.monotonic() < self._looked_at + LOOK_SECONDS:
            return
        self._looked_at = time.monotonic()
        had_none, self._has_no_workers = self._has_no_workers, not client.nthreads()
        if self._has_no_workers and not had_none:
            logging.getLogger("ndlu").warning(
                "ndlu is waiting for a worker: the Dask cluster at %s has none. The run goes on "
                "when one joins, and Ctrl-C stops it.",
                client.scheduler.address,
            )


def _has_killed_workers(error: Exception) -> bool:
    return type(error).__name__ == "KilledWorker"


def _unpacked(story: str, packed: list[tuple[str, bytes]]) -> Exception:
    """The exception that the function raised on its worker."""
    error, *causes = (_unpickled(*it) for it in packed)
    error.__cause__ = origin = WorkerTraceback(f"\n{story}")
    origin.causes = causes
    return error


def _unpickled(summary: str, pickled: bytes) -> Exception:
    """That exception, or one that reads the same."""
    try:
        error: Exception = pickle.loads(pickled)
    except Exception:
        error = RuntimeError(summary)
    return error


class _SentAsSource:
    """`attempt` with its function, for a worker that may not have ndlu."""

    def __init__(self, fn: Function) -> None:
        self._fn = fn
        # Dask names its tasks by this.
        self.__name__ = getattr(fn, "__name__", "evaluate")

    def __call__(self, x: object, nonce: object) -> object:
        return _attempt.attempt(self._fn, x, nonce)

    def __reduce__(self) -> tuple[object, ...]:
        return partial, (_AttemptFromSource(), self._fn)


class _AttemptFromSource:
    """Is unpickled as the function `attempt`."""

    def __reduce__(self) -> tuple[object, ...]:
        return eval, ("exec(source, globals()) or attempt", {"source": _source()})


@cache
def _source() -> str:
    return inspect.getsource(_attempt)


class _Turns:
    """Lets any number of evaluations run together, or one alone."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._running = self._wanting_solitude = 0

    @contextmanager
    def together(self) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: self._wanting_solitude == 0)
            self._running += 1
        try:
            yield
        finally:
            self._leave(was_alone=False)

    @contextmanager
    def alone(self) -> Iterator[None]:
        with self._changed:
            self._wanting_solitude += 1
            self._changed.wait_for(lambda: self._running == 0)
            self._running += 1
        try:
            yield
        finally:
            self._leave(was_alone=True)

    def _leave(self, was_alone: bool) -> None:
        with self._changed:
            self._running -= 1
            self._wanting_solitude -= was_alone
            self._changed.notify_all()
