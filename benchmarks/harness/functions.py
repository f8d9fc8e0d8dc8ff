"""Python functions to optimize, apart from the harness so that a worker imports little."""

import math
import random
import time

import numpy as np
from numpy.typing import NDArray


def zdt1(x: NDArray[np.float64]) -> tuple[float, float]:
    g = 1 + 9 * x[1:].sum() / (len(x) - 1)
    return x[0], g * (1 - math.sqrt(x[0] / g))


def nothing(x: NDArray[np.float64]) -> tuple[float, float]:
    return x[0], x[1] - x[0]


def short_sleeps(x: NDArray[np.float64]) -> tuple[float, float, float]:
    """0.15 s, and one time in ten 1.5 s."""
    return *zdt1(x), _slept(1.5 if random.random() < 0.1 else 0.15)


def long_sleeps(x: NDArray[np.float64]) -> tuple[float, float, float]:
    """Anything from 0.5 s to 2.5 s."""
    return *zdt1(x), _slept(random.uniform(0.5, 2.5))


def _slept(seconds: float) -> float:
    start = time.perf_counter()
    time.sleep(seconds)
    return time.perf_counter() - start
