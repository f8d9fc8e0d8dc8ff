"""The fronts that the peers find, for the quality comparisons."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import genoxide
import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

from harness.peers import setups

Points = NDArray[np.float64]
Peer = Callable[[str, int, int], Points]
"""From a problem, its number of objectives and a seed, to a front."""

POPULATION = 100
EVALUATIONS = 25_000
LATTICE_DIVISIONS = {2: 99, 3: 12}


def pymoo_nsga2(problem: str, objectives: int, seed: int) -> Points:
    """With pymoo's default operators."""
    return _pymoo(setups.pymoo_problem(problem, objectives), NSGA2(pop_size=POPULATION), seed)


def pymoo_nsga3(problem: str, objectives: int, seed: int) -> Points:
    """With pymoo's default operators, and one Riesz-energy direction for each member."""
    algorithm = NSGA3(_energy_directions(objectives), pop_size=POPULATION)
    return _pymoo(setups.pymoo_problem(problem, objectives), algorithm, seed)


@cache
def _energy_directions(objectives: int) -> Points:
    return np.asarray(get_reference_directions("energy", objectives, POPULATION, seed=1))


def _pymoo(problem: Any, algorithm: Any, seed: int) -> Points:
    # NSGA-III's own result keeps one member per direction, which would understate it.
    population = minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed).pop
    return np.asarray(population.get("F")[population.get("feas") & (population.get("rank") == 0)])


def genoxide_search(algorithm: Any, problem: Any, objectives: int, seed: int) -> Any:
    """With the population, or the lattice of directions nearest to it in size."""
    lattice = genoxide.das_dennis(objectives, LATTICE_DIVISIONS[objectives])
    sizes: dict[str, Any] = {"population_size": POPULATION}
    if algorithm is genoxide.Nsga3:
        sizes["reference_directions"] = lattice
    elif algorithm is genoxide.Moead:
        sizes = {"weights": lattice}
    return setups.genoxide_search(algorithm, problem, seed, **sizes)


def _genoxide(algorithm: Any, problem: str, objectives: int, seed: int) -> Points:
    native = setups.genoxide_problem(problem, objectives)
    search = genoxide_search(algorithm, native, objectives, seed)
    return np.asarray(search.run(native, evaluations=EVALUATIONS).front_objectives)


GENOXIDE_ALGORITHMS = {
    "genoxide NSGA-II": genoxide.Nsga2,
    "genoxide NSGA-III": genoxide.Nsga3,
    "genoxide SPEA2": genoxide.Spea2,
    "genoxide MOEA/D": genoxide.Moead,
    "genoxide SMS-EMOA": genoxide.SmsEmoa,
}
GENOXIDE: dict[str, Peer] = {
    name: partial(_genoxide, algorithm) for name, algorithm in GENOXIDE_ALGORITHMS.items()
}
