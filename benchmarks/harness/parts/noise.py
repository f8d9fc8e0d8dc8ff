"""The front that `auto` reports under noise, judged by the truth, beside two ways to do without.

Each objective gets normal noise of 5% of the true front's range, and MW3's constraints of 0.02.
The gap is the percentage of the true front's hypervolume that the designs' true results miss, as a
geometric mean over four problems and five seeds. The other figures are arithmetic means.
"""

from statistics import fmean, geometric_mean
from typing import Any

import numpy as np

from harness import uncertain
from harness.bench import Bench
from harness.slow.scales import Points, Scale
from harness.tables import Row

PROBLEMS = ["four_bar_truss", "welded_beam", "rocket_injector", "mw3"]
SEEDS = range(1, 6)
BUDGETS = [100, 1000]
# The calls that are averaged for one evaluation, and `noise`.
WAYS = {"default": (1, None), "taken as exact": (1, False), "mean of five": (5, False)}


def measure(bench: Bench) -> None:
    fronts = {it: np.loadtxt(bench.true_front(it), delimiter=",", skiprows=1) for it in PROBLEMS}
    scales = {name: Scale.of_front(front) for name, front in fronts.items()}
    rows = []
    for budget in BUDGETS:
        for way in WAYS:
            runs = [judge(it, scales[it], way, budget, seed) for it in PROBLEMS for seed in SEEDS]
            row: Row = {"evaluations": budget, "way": way}
            for name in runs[0]:
                values = [run[name] for run in runs if run[name] is not None]
                row[name] = (geometric_mean if name == "gap" else fmean)(values) if values else None
            rows.append(row)
    bench.publish("noise", rows, digits=3)


def judge(name: str, scale: Scale, way: str, budget: int, seed: int) -> Row:
    case, (calls, noise) = uncertain.case(name), WAYS[way]
    of_constraints = np.full(case.constraints, 0.02 if name == "mw3" else 0)
    deviations = np.r_[0.05 * (scale.nadir - scale.ideal), of_constraints]
    random = np.random.default_rng(seed)

    def noisy(x: Any) -> Points:
        draws = random.normal(case.function(x), deviations, (calls, len(deviations)))
        return np.asarray(draws.mean(axis=0) if calls > 1 else draws[0])

    found = uncertain.minimize(case, noisy, budget // calls, seed, noise=noise)
    reported = slice(None if found.feasible else 0)
    f, truth = found.f[reported], uncertain.results(case, found.x[reported])
    is_infeasible = (truth[:, case.objectives :] > 0).any(axis=1)
    off = abs(f - truth[:, : case.objectives])
    has_errors = len(f) and found.f_error is not None
    return {
        "gap": scale.gap(truth),
        "flattery": 100 * abs(scale.hypervolume(f) - scale.hypervolume(truth)) / scale.best,
        "infeasible": 100 * is_infeasible.mean() if len(f) else None,
        "within_two_errors": 100 * (off <= 2 * found.f_error).mean() if has_errors else None,
    }
