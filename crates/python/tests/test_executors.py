import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import ndlu
import pytest
from models import SQUARE, always_raises, assert_same, bowls, dies, rows, uneven_bowls


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("workers", [1, 5])
def test_a_repeatable_run_is_the_same_on_a_process_pool(pool, workers):
    remote = ndlu.minimize(uneven_bowls, SQUARE, 2, 200, workers=workers, executor=pool)
    assert_same(remote, ndlu.minimize(bowls, SQUARE, 2, 200, workers=workers))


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
        ndlu.minimize(meets_three_others, SQUARE, 2, 40, workers=4, executor=threads, order=order)
    assert (len(counts), max(counts)) == (40, 4)


def test_arrival_order_does_not_wait_for_a_slow_evaluation():
    calls, others_are_done = iter(range(50)), threading.Event()

    def first_is_slowest(x):
        call = next(calls)
        if call == 49:
            others_are_done.set()
        assert call > 0 or others_are_done.wait(30)
        return bowls(x)

    assert ndlu.minimize(first_is_slowest, SQUARE, 2, 50, workers=2, order="arrival").failed == 0


def test_a_remote_exception_keeps_its_traceback(pool):
    with pytest.raises(ZeroDivisionError, match="no mesh"):
        ndlu.minimize(always_raises, SQUARE, executor=pool, max_failures=3, out="run", plots=False)
    assert "in always_raises" in rows("run/evaluations.csv")[0]["cause"]


def test_a_broken_executor_costs_no_budget_and_the_run_resumes_elsewhere(pool):
    with ProcessPoolExecutor(1, get_context("spawn")) as doomed, pytest.raises(BrokenExecutor):
        ndlu.minimize(dies, SQUARE, 2, 150, workers=3, executor=doomed, out="run", plots=False)
    resumed = ndlu.resume("run", bowls, executor=pool)
    assert_same(resumed, ndlu.minimize(bowls, SQUARE, 2, 150, workers=3))
    assert sorted(int(row["id"]) for row in rows("run/evaluations.csv")) == list(range(150))


@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_forked_pool_does_not_keep_the_folder_locked():
    with ProcessPoolExecutor(2, get_context("fork")) as forked:
        ndlu.minimize(bowls, SQUARE, 2, 20, workers=2, executor=forked, out="run", plots=False)
        extended = ndlu.resume("run", bowls, executor=forked, overrides={"stop.evaluations": 40})
    assert extended.evaluations == 40


def test_a_closed_executor_ends_the_run_at_once():
    closed, optimizer = ThreadPoolExecutor(), ndlu.Optimizer(SQUARE, workers=2)
    closed.shutdown()
    with pytest.raises(RuntimeError, match="after shutdown"):
        optimizer.run(bowls, closed)
    assert optimizer.evaluations == 0
