"""Calling the user's function for a run: here, or through an executor."""

import traceback
from collections import deque
from collections.abc import Callable
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import ExitStack
from queue import SimpleQueue
from typing import Any, TypeVar

from ndlu import _native
from ndlu._background import interruptibly

T = TypeVar("T")
Function = Callable[[Any], object]


def execute(
    work: Callable[[_native.Runner], T],
    subject: _native.Config | _native.Optimizer,
    fn: Function | None,
    executor: Executor | None,
    force: bool = False,
) -> T:
    """Does `work` with a runner that evaluates the problem of `subject` by `fn`."""
    check_callables(fn, executor)
    if fn is None:
        runner = _native.Runner(force=force)
        return interruptibly(lambda: work(runner), runner.interrupt)

    with ExitStack() as cleanup:
        if executor is None and subject.workers > 1:
            executor = ThreadPoolExecutor(subject.workers, thread_name_prefix="ndlu")
            cleanup.callback(executor.shutdown, wait=False, cancel_futures=True)
        elif isinstance(executor, ProcessPoolExecutor):
            # It forks at its first task. Later, its processes would inherit the folder's lock, and
            # the small stack of one of the engine's threads.
            executor.submit(int)
        calls = _Calls(fn, executor, subject.workers)
        runner = _native.Runner((subject, calls.function(), calls.explain), force)

        def stop() -> None:
            runner.interrupt()
            calls.abandon()

        try:
            # On the caller's thread `fn` sees Ctrl-C itself, and debuggers and alarms work.
            return work(runner) if executor is None else interruptibly(lambda: work(runner), stop)
        except _native.RunError as error:
            ending = calls.exception_behind(error) or error
        raise ending


def check_callables(fn: object, executor: object) -> None:
    if fn is not None and not callable(fn):
        raise TypeError(f"fn must be a function, not {fn!r}")
    if executor is not None and not isinstance(executor, Executor):
        hint = "; pass client.get_executor(pure=False)" if hasattr(executor, "get_executor") else ""
        kind = type(executor).__name__
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {kind}{hint}")


class _Abandoned(BaseException):
    """The run is stopping, and this evaluation will be made again if it is continued."""


class _Calls:
    """Each of the engine's worker threads submits one evaluation, and sleeps until it is done."""

    def __init__(self, fn: Function, executor: Executor | None, workers: int) -> None:
        self._fn, self._executor = fn, executor
        self._is_abandoned = self._is_refused = False
        self._inboxes: set[SimpleQueue[Future[object] | None]] = set()
        # The engine may use failures in another order than they came in.
        self._failures: deque[tuple[str, Exception]] = deque(maxlen=workers)

    def function(self) -> Function:
        return self._fn if self._executor is None else self._through_executor

    def abandon(self) -> None:
        self._is_abandoned = True
        for inbox in self._inboxes.copy():
            inbox.put(None)

    def explain(self, error: BaseException) -> str:
        """The cause of a failed evaluation. It raises what is no fault of the point."""
        is_of_executor = self._executor is not None and (
            self._is_refused or isinstance(error, BrokenExecutor | CancelledError)
        )
        # Ctrl-C at a terminal also ends the workers and their programs, which is no failure.
        if self._is_abandoned or is_of_executor or not isinstance(error, Exception):
            raise error
        # The exception itself goes first, since a log cuts long causes short.
        text = "".join(traceback.format_exception_only(error))
        if error.__traceback__ is not None:
            text += "".join(traceback.format_exception(error))
        text = text.rstrip()
        cause = text.encode(errors="backslashreplace").decode()
        self._failures.append((cause, error))
        return cause

    def exception_behind(self, ending: _native.RunError) -> Exception | None:
        """The exception that a run's last failure came from, if that is why it ended."""
        for cause, error in reversed(self._failures):
            before, found, after = str(ending).partition(f"; the last one: {cause}")
            if found:
                error.add_note(f"ndlu stopped: {before}{after}")
                return error
        return None

    def _through_executor(self, x: object) -> object:
        inbox: SimpleQueue[Future[object] | None] = SimpleQueue()
        self._inboxes.add(inbox)
        try:
            future = self._submit(x)
            future.add_done_callback(inbox.put)
            if inbox.get() is None:
                future.cancel()
                raise _Abandoned
            return future.result()
        finally:
            self._inboxes.discard(inbox)

    def _submit(self, x: object) -> Future[object]:
        assert self._executor is not None
        if self._is_abandoned:
            raise _Abandoned
        try:
            return self._executor.submit(self._fn, x)
        except Exception:
            self._is_refused = True
            raise
