"""A setting of a sweep that is a function: what it is given, and what is made of its answer."""

import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ndlu import _native, _signals
from ndlu._evaluation import Calls, Function
from ndlu._hooks import Hooks

Algorithm = Callable[["Problem", int, int], object]
Vector = tuple[float, ...]

# What a point without results gets. Every real point beats it, and its square is still finite.
_PENALTY = 1e30
_MOST_FAILURES_IN_A_ROW = 100
# No generation is larger than this and the budget, so a search that asks for more does not stop.
_LEAST_OVERSHOOT = 10_000
_CURVE_POINTS = 64


class _Design(NamedTuple):
    violation: float
    point: list[float]
    results: list[float]


class Problem:
    """What a setting of `sweep` that is a function has to solve. Call it to evaluate.

    Attributes:
        name: Its name in the sweep.
        bounds: A row of min and max for each variable; None unless all are reals or integers.
        objectives: How many there are. All are minimized: a maximized one comes negated, and one
            on a log scale as its logarithm.
        constraints: How many there are. Each is met at 0 or less.
        evaluations: How much of the budget is spent.
    """

    def __init__(self, name: str, native: _native.Rival, budget: int, seed: int) -> None:
        self.name, self.bounds, self.evaluations = name, native.bounds, 0
        self.objectives, self.constraints = native.counts
        self._native, self._budget, self._seed = native, budget, seed
        self._failed = self._failures_in_a_row = self._overshoot = 0
        self._last_failure = ""
        # None stands for a point that has failed, or was past the budget.
        self._by_point: dict[Vector, _Design | None] = {}
        self._by_objectives: dict[Vector, _Design | None] = {(_PENALTY,) * self.objectives: None}

    def __call__(self, x: Any) -> NDArray[np.float64]:
        """The objectives and then the constraints of one point; or a row of them for each of many.

        A point is a vector, or a dict by name. Each counts against the budget. One that fails gets
        1e30 for all, and so does one past the budget, which is not evaluated. So a last generation
        may overshoot, and gains nothing by it.
        """
        is_one = isinstance(x, Mapping) or (
            len(x) > 0 and isinstance(x[0], int | float | np.number)
        )
        points = [self._native.point(it) for it in ([x] if is_one else x)]
        paid = points[: self._budget - self.evaluations]
        rows = np.full((len(points), self.objectives + self.constraints), _PENALTY)
        evaluated = self._native.evaluate(paid, self.evaluations, self._seed)
        for row, (point, results, standard, cause) in zip(rows, evaluated, strict=False):
            self.evaluations += 1
            if cause is None:
                row[:] = standard
                self._keep(point, results, standard)
            else:
                self._fail(point, cause)
        for point in points[len(paid) :]:
            self._by_point.setdefault(tuple(point), None)
        self._overshoot += len(points) - len(paid)
        if self._overshoot > max(self._budget, _LEAST_OVERSHOOT):
            raise _native.RunError(f"it does not stop at its budget of {self._budget} evaluations")
        return rows[0] if is_one else rows

    def to_pymoo(self) -> Any:
        """The same problem, for pymoo's algorithms."""
        from pymoo.core.problem import Problem as Base

        if self.bounds is None:
            raise ValueError(f"to_pymoo needs bounds, and {self.name} has variables without any")
        evaluate, count = self, self.objectives

        class Counted(Base):  # type: ignore[misc]
            def _evaluate(self, x: Any, out: Any, *arguments: Any, **keywords: Any) -> None:
                out["F"], out["G"] = np.hsplit(evaluate(x), [count])

        low, high = self.bounds.T
        return Counted(len(low), count, n_ieq_constr=self.constraints, xl=low, xu=high)

    def __deepcopy__(self, memo: object) -> "Problem":
        """Libraries copy their problem, and there is only one budget."""
        return self

    def _keep(self, point: list[float], results: list[float], standard: list[float]) -> None:
        self._failures_in_a_row = 0
        violation = sum(max(it, 0) for it in standard[self.objectives :])
        design = self._by_point[tuple(point)] = _Design(violation, point, results)
        objectives = tuple(standard[: self.objectives])
        self._by_objectives[objectives] = min(design, self._by_objectives.get(objectives) or design)

    def _fail(self, point: list[float], cause: str) -> None:
        self._by_point.setdefault(tuple(point), None)
        self._failed, self._last_failure = self._failed + 1, cause
        self._failures_in_a_row += 1
        if self._failures_in_a_row >= min(_MOST_FAILURES_IN_A_ROW, self._budget):
            count = self._failures_in_a_row
            raise _native.RunError(f"{count} evaluations failed in a row; the last one: {cause}")

    def _designs(self, front: Any) -> list[_Design]:
        """Those that `front` names by their objectives or by their points."""
        if front is None:
            # That is how pymoo says that nothing is feasible.
            least = min(filter(None, self._by_point.values()), default=None)
            if least is None or least.violation == 0:
                raise _native.RunError("it gave None, and must return or yield its front")
            return [least]
        try:
            rows = [it if isinstance(it, Mapping) else tuple(map(float, it)) for it in _rows(front)]
        except (TypeError, ValueError):
            raise _native.RunError(
                "its front must have a row for each design, of objectives or of variables; "
                f"it gave a {type(front).__name__}"
            ) from None
        widths = (self.objectives, self.objectives + self.constraints)
        as_objectives = [
            it[: self.objectives] if isinstance(it, tuple) and len(it) in widths else ()
            for it in rows
        ]
        known = [it in self._by_objectives for it in as_objectives]
        if all(known):
            return list(filter(None, map(self._by_objectives.get, as_objectives)))
        as_points = list(map(self._point, rows))
        known = max(known, [it in self._by_point for it in as_points], key=sum)
        if not all(known):
            raise _native.RunError(
                f"it never evaluated {known.count(False)} of the {len(rows)} rows of its front, "
                f"such as {rows[known.index(False)]}; give the objectives exactly as the problem "
                "returned them, or their points"
            )
        return list(filter(None, map(self._by_point.get, as_points)))

    def _point(self, row: object) -> Vector:
        try:
            return tuple(self._native.point(row))
        except ValueError:
            return ()


