"""A paper's experimental section: python configs/study.py [SEEDS [EVALUATIONS]]. It needs pymoo."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import ndlu
import numpy as np
from pymoo.algorithms.moo import moead, nsga3
from pymoo.util.ref_dirs import get_reference_directions


def breed(parents, rng, bounds):
    """Takes each variable from either parent, and gives about one a Cauchy step."""
    child = np.where(rng.random(len(bounds)) < 0.5, *parents)
    steps = 0.05 * np.ptp(bounds, axis=1) * rng.standard_cauchy(len(child))
    return np.clip(child + steps * (rng.random(len(child)) < 1 / len(child)), *bounds.T)


def by_pymoo(kind, problem, budget, seed):
    divisions = {2: 99, 3: 12}[problem.objectives]
    search = kind(get_reference_directions("uniform", problem.objectives, n_partitions=divisions))
    search.setup(problem.to_pymoo(), termination=("n_eval", budget), seed=seed)
    while search.has_next():
        search.next()
        yield search.pop.get("F")


if __name__ == "__main__":
    seeds, evaluations = [*map(int, sys.argv[1:]), *[11, 10_000][len(sys.argv) - 1 :]]
    problems = {name: name for name in ["ZDT1", "ZDT3", "DTLZ2", "DTLZ7", "WFG4"]}
    settings = {"Ours": dict(variation=breed)}
    settings["NSGA-II"] = dict(offspring=100, overrides={"algorithm.bounds": "scale"})
    settings["MOEA/D"] = partial(by_pymoo, moead.MOEAD)
    settings["NSGA-III"] = partial(by_pymoo, nsga3.NSGA3)
    size = dict(seeds=seeds, evaluations=evaluations, out="results/study")
    with ProcessPoolExecutor() as pool:
        ndlu.sweep(problems=problems, settings=settings, baseline="Ours", executor=pool, **size)
