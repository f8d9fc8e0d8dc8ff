"""The peers' problems at the standard sizes, and genoxide's algorithms with ndlu's operators."""

from typing import Any

import genoxide
from pymoo.problems import get_problem

DISTANCE_VARIABLES = {"dtlz1": 5, "dtlz7": 20}


def pymoo_problem(name: str, objectives: int) -> Any:
    if not name.startswith("dtlz"):
        return get_problem(name)
    variables = objectives - 1 + DISTANCE_VARIABLES.get(name, 10)
    return get_problem(name, n_var=variables, n_obj=objectives)


def genoxide_problem(name: str, objectives: int) -> Any:
    problem = getattr(genoxide.problems, name.capitalize())
    return problem(objectives=objectives) if name.startswith("dtlz") else problem()


def genoxide_search(algorithm: Any, problem: Any, seed: int, **settings: Any) -> Any:
    return algorithm(
        problem.genome,
        objectives=problem.objectives,
        crossover=genoxide.SimulatedBinaryCrossover(eta=20),
        crossover_rate=0.9,
        mutation=genoxide.PolynomialMutation(eta=20, rate=1 / problem.dimensions),
        seed=seed,
        **settings,
    )
