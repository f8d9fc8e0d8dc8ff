"""Seconds per evaluation of each peer, with SBX (0.9, eta 20) and mutation (1/n, eta 20).

Only the search is timed: not imports, set-up or output.
"""

import time
from typing import Any

import pygmo
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize

from harness.peers import setups


def of_genoxide(
    algorithm: Any, problem: str, objectives: int, population: int, evaluations: int, seed: int
) -> float:
    """The problem is evaluated in Rust, with no call into Python."""
    native = setups.genoxide_problem(problem, objectives)
    search = setups.genoxide_search(
        algorithm, native, seed, population_size=population, eliminate_duplicates=False
    )
    start = time.perf_counter()
    result = search.run(native, evaluations=evaluations)
    return (time.perf_counter() - start) / int(result.evaluations)


def of_pygmo(problem: str, objectives: int, population: int, generations: int) -> float:
    variables = setups.pymoo_problem(problem, objectives).n_var
    family, number = problem[:-1], int(problem[-1])
    native = (
        pygmo.zdt(number, variables)
        if family == "zdt"
        else pygmo.dtlz(number, variables, objectives)
    )
    members = pygmo.population(native, population, seed=1)
    search = pygmo.nsga2(generations, cr=0.9, eta_c=20, m=1 / variables, eta_m=20, seed=1)
    start = time.perf_counter()
    pygmo.algorithm(search).evolve(members)
    return (time.perf_counter() - start) / (generations * population)


def of_pymoo(problem: str, objectives: int, population: int, generations: int) -> float:
    vectorized = setups.pymoo_problem(problem, objectives)
    search = NSGA2(
        pop_size=population,
        crossover=SBX(prob=0.9, eta=20),
        mutation=PM(prob=1.0, eta=20),
        eliminate_duplicates=False,
    )
    start = time.perf_counter()
    result = minimize(vectorized, search, ("n_gen", generations + 1), seed=1)
    return (time.perf_counter() - start) / int(result.algorithm.evaluator.n_eval)
