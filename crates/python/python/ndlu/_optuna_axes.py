"""Optuna's distributions as the engine's variables."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

# A range that this many trials in a row agree on is the user's present one.
_AGREEING = 3
# The engine's limit. Beyond it a real is as good, since Optuna too stores each value as one.
_LARGEST_INTEGER = 2**52


@dataclass(frozen=True)
class Axis:
    """A parameter's range. The engine sees a category, or a value on steps, as its number."""

    low: float
    high: float
    step: float | None
    is_log: bool = False
    is_integer: bool = False
    is_category: bool = False

    @classmethod
    def of(cls, distribution: BaseDistribution) -> Self:
        if isinstance(distribution, CategoricalDistribution):
            return cls(0, len(distribution.choices) - 1, 1, is_integer=True, is_category=True)
        if not isinstance(distribution, FloatDistribution | IntDistribution):
            raise TypeError(f"ndlu's sampler cannot search {distribution!r}")
        step = None if distribution.log else distribution.step
        is_integer = isinstance(distribution, IntDistribution)
        return cls(distribution.low, distribution.high, step, distribution.log, is_integer)

    def variable(self, name: str) -> dict[str, object]:
        if self.is_category:
            return {"name": name, "kind": "choice", "values": list(range(self._steps() + 1))}
        low, high = (self.low, self.high) if self.step is None else (0, self._steps())
        is_whole = (self.is_integer or self.step is not None) and high <= _LARGEST_INTEGER
        return {
            "name": name,
            "kind": "integer" if is_whole else "real",
            "min": low if is_whole else float(low),
            "max": high if is_whole else float(high),
            "scale": "log" if self.is_log else None,
        }

    def is_single(self) -> bool:
        return self.low == self.high or (self.step is not None and self._steps() == 0)

    def encode(self, value: float) -> float | None:
        """From Optuna's internal form of a value; None if it is out of range."""
        if not self.low <= value <= self.high:
            return None
        if self.step is not None:
            return min(round((value - self.low) / self.step), self._steps())
        return round(value) if self.is_integer else value

    def decode(self, number: float) -> float:
        if self.step is None:
            return number
        # In decimals, so that seven steps of 0.1 are 0.7.
        return min(float(_exact(self.low) + int(number) * _exact(self.step)), self.high)

    def lowest(self) -> float:
        return self.low if self.step is None else 0

    def _steps(self) -> int:
        assert self.step is not None
        return int((_exact(self.high) - _exact(self.low)) / _exact(self.step))


def _exact(number: float) -> Decimal:
    return Decimal(str(number))


class Parameter:
    """What the trials so far say of one name, whose range may differ from trial to trial."""

    def __init__(self, distribution: BaseDistribution, first_trial: int) -> None:
        self.distribution, self.first_trial = distribution, first_trial
        self._latest = self.widest = Axis.of(distribution)
        self._agreeing = 0

    def add(self, distribution: BaseDistribution) -> None:
        axis, widest = Axis.of(distribution), self.widest
        self._agreeing = self._agreeing + 1 if axis == self._latest else 1
        self.distribution, self._latest = distribution, axis
        self.widest = replace(axis, low=min(axis.low, widest.low), high=max(axis.high, widest.high))

    def axis(self) -> Axis:
        return self._latest if self._agreeing >= _AGREEING else self.widest
