"""Keeping what a run without a folder has found, when an exception ends it."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ndlu import _history, _native, _tables
from ndlu._config import write_table
from ndlu._result import Result, from_fields

# A run that took less is as easily made again.
WORTH_A_FILE_SECONDS = 60.0


@contextlib.contextmanager
def keeping_findings(optimizer: _native.Optimizer) -> Iterator[None]:
    """Gives an exception the result so far, and notes where that is."""
    try:
        yield
    except BaseException as error:
        # After a second Ctrl-C, the run's thread may still hold the optimizer.
        with contextlib.suppress(RuntimeError):
            _attach(from_fields(optimizer.result()), error)
        raise


def _attach(result: Result, error: BaseException) -> None:
    if not len(result.f):
        return
    vars(error)["ndlu_result"] = result
    error.add_note(
        f"what the {result.evaluations:,} evaluations found is in this exception's `ndlu_result`; "
        "at a prompt or in a notebook, that is sys.last_value.ndlu_result"
    )
    if result.seconds >= WORTH_A_FILE_SECONDS:
        # A full disk may be what has ended the run.
        with contextlib.suppress(OSError):
            error.add_note(f"to go on from them: initial={str(_saved(result))!r}")


def _saved(result: Result) -> Path:
    """Writes the history to a new temporary folder, since a script loses its exception."""
    table = _history.table(result._history, result._known_problem())
    path = Path(tempfile.mkdtemp(prefix="ndlu-"), "evaluations.csv")
    columns = [_tables.cells(column, values) for column, values in table]
    write_table([[column.name for column, _ in table], *zip(*columns, strict=True)], path)
    return path
