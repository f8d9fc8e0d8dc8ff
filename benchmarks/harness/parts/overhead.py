"""What indicators and plots add to a run. Each time is the better of two.

Their share is largest in a short run, so each budget is set to make the search last just over a
second, or to be twice the population if that takes longer.
"""

from harness.bench import SEARCH_ONLY, Bench, Settings, built_in
from harness.tables import Row

OUTPUT_CASES = [
    ("zdt1", 2, 100),
    ("zdt1", 2, 100_000),
    ("dtlz2", 3, 100),
    ("dtlz2", 3, 10_000),
    ("dtlz2", 3, 100_000),
    ("dtlz2", 5, 1000),
    ("dtlz2", 5, 10_000),
    ("dtlz2", 10, 100),
    ("dtlz2", 10, 10_000),
    ("dtlz2", 20, 100),
    ("dtlz2", 20, 10_000),
]
ALLOWED_OUTPUT_PERCENT = 50


def measure(bench: Bench) -> None:
    bench.publish("overhead", [outputs(bench, *case) for case in OUTPUT_CASES])


def short_run(bench: Bench, problem: str, objectives: int, population: int) -> dict[str, object]:
    settings = built_in(problem, objectives, population)
    reached = bench.optimize({**settings, **SEARCH_ONLY, "stop.seconds": 1.1}).summary()
    return settings | {"stop.evaluations": max(reached["evaluations"], 2 * population)}


def best_times(bench: Bench, without: Settings, with_extra: Settings) -> tuple[float, float]:
    pairs = [
        (bench.optimize(without).seconds, bench.optimize(with_extra).seconds) for _ in range(2)
    ]
    return min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


def outputs(bench: Bench, problem: str, objectives: int, population: int) -> Row:
    settings = short_run(bench, problem, objectives, population)
    bare, full = best_times(bench, {**settings, **SEARCH_ONLY}, settings)
    added = 100 * (full / bare - 1)
    return {
        "problem": problem,
        "objectives": objectives,
        "population": population,
        "evaluations": settings["stop.evaluations"],
        "without_s": bare,
        "with_s": full,
        "added_percent": added,
        "allowed": ALLOWED_OUTPUT_PERCENT,
        "met": added <= ALLOWED_OUTPUT_PERCENT,
    }
