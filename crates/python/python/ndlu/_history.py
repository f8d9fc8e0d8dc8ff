"""Every evaluation of a run, from its memory or from its log.

A `Result` holds the engine's `History`, or a dict: that history's table, or a mark in a log.
"""

import os
from itertools import dropwhile, takewhile
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ndlu import _native
from ndlu._tables import Column, Matrix, Table, split

Source = _native.History | dict[str, Any] | None

_LOG = "evaluations.csv"


def mark_in_log(folder: Path) -> Source:
    """Where the log in `folder` ends now. It is read only if the history is asked for."""
    try:
        with (folder / _LOG).open("rb") as log:
            length = log.seek(0, os.SEEK_END)
            end = _last_line(log, length)
        return {"folder": str(folder.absolute()), "length": length, "end": end}
    except OSError:
        return None


def _last_line(log: BinaryIO, length: int) -> bytes:
    """It has an evaluation's time, so no other run's log will share it."""
    size = 1024
    while True:
        log.seek(start := max(0, length - size))
        text = log.read(length - start)
        if (before := text.rfind(b"\n", 0, -1)) >= 0 or start == 0:
            return text[before + 1 :]
        size *= 4


def _length_now(path: Path, length: int, end: bytes) -> int | None:
    """Where the marked line ends now, if the log still has it."""
    with path.open("rb") as log:
        log.seek(length - len(end))
        if log.read(len(end)) == end:
            return length
        # Once noise is found, each line gains three columns before its checksum.
        fields, position = end.rpartition(b",")[0], log.seek(0)
        for line in log:
            position += len(line)
            if line.rsplit(b",", 4)[0] == fields:
                return position
    return None


def table(source: Source, problem: _native.Problem, run_seed: int | None) -> Table:
    """The columns of `evaluations.csv`, by id, with the last attempt at each.

    `run_seed` is None unless the run has noise, scenarios or tolerances.
    """
    found = _found(source, problem)
    last = _last_attempts(found)
    values = found["values"][last]
    causes = np.array([found["causes"].get(row) for row in last.tolist()], dtype=object)
    failed = np.array([it is not None for it in causes], dtype=float)
    rows = np.ascontiguousarray(values[:, 2:])
    violation = (Column("violation", "real"), problem.violations(rows))
    scenarios, part_of = _scenarios_and_parts(found, last)
    return [
        (Column("id", "integer"), values[:, 0]),
        (Column("status", "label", labels=("ok", "failed")), failed),
        *split(problem, rows),
        *[violation] * problem.is_constrained,
        (Column("seconds", "real"), values[:, 1]),
        (Column("cause", "text"), causes),
        *(
            []
            if run_seed is None
            else _added_columns(problem, values, scenarios, part_of, run_seed)
        ),
    ]


def for_a_model(source: Source, problem: _native.Problem) -> Matrix:
    """A row for each success: its scenario, whether it is a part, its point and its results."""
    found = _found(source, problem)
    rows = [it for it in _last_attempts(found).tolist() if it not in found["causes"]]
    scenarios, part_of = _scenarios_and_parts(found, rows)
    return np.column_stack([scenarios, ~np.isnan(part_of), found["values"][rows, 2:]])


def _last_attempts(found: dict[str, Any]) -> NDArray[np.intp]:
    ids = found["values"][:, 0]
    return len(ids) - 1 - np.unique(ids[::-1], return_index=True)[1]


def _scenarios_and_parts(found: dict[str, Any], rows: Any) -> list[Matrix]:
    names = ("scenarios", "part_of")
    return [found[it][rows] if it in found else np.full(len(rows), np.nan) for it in names]


def _added_columns(
    problem: _native.Problem, values: Matrix, scenarios: Matrix, part_of: Matrix, run_seed: int
) -> Table:
    """A design is known by the lowest id among its evaluations. A part has its design's."""
    columns = (Column(*it) for it in problem.columns())
    width = sum(it.width for it in takewhile(lambda it: not it.is_objective, columns))
    ids, points = values[:, 0].astype(int).tolist(), values[:, 2:][:, :width] + 0.0
    first: dict[bytes, int] = {}
    designs = [first.setdefault(point.tobytes(), id) for id, point in zip(ids, points, strict=True)]
    is_part = ~np.isnan(part_of)
    part = (Column(problem.added_name("part"), "integer"), is_part.astype(float))
    return [
        (Column(problem.added_name("design"), "integer"), np.where(is_part, part_of, designs)),
        (Column(problem.added_name("seed"), "integer"), np.array(_native.seeds(run_seed, ids))),
        (Column(problem.added_name("scenario"), "label", labels=problem.scenarios), scenarios),
        *[part] * (problem.reliability is not None),
    ]


def of_designs(history: Table, problem: _native.Problem) -> Table:
    """The first objective and the violation of each design as drawn, in the row that ends it."""
    by_name = {column.name: values for column, values in history}
    columns = list(
        dropwhile(lambda it: not it.is_objective, (Column(*it) for it in problem.columns()))
    )
    results = np.column_stack([by_name[it.name] for it in columns])
    designs, scenarios = (by_name[problem.added_name(it)] for it in ("design", "scenario"))
    known: dict[int, dict[int, Matrix]] = {}
    values, violations = np.full((2, len(results)), np.nan)
    is_part = by_name.get(problem.added_name("part"), 0)
    for row in np.flatnonzero((by_name["status"] == 0) & (is_part == 0)):
        own = known.setdefault(designs[row], {})
        own[scenarios[row]] = results[row]
        if len(own) >= len(problem.scenarios):
            combined, violations[row] = problem.combine(
                np.hstack([own[it] for it in sorted(own)]).tolist()
            )
            values[row] = combined[0]
            own.clear()
    return [(columns[0], values), (Column("violation", "real"), violations)]


def _found(source: Source, problem: _native.Problem) -> dict[str, Any]:
    if source is None:
        raise ValueError("this run has no history: its `log` was off, or has been removed")
    if isinstance(source, _native.History):
        return source.table(problem)
    if "values" in source:
        return source
    return _native.History.read(source["folder"], problem, _marked_length(source)).table(problem)


def unchanged_folder(source: Source) -> Path | None:
    """The folder of a mark in a log, which must still hold that run. None for any other source."""
    if not isinstance(source, dict) or "folder" not in source:
        return None
    _marked_length(source)
    return Path(source["folder"])


def _marked_length(source: dict[str, Any]) -> int:
    log = Path(source["folder"]) / _LOG
    length = _length_now(log, source["length"], source["end"]) if log.is_file() else None
    if length is None:
        raise ValueError(
            f"the history was in {log}, which has been moved or changed since; "
            "ndlu.load(folder).history() reads a folder as it is now"
        )
    return length
