"""Points in memory, as the tables that the engine reads for `initial` and `true_front`."""

import csv
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ndlu._toml import plain


def as_paths(initial: Any, scratch: Path) -> list[str | os.PathLike[str]]:
    """The path of each source. Points in memory are written to a table in `scratch`."""
    is_list = isinstance(initial, list | tuple) and any(map(_is_source, initial))
    if not is_list:
        return [as_path(initial, scratch / "initial")]
    return [as_path(it, scratch / f"initial[{index}]") for index, it in enumerate(initial)]


def as_path(source: Any, table: Path) -> str | os.PathLike[str]:
    """Writes a matrix, a structured array, a DataFrame or a list of dicts to `table`.

    An error calls the points by that file's name.
    """
    if isinstance(source, str | os.PathLike):
        return source
    try:
        write_table(_of_frame(source) if hasattr(source, "columns") else _of_rows(source), table)
    except (TypeError, KeyError):
        raise TypeError(
            f"{table.name} must be a path, or points: one row for each, or dicts with the same keys"
        ) from None
    return table


def _is_source(item: object) -> bool:
    """Whether an item of a list stands for many points, and not for one."""
    if isinstance(item, np.ndarray):
        return item.ndim > 1 or (item.ndim == 1 and item.dtype.names is not None)
    is_dicts = isinstance(item, list) and any(isinstance(it, Mapping) for it in item)
    return isinstance(item, str | os.PathLike) or hasattr(item, "columns") or is_dicts


def write_table(rows: Iterable[Iterable[object]], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([_cell(value) for value in row] for row in rows)


def _of_frame(frame: Any) -> list[Any]:
    """The rows that its CSV file would have, where a missing value is an empty cell."""
    values = frame.to_numpy(dtype=object, copy=True)
    values[frame.isna().to_numpy()] = None
    rows = [[_any_cell(it) for it in row] for row in values]
    # Columns that are only numbered would be read as one more point.
    has_names = any(isinstance(it, str) for it in frame.columns)
    return [map(str, frame.columns), *rows] if has_names else rows


def _any_cell(value: object) -> str:
    """A frame may have any other columns, such as the dates of an Optuna study."""
    try:
        return _cell(value)
    except TypeError:
        return str(value)


def _of_rows(points: Any) -> list[Any]:
    names = getattr(getattr(points, "dtype", None), "names", None)
    rows = points.tolist() if isinstance(points, np.ndarray) else list(points)
    if rows and isinstance(rows[0], Mapping):
        names = list(dict.fromkeys(name for row in rows for name in row))
        rows = [[row[name] for name in names] for row in rows]
    return [names, *rows] if names else rows


def _cell(value: object) -> str:
    # The second is pandas' empty cell, as in an inactive variable of `to_pandas`.
    if value is None or type(value).__name__ == "NAType":
        return ""
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    return value if isinstance(value, str) else str(plain(value, "initial")).replace(" ", "")
