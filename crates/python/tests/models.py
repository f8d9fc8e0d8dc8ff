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
BOWLS = """
variable = [{ name = "x1", min = -5, max = 5 }, { name = "x2", min = -4, max = 4 }]
objective = [{ name = "f1" }, { name = "f2" }]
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
