"""A real cluster, with worker processes."""

import logging
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import ndlu
import nsga2
import pytest
from distributed import Client, LocalCluster
from models import (
    BOWLS,
    SQUARE,
    always_raises,
    assert_same,
    bowls,
    dies_in_a_corner,
    dies_once,
    fails_at_first,
    noisy_bowls,
    rows,
    uneven_bowls,
)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("cluster"))
        cluster = LocalCluster(
            host="127.0.0.1",
            dashboard_address=None,
            n_workers=2,
            threads_per_worker=2,
            processes=True,
            silence_logs=logging.CRITICAL,
        )
    with cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def executor(client):
    with client.get_executor(pure=False) as executor:
        yield executor


@pytest.mark.parametrize("workers", [4, None])
def test_a_repeatable_run_equals_the_local_one(executor, workers):
    remote = nsga2.minimize(uneven_bowls, SQUARE, 2, 200, workers=workers, executor=executor)
    assert_same(remote, nsga2.minimize(bowls, SQUARE, 2, 200, workers=4))


def test_a_noisy_function_gets_its_seeds_and_is_confirmed_on_the_cluster(executor):
    settings = {"constraints": 1, "records": 1, "evaluations": 40, "workers": 4}
    remote = ndlu.minimize(noisy_bowls, SQUARE, **settings, executor=executor)
    local = ndlu.minimize(noisy_bowls, SQUARE, **settings)
    assert_same(remote, local)
    assert remote.confirm(noisy_bowls, executor=executor).means == local.confirm(noisy_bowls).means


@pytest.mark.parametrize("order", ["repeatable", "arrival"])
def test_a_run_survives_a_killed_worker_with_its_budget_exact(client, executor, tmp_path, order):
    client.wait_for_workers(2, timeout=120)
    before, marker = set(client.nthreads()), tmp_path / "killed"
    settings = {"evaluations": 150, "workers": 4, "order": order, "population": 20}
    fn = partial(dies_once, marker)
    result = nsga2.minimize(fn, SQUARE, executor=executor, out="run", plots=False, **settings)
    assert marker.exists() and len(before - set(client.nthreads())) == 1
    assert (result.evaluations, result.failed) == (150, 0)
    assert sorted(int(row["id"]) for row in rows("run/evaluations.csv")) == list(range(150))
    if order == "repeatable":
        assert_same(result, nsga2.minimize(bowls, SQUARE, **settings))


def test_an_exception_comes_back_with_its_traceback(executor):
    optimizer = nsga2.Optimizer(SQUARE, workers=2, max_failures=3)
    with pytest.raises(ZeroDivisionError, match="no mesh"):
        optimizer.run(always_raises, executor)
    assert "in always_raises" in optimizer.result().last_failure


def test_a_sweep_gives_the_same_runs_on_the_cluster(executor):
    Path("sweep.toml").write_text(f"{BOWLS}stop.evaluations = 300\nsweep.seeds = 3")
    folder = ndlu.sweep("sweep.toml", bowls, executor=executor)
    runs = rows(folder / "runs.csv")
    assert len(runs) == 3
    for run in runs:
        local = nsga2.minimize(bowls, SQUARE, evaluations=300, seed=int(run["seed"]))
        assert_same(ndlu.resume(folder / run["folder"], bowls), local)


def test_a_client_is_not_taken_for_its_executor(client):
    with pytest.raises(TypeError, match=r"pass client.get_executor\(pure=False\)"):
        nsga2.minimize(bowls, SQUARE, executor=client)


def test_retries_run_again_on_an_executor_that_caches(client, tmp_path):
    fn = partial(fails_at_first, tmp_path)
    result = nsga2.minimize(fn, SQUARE, 2, 12, workers=2, executor=client.get_executor(), retries=1)
    assert (result.evaluations, result.failed) == (12, 0)


@pytest.fixture
def lone_worker():
    """A cluster with one worker of four threads, whose tasks are given up at its first death."""
    cluster = LocalCluster(
        host="127.0.0.1",
        dashboard_address=None,
        n_workers=1,
        threads_per_worker=4,
        silence_logs=logging.CRITICAL,
        scheduler_kwargs={"allowed_failures": 0, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield cluster, client.get_executor(pure=False)


def test_a_point_that_kills_its_worker_fails_alone(lone_worker):
    settings = {"initial": [[1, 1], [2, 2], [5, 0], [3, 3]], "population": 4, "plots": False}
    with pytest.warns(RuntimeWarning, match="1 of 4"):
        nsga2.minimize(dies_in_a_corner, SQUARE, 2, 4, 1, 4, lone_worker[1], out="run", **settings)
    failed = [row for row in rows("run/evaluations.csv") if row["status"] == "failed"]
    assert [float(row["x1"]) for row in failed] == [5] and "KilledWorker" in failed[0]["cause"]


def test_a_cluster_without_workers_is_named_and_waited_for(lone_worker, caplog, monkeypatch):
    cluster, executor = lone_worker
    monkeypatch.setattr("ndlu._dispatch.LOOK_SECONDS", 0.05)
    cluster.scale(0)
    deadline = time.monotonic() + 120
    while cluster.workers or executor._client.nthreads():
        assert time.monotonic() < deadline
        time.sleep(0.02)
    with pytest.raises(ValueError, match=r"has no worker yet.*workers=8"):
        nsga2.minimize(bowls, SQUARE, executor=executor)
    with ThreadPoolExecutor(1) as caller:
        run = caller.submit(nsga2.minimize, bowls, SQUARE, 2, 5, workers=1, executor=executor)
        while "waiting for a worker" not in caplog.text and time.monotonic() < deadline:
            time.sleep(0.02)
        cluster.scale(1)
        assert run.result(120).failed == 0
    assert f"the Dask cluster at {cluster.scheduler_address} has none" in caplog.text
