"""Python functions to optimize, apart from the harness so that a worker imports little."""

import math
import random
import time

import numpy as np
from numpy.typing import NDArray

USUAL_SECONDS = 0.15


def zdt1(x: NDArray[np.float64]) -> tuple[float, float]:
    g = 1 + 9 * x[1:].sum() / (len(x) - 1)
    return x[0], g * (1 - math.sqrt(x[0] / g))


def nothing(x: NDArray[np.float64]) -> tuple[float, float]:
    return x[0], x[1] - x[0]


def sleeper(x: NDArray[np.float64]) -> tuple[float, float, float]:
    """One evaluation in ten takes ten times as long. The third result is the seconds slept."""
    start = time.perf_counter()
    time.sleep(USUAL_SECONDS * (10 if random.random() < 0.1 else 1))
    return *zdt1(x), time.perf_counter() - start
