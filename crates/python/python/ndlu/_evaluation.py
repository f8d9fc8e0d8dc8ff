"""Calling the user's function for a run: here, or through an executor."""

import inspect
import logging
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from ndlu import _native, _signals
from ndlu._background import interruptibly
from ndlu._batches import rows_of
from ndlu._blame import is_of_program, is_of_signal, shortage
from ndlu._dispatch import Abandoned, Dispatcher
from ndlu._dispatch import Function as Function
from ndlu._hooks import Hooks
from ndlu._keywords import FilePath

T = TypeVar("T")

# A shorter one would take longer than it was asked to.
_SHORTEST_WAIT_SECONDS = 0.001
# A run that is over sooner tells of its failures at the end, which is early enough.
LONG_RUN_SECONDS = 10.0
_SAVED_STATES = ("checkpoint", "sweep.json")


def execute(
    work: Callable[[_native.Runner], T],
    subject: _native.Config | _native.Optimizer,
    fn: Function | None,
    executor: Executor | None,
    hooks: Hooks,
    force: bool = False,
    retry_failed: bool = False,
) -> T:
    """Does `work` with a runner that evaluates the problem of `subject` by `fn`."""
    check_callables(fn, executor)
    with hooks, ExitStack() as cleanup:
        if fn is None:
            runner = _native.Runner(hooks, subject, force=force, retry_failed=retry_failed)
            return interruptibly(lambda: work(runner), runner.interrupt)

        if subject.has_scenarios:
            _check_takes_scenario(fn)
        if executor is None and subject.workers > 1:
            executor = ThreadPoolExecutor(subject.workers, thread_name_prefix="ndlu")
            cleanup.callback(executor.shutdown, wait=False, cancel_futures=True)
        elif isinstance(executor, ProcessPoolExecutor):
            # It forks at its first task. Later, its processes would inherit the folder's lock.
            executor.submit(int)
        calls = Calls(fn, executor, subject)
        runner = _native.Runner(hooks, subject, calls, force, retry_failed=retry_failed)

        def stop() -> None:
            calls.abandon()
            runner.interrupt()

        try:
            # On the caller's thread `fn` sees Ctrl-C itself, and debuggers and alarms work.
            return work(runner) if executor is None else interruptibly(lambda: work(runner), stop)
        except _native.RunError as error:
            ending = calls.exception_behind(error) or error
        raise ending


@contextmanager
def resumably(
    call: str, folder: FilePath | None, fn: Function | None, again: str | None = None
) -> Iterator[None]:
    """For work that has a folder: saves it before a signal ends the process.

    After Ctrl-C or a shortage, it notes that `ndlu.<call>` continues the work in `folder`, or
    else `again`.
    """
    try:
        with _signals.saving_first():
            yield
    except (KeyboardInterrupt, Exception) as error:
        is_passing = isinstance(error, KeyboardInterrupt) or shortage(error)
        is_saved = folder is not None and any(Path(folder, it).exists() for it in _SAVED_STATES)
        # The engine's own errors name the call.
        if is_passing and is_saved and not isinstance(error, _native.RunError):
            function = "" if fn is None else ", fn"
            again = again or f"ndlu.{call}({str(folder)!r}{function})"
            error.add_note(f"to go on: {again}")
        raise


def check_callables(fn: object, executor: object) -> None:
    if fn is not None and not callable(fn):
        raise TypeError(f"fn must be a function, not {fn!r}")
    if executor is not None and not isinstance(executor, Executor):
        hint = "; pass client.get_executor(pure=False)" if hasattr(executor, "get_executor") else ""
        kind = type(executor).__name__
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {kind}{hint}")


def _check_takes_scenario(fn: Function) -> None:
    """Every evaluation would fail, or would take the scenario for its seed."""
    try:
        signature = inspect.signature(fn, follow_wrapped=False)
    except (TypeError, ValueError):
        return
    with suppress(TypeError):
        if "seed" not in signature.bind_partial(None, None).arguments:
            return
    raise TypeError(
        "with scenarios, fn gets one as its second argument: write fn(x, scenario) or "
        f"fn(x, scenario, seed), not fn{signature}"
    )


def _requires_seed(fn: Function, arguments: int) -> bool:
    """Whether it cannot be called with that many `arguments` alone, but can with a `seed` too."""

    def takes(follow_wrapped: bool, **keywords: object) -> bool:
        try:
            signature = inspect.signature(fn, follow_wrapped=follow_wrapped)
            signature.bind(*[None] * arguments, **keywords)
        except (TypeError, ValueError):
            return False
        return True

    # A decorator may pass every argument on, or may itself give the function its seed.
    return takes(False, seed=1) and any(not takes(it) and takes(it, seed=1) for it in (False, True))


class Calls:
    """What the engine needs to call the function, and to tell which exceptions fail the point."""

    def __init__(
        self, fn: Function, executor: Executor | None, subject: _native.Config | _native.Optimizer
    ) -> None:
        workers, batch = subject.workers, subject.batch
        self.function = _signals.heeded(fn)
        self.requires_seed = _requires_seed(fn, 2 if subject.has_scenarios else 1)
        self.dispatcher = None if executor is None else Dispatcher(fn, executor, workers)
        self.rows_of = rows_of
        self._started = time.monotonic()
        self._has_warned = False
        # The engine may use failures in another order than they came in.
        self._failures: deque[tuple[str, Exception]] = deque(maxlen=workers * (batch or 1))

    def abandon(self) -> None:
        if self.dispatcher is not None:
            self.dispatcher.is_abandoned = True

    def count_failure(self, error: BaseException | None, wait: float) -> None:
        """Waits that long before a failure counts, and raises if the run is interrupted by then."""
        if wait > _SHORTEST_WAIT_SECONDS:
            time.sleep(wait)
        if self.dispatcher is not None and self.dispatcher.is_abandoned:
            raise Abandoned
        # A mistake in a slow function would otherwise show only after `max_failures` calls.
        if not self._has_warned and time.monotonic() - self._started >= LONG_RUN_SECONDS:
            self._has_warned = True
            lines = traceback.format_exception_only(error) if error else ["it gave NaN or infinity"]
            logging.getLogger("ndlu").warning(
                "ndlu: an evaluation failed, and the run goes on: %s", "".join(lines).rstrip()
            )

    def explain(self, error: BaseException) -> tuple[str, bool, bool]:
        """The cause of a failed evaluation, and whether a program and a signal are behind it.

        It raises what is no fault of the point.
        """
        if not isinstance(error, Exception) or (self.dispatcher and self.dispatcher.is_broken):
            raise error
        if lacking := shortage(error):
            error.add_note(
                f'ndlu stopped: "{lacking}" is a fault of the machine, so it cost no budget. If a '
                "point is itself too large for the machine, have the function return NaN for it"
            )
            raise error
        # The exception itself goes first, since a log cuts long causes short.
        text = "".join(traceback.format_exception_only(error))
        if error.__traceback__ is not None:
            text += "".join(traceback.format_exception(error))
        text = text.rstrip()
        cause = text.encode(errors="backslashreplace").decode()
        self._failures.append((cause, error))
        return cause, is_of_program(error), is_of_signal(error)

    def exception_behind(self, ending: _native.RunError) -> Exception | None:
        """The exception that a run's last failure came from, if that is why it ended."""
        for cause, error in reversed(self._failures):
            before, found, after = str(ending).partition(f"; the last one: {cause}")
            if found:
                error.add_note(f"ndlu stopped: {before}{after}")
                return error
        return None
