"""How the cost of a step, and the memory of a run, grow with the population."""

import math

from harness import plots, tables
from harness.bench import SEARCH_ONLY, Bench, built_in
from harness.tables import Row

POPULATIONS = [1000, 3000, 10_000, 30_000, 100_000]
RANKINGS = ["indexed", "linear", "left-tree", "right-tree"]
# The problem, its objectives, and how many times dearer a step may be at the largest population.
CASES = [("zdt1", 2, 5), ("dtlz2", 3, 10)]
LARGE_POPULATION = 1_000_000
ALLOWED_MEMORY = 3


def measure(bench: Bench) -> None:
    rows, panels = [], {}
    for problem, objectives, allowed in CASES:
        steps = [step_costs(bench, problem, population) for population in POPULATIONS]
        panels[f"{problem.upper()}, {objectives} objectives"] = {
            ranking: [step.get(ranking, math.nan) for step in steps] for ranking in RANKINGS
        }
        for population, step in zip(POPULATIONS, steps, strict=True):
            growth, is_last = step["indexed"] / steps[0]["indexed"], step is steps[-1]
            rows.append(
                {"problem": problem, "objectives": objectives, "population": population}
                | {f"{ranking.replace('-', '_')}_us": step.get(ranking) for ranking in RANKINGS}
                | {
                    "indexed_growth": growth,
                    "allowed": allowed if is_last else None,
                    "met": growth <= allowed if is_last else None,
                }
            )
    bench.publish("growth", rows)
    units = ["population", "µs per step, once one front is left"]
    plots.curves(bench.out / "growth.svg", POPULATIONS, panels, units)
    bench.publish("memory", [memory(bench)])


def step_costs(bench: Bench, problem: str, population: int) -> dict[str, float]:
    rows = tables.parse(bench.example("step_time", problem, population))
    return {row["ranking"]: float(row["microseconds"]) for row in rows}


def memory(bench: Bench) -> Row:
    evaluations = LARGE_POPULATION + LARGE_POPULATION // 5
    settings = {**built_in("zdt1", 2, LARGE_POPULATION), **SEARCH_ONLY}
    run = bench.optimize(settings | {"stop.evaluations": evaluations})
    raw_bytes = LARGE_POPULATION * (30 + 2) * 8
    return {
        "problem": "zdt1",
        "population": LARGE_POPULATION,
        "evaluations": evaluations,
        "seconds": run.seconds,
        "raw_mb": raw_bytes / 1e6,
        "peak_mb": run.peak_bytes / 1e6,
        "ratio": run.peak_bytes / raw_bytes,
        "allowed": ALLOWED_MEMORY,
        "met": run.peak_bytes <= ALLOWED_MEMORY * raw_bytes,
    }
