"""The reliabilities that `auto` reports, against those of 4,000 random parts of each design.

Every variable is within 3% of its value, and the target is 0.95. Ten designs are taken along the
front of each of five seeds. With `pass_or_fail`, the constraints say only whether a part works.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from harness import uncertain
from harness.bench import Bench
from harness.slow.cases import Case
from harness.tables import Row

TOLERANCE = 0.03
PARTS = 4000
SEEDS = range(1, 6)
# The problem, whether it says only pass or fail, and the evaluations.
RUNS = [
    ("welded_beam", False, 500),
    ("car_side_impact", False, 500),
    ("car_side_impact", True, 500),
    ("car_side_impact", True, 80),
]


def measure(bench: Bench) -> None:
    bench.publish("tolerances", [judge(*run) for run in RUNS], digits=3)


def judge(name: str, pass_or_fail: bool, budget: int) -> Row:
    case = uncertain.case(name)
    case = as_pass_or_fail(case) if pass_or_fail else case
    variables = [{**it, "tolerance": f"{TOLERANCE:%}"} for it in case.variables]
    parts = 1 + np.random.default_rng(0).uniform(-TOLERANCE, TOLERANCE, (PARTS, len(variables)))
    reported, truth = [], []
    for seed in SEEDS:
        found = uncertain.minimize(case, case.function, budget, seed, variables=variables)
        rows = np.linspace(0, len(found.x) - 1, 10 if found.feasible else 0).astype(int)
        for row in np.unique(rows):
            constraints = uncertain.results(case, found.x[row] * parts)[:, case.objectives :]
            truth.append((constraints <= 0).all(axis=1).mean())
            reported.append(found.reliability[row])
    return {
        "problem": name,
        "pass_or_fail": pass_or_fail,
        "evaluations": budget,
        "designs": len(truth),
        "share_above_0.92": float(np.mean(np.array(truth) >= 0.92)),
        "least_truth": float(min(truth)),
        "reported_less_truth": float(np.mean(reported) - np.mean(truth)),
    }


def as_pass_or_fail(case: Case) -> Case:
    def function(x: Any) -> list[float]:
        results = case.function(x)
        return [*results[: case.objectives], float(max(results[case.objectives :]) > 0)]

    return replace(case, constraints=1, function=function)
