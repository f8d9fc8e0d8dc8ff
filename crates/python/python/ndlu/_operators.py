"""The user's variation operator and survival rule, as the engine calls them."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ndlu import _native

Variation = Callable[..., object]
Survival = Callable[[NDArray[np.float64]], object]

_MOST_PARENTS = 1_000_000


class Operators:
    """The engine reads `plugin`, `parents`, `vary`, `worst` and `is_repaired`."""

    def __init__(
        self,
        variation: Variation | None = None,
        survival: Survival | None = None,
        is_repaired: bool = False,
    ) -> None:
        self._variation, self._survival, self.is_repaired = variation, survival, is_repaired
        self._takes_bounds = variation is not None and "bounds" in _parameters(variation)
        keywords = {"bounds": None} if self._takes_bounds else {}
        check_signature("variation", variation, ["parents", "rng"], keywords)
        check_signature("survival", survival, ["front"], {})
        self.parents = getattr(variation, "parents", 2)
        if not (isinstance(self.parents, int | np.integer) and 1 <= self.parents <= _MOST_PARENTS):
            raise ValueError(
                f"variation.parents must be a whole number from 1 to {_MOST_PARENTS:,}, "
                f"not {self.parents!r}"
            )

    @property
    def plugin(self) -> str | None:
        """The config's `algorithm.plugin`, which keeps a run from going on without them."""
        given = {"variation": self._variation, "survival": self._survival}
        names = [name for name, function in given.items() if function is not None]
        return f"python {' and '.join(names)}" if names else None

    @property
    def vary(self) -> Callable[[NDArray[Any], int, object], object] | None:
        return None if self._variation is None else self._vary

    @property
    def worst(self) -> Callable[[NDArray[np.float64]], int] | None:
        return None if self._survival is None else self._worst

    def require_same(self, plugin: str | None, folder: object) -> None:
        """Refuses to go on with a run that was started with others."""
        if plugin not in (self.plugin, _native.DELIVERED):
            then, now = ((it or "none").removeprefix("python ") for it in (plugin, self.plugin))
            raise ValueError(
                f"the run in {folder} needs the operators that it was started with. Of your own, "
                f"it had: {then}; and now has: {now}"
            )

    def _vary(self, parents: NDArray[Any], seed: int, bounds: object) -> object:
        assert self._variation is not None
        names = parents.dtype.names
        given = [dict(zip(names, it, strict=True)) for it in parents.tolist()] if names else parents
        keywords = {"bounds": bounds} if self._takes_bounds else {}
        child = self._variation(given, np.random.default_rng(seed), **keywords)
        if child is None or (isinstance(child, np.ndarray) and child.ndim != 1):
            found = "None" if child is None else f"an array of shape {child.shape}"
            wanted = "a dict by name" if names else f"of shape {parents.shape[1:]}"
            raise ValueError(f"variation must return one child, {wanted}, not {found}")
        return child

    def _worst(self, front: NDArray[np.float64]) -> int:
        assert self._survival is not None
        count, index = len(front), self._survival(front)
        is_number = not isinstance(index, bool)
        if isinstance(index, int | np.integer) and is_number and -count <= index < count:
            return int(index) % count
        raise ValueError(
            f"survival must return the index of one of the {count} rows that it was given, "
            f"not {index!r}"
        )


def split_survival(survival: str | Survival | None) -> tuple[str | None, Survival | None]:
    """The keyword `survival` is the name of a rule or a function."""
    return (None, survival) if callable(survival) else (survival, None)


def _parameters(function: object) -> list[str]:
    try:
        return list(inspect.signature(function).parameters)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return []


def check_signature(
    name: str, function: object, arguments: list[str], keywords: dict[str, None]
) -> None:
    """A mistake would otherwise show only when evaluations have been paid for."""
    if function is None:
        return
    wanted = f"{name} must be a function of ({', '.join(arguments)})"
    if not callable(function):
        raise TypeError(f"{wanted}, not {function!r}")
    try:
        inspect.signature(function, follow_wrapped=False).bind(*arguments, **keywords)
    except TypeError:
        raise TypeError(f"{wanted}, not of {inspect.signature(function)}") from None
    except ValueError:
        # A function that is written in C may not tell.
        pass
