"""Functions to optimize, in a module that worker processes can import; and what the tests share."""

import csv
import os
import random
import signal
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[3]
SQUARE = [(-5, 5), (-4, 4)]
NOISE = 0.1
BOWLS = """
variable = [{ name = "x1", min = -5, max = 5 }, { name = "x2", min = -4, max = 4 }]
objective = [{ name = "f1" }, { name = "f2" }]
algorithm.search = "nsga2"
output.plots = false
"""
MIXED = [
    {"name": "width", "min": 0.1, "max": 5},
    {"name": "ribs", "kind": "integer", "min": 1, "max": 8},
    {"name": "hollow", "kind": "boolean"},
    {"name": "metal", "kind": "choice", "choices": ["steel", "=alloy, light"]},
    {"name": "route", "kind": "permutation", "length": 4},
]


def bowls(x):
    return x[0] * x[0] + x[1] * x[1], (x[0] - 1) * (x[0] - 1) + x[1] * x[1]


def bowls_of_rows(x):
    return bowls(x.T)


def noisy_bowls(x, seed):
    """Two objectives, of which the second is exact; a noisy constraint; and an exact record."""
    first, second = np.random.default_rng(seed).normal(0, NOISE, size=2)
    return bowls(x)[0] + first, bowls(x)[1], 0.2 - x[0] + second, abs(x[0])


def noisy_rows(x, seed):
    return [noisy_bowls(*it) for it in zip(x, seed, strict=True)]


def uneven_bowls(x):
    time.sleep(random.random() * 0.004)
    return bowls(x)


def beam(x):
    density = {"steel": 7.8, "=alloy, light": 2.7}[x["metal"]]
    return x["width"] * density + x["route"].index(0), x["hollow"] - x["width"] * x["ribs"]


def always_raises(x):
    raise ZeroDivisionError(f"no mesh at {x[0]}")


def dies(x):
    os.kill(os.getpid(), signal.SIGKILL)


def dies_once(marker, x):
    """Kills its own process at the first point near the front."""
    if abs(x[1]) < 0.1:
        try:
            Path(marker).touch(exist_ok=False)
        except FileExistsError:
            pass
        else:
            dies(x)
    return bowls(x)


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_same(result, other):
    np.testing.assert_array_equal(result.population.x, other.population.x)
    np.testing.assert_array_equal(result.population.f, other.population.f)


def dies_in_a_corner(x):
    """Takes long enough for its neighbours on the worker to be under way when it dies."""
    time.sleep(0.2)
    return dies(x) if x[0] == 5 else bowls(x)


def fails_at_first(folder, x):
    marker = Path(folder, repr(float(x[0])))
    if not marker.exists():
        marker.touch()
        raise ConnectionError("no licence")
    return bowls(x)


class NeedsTwo(Exception):
    """Cannot be unpickled."""

    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def raises_oddly(x):
    if x[0] > 3:
        raise NeedsTwo("this", "that")
    return bowls(x)


def returns_a_generator(x):
    return (it for it in bowls(x))


def slow_bowls(marker, x):
    Path(marker).touch()
    time.sleep(0.05)
    return bowls(x)


def shifted_bowls(x, scenario):
    return [*bowls(x + scenario["shift"]), x[0] * scenario["shift"] - 2, x[1]]


def shifted_rows(x, scenarios):
    return [shifted_bowls(*it) for it in zip(x, scenarios, strict=True)]


def noisy_shifted_bowls(x, scenario, seed):
    f1, *others = shifted_bowls(x, scenario)
    return [f1 + np.random.default_rng(seed).normal(0, NOISE), *others]


def wall(x):
    return x["a"] + x["b"], x["a"] / x["b"], x["a"] - 2
