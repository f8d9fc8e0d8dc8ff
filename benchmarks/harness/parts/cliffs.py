"""Streams of points that could be hard for the indexed ranking, beside the paper's trees."""

from harness import tables
from harness.bench import Bench

ALLOWED = 2
"""How many times the faster tree's time still counts as no cliff."""


def measure(bench: Bench) -> None:
    rows = tables.parse(bench.example("cliffs"))
    for row in rows:
        ratio = float(row["indexed_us"]) / min(
            float(row["left_tree_us"]), float(row["right_tree_us"])
        )
        row |= {"time_ratio": ratio, "allowed": ALLOWED, "met": ratio <= ALLOWED}
    bench.publish("cliffs", rows)
