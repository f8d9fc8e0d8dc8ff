"""What a step costs under the survival rules other than crowding, as the population grows.

Each figure is the time of a whole search on DTLZ2, for each evaluation, and the median of three
seeds. The populations take turns. The hypervolume rule is slow in five objectives, so there it
has one seed.
"""

from itertools import pairwise
from statistics import median
from typing import NamedTuple

from harness.bench import SEARCH_ONLY, Bench, built_in
from harness.tables import Row

POPULATIONS = (100, 1000, 10_000)
EVALUATIONS = 250_000
ALLOWED_GROWTH = 3
"""How many times dearer a step may be with ten times the population."""


class Case(NamedTuple):
    survival: str
    objectives: int
    seeds: int = 3


CASES = [
    Case("hypervolume", 3),
    Case("hypervolume", 5, seeds=1),
    Case("directions", 3),
    Case("directions", 5),
]


def measure(bench: Bench) -> None:
    bench.publish("survival", [row for case in CASES for row in rows_of(bench, case)], digits=3)


def rows_of(bench: Bench, case: Case) -> list[Row]:
    turns = [
        [step_us(bench, case, population, seed) for population in POPULATIONS]
        for seed in range(1, case.seeds + 1)
    ]
    steps = [median(times) for times in zip(*turns, strict=True)]
    growths = [None] + [larger / smaller for smaller, larger in pairwise(steps)]
    return [
        {
            "survival": case.survival,
            "objectives": case.objectives,
            "population": population,
            "evaluations": EVALUATIONS,
            "step_us": step,
            "growth": growth,
            "allowed": ALLOWED_GROWTH if growth else None,
            "met": growth <= ALLOWED_GROWTH if growth else None,
        }
        for population, step, growth in zip(POPULATIONS, steps, growths, strict=True)
    ]


def step_us(bench: Bench, case: Case, population: int, seed: int) -> float:
    settings = {
        **built_in("dtlz2", case.objectives, population),
        **SEARCH_ONLY,
        "algorithm.survival": case.survival,
        "stop.evaluations": EVALUATIONS,
        "seed": seed,
    }
    return float(bench.optimize(settings).summary()["seconds"]) / EVALUATIONS * 1e6
