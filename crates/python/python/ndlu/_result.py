"""What a run has found."""

import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Members:
    """Members of a population, one row each, in your own signs.

    Attributes:
        x: The points. A matrix if the function takes a vector; otherwise a structured array with a
            field for each variable, so that `x["width"]` is a column. An inactive variable has its
            fixed value.
        f: The objectives.
        constraints: The constraints' values.
        records: The records' values; NaN for one that is missing.
        violation: The sum of the violations of constraints and limits: 0 for a feasible member.
        rank: The number of the member's front, from 0.
        crowding: Its crowding distance within that front.
    """

    x: NDArray[Any]
    f: NDArray[np.float64]
    constraints: NDArray[np.float64]
    records: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 0)))
    violation: NDArray[np.float64]
    rank: NDArray[np.int64]
    crowding: NDArray[np.float64]

    def __repr__(self) -> str:
        return f"<ndlu.Members of {len(self.f)}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Archive(Members):
    """Every feasible evaluation that no other dominates, each design once, by first objective.

    Attributes:
        id: Each design's evaluation, as in `Job.id` and `evaluations.csv`; -1 for a row of
            `initial` that came with its results.
        thinned: How many designs it has dropped to stay within its limit of 100,000.
    """

    id: NDArray[np.int64]
    thinned: int

    def __repr__(self) -> str:
        return f"<ndlu.Archive of {len(self.f)}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Members):
    """The first front, each design once, with the fields of `Members`; and the run's figures.

    Attributes:
        population: Every member, best front first.
        archive: Every non-dominated design that the run has found; None if `archive` is off.
        feasible: Whether the front meets the constraints. If not, it is the least-violating point.
        evaluations: How many were used, failed ones included.
        failed: How many of them failed.
        last_failure: The cause of the latest failure, with its traceback.
        stop_reason: As in `summary.json`; None for an `Optimizer` that has not stopped.
        seconds: The time of the search.
        busy: The share of their time that several workers had an evaluation in flight.
        folder: Where the run's files are, if it has any.
    """

    population: Members
    archive: Archive | None
    feasible: bool
    evaluations: int
    failed: int
    last_failure: str | None
    stop_reason: str | None
    seconds: float
    busy: float | None
    folder: Path | None

    def __repr__(self) -> str:
        names = ["feasible", "evaluations", "failed", "stop_reason"]
        figures = " ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"<ndlu.Result front_size={len(self.f)} {figures}>"


def from_fields(fields: dict[str, Any]) -> Result:
    front, population, archive = (fields.pop(name) for name in ("front", "population", "archive"))
    return Result(
        **front,
        population=Members(**population),
        archive=None if archive is None else Archive(**archive),
        feasible=bool(len(front["f"]) and front["violation"][0] == 0),
        **fields,
    )


def concluded(fields: dict[str, Any]) -> Result:
    """The result of a public call, whose caller is warned of what is easy to overlook in it."""
    result = from_fields(fields)
    if result.failed:
        cause = str(result.last_failure).split("\n")[0]
        count = f"{result.failed} of {result.evaluations} evaluations failed"
        warnings.warn(f"{count}; the last one: {cause}", RuntimeWarning, stacklevel=3)
    if len(result.f) and not result.feasible:
        warning = "no feasible point was found; the result is the least-violating one"
        warnings.warn(warning, RuntimeWarning, stacklevel=3)
    if result.archive is not None and result.archive.thinned:
        warning = f"the archive reached its limit, and was thinned by {result.archive.thinned:,}"
        warnings.warn(f"{warning} designs where it was densest", UserWarning, stacklevel=3)
    return result
