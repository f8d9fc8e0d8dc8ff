"""The fronts that pymoo finds, with its default operators, for the quality comparisons."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

Points = NDArray[np.float64]

POPULATION = 100
EVALUATIONS = 25_000
SEEDS = range(1, 12)
DISTANCE_VARIABLES = {"dtlz1": 5, "dtlz2": 10, "dtlz3": 10, "dtlz4": 10}


def nsga2(problem: str, seed: int) -> Points:
    """The feasible first front of NSGA-II on a constrained problem."""
    return _first_front(get_problem(problem), NSGA2(pop_size=POPULATION), seed)


def nsga3(problem: str, objectives: int, seed: int) -> Points:
    """The first front of NSGA-III, with one Riesz-energy direction per member."""
    variables = objectives - 1 + DISTANCE_VARIABLES[problem]
    algorithm = NSGA3(_directions(objectives), pop_size=POPULATION)
    return _first_front(get_problem(problem, n_var=variables, n_obj=objectives), algorithm, seed)


@cache
def _directions(objectives: int) -> Points:
    return np.asarray(get_reference_directions("energy", objectives, POPULATION, seed=1))


def _first_front(problem: Any, algorithm: Any, seed: int) -> Points:
    # NSGA-III's own result keeps one member per direction, which would understate it.
    population = minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed).pop
    return np.asarray(population.get("F")[population.get("feas") & (population.get("rank") == 0)])
