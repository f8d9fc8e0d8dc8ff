"""Ranks, crowding distances and the hypervolume of a whole set of objective vectors."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ndlu import _native
from ndlu._background import interruptibly

# A smaller set takes too little time to be worth interrupting.
_LARGE = 100_000


def rank(points: ArrayLike, *, maximize: Iterable[int] = ()) -> NDArray[np.int64]:
    """The number of each row's non-dominated front, from 0. Equal rows share a rank.

    `points` has a row for each point, in any layout and of any real dtype. Every column is
    minimized but those whose indices are in `maximize`. NaN and infinity raise ValueError.

    >>> rank([[1, 2], [2, 1], [2, 2]]).tolist()
    [0, 0, 1]
    """
    matrix = _matrix(points)
    if _would_round(matrix):
        # Only the order within each column matters.
        matrix = np.column_stack([np.unique(it, return_inverse=True)[1] for it in matrix.T])
    values = _minimized(matrix, _signs(maximize, matrix.shape[1]))
    if values.size < _LARGE:
        return _native.rank(values)
    return interruptibly(lambda: _native.rank(values))


def crowding(points: ArrayLike, *, maximize: Iterable[int] = ()) -> NDArray[np.float64]:
    """Each row's crowding distance within its own front. The arguments are as for `rank`.

    It is infinite at a front's extremes. Later copies of a row have 0.

    >>> crowding([[0, 4], [1, 2], [4, 0]]).tolist()
    [inf, 2.0, inf]
    """
    matrix = _matrix(points)
    values = _minimized(matrix, _signs(maximize, matrix.shape[1]))
    if values.size < _LARGE:
        return _native.crowding(values)
    return interruptibly(lambda: _native.crowding(values))


def hypervolume(points: ArrayLike, reference: ArrayLike, *, maximize: Iterable[int] = ()) -> float:
    """The volume that `points` dominate, up to `reference`. The other arguments are as for `rank`.

    A point that is not better than `reference` in every objective adds nothing. The result is
    exact, unless that would take too long for a large set of more than three objectives: then it is
    a repeatable estimate, and a RuntimeWarning gives its standard error.

    >>> hypervolume([[1, 2], [2, 1]], reference=[3, 3])
    3.0
    """
    corner = _numbers(reference, "reference")
    matrix = _matrix(points, columns_if_empty=corner.size)
    objectives = matrix.shape[1]
    if corner.shape != (objectives,):
        raise ValueError(
            f"reference must have one number for each of {objectives} objectives, "
            f"but has shape {corner.shape}"
        )
    signs = _signs(maximize, objectives)
    values, limit = _minimized(matrix, signs), _minimized(corner, signs).tolist()
    if len(values) ** max(1, objectives // 2) < _LARGE:
        volume, error = _native.hypervolume(values, limit)
    else:
        volume, error = interruptibly(lambda: _native.hypervolume(values, limit))
    if error is not None:
        warning = f"this hypervolume is an estimate, with a standard error of {error:.2g}"
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    return volume


def _numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    if (
        isinstance(values, np.ndarray)
        and type(values) is not np.ndarray
        and np.ma.is_masked(values)
    ):
        raise ValueError(f"{name} has masked values")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"the rows of {name} must have the same length") from None
    # Such as a table with columns of several types.
    if array.dtype == object and all(hasattr(item, "__float__") for item in array.flat):
        array = array.astype(np.float64)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    return array


def _matrix(points: ArrayLike, columns_if_empty: int = 1) -> NDArray[Any]:
    array = _numbers(points, "points")
    if array.shape == (0,):
        return array.reshape(0, columns_if_empty)
    if array.ndim != 2:
        raise ValueError(
            "points must have a row for each point and a column for each objective, "
            f"but has shape {array.shape}"
        )
    return array


def _would_round(matrix: NDArray[Any]) -> bool:
    """Whether float64 might make different values equal."""
    if matrix.size == 0:
        return False
    if matrix.dtype.kind == "f":
        return matrix.itemsize > 8 and bool(np.isfinite(matrix).all())
    return max(int(matrix.max()), -int(matrix.min())) > 2**53


def _signs(maximize: Iterable[int], objectives: int) -> NDArray[np.float64]:
    signs = np.ones(objectives)
    for column in maximize if isinstance(maximize, Iterable) else [None]:
        is_index = isinstance(column, int | np.integer) and not isinstance(column, bool)
        if not is_index or column not in range(objectives):
            raise ValueError(
                f"maximize must be a list of column indices from 0 to {objectives - 1}, "
                f"not {maximize!r}"
            )
        signs[column] = -1
    return signs


def _minimized(values: NDArray[Any], signs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Always a new, contiguous array."""
    copy = np.array(values, dtype=np.float64, order="C")
    if (signs < 0).any():
        np.negative(copy, out=copy, where=(signs < 0) & np.isfinite(copy))
    return copy
