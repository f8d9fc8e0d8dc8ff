"""Ranking uniform points, against moocore's `pareto_rank`. Each time is the best of several."""

import os
import timeit
from functools import partial

import moocore
import numpy as np

from harness.bench import Bench
from harness.tables import Row

POINTS = 100_000
REQUIRED = 2
PATIENCE_SECONDS = 3


def measure(bench: Bench) -> None:
    bench.publish("sorting", [compare(bench, objectives) for objectives in (2, 3, 5, 10)])


def compare(bench: Bench, objectives: int) -> Row:
    points = np.random.default_rng(objectives).random((POINTS, objectives))
    file = bench.scratch / "points"
    points.astype("<f8").tofile(file)
    threads = os.cpu_count() or 1
    alone = float(bench.example("rank_time", file, objectives))
    together = float(bench.example("rank_time", file, objectives, threads=threads))
    times: list[float] = []
    while len(times) < 5 and sum(times) < PATIENCE_SECONDS:
        times.append(timeit.timeit(partial(moocore.pareto_rank, points), number=1))
    theirs = min(times)
    return {
        "objectives": objectives,
        "points": POINTS,
        "moocore_ms": theirs * 1e3,
        "one_thread_ms": alone * 1e3,
        "one_thread_speedup": theirs / alone,
        "threads": threads,
        "all_threads_ms": together * 1e3,
        "speedup": theirs / together,
        "required": REQUIRED,
        "met": theirs / together >= REQUIRED,
    }
