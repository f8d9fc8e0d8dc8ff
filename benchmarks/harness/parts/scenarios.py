"""Scenarios against a loop over them inside the function, for as many calls and for twice as many.

In each scenario but the first, one variable is made too large or too small by 2% of its range. The
worst results count. A gap is the percentage that the reported front misses of the hypervolume of a
long run, as a geometric mean over ten seeds.
"""

from dataclasses import replace
from statistics import geometric_mean
from typing import Any

import numpy as np

from harness import uncertain
from harness.bench import Bench
from harness.slow.scales import Points, Scale
from harness.tables import Row

PROBLEMS = ["four_bar_truss", "welded_beam", "car_side_impact", "rocket_injector"]
SEEDS = range(1, 11)
DESIGNS = 60


def measure(bench: Bench) -> None:
    bench.publish("scenarios", [compare(name) for name in PROBLEMS], digits=3)


def compare(name: str) -> Row:
    case = uncertain.case(name)
    low, high = np.array([[it["min"], it["max"]] for it in case.variables]).T
    steps = np.diag(0.02 * (high - low))
    errors = np.vstack([np.zeros(len(low)), steps, -steps])
    scenarios = [{"name": f"s{index}", "index": index} for index in range(len(errors))]

    def one(x: Points, scenario: dict[str, Any]) -> Any:
        return case.function(np.clip(x + errors[int(scenario["index"])], low, high))

    def loop(x: Any) -> Any:
        return uncertain.results(case, np.clip(x + errors, low, high)).max(axis=0)

    looped = replace(case, function=loop)
    scale = Scale.of_a_long_run(looped, evaluations=10_000)

    def gap(function: Any, budget: int, **settings: Any) -> float:
        runs = (uncertain.minimize(case, function, budget, seed, **settings) for seed in SEEDS)
        return geometric_mean(scale.gap(uncertain.results(looped, run.x)) for run in runs)

    return {
        "problem": name,
        "scenarios": len(errors),
        "with_scenarios": gap(one, DESIGNS * len(errors), scenarios=scenarios),
        "loop": gap(loop, DESIGNS),
        "loop_twice_as_long": gap(loop, 2 * DESIGNS),
    }
