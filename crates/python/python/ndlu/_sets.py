"""Ranks, crowding distances and quality indicators of a whole set of objective vectors."""

import warnings
from collections.abc import Callable, Iterable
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


def igd(points: ArrayLike, true_front: ArrayLike, *, maximize: Iterable[int] = ()) -> float:
    """The mean distance from each point of `true_front` to the nearest of `points`.

    Less is better. Nothing is scaled, and the other arguments are as for `rank`.

    >>> igd([[0, 1]], true_front=[[0, 1], [3, 5]])
    2.5
    """
    return _distance(_native.igd, points, true_front, maximize)


def igd_plus(points: ArrayLike, true_front: ArrayLike, *, maximize: Iterable[int] = ()) -> float:
    """As `igd`, but a distance counts only the objectives in which the point is worse.

    So a set never scores worse than one that it dominates.

    >>> igd_plus([[0, 4]], true_front=[[0, 3], [3, 0]])
    2.5
    """
    return _distance(_native.igd_plus, points, true_front, maximize)


def epsilon(points: ArrayLike, true_front: ArrayLike, *, maximize: Iterable[int] = ()) -> float:
    """The additive epsilon indicator. The arguments are as for `igd`.

    It is the least amount by which `points` must improve in every objective, for each point of
    `true_front` to be matched or dominated.

    >>> epsilon([[0, 4]], true_front=[[0, 3], [3, 0]])
    4.0
    """
    return _distance(_native.epsilon, points, true_front, maximize)


def _distance(
    indicator: Callable[[NDArray[np.float64], NDArray[np.float64]], float],
    points: ArrayLike,
    true_front: ArrayLike,
    maximize: Iterable[int],
) -> float:
    targets = _matrix(true_front, name="true_front")
    matrix = _matrix(points, columns_if_empty=targets.shape[1])
    if len(targets) and matrix.shape[1] != targets.shape[1]:
        raise ValueError(
            f"points has {matrix.shape[1]} objectives, but true_front has {targets.shape[1]}"
        )
    signs = _signs(maximize, matrix.shape[1])
    values, goals = _minimized(matrix, signs), _minimized(targets.reshape(-1, len(signs)), signs)
    if len(values) + len(goals) < _LARGE // 10:
        return indicator(values, goals)
    return interruptibly(lambda: indicator(values, goals))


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


def _matrix(points: ArrayLike, columns_if_empty: int = 1, name: str = "points") -> NDArray[Any]:
    array = _numbers(points, name)
    if array.shape == (0,):
        return array.reshape(0, columns_if_empty)
    if array.ndim != 2:
        raise ValueError(
            f"{name} must have a row for each point and a column for each objective, "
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
