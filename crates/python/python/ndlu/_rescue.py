"""Keeping what a run without a folder has found, when an exception ends it."""

import contextlib
import logging
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ndlu import _native, _tables
from ndlu._initial import write_table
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
    # With scenarios, an empty front may still have evaluations that are paid for.
    if not len(result.f) and result.evaluations == result.failed:
        return
    vars(error)["ndlu_result"] = result
    error.add_note(
        f"what the {result.evaluations:,} evaluations found is in this exception's `ndlu_result`; "
        "at a prompt or in a notebook, that is sys.last_value.ndlu_result"
    )
    if result.seconds >= WORTH_A_FILE_SECONDS:
        # A full disk may be what has ended the run.
        with contextlib.suppress(OSError):
            advice = f"to go on from them: initial={str(_saved(result))!r}"
            error.add_note(advice)
            if isinstance(error, SystemExit):
                # Python does not print its notes.
                logging.getLogger("ndlu").warning("ndlu has kept the evaluations; %s", advice)


def _saved(result: Result) -> Path:
    """Writes the history to a new temporary folder, since a script loses its exception."""
    history = result._evaluations()
    header = [column.name for column, _ in history]
    rows = list(_rows(history, header))
    # The history lacks the starting rows that came with results, and is cut off at 64 MB.
    variables = header[2:][: len(result.x.dtype.names or result.x.T)]
    known = set(map(str, _rows(history, variables)))
    for members in filter(None, [result.population, result.archive]):
        table = members._table()
        for point, row in zip(map(str, _rows(table, variables)), _rows(table, header), strict=True):
            if point not in known:
                known.add(point)
                rows.append((None, "ok", *row[2:]))
    path = Path(tempfile.mkdtemp(prefix="ndlu-"), "evaluations.csv")
    write_table([header, *rows], path)
    return path


def _rows(table: _tables.Table, names: list[str]) -> Iterator[tuple[Any, ...]]:
    """Those columns, with empty cells for one that `table` lacks."""
    cells = {column.name: _tables.cells(column, values) for column, values in table}
    empty = [None] * len(table[0][1])
    return zip(*(cells.get(name, empty) for name in names), strict=True)
