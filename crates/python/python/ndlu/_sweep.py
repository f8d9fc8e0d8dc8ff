"""Sweeps, whose runs go to this machine's cores or to an executor."""

import tempfile
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from functools import partial
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue

from ndlu import _native
from ndlu._background import POLL_SECONDS, interruptibly
from ndlu._evaluation import Function, check_callables, execute, resumably
from ndlu._hooks import Hooks
from ndlu._keywords import FilePath
from ndlu._runs import check_function
from ndlu._signals import saving_first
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
    retry_failed: bool = False,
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
        retry_failed: In a sweep that is continued, evaluates again the points that have failed.

    Raises:
        RunError: Some runs failed. The others are done, and the report is written. Or
            `optimize stop` has stopped the sweep.
    """
    check_callables(fn, executor)
    _check_jobs(jobs, is_serial=fn is not None and executor is None)
    if retry_failed and not Path(config).is_dir():
        raise ValueError("retry_failed has no effect on a new sweep: give the folder of an old one")
    planned = _plan(config, assignments(overrides), out, force, fn)
    with resumably("sweep", planned.folder, fn):
        _finish(planned, fn, executor, jobs, retry_failed)
    return planned.folder


def _finish(
    planned: _native.Sweep,
    fn: Function | None,
    executor: Executor | None,
    jobs: int | None,
    retry_failed: bool,
) -> None:
    folder = planned.folder
    if fn is None and executor is None:
        runner = _native.Runner(Hooks(), jobs=jobs, retry_failed=retry_failed)
        interruptibly(lambda: runner.relaunch(folder), runner.interrupt)
        return

    check_function(planned.config(0), fn, None)
    runs = planned.unfinished(retry_failed)
    if executor is None:
        failures = list(_failures_here(planned, runs, fn, retry_failed))
    else:
        task = partial(_complete_in, folder.resolve(), fn, retry_failed)
        failures = _failures_on(executor, task, runs, jobs or _MOST_SUBMITTED)
    interruptibly(planned.report)
    function = "" if fn is None else ", fn"
    if any(isinstance(it, _native.Stopped) for it in failures):
        raise _native.Stopped(
            f"interrupted; the state is saved. To go on: ndlu.sweep({str(folder)!r}{function})"
        )
    if failures:
        raise _native.RunError(
            f"{len(failures)} of {len(runs)} runs failed; the first one: {failures[0]!r}\n"
            f"to try them again: ndlu.sweep({str(folder)!r}{function})"
        ) from failures[0]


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
                trial = _native.Sweep.prepare(config, changes, scratch, False, True, Hooks())
                check_function(trial.config(0), fn, None)
        return _native.Sweep.prepare(config, changes, out, force, has_function, Hooks())
    if out is not None or force:
        raise ValueError(f"out and force have no effect: the sweep is continued in {config}")
    return _native.Sweep.reopen(config, changes, has_function, Hooks())


def _failures_here(
    planned: _native.Sweep, runs: list[int], fn: Function | None, retry_failed: bool
) -> Iterator[BaseException]:
    for run in runs:
        try:
            _complete(planned, run, fn, retry_failed)
        except Exception as error:
            yield error


def _failures_on(
    executor: Executor, task: Callable[[int, str], None], runs: list[int], jobs: int
) -> list[BaseException]:
    waiting = iter(runs)
    failures: list[BaseException] = []
    submitted: set[Future[None]] = set()
    ended: SimpleQueue[Future[None]] = SimpleQueue()
    try:
        while True:
            for run in islice(waiting, jobs - len(submitted)):
                future = executor.submit(task, run, uuid.uuid4().hex)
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


def _complete_in(
    folder: Path, fn: Function | None, retry_failed: bool, run: int, _nonce: str
) -> None:
    """The task that an executor gets. The nonce keeps Dask from answering it from its cache."""
    with saving_first():
        _complete(_native.Sweep.open(folder), run, fn, retry_failed)


def _complete(planned: _native.Sweep, run: int, fn: Function | None, retry_failed: bool) -> None:
    config = planned.config(run)
    check_function(config, fn, None)
    execute(
        lambda it: it.run_of_sweep(planned, run),
        config,
        fn,
        None,
        Hooks(),
        retry_failed=retry_failed,
    )
