import copy
import pickle
import threading
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from multiprocessing import get_context
from pathlib import Path

import ndlu
import nsga2
import pytest
from models import (
    BOWLS,
    SQUARE,
    always_raises,
    assert_same,
    bowls,
    bowls_of_rows,
    dies,
    rows,
    uneven_bowls,
)


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("workers", [1, 5])
def test_a_repeatable_run_is_the_same_on_a_process_pool(pool, workers):
    remote = nsga2.minimize(uneven_bowls, SQUARE, 2, 200, workers=workers, executor=pool)
    assert_same(remote, nsga2.minimize(bowls, SQUARE, 2, 200, workers=workers))


@pytest.mark.parametrize("order", ["repeatable", "arrival"])
def test_exactly_workers_evaluations_are_in_flight(order):
    barrier, running, counts = threading.Barrier(4, timeout=30), [], []

    def meets_three_others(x):
        running.append(None)
        barrier.wait()
        counts.append(len(running))
        running.pop()
        return bowls(x)

    with ThreadPoolExecutor(16) as threads:
        nsga2.minimize(meets_three_others, SQUARE, 2, 40, workers=4, executor=threads, order=order)
    assert (len(counts), max(counts)) == (40, 4)


def test_arrival_order_does_not_wait_for_a_slow_evaluation():
    calls, others_are_done = iter(range(50)), threading.Event()

    def first_is_slowest(x):
        call = next(calls)
        if call == 49:
            others_are_done.set()
        assert call > 0 or others_are_done.wait(30)
        return bowls(x)

    assert nsga2.minimize(first_is_slowest, SQUARE, 2, 50, workers=2, order="arrival").failed == 0


def test_a_remote_exception_keeps_its_traceback(pool):
    with pytest.raises(ZeroDivisionError, match="no mesh"):
        nsga2.minimize(always_raises, SQUARE, executor=pool, max_failures=3, out="run", plots=False)
    assert "in always_raises" in rows("run/evaluations.csv")[0]["cause"]


def test_a_broken_executor_costs_no_budget_and_the_run_resumes_elsewhere(pool):
    with ProcessPoolExecutor(1, get_context("spawn")) as doomed, pytest.raises(BrokenExecutor):
        nsga2.minimize(dies, SQUARE, 2, 150, workers=3, executor=doomed, out="run", plots=False)
    resumed = ndlu.resume("run", bowls, executor=pool)
    assert_same(resumed, nsga2.minimize(bowls, SQUARE, 2, 150, workers=3))
    assert sorted(int(row["id"]) for row in rows("run/evaluations.csv")) == list(range(150))


@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_forked_pool_does_not_keep_the_folder_locked():
    with ProcessPoolExecutor(2, get_context("fork")) as forked:
        nsga2.minimize(bowls, SQUARE, 2, 20, workers=2, executor=forked, out="run", plots=False)
        extended = ndlu.resume("run", bowls, executor=forked, overrides={"stop.evaluations": 40})
    assert extended.evaluations == 40


def test_a_closed_executor_ends_the_run_at_once():
    closed, optimizer = ThreadPoolExecutor(), nsga2.Optimizer(SQUARE, workers=2)
    closed.shutdown()
    with pytest.raises(RuntimeError, match="after shutdown"):
        optimizer.run(bowls, closed)
    assert optimizer.evaluations == 0


class Opaque(Executor):
    """Does not say how many workers it has."""

    def submit(self, fn, *arguments):
        future = Future()
        future.set_result(fn(*arguments))
        return future


def by_config(fn, executor, text=""):
    Path("bowls.toml").write_text(f"{BOWLS}stop.evaluations = 120\n{text}")
    return ndlu.run("bowls.toml", fn, executor=executor)


STARTS = [
    lambda fn, executor: nsga2.minimize(fn, SQUARE, 2, 120, executor=executor),
    lambda fn, executor: nsga2.Optimizer(SQUARE, 2, 120).run(fn, executor),
    by_config,
]


@pytest.mark.parametrize("start", STARTS)
def test_without_workers_a_run_has_as_many_as_its_executor(start):
    barrier = threading.Barrier(3, timeout=30)

    def meets_two_others(x):
        barrier.wait()
        return bowls(x)

    with ThreadPoolExecutor(3) as threads:
        result = start(meets_two_others, threads)
    assert_same(result, nsga2.minimize(bowls, SQUARE, 2, 120, workers=3))


@pytest.mark.parametrize("start", STARTS)
def test_an_executor_of_unknown_size_is_asked_about(start):
    with pytest.raises(ValueError, match=r"how many workers this Opaque has.*workers(=|': )8"):
        start(bowls, Opaque())


@pytest.mark.parametrize("kind", [Opaque, ThreadPoolExecutor])
def test_one_worker_that_was_asked_for_is_kept(kind):
    serial, one = nsga2.minimize(bowls, SQUARE, 2, 120), {"evaluation.workers": 1}
    with kind() as executor:
        assert_same(nsga2.minimize(bowls, SQUARE, 2, 120, workers=1, executor=executor), serial)
        assert_same(nsga2.minimize(bowls, SQUARE, 2, 120, executor=executor, overrides=one), serial)
        assert_same(nsga2.Optimizer(SQUARE, 2, 120, workers=1).run(bowls, executor), serial)
        assert_same(by_config(bowls, executor, "evaluation.workers = 1"), serial)


def test_a_run_stores_the_workers_of_its_pool_and_a_resume_keeps_them(pool):
    longer = {"stop.evaluations": 150}
    nsga2.minimize(bowls, SQUARE, 2, 120, executor=pool, out="two", plots=False)
    resumed = ndlu.resume("two", bowls, executor=Opaque(), overrides=longer)
    assert_same(resumed, nsga2.minimize(bowls, SQUARE, 2, 150, workers=2))

    nsga2.minimize(bowls, SQUARE, 2, 120, out="one", plots=False)
    with pytest.warns(UserWarning, match=r"has 1 worker.*'evaluation.workers': 2"):
        resumed = ndlu.resume("one", bowls, executor=pool, overrides=longer)
    assert_same(resumed, nsga2.minimize(bowls, SQUARE, 2, 150))


def test_an_optimizer_has_the_workers_of_an_executor_only_while_it_runs_on_it(pool):
    optimizer = nsga2.Optimizer(SQUARE, evaluations=150)
    optimizer.run(bowls, pool, callback=lambda state: state.evaluations == 110)
    optimizer = pickle.loads(pickle.dumps(optimizer))
    assert all(map(ndlu.Optimizer.ask, [copy.deepcopy(optimizer)] * 9))
    assert_same(optimizer.run(bowls, pool), nsga2.minimize(bowls, SQUARE, 2, 150, workers=2))


def test_a_large_executor_gets_no_more_batches_than_can_be_in_flight():
    with ThreadPoolExecutor(100) as threads:
        result = nsga2.minimize(bowls_of_rows, SQUARE, 2, 2000, executor=threads, batch=1000)
    assert_same(result, nsga2.minimize(bowls_of_rows, SQUARE, 2, 2000, workers=4, batch=1000))


def test_a_sweep_has_as_many_runs_going_as_its_executor():
    barrier = threading.Barrier(3, timeout=30)
    Path("sweep.toml").write_text(f"{BOWLS}stop.evaluations = 1\nsweep.seeds = 3")
    with ThreadPoolExecutor(3) as threads:
        folder = ndlu.sweep("sweep.toml", lambda x: (barrier.wait(), 0), executor=threads)
    assert [run["failed"] for run in rows(folder / "runs.csv")] == ["0"] * 3
