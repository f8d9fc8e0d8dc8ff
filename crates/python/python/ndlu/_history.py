"""Every evaluation of a run, from its memory or from its log.

A `Result` holds the engine's `History`, or a dict: that history's table, or a mark in a log.
"""

from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from ndlu import _native
from ndlu._tables import Column, Matrix, Table, split

Source = _native.History | dict[str, Any] | None

_LOG = "evaluations.csv"
# Enough for the checksum and the time of the last line, which no other run's log will share.
_ENDING_BYTES = 64


def mark_in_log(folder: Path) -> Source:
    """Where the log in `folder` ends now. It is read only if the history is asked for."""
    try:
        length = (folder / _LOG).stat().st_size
        return {"folder": str(folder.absolute()), "length": length, "end": _ending(folder, length)}
    except OSError:
        return None


def _ending(folder: Path, length: int) -> bytes:
    with (folder / _LOG).open("rb") as log:
        log.seek(start := max(0, length - _ENDING_BYTES))
        return log.read(length - start)


def table(source: Source, problem: _native.Problem, run_seed: int | None) -> Table:
    """The columns of `evaluations.csv`, by id, with the last attempt at each.

    `run_seed` is None unless the run is noisy.
    """
    found = _found(source, problem)
    ids = found["values"][:, 0]
    last = len(ids) - 1 - np.unique(ids[::-1], return_index=True)[1]
    values = found["values"][last]
    causes = np.array([found["causes"].get(row) for row in last.tolist()], dtype=object)
    failed = np.array([it is not None for it in causes], dtype=float)
    rows = np.ascontiguousarray(values[:, 2:])
    violation = (Column("violation", "real"), problem.violations(rows))
    return [
        (Column("id", "integer"), values[:, 0]),
        (Column("status", "label", labels=("ok", "failed")), failed),
        *split(problem, rows),
        *[violation] * problem.is_constrained,
        (Column("seconds", "real"), values[:, 1]),
        (Column("cause", "text"), causes),
        *([] if run_seed is None else _noise_columns(problem, values, run_seed)),
    ]


def _noise_columns(problem: _native.Problem, values: Matrix, run_seed: int) -> Table:
    """A design is known by the lowest id among its evaluations."""
    columns = (Column(*it) for it in problem.columns())
    width = sum(it.width for it in takewhile(lambda it: not it.is_objective, columns))
    ids, points = values[:, 0].astype(int).tolist(), values[:, 2:][:, :width] + 0.0
    first: dict[bytes, int] = {}
    designs = [first.setdefault(point.tobytes(), id) for id, point in zip(ids, points, strict=True)]
    return [
        (Column(problem.added_name("design"), "integer"), np.array(designs)),
        (Column(problem.added_name("seed"), "integer"), np.array(_native.seeds(run_seed, ids))),
        (Column(problem.added_name("scenario"), "text"), np.full(len(ids), None)),
    ]


def _found(source: Source, problem: _native.Problem) -> dict[str, Any]:
    if source is None:
        raise ValueError("this run has no history: its `log` was off, or has been removed")
    if isinstance(source, _native.History):
        return source.table(problem)
    if "values" in source:
        return source
    folder, length = Path(source["folder"]), source["length"]
    if not (folder / _LOG).is_file() or _ending(folder, length) != source["end"]:
        raise ValueError(
            f"the history was in {folder / _LOG}, which has been moved or changed since; "
            "ndlu.load(folder).history() reads a folder as it is now"
        )
    return _native.History.read(folder, problem, length).table(problem)
