"""Designs as named columns, in the order of a run's CSV files."""

import importlib
import math
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from ndlu import _native

if TYPE_CHECKING:
    import pandas as pd

Matrix = NDArray[np.float64]


class Column(NamedTuple):
    name: str
    kind: str
    unit: str | None = None
    width: int = 1
    labels: tuple[str, ...] | list[str] = ()
    may_be_empty: bool = False
    is_log: bool = False
    # The result whose standard errors it holds.
    error_of: str | None = None

    @property
    def is_objective(self) -> bool:
        return self.kind in ("minimize", "maximize")

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


Table = list[tuple[Column, NDArray[Any]]]
"""Each column's numbers, with NaN in an empty cell. A permutation's are a matrix."""


class Estimates(TypedDict):
    """What a noisy run knows of its designs beside their values."""

    # For each design, the standard error of each objective, constraint and record.
    errors: Matrix
    repeats: NDArray[np.int64]
    # For each of those results, the standard deviation of one evaluation.
    noise: NDArray[np.float64]
    # Each evaluation's seed follows from it.
    run_seed: int


class Scenarios(TypedDict):
    """What a run with scenarios knows of its designs in each."""

    names: list[str]
    # By design, scenario and result.
    results: NDArray[np.float64]
    # By design and result, the place of the scenario that decides it, or -1.
    deciding: NDArray[np.int64]
    run_seed: int


class Tolerances(TypedDict):
    """What a run with tolerances knows of its designs' parts."""

    reliability: NDArray[np.float64]
    run_seed: int


def optional(package: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        name = package.partition(".")[0]
        if error.name not in (name, package):
            raise
        message = f"{purpose} needs {name}: pip install {name}, or ndlu's extra `{extra}`"
        raise ModuleNotFoundError(message, name=name) from None


def encoded(problem: _native.Problem, x: NDArray[Any], inactive: NDArray[Any] | None) -> Matrix:
    """The points as the engine holds them, but with NaN for an inactive variable."""
    names = x.dtype.names
    if names is None:
        return x if inactive is None else np.where(inactive, np.nan, x)
    parts = []
    for index, (name, described) in enumerate(zip(names, problem.columns(), strict=False)):
        column, values = Column(*described), x[name].tolist()
        if column.kind == "label":
            places = {label: place for place, label in enumerate(column.labels)}
            values = [places[it] for it in values]
        parts.append(np.array(values, dtype=float).reshape(len(x), column.width))
        if inactive is not None:
            parts[-1][inactive[:, index]] = np.nan
    return np.hstack(parts)


def split(problem: _native.Problem, rows: Matrix) -> Table:
    """The columns of `rows`, each of which is a point and its results."""
    table: Table = []
    start = 0
    for column in (Column(*it) for it in problem.columns()):
        values = rows[:, start : start + column.width]
        table.append((column, values if column.kind == "permutation" else values[:, 0]))
        start += column.width
    return table


def estimate_columns(problem: _native.Problem, estimates: Estimates) -> Table:
    """The errors of the noisy results, and the repeats."""
    table: Table = []
    noise = estimates["noise"]
    for index, (name, _, unit, *_) in enumerate(problem.columns()[-len(noise) :]):
        if noise[index] != 0:
            column = Column(problem.added_name(f"{name}_error"), "real", unit, error_of=name)
            table.append((column, estimates["errors"][:, index]))
    return [*table, (Column(problem.added_name("repeats"), "integer"), estimates["repeats"])]


def errors_in(table: Table) -> dict[str, NDArray[Any]]:
    """By the name of each noisy result."""
    return {column.error_of: values for column, values in table if column.error_of}


def cells(column: Column, values: NDArray[Any]) -> list[Any]:
    """The user's own values, with None in an empty cell."""
    if column.kind == "text":
        return list(values)
    if column.kind == "permutation":
        return [None if np.isnan(it[0]) else it.astype(int).tolist() for it in values]
    if column.kind == "label":
        return [None if it != it else column.labels[int(it)] for it in values.tolist()]
    kind = {"integer": int, "boolean": bool}.get(column.kind, float)
    return [None if it != it else kind(it) for it in values.tolist()]


def with_error(value: float, error: float) -> str:
    """Such as "2.13 ± 0.25": two digits of the error, and the value down to the same place."""
    if not (math.isfinite(value) and 0 < error < math.inf):
        return "" if math.isnan(value) else f"{value:.6g}"
    decimals = 1 - int(f"{error:.1e}".partition("e")[2])
    if -4 < decimals < 8:
        return " ± ".join(f"{round(it, decimals):z.{max(decimals, 0)}f}" for it in (value, error))
    digits = decimals + int(f"{value:e}".partition("e")[2])
    return f"{value:.{min(max(digits, 0), 16)}e} ± {error:.1e}"


def frame(table: Table) -> "pd.DataFrame":
    pandas = optional("pandas", "pandas", "a DataFrame")

    def series(column: Column, values: NDArray[Any]) -> object:
        if column.kind in ("label", "text", "permutation"):
            return pandas.Series(cells(column, values), dtype=None if len(values) else object)
        dtypes = {"integer": ("int64", "Int64"), "boolean": ("bool", "boolean")}
        dtype = dtypes.get(column.kind, ("float64", "float64"))[column.may_be_empty]
        return pandas.Series(values, copy=True).astype(dtype)

    return pandas.DataFrame({column.name: series(column, values) for column, values in table})
