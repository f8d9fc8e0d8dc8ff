"""The problems. Every objective is minimized, and every constraint has to be at most 0."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import cocoex
import numpy as np
from genoxide.problems import multi_engineering

Variable = dict[str, Any]
"""As `ndlu.minimize` takes it."""
Function = Callable[[Sequence[Any]], Sequence[float]]


@dataclass(frozen=True)
class Case:
    name: str
    variables: list[Variable]
    objectives: int
    constraints: int
    function: Function
    """From a value for each variable, to the objectives and then the constraints."""
    was_tuned_on: bool = False

    @property
    def is_real(self) -> bool:
        return all("kind" not in variable for variable in self.variables)


def all_cases() -> list[Case]:
    return [
        engineering("welded beam", multi_engineering.WeldedBeam()),
        engineering("rocket injector", multi_engineering.RocketInjector()),
        coco(13, instance=1, size=10),
        coco(6, instance=7, size=5),
        coco(29, instance=9, size=10),
        Case("far corner", reals([(0, 1)] * 8), 2, 0, far_corner),
        Case("cantilever", CANTILEVER, 2, 1, cantilever),
        Case("production line", PRODUCTION_LINE, 2, 0, production_line),
    ]


def reals(bounds: Sequence[Sequence[float]]) -> list[Variable]:
    return [
        {"name": f"x{number}", "min": float(low), "max": float(high)}
        for number, (low, high) in enumerate(bounds, 1)
    ]


def engineering(name: str, problem: Any) -> Case:
    count = problem.constraint_count

    def function(values: Sequence[Any]) -> Sequence[float]:
        x = np.array(values)
        return [*problem(x)[0], *problem.constraints(x)] if count else list(problem(x))

    variables = reals(np.broadcast_to(problem.genome.bounds, (problem.dimensions, 2)).tolist())
    return Case(name, variables, len(problem.objectives), count, function, was_tuned_on=True)


def bbob_biobj(function: int, instance: int, size: int) -> Any:
    cocoex.log_level("error")
    selection = f"function_indices:{function} dimensions:{size}"
    return cocoex.Suite("bbob-biobj", f"instances:{instance}", selection)[0]


def coco(function: int, instance: int, size: int) -> Case:
    name = f"COCO f{function}, instance {instance}"
    problem = bbob_biobj(function, instance, size)
    return Case(name, reals([(-5, 5)] * size), 2, 0, problem, was_tuned_on=instance == 1)


def far_corner(values: Sequence[Any]) -> Sequence[float]:
    """A curved valley whose floor lies within 0.15 of a bound in seven of eight variables."""
    x = np.array(values)
    floor = np.array([0.93, 0.06, 0.88, 0.12, 0.95, 0.04, 0.9]) + 0.05 * np.sin(3 * x[0])
    off = x[1:] - floor
    height = float(off @ off + 2 * (off[:-1] + off[1:]) @ (off[:-1] + off[1:]))
    return x[0] ** 2 + height, (1 - x[0]) ** 2 + height


# Density in kg/m³, Young's modulus and strength in Pa, and price for a kilogram.
MATERIALS = {
    "steel": (7850, 210e9, 250e6, 1.0),
    "aluminium": (2700, 69e9, 200e6, 3.5),
    "titanium": (4500, 114e9, 800e6, 25.0),
    "pine": (500, 9e9, 30e6, 1.5),
}
CANTILEVER: list[Variable] = [
    {"name": "height", "min": 0.02, "max": 0.3},
    {"name": "width", "min": 0.02, "max": 0.2},
    {"name": "wall_mm", "kind": "integer", "min": 1, "max": 9},
    {"name": "struts", "kind": "integer", "min": 0, "max": 5},
    {"name": "material", "kind": "choice", "choices": list(MATERIALS)},
    {"name": "section", "kind": "choice", "choices": ["solid", "box", "i"]},
]


def cantilever(values: Sequence[Any]) -> Sequence[float]:
    """The logarithms of the cost and the sag of a 2 m beam under 5 kN, and its excess stress."""
    height, width, wall_mm, struts, material, section = values
    density, modulus, strength, price = MATERIALS[material]
    wall = wall_mm / 1000
    hollow_width = {"solid": 0, "box": width - 2 * wall, "i": width - wall}[section]
    hollow_height = height - 2 * wall
    area = width * height - hollow_width * hollow_height
    inertia = (width * height**3 - hollow_width * hollow_height**3) / 12
    free_length = 2 * 0.9**struts
    cost = 2 * area * density * price + 4 * struts**2 + (0 if section == "solid" else 5)
    sag = 5000 * free_length**3 / (3 * modulus * inertia)
    stress = 5000 * free_length * height / (2 * inertia)
    return math.log(cost), math.log(sag), stress / strength - 1


# Parts an hour at full speed, and cost an hour.
MACHINES = {"manual": (20, 8), "standard": (55, 20), "fast": (90, 48), "old": (35, 22)}
WORKLOADS = [1.0, 1.6, 0.7, 1.2]
PRODUCTION_LINE: list[Variable] = [
    variable
    for station in range(len(WORKLOADS))
    for variable in (
        {"name": f"machine{station}", "kind": "choice", "choices": list(MACHINES)},
        {"name": f"count{station}", "kind": "integer", "min": 1, "max": 6},
        {"name": f"speed{station}", "min": 0.3, "max": 1.0},
    )
]


def production_line(values: Sequence[Any]) -> Sequence[float]:
    """The cost and the negated output of four stations, of which the slowest sets the pace."""
    cost, slowness = 0.0, 0.0
    for station, workload in enumerate(WORKLOADS):
        machine, count, speed = values[3 * station : 3 * station + 3]
        rate, price = MACHINES[machine]
        cost += count * price * (0.6 + speed**3)
        slowness += (workload / (count * rate * speed)) ** 4
    return cost, -(slowness**-0.25)
