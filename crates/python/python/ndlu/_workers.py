"""How many evaluations to keep in flight on an executor, when the user has not said."""

from concurrent.futures import Executor
from typing import Any

# The engine's limit on the points in flight.
_MOST_POINTS = 4096

KEYWORD = "workers=8"
OVERRIDE = "overrides={'evaluation.workers': 8}"


def dask_client(executor: Executor) -> Any:
    """None for any other executor. Dask's has no public way to its client."""
    client = getattr(executor, "_client", None)
    return client if hasattr(client, "nthreads") else None


def size_of(executor: Executor) -> int | None:
    """How many tasks it runs at once, if that can be told. Executors have no common way to say."""
    if (client := dask_client(executor)) is not None:
        return sum(client.nthreads().values()) or None
    # The first is mpi4py's, and the second that of Python's pools and of loky's.
    size = getattr(executor, "num_workers", None) or getattr(executor, "_max_workers", None)
    return size if isinstance(size, int) else None


def to_fill(executor: Executor, batch: int | None, example: str) -> int:
    """The workers that keep `executor` busy. `example` shows how the user would give them."""
    size = size_of(executor)
    if size is None:
        why = (
            f"cannot tell how many workers this {type(executor).__name__} has"
            if dask_client(executor) is None
            else "the Dask cluster has no worker yet"
        )
        raise ValueError(f"{why}; say how many evaluations to keep in flight, such as {example}")
    return min(size, _MOST_POINTS // (batch or 1))
