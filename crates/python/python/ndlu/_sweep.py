"""Sweeps, whose runs go to this machine's cores or to an executor."""

import tempfile
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue

from ndlu import _native
from ndlu._background import POLL_SECONDS, interruptibly
from ndlu._evaluation import Function, check_callables, execute
from ndlu._keywords import FilePath
from ndlu._runs import check_function
from ndlu._toml import Overrides, assignments

# Enough to fill a large cluster, without giving its scheduler a whole huge sweep at once.
_MOST_SUBMITTED = 4096


def sweep(
    config: FilePath,
    fn: Function | None = None,
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    overrides: Overrides | None = None,
    out: FilePath | None = None,
    force: bool = False,
) -> Path:
    """Does every run of a sweep, writes its tables and report, and returns its folder.

    Args:
        config: A TOML file with `[sweep]`; or the folder of a sweep, to continue it.
        fn: The function, as for `minimize`, of a config that has variables and objectives but
            neither formulas nor a command.
        executor: Where the runs go, each as one task. Its workers need ndlu installed, and have to
            see the folder under the same path.
        jobs: How many runs go at once. By default, as many as the executor takes; without one, as
            many as fill the cores, or one at a time with `fn`.
        overrides: Dotted keys and their values, such as `{"sweep.seeds": 5}`.
        out: The sweep's folder. By default it is a new one under `results`.
        force: Accepts an `out` that is not empty, and replaces only the files that a sweep writes.

    Raises:
        RunError: Some runs failed. The others are done, and the report is written.
    """
    check_callables(fn, executor)
    _check_jobs(jobs, is_serial=fn is not None and executor is None)
    planned = _plan(config, assignments(overrides), out, force, fn)
    folder = planned.folder
    if fn is None and executor is None:
        runner = _native.Runner(jobs=jobs)
        interruptibly(lambda: runner.relaunch(folder), runner.interrupt)
        return folder

    check_function(planned.config(0), fn, None)
    runs = planned.unfinished()
    if executor is None:
        failures = list(_failures_here(planned, runs, fn))
    else:
        failures = _failures_on(executor, folder.resolve(), runs, fn, jobs or _MOST_SUBMITTED)
    interruptibly(planned.report)
    if failures:
        function = "" if fn is None else ", fn"
        raise _native.RunError(
            f"{len(failures)} of {len(runs)} runs failed; the first one: {failures[0]!r}\n"
            f"to try them again: ndlu.sweep({str(folder)!r}{function})"
        ) from failures[0]
    return folder


def _check_jobs(jobs: object, is_serial: bool) -> None:
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise ValueError(f"jobs must be a whole number of at least 1, not {jobs!r}")
    if is_serial and jobs not in (None, 1):
        raise ValueError("with fn, several jobs need an executor, such as a ProcessPoolExecutor")


def _plan(
    config: FilePath, changes: list[str], out: FilePath | None, force: bool, fn: Function | None
) -> _native.Sweep:
    has_function = fn is not None
    if not Path(config).is_dir():
        if has_function:
            # A trial elsewhere, so that a function too many leaves no folder behind.
            with tempfile.TemporaryDirectory() as scratch:
                trial = _native.Sweep.prepare(config, changes, scratch, False, True)
                check_function(trial.config(0), fn, None)
        return _native.Sweep.prepare(config, changes, out, force, has_function)
    if out is not None or force:
        raise ValueError(f"out and force have no effect: the sweep is continued in {config}")
    return _native.Sweep.reopen(config, changes, has_function)


def _failures_here(
    planned: _native.Sweep, runs: list[int], fn: Function | None
) -> Iterator[BaseException]:
    for run in runs:
        try:
            _complete(planned, run, fn)
        except Exception as error:
            yield error


def _failures_on(
    executor: Executor, folder: Path, runs: list[int], fn: Function | None, jobs: int
) -> list[BaseException]:
    waiting = iter(runs)
    failures: list[BaseException] = []
    submitted: set[Future[None]] = set()
    ended: SimpleQueue[Future[None]] = SimpleQueue()
    try:
        while True:
            for run in islice(waiting, jobs - len(submitted)):
                future = executor.submit(_complete_in, folder, run, fn)
                submitted.add(future)
                future.add_done_callback(ended.put)
            if not submitted:
                return failures
            try:
                future = ended.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            submitted.remove(future)
            try:
                future.result()
            except (BrokenExecutor, CancelledError):
                raise
            except Exception as error:
                failures.append(error)
    finally:
        for future in submitted:
            future.cancel()


def _complete_in(folder: Path, run: int, fn: Function | None) -> None:
    """The task that an executor gets."""
    _complete(_native.Sweep.open(folder), run, fn)


def _complete(planned: _native.Sweep, run: int, fn: Function | None) -> None:
    config = planned.config(run)
    check_function(config, fn, None)
    execute(lambda it: it.run_of_sweep(planned, run), config, fn, None)