def _rows(front: Any) -> Any:
    """pymoo gives a lone design as a vector."""
    is_array = isinstance(front, np.ndarray) or hasattr(front, "columns")
    return np.atleast_2d(front).tolist() if is_array and len(front) else front


def complete(
    planned: _native.Sweep, run: int, fn: Function | None, algorithm: Algorithm, retry_failed: bool
) -> None:
    """Does a run of `planned` by `algorithm`."""
    config, (name, _, seed) = planned.config(run), planned.labels(run)
    calls = None if fn is None else Calls(fn, None, config)
    runner = _native.Runner(Hooks(), config, calls, retry_failed=retry_failed)
    native = _native.Rival(config, runner)
    assert name is not None and native.budget is not None
    problem = Problem(name, native, native.budget, seed)
    runner.deliver(planned, run, _signals.heeded(lambda: _delivery(algorithm, problem)))


def _delivery(algorithm: Algorithm, problem: Problem) -> tuple[object, int, float]:
    """Its designs at some numbers of evaluations, its failures, and its seconds."""
    started, budget = time.perf_counter(), problem._budget
    answer = algorithm(problem, budget, problem._seed)
    stages, front, due = {}, None, 0.0
    for front in answer if isinstance(answer, Iterator) else [answer]:
        if problem.evaluations == budget:
            break
        if problem.evaluations >= due:
            stages[problem.evaluations] = problem._designs(front)
            due = problem.evaluations + budget / _CURVE_POINTS
    stages[problem.evaluations] = designs = problem._designs(front)
    if not designs:
        cause = f"; the last failure: {problem._last_failure}" if problem._failed else ""
        raise _native.RunError(f"its front has no design that was evaluated in the budget{cause}")
    plain = [(at, [(it.point, it.results) for it in found]) for at, found in stages.items()]
    return plain, problem._failed, time.perf_counter() - started
