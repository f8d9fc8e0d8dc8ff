"""Sets of designs: a population, an archive, or those that were picked."""

import numbers
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import InitVar, dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ndlu import _native, _notebook, _tables
from ndlu._history import Source
from ndlu._tables import Column, Estimates, Scenarios, Table, Tolerances

if TYPE_CHECKING:
    import pandas as pd


class _Context:
    """What the methods need beside the fields.

    It is kept in slots, since programs go through `vars`, `fields` and `asdict` to save a result.
    """

    __slots__ = (
        "_estimates",
        "_history",
        "_inactive",
        "_problem",
        "_run",
        "_scenarios",
        "_tolerances",
    )


CONTEXT = _Context.__slots__


def fill(members: "Members", values: Mapping[str, Any]) -> None:
    """Sets the context, and then the fields."""
    for name in values.keys() & CONTEXT:
        object.__setattr__(members, name, values[name])
    vars(members).update({name: it for name, it in values.items() if name not in CONTEXT})


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Members(_Context):
    """Members of a population, one row each, in your own signs.

    In a noisy run the results are estimates, and feasible means feasible with confidence. With
    scenarios they are each result's worst, or whatever its `over` says. With tolerances they are
    those of the design as drawn, and feasible also means reliable enough.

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

    if TYPE_CHECKING:
        # The problem as the engine saves it; and for each variable, whether it is inactive.
        _problem: bytes | None = None
        _inactive: NDArray[np.bool_] | None = None
        _history: Source = None
        _estimates: Estimates | None = None
        _scenarios: Scenarios | None = None
        _tolerances: Tolerances | None = None
        # The optimizer of a run that has no folder. A pickle leaves it out.
        _run: _native.Optimizer | None = None
    else:
        _problem: InitVar[object] = None
        _inactive: InitVar[object] = None
        _history: InitVar[object] = None
        _estimates: InitVar[object] = None
        _scenarios: InitVar[object] = None
        _tolerances: InitVar[object] = None
        _run: InitVar[object] = None

        def __post_init__(self, *context):
            names = ("_problem", "_inactive", "_history", "_estimates", "_scenarios", "_tolerances")
            fill(self, dict(zip((*names, "_run"), context, strict=True)))

    @property
    def f_error(self) -> NDArray[np.float64] | None:
        """The standard error of each value of `f`: 0 for an exact objective. None without noise."""
        return self._errors(0)

    @property
    def constraints_error(self) -> NDArray[np.float64] | None:
        """As `f_error`, for `constraints`."""
        return self._errors(1)

    @property
    def records_error(self) -> NDArray[np.float64] | None:
        """As `f_error`, for `records`."""
        return self._errors(2)

    @property
    def repeats(self) -> NDArray[np.int64] | None:
        """How often each design has been evaluated with success. None without noise."""
        return None if self._estimates is None else self._estimates["repeats"]

    @property
    def reliability(self) -> NDArray[np.float64] | None:
        """The estimated share of each design's parts that meet every constraint.

        NaN for a design that never came near the front. None without tolerances.
        """
        return None if self._tolerances is None else self._tolerances["reliability"]

    @property
    def by_scenario(self) -> dict[str, dict[str, NDArray[np.float64]]] | None:
        """By scenario and then by result, each design's value there. None without scenarios."""
        if (known := self._scenarios) is None:
            return None
        names, results = self._result_names(), known["results"].transpose(1, 2, 0)
        return {
            scenario: dict(zip(names, values, strict=True))
            for scenario, values in zip(known["names"], results, strict=True)
        }

    @property
    def decided_by(self) -> dict[str, NDArray[np.object_]] | None:
        """By result, the name of the scenario that gives each design its value.

        A name is None for a mean, and where all give the same. None without scenarios.
        """
        if (known := self._scenarios) is None:
            return None
        deciding = np.array([*known["names"], None], dtype=object)[known["deciding"]]
        return dict(zip(self._result_names(), deciding.T, strict=True))

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each design, with the columns of the run's CSV file.

        An inactive variable's cell is empty.
        """
        return _tables.frame(self._table())

    def pick(
        self,
        *,
        weights: Mapping[str, float] | None = None,
        where: str | Sequence[str] | None = None,
        count: int | None = None,
    ) -> "Picked":
        """Chooses among the designs, as `optimize pick` does; by default, the best compromise.

        A `Result` chooses from its archive, if that has any design.

        Args:
            weights: How much each objective matters, by name. The default is 1, and 0 ignores it.
            where: A formula that a design has to pass, such as `"gain >= 30"`; or several. If none
                passes, it gives the nearest, with a warning. Under noise, designs that pass by two
                standard errors go first.
            count: Chooses up to this many well-spread designs.
        """
        filters = [where] if isinstance(where, str) else [] if where is None else where
        if not isinstance(filters, Sequence) or not all(isinstance(it, str) for it in filters):
            raise TypeError(f"where must be a formula such as 'f1 < 3', or several, not {where!r}")
        if weights is not None and not (
            isinstance(weights, Mapping)
            and all(isinstance(k, str) and isinstance(v, numbers.Real) for k, v in weights.items())
        ):
            raise TypeError(f"weights must be a dict of numbers by objective, not {weights!r}")
        if count is not None and (not isinstance(count, numbers.Integral) or count < 1):
            raise ValueError(f"count must be a whole number of at least 1, not {count!r}")
        picked = self._candidates()._pick(list((weights or {}).items()), list(filters), count)
        if not picked.passes:
            warnings.warn(picked.reason, UserWarning, stacklevel=2)
        return picked

    def __repr__(self) -> str:
        return f"<ndlu.Members of {len(self.f)}>"

    def _repr_html_(self) -> str | None:
        if self._problem is None:
            return None
        variables = len(self.x.dtype.names or ()) or self.x.shape[1]
        return _notebook.display(self._heading() + _notebook.table_html(self._table(), variables))

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | {name: getattr(self, name) for name in CONTEXT if name != "_run"}
        if isinstance(self._history, _native.History):
            state["_history"] = self._history.table(self._known_problem())
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Also takes the pickles of releases that had fewer fields."""
        lacking = dict.fromkeys([*CONTEXT, *(it.name for it in fields(self))])
        fill(self, lacking | {"records": np.empty((len(state["f"]), 0))} | state)

    def _errors(self, part: int) -> NDArray[np.float64] | None:
        if self._estimates is None:
            return None
        ends = np.cumsum([self.f.shape[1], self.constraints.shape[1]])
        return np.hsplit(self._estimates["errors"], ends)[part]

    def _result_names(self) -> list[str]:
        count = sum(it.shape[1] for it in (self.f, self.constraints, self.records))
        return [it[0] for it in self._known_problem().columns()[-count:]]

    def _heading(self) -> str:
        return ""

    def _candidates(self) -> "Members":
        return self

    def _pick(
        self, weights: list[tuple[str, float]], filters: list[str], count: int | None
    ) -> "Picked":
        problem, values, known = self._known_problem(), self._rows(), self._estimates
        if known is not None:
            values = np.column_stack([values, known["errors"], known["repeats"], self.violation])
        if self.reliability is not None:
            values = np.column_stack([values, self.reliability])
        rows, passes, reason = problem.pick(values, known is not None, weights, filters, count)
        arrays = {it.name: getattr(self, it.name) for it in fields(Members)}
        arrays |= {name: getattr(self, name, None) for name in ("id", "_problem", "_inactive")}
        taken: dict[str, Any] = {
            name: it[rows] if isinstance(it, np.ndarray) else it for name, it in arrays.items()
        }
        if known is not None:
            own = {"errors": known["errors"][rows], "repeats": known["repeats"][rows]}
            taken["_estimates"] = known | own
        if (tolerances := self._tolerances) is not None:
            taken["_tolerances"] = tolerances | {"reliability": tolerances["reliability"][rows]}
        if (scenarios := self._scenarios) is not None:
            results, deciding = scenarios["results"][rows], scenarios["deciding"][rows]
            taken["_scenarios"] = scenarios | {"results": results, "deciding": deciding}
            flat = results.reshape(len(rows), -1).tolist()
            reason += "\n" + problem.in_scenarios(list(zip(flat, deciding.tolist(), strict=True)))
        return Picked(**taken, passes=passes, reason=reason)

    def _known_problem(self) -> _native.Problem:
        if self._problem is None:
            raise ValueError(
                "these designs lack their problem's names and goals, since they were made by hand "
                "or by an earlier release; ndlu.load reads a run's folder again"
            )
        return _native.Problem(self._problem)

    def _rows(self) -> NDArray[np.float64]:
        points = _tables.encoded(self._known_problem(), self.x, self._inactive)
        return np.hstack([points, self.f, self.constraints, self.records])

    def _table(self) -> Table:
        problem = self._known_problem()
        table = _tables.split(problem, self._rows())
        if (estimates := self._estimates) is not None:
            table += _tables.estimate_columns(problem, estimates)
        if self.reliability is not None:
            table += [(Column(problem.added_name("reliability"), "real"), self.reliability)]
        if problem.is_constrained:
            table += [(Column("violation", "real"), self.violation)]
        if (ids := getattr(self, "id", None)) is not None:
            column = Column("id", "integer", may_be_empty=bool((ids < 0).any()))
            table.insert(0, (column, np.where(ids < 0, np.nan, ids)))
        if type(self) is Members:
            table += [(Column("rank", "integer"), self.rank)]
            table += [(Column("crowding", "real"), self.crowding)]
        return table


# The defaults of those arguments would hide the slots.
for _name in CONTEXT:
    delattr(Members, _name)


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
class Picked(Members):
    """The designs that `pick` chose, with the fields of `Members`.

    Attributes:
        id: Each design's evaluation, if they were chosen from an archive; otherwise None.
        passes: Whether they meet the constraints and `where`. If not, this is the nearest design.
        reason: Why these were chosen, for a person to read. Its wording may change.
    """

    id: NDArray[np.int64] | None
    passes: bool
    reason: str

    def __repr__(self) -> str:
        return f"<ndlu.Picked of {len(self.f)}: {self.reason}>"

    def _heading(self) -> str:
        return _notebook.paragraph(self.reason)
