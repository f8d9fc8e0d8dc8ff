"""The Python package against pymoo's NSGA-II, both calling the same plain Python ZDT1.

The population is 100, with SBX (0.9, eta 20) and mutation (1/n, eta 20). pymoo's search for
duplicates is off, which makes it faster. Each time is the best of three, for the whole call, over
its evaluations. The last row is for scale: there pymoo evaluates a generation at once, in NumPy.
"""

import time
from collections.abc import Callable
from typing import Any

import ndlu
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from harness.bench import Bench
from harness.functions import zdt1

VARIABLES = 30
EVALUATIONS = 25_000
# A step of the one-offspring form takes milliseconds.
FEW_EVALUATIONS = 1000


class Zdt1(ElementwiseProblem):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(n_var=VARIABLES, n_obj=2, xl=0.0, xu=1.0)

    def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = zdt1(x)


def measure(bench: Bench) -> None:
    point, bounds = np.full(VARIABLES, 0.5), [(0, 1)] * VARIABLES
    function = microseconds(lambda: len([zdt1(point) for _ in range(EVALUATIONS)]))
    ours = microseconds(
        lambda: ndlu.minimize(zdt1, bounds, 2, EVALUATIONS, search="nsga2").evaluations
    )
    peers = [
        ("pymoo, one offspring", 100, lambda: pymoo(Zdt1(), 1, FEW_EVALUATIONS)),
        ("pymoo, generational", 5, lambda: pymoo(Zdt1(), 100, EVALUATIONS)),
        (
            "pymoo, generational, vectorized",
            None,
            lambda: pymoo(get_problem("zdt1"), 100, EVALUATIONS),
        ),
    ]
    rows = []
    for name, target, search in peers:
        theirs = microseconds(search)
        rows.append(
            {
                "peer": name,
                "peer_us": theirs,
                "ndlu_us": ours,
                "function_alone_us": function,
                "times_faster": theirs / ours,
                "target": target,
                "met": None if target is None else theirs / ours >= target,
            }
        )
    bench.publish("python", rows)


def pymoo(problem: Any, offspring: int, evaluations: int) -> int:
    search = NSGA2(
        pop_size=100,
        n_offsprings=offspring,
        crossover=SBX(prob=0.9, eta=20),
        mutation=PM(prob=1.0, eta=20),
        eliminate_duplicates=False,
    )
    return int(
        minimize(problem, search, ("n_eval", evaluations), seed=1).algorithm.evaluator.n_eval
    )


def microseconds(search: Callable[[], int]) -> float:
    def once() -> float:
        start = time.perf_counter()
        evaluations = search()
        return (time.perf_counter() - start) * 1e6 / evaluations

    return min(once() for _ in range(3))
