"""What fresh evaluations of one design gave."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ndlu import _tables

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Confirmation:
    """Fresh evaluations of one design, beside what its run had expected. The dicts are by result.

    With tolerances those are of the design as drawn. Without them, `reliability` and the five
    attributes after it are None.

    Attributes:
        x: The design, as the function gets it.
        means: Of the fresh evaluations alone.
        errors: Their standard errors; NaN if there is only one evaluation.
        expected: The run's estimates from before; NaN for a design that it did not know.
        expected_errors: Their standard errors.
        disagreeing: The results whose means differ from the estimates by more than chance explains.
        feasible: Whether the means meet the constraints with confidence; None if it is too close.
            With tolerances, the reliability has to be enough too.
        repeats: How many of the evaluations succeeded; with scenarios, how many in each.
        failed: How many failed, parts included.
        by_scenario: By scenario, the means there. None without scenarios.
        reliability: The share of the fresh parts that met every constraint.
        reliability_interval: Its interval of 95%.
        expected_reliability: The run's estimate from before; NaN if it had none.
        parts: How many fresh parts there were.
        lost_to: By constraint, the share of all the parts that broke it.
        blame: By variable, its share of the blame for the lost parts.
        folder: The folder whose log has the evaluations, if any.
    """

    x: Any
    means: dict[str, float]
    errors: dict[str, float]
    expected: dict[str, float]
    expected_errors: dict[str, float]
    disagreeing: list[str]
    feasible: bool | None
    repeats: int
    failed: int
    by_scenario: dict[str, dict[str, float]] | None
    reliability: float | None
    reliability_interval: tuple[float, float] | None
    expected_reliability: float | None
    parts: int | None
    lost_to: dict[str, float] | None
    blame: dict[str, float] | None
    folder: Path | None

    @property
    def agrees(self) -> bool:
        """Whether the fresh evaluations bear out every result."""
        return not self.disagreeing

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each result: `mean`, `error`, `expected`, `expected_error` and `agrees`."""
        frame: pd.DataFrame = _tables.optional("pandas", "pandas", "a DataFrame").DataFrame(
            {
                "mean": self.means,
                "error": self.errors,
                "expected": self.expected,
                "expected_error": self.expected_errors,
                "agrees": {name: name not in self.disagreeing for name in self.means},
            }
        )
        return frame

    def __repr__(self) -> str:
        figures = f"agrees={self.agrees} feasible={self.feasible} repeats={self.repeats}"
        lines = [f"<ndlu.Confirmation {figures} failed={self.failed}"]
        for name, mean in self.means.items():
            fresh = _tables.with_error(mean, self.errors[name]) or "missing"
            expected = _tables.with_error(self.expected[name], self.expected_errors[name])
            verdict = ", which disagrees" if name in self.disagreeing else ""
            before = f"; the run had {expected}{verdict}" if expected else ""
            lines.append(f"  {name} = {fresh}{before}")
        if self.reliability_interval is not None:
            low, high = self.reliability_interval
            share = f"{self.reliability:.4g} in {self.parts} parts"
            lines.append(f"  reliability = {share} (95% interval {low:.3f} to {high:.3f})")
        for label, shares in [("lost to", self.lost_to or {}), ("blame", self.blame or {})]:
            largest = sorted(shares.items(), key=lambda it: -it[1])[:3]
            if named := [f"{name} {share:.1%}" for name, share in largest if share > 0]:
                lines.append(f"  {label}: {', '.join(named)}")
        return "\n".join(lines) + ">"


def concluded(fields: dict[str, Any]) -> Confirmation:
    """The outcome of a public call, whose caller is warned of what is easy to overlook in it."""
    is_noisy, cause = fields.pop("noisy"), str(fields.pop("last_failure")).split("\n")[0]
    absent: dict[str, Any] = dict.fromkeys(Confirmation.__annotations__)
    it = Confirmation(**absent | fields)
    if it.failed:
        made = "the" if it.by_scenario or it.parts else it.failed + it.repeats
        count = f"{it.failed} of {made} evaluations failed"
        warnings.warn(f"{count}; the last one: {cause}", RuntimeWarning, stacklevel=3)
    if not is_noisy and not it.agrees:
        warnings.warn(
            f"the run took its results to be exact, but {', '.join(it.disagreeing)} came out "
            "otherwise; if the function is noisy, start a run with noise=True, and with this one's "
            "history() as `initial`",
            RuntimeWarning,
            stacklevel=3,
        )
    return it
