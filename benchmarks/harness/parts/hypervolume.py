"""Exact hypervolume against moocore's. Each time is the best of a few calls.

moocore's time is taken less that of a call with one point, so that Python's share is not held
against it.
"""

import math
import timeit
from functools import partial

import moocore
import numpy as np
from numpy.typing import NDArray

from harness import tables
from harness.bench import Bench
from harness.tables import Row

SIZES = {
    2: [100, 10_000, 1_000_000],
    3: [100, 10_000, 300_000],
    4: [100, 1000, 10_000],
    5: [100, 1000, 3000],
}
SHAPES = ["sphere", "simplex", "cloud"]
ALLOWED = 2


def measure(bench: Bench) -> None:
    cases = [
        (shape, objectives, count)
        for objectives, counts in SIZES.items()
        for count in counts
        for shape in SHAPES
    ]
    bench.publish("hypervolume", [compare(bench, *case) for case in cases])


def sample(shape: str, objectives: int, count: int) -> NDArray[np.float64]:
    """A concave front, a flat front, or uniform points, which are mostly dominated."""
    random, size = np.random.default_rng(1), (count, objectives)
    if shape == "cloud":
        return random.random(size)
    if shape == "simplex":
        return random.dirichlet(np.ones(objectives), count)
    points = np.abs(random.normal(size=size))
    return np.asarray(points / np.linalg.norm(points, axis=1, keepdims=True))


def compare(bench: Bench, shape: str, objectives: int, count: int) -> Row:
    points, file = sample(shape, objectives, count), bench.scratch / "points"
    points.astype("<f8").tofile(file)
    calls = max(3, 20_000 // count)
    [ours] = tables.parse(bench.example("hypervolume_time", file, objectives, calls))
    volume = partial(moocore.hypervolume, ref=np.full(objectives, 1.1))
    if ours["exact"] != "true" or not math.isclose(float(ours["hypervolume"]), volume(points)):
        raise RuntimeError(f"{ours} differs from moocore's {volume(points)}")
    theirs = min(timeit.repeat(partial(volume, points), number=1, repeat=calls))
    theirs -= min(timeit.repeat(partial(volume, points[:1]), number=1, repeat=200))
    ratio = float(ours["seconds"]) / theirs
    return {
        "objectives": objectives,
        "points": count,
        "shape": shape,
        "ndlu_us": float(ours["seconds"]) * 1e6,
        "moocore_us": theirs * 1e6,
        "time_ratio": ratio,
        "allowed": ALLOWED,
        "met": ratio <= ALLOWED,
    }
