"""From what a function returns for a batch, to the results of each point."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np


def rows_of(returned: Any, count: int) -> list[object]:
    """Each of the `count` points' results, in a form that a function of one point may return."""
    if hasattr(returned, "iterrows"):
        return _listed([row for _, row in returned.iterrows()], count, "the table")
    if names := getattr(getattr(returned, "dtype", None), "names", None):
        returned = {name: returned[name] for name in names}
    if isinstance(returned, Mapping):
        columns = [_listed(it, count, f"the column {name!r}") for name, it in returned.items()]
        return [
            {name: it[row] for name, it in zip(returned, columns, strict=True)}
            for row in range(count)
        ]
    if isinstance(returned, tuple):
        columns = [_listed(it, count, f"item {at} of the tuple") for at, it in enumerate(returned)]
        return [[it[row] for it in columns] for row in range(count)]
    return _listed(returned, count, "the result")


def _listed(values: Any, count: int, name: str) -> list[object]:
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    items = values.tolist() if hasattr(values, "tolist") else values
    is_list = isinstance(items, Sequence) and not isinstance(items, str | bytes)
    if is_list and len(items) == count:
        return list(items)
    found = f"has a length of {len(items)}" if is_list else f"is of type {type(items).__name__}"
    raise ValueError(
        f"{name} {found}, but the batch has {count} points; return a row for each point, or a "
        "tuple or dict of columns"
    )
