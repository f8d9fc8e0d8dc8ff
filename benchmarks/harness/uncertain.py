"""Built-in problems as Python functions, for the parts `noise`, `scenarios` and `tolerances`.

The functions are genoxide's, whose values the tests show to be those of the built-in problems.
"""

from typing import Any

import numpy as np
from genoxide import problems
from genoxide.problems import multi_engineering

from harness.slow import cases
from harness.slow.cases import Case
from harness.slow.scales import Points

PROBLEMS: dict[str, Any] = {
    "four_bar_truss": multi_engineering.FourBarTruss(),
    "welded_beam": multi_engineering.WeldedBeam(),
    "car_side_impact": multi_engineering.CarSideImpact(),
    "rocket_injector": multi_engineering.RocketInjector(),
    "mw3": problems.Mw3(5),
}


def case(name: str) -> Case:
    return cases.engineering(name, PROBLEMS[name])


def results(case: Case, designs: Points) -> Points:
    """A row for each design: its objectives, and then its constraints."""
    rows = [case.function(design) for design in designs]
    return np.reshape(rows, (len(designs), case.objectives + case.constraints))


def minimize(case: Case, function: Any, budget: int, seed: int, **settings: Any) -> Any:
    """Runs `auto` on `function`, which stands in for that of the case."""
    import ndlu

    sizes = {"objectives": case.objectives, "constraints": case.constraints}
    settings = {"variables": case.variables, **sizes, **settings}
    return ndlu.minimize(function, evaluations=budget, seed=seed, **settings)
