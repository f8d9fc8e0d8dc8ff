"""Python evaluations on executors: what the coordinator spends on each, and how busy Dask's are.

The cost is the wall time of a run on a function that does nothing, with its log on, over its
evaluations. Dask's scheduler and workers share the machine, so their time is in it too. A
coordinator can feed evaluation time / cost workers; the table gives half of that, within the limit.

Busy is the time that the workers say they slept, over workers times the wall time of the call.
The order is `arrival`. A second evaluation in flight for each worker hides Dask's round trip.
"""

import logging
import time
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import ndlu
from distributed import Client, LocalCluster

from harness import functions, tables
from harness.bench import Bench
from harness.tables import Row

WORKERS = 8
MOST_WORKERS = 4096
EVALUATION_SECONDS = [0.1, 1, 10, 60]
TARGET_PERCENT = 90
# The function, the evaluations in flight, and the budget.
BUSY_CASES = [
    (functions.long_sleeps, WORKERS, 240),
    (functions.short_sleeps, WORKERS, 800),
    (functions.short_sleeps, 2 * WORKERS, 800),
]


def measure(bench: Bench) -> None:
    costs = [cost(bench, "threads", None, 10_000)]
    with ProcessPoolExecutor(WORKERS, get_context("spawn")) as pool:
        costs.append(cost(bench, "process pool", pool, 5000))
    cluster = LocalCluster(  # type: ignore[no-untyped-call]
        host="127.0.0.1",
        dashboard_address=None,
        n_workers=WORKERS,
        threads_per_worker=1,
        silence_logs=logging.ERROR,
    )
    with cluster, Client(cluster) as client:  # type: ignore[no-untyped-call]
        dask = client.get_executor(pure=False)
        costs.append(cost(bench, "dask", dask, 1000))
        shares = [busy(bench, dask, *case) for case in BUSY_CASES]
    bench.publish("executors", costs)
    bench.publish("dask-busy", shares)


def seconds_of(bench: Bench, fn: Any, executor: Executor | None, **settings: Any) -> float:
    settings |= {"order": "arrival", "out": bench.scratch / "run", "force": True, "plots": False}
    start = time.perf_counter()
    ndlu.minimize(fn, [(0, 1)] * 30, executor=executor, search="nsga2", **settings)
    return time.perf_counter() - start


def cost(bench: Bench, name: str, executor: Executor | None, evaluations: int) -> Row:
    # The first run starts the workers, and has them import the function.
    for budget in [200, evaluations]:
        seconds = seconds_of(
            bench, functions.nothing, executor, evaluations=budget, workers=WORKERS
        )
    each = seconds / evaluations
    return {"executor": name, "cost_ms": each * 1e3} | {
        f"workers_at_{length}_s": min(int(length / each / 2), MOST_WORKERS)
        for length in EVALUATION_SECONDS
    }


def busy(bench: Bench, executor: Executor, fn: Any, in_flight: int, evaluations: int) -> Row:
    slept = [{"name": "slept", "min": 0}]
    seconds = seconds_of(
        bench, fn, executor, evaluations=evaluations, workers=in_flight, constraints=slept
    )
    log = tables.parse((bench.scratch / "run/evaluations.csv").read_text())
    total = sum(float(row["slept"]) for row in log)
    percent = 100 * total / (WORKERS * seconds)
    return {
        "function": fn.__name__,
        "dask_workers": WORKERS,
        "in_flight": in_flight,
        "evaluations": evaluations,
        "mean_evaluation_s": total / evaluations,
        "busy_percent": percent,
        "target": TARGET_PERCENT,
        "met": percent >= TARGET_PERCENT,
    }
