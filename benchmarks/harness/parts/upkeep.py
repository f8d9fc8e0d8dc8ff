"""The time of a step in steady state and by generations, with and without incremental fronts.

`whole_us` is a real run's. `incremental_us` is its survival alone, and `sorting_us` the same
choices made by ranking all members anew. `without_us` is the whole, with the one for the other.
"""

from harness import tables
from harness.bench import Bench
from harness.tables import Row

PROBLEMS = ["zdt1", "dtlz2"]
POPULATIONS = [100, 1000]


def measure(bench: Bench) -> None:
    sizes = [(size, offspring) for size in POPULATIONS for offspring in (1, size)]
    bench.publish("upkeep", [costs(bench, name, *size) for name in PROBLEMS for size in sizes])


def costs(bench: Bench, problem: str, population: int, offspring: int) -> Row:
    [row] = tables.parse(bench.example("generation_time", problem, population, offspring))
    times = {name: float(value) for name, value in row.items()}
    without = times["whole_us"] - times["incremental_us"] + times["sorting_us"]
    case = {"problem": problem, "population": population, "offspring": offspring}
    return case | times | {"without_us": without}
