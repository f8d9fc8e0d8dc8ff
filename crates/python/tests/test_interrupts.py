"""Real signals, sent to a script of its own."""

import faulthandler
import json
import os
import random
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import ndlu
import nsga2
import pytest
from models import SQUARE, assert_same, bowls, rows
from ndlu._blame import is_of_signal

SCRIPT = """
import concurrent.futures as futures, itertools, os, pathlib, resource, signal, subprocess, time
import ndlu
from models import SQUARE, bowls

calls = itertools.count()

def hangs(x):
    if next(calls) >= 30:
        pathlib.Path("ready").touch()
        # Python handles a signal that comes just before a sleep only after it.
        for _ in range(600):
            time.sleep(1)
    return bowls(x)

def catches_everything(x):
    try:
        return hangs(x)
    except BaseException:
        return 1e9, 1e9

def simulates(x):
    if next(calls) >= 4:
        script = ": > waiting/$$; exec sleep 600"
        subprocess.run(["sh", "-c", script], check=True)
    return bowls(x)

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    # A shell ignores it in background jobs.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        {call}
    except KeyboardInterrupt:
        os._exit(130)
"""
RUN = "hangs, SQUARE, evaluations=200, search='nsga2'"
KEPT = f"{RUN}, out='run', plots=False"
WARNINGS = [signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU]
ENDLESS = "problem.name = 'zdt1'\nstop.evaluations = 1e12\noutput.plots = false\n"


@contextmanager
def script(call, ready="ready"):
    """Starts it in a process group of its own, and waits for a file that matches `ready`."""
    Path("script.py").write_text(SCRIPT.format(call=call))
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent)}
    process = subprocess.Popen(
        [sys.executable, "script.py"], env=environment, start_new_session=True
    )
    try:
        deadline = time.monotonic() + 120
        while not any(Path().glob(ready)):
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.02)
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def interrupt(call, ready="ready"):
    with script(call, ready) as process:
        # As a terminal does.
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 130


def stop_reason(folder):
    return json.loads(Path(folder, "summary.json").read_text())["stop_reason"]


@pytest.mark.parametrize("how", ["", "workers=3", "executor=futures.ThreadPoolExecutor()"])
def test_ctrl_c_ends_a_run_whose_evaluations_hang(how):
    interrupt(f"ndlu.minimize({RUN}, {how})")


@pytest.mark.parametrize(
    ("workers", "executor"), [(1, "None"), (3, "None"), (3, "futures.ProcessPoolExecutor(3)")]
)
def test_an_interrupted_run_resumes_to_the_unbroken_result(workers, executor):
    interrupt(f"ndlu.minimize({KEPT}, workers={workers}, executor={executor})")
    assert stop_reason("run") == "interrupted"
    assert_same(ndlu.resume("run", bowls), nsga2.minimize(bowls, SQUARE, 2, 200, workers=workers))


@pytest.mark.parametrize("workers", [1, 3])
def test_a_killed_run_repeats_no_logged_evaluation(workers):
    with script(f"ndlu.minimize({KEPT}, workers={workers})"):
        pass
    logged, calls = len(rows("run/evaluations.csv")), []
    resumed = ndlu.resume("run", lambda x: calls.append(x) or bowls(x))
    assert logged > 20 and logged + len(calls) == 200
    assert_same(resumed, nsga2.minimize(bowls, SQUARE, 2, 200, workers=workers))


@pytest.mark.parametrize(
    ("number", "call"),
    [
        *((it, KEPT) for it in [signal.SIGTERM, *WARNINGS]),
        (signal.SIGHUP, f"{KEPT}, workers=3"),
        (signal.SIGTERM, f"{KEPT}, executor=futures.ProcessPoolExecutor(2)"),
        (signal.SIGTERM, KEPT.replace("hangs", "catches_everything")),
    ],
)
def test_a_signal_ends_the_process_only_once_the_run_is_saved(number, call):
    with script(f"ndlu.minimize({call})") as process:
        process.send_signal(number)
        assert process.wait(60) == -number
    log = rows("run/evaluations.csv")
    assert stop_reason("run") == "interrupted" and rows("run/front.csv")
    assert all(row["status"] == "ok" and float(row["f1"]) < 1e9 for row in log)


def test_only_signals_that_would_end_the_process_are_taken_and_only_during_a_run():
    seen = {}

    def looks(x):
        seen.update({it: signal.getsignal(it) for it in (signal.SIGTERM, signal.SIGUSR2)})
        signal.raise_signal(signal.SIGUSR1)
        if (child := os.fork()) == 0:
            os._exit(signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL)
        return os.waitpid(child, 0)[1], 0

    with open("stacks", "w") as stacks:
        faulthandler.register(signal.SIGUSR1, stacks)
        before = signal.signal(signal.SIGUSR2, signal.SIG_IGN)
        try:
            result = nsga2.minimize(looks, SQUARE, evaluations=1, out="run", plots=False)
        finally:
            faulthandler.unregister(signal.SIGUSR1)
            signal.signal(signal.SIGUSR2, before)
    assert callable(seen[signal.SIGTERM]) and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL
    assert seen[signal.SIGUSR2] is signal.SIG_IGN and "in looks" in Path("stacks").read_text()
    assert result.f.tolist() == [[0, 0]]


@pytest.mark.parametrize("status", [status for it in WARNINGS for status in (-it, 128 + it)])
def test_a_subprocess_that_a_scheduler_has_warned_gets_the_wait_of_sigterm(status):
    def is_signalled(status):
        return is_of_signal(subprocess.CalledProcessError(status, "solve"))

    assert is_signalled(status) and is_signalled(-signal.SIGTERM) and not is_signalled(1)


def test_ctrl_c_reaches_a_function_that_is_not_python():
    call = "ndlu.minimize(max, SQUARE, 1, 1e12, search='nsga2', out='run', log=False, plots=False)"
    interrupt(call, ready="run/checkpoint")
    assert stop_reason("run") == "interrupted"


def test_ctrl_c_saves_a_run_that_is_all_in_rust():
    Path("endless.toml").write_text(ENDLESS)
    interrupt("ndlu.run('endless.toml', out='run')", ready="run/checkpoint")
    assert stop_reason("run") == "interrupted"


@pytest.mark.parametrize("executor", ["None", "futures.ProcessPoolExecutor(1)"])
def test_ctrl_c_ends_a_sweep(executor):
    Path("endless.toml").write_text(f"{ENDLESS}sweep.seeds = 3")
    interrupt(f"ndlu.sweep('endless.toml', out='out', executor={executor})", "out/**/checkpoint")


@pytest.mark.parametrize("method", ["__iter__", "__float__", "__repr__", "__class__"])
def test_ctrl_c_is_not_lost_while_a_reply_is_read(method):
    def interrupted(self):
        raise KeyboardInterrupt

    reply = type("Reply", (), {method: property(interrupted) if "class" in method else interrupted})
    optimizer = nsga2.Optimizer(SQUARE)
    with pytest.raises(KeyboardInterrupt):
        optimizer.run(lambda x: reply())
    assert optimizer.evaluations == 0


def test_an_optimizer_keeps_its_state_and_goes_on():
    optimizer, calls = nsga2.Optimizer(SQUARE, evaluations=200), iter(range(1000))

    def interrupted(x):
        if next(calls) == 120:
            raise KeyboardInterrupt
        return bowls(x)

    with pytest.raises(KeyboardInterrupt):
        optimizer.run(interrupted)
    assert optimizer.result().evaluations == 120
    assert_same(optimizer.run(interrupted), nsga2.minimize(bowls, SQUARE, evaluations=200))


@pytest.mark.parametrize("workers", [1, 3])
def test_signals_to_a_run_and_its_subprocesses_in_any_order_fail_nothing(workers):
    chance, waiting = random.Random(workers), Path("waiting")
    settings = {"evaluations": 60, "population": 8, "workers": workers}
    call = f"ndlu.minimize(simulates, SQUARE, search='nsga2', out='run', plots=False, **{settings})"
    waiting.mkdir()
    for number in [signal.SIGINT, signal.SIGTERM, signal.SIGHUP] * 3 + WARNINGS:
        with script(call, ready="waiting/*") as process:
            # Another subprocess may start later. It then ends with the script's process group.
            targets = [process.pid, *(int(it.name) for it in waiting.iterdir())]
            for target in chance.sample(targets, len(targets)):
                with suppress(ProcessLookupError):
                    os.kill(target, number)
                time.sleep(chance.random() * 0.05)
            assert process.wait(60) == (130 if number == signal.SIGINT else -number)
        for marker in waiting.iterdir():
            marker.unlink()
        assert {row["status"] for row in rows("run/evaluations.csv")} == {"ok"}
        call = "ndlu.resume('run', simulates)"
    assert_same(ndlu.resume("run", bowls), nsga2.minimize(bowls, SQUARE, **settings))


def test_ctrl_c_names_the_call_that_goes_on():
    def pressed(x):
        raise KeyboardInterrupt

    def notes(call, *arguments, **keywords):
        with pytest.raises(KeyboardInterrupt) as raised:
            call(*arguments, **keywords)
        return getattr(raised.value, "__notes__", [])

    resume = ["to go on: ndlu.resume('run', fn)"]
    assert notes(nsga2.minimize, pressed, SQUARE) == []
    assert notes(nsga2.minimize, pressed, SQUARE, out="run", plots=False) == resume
    assert notes(ndlu.resume, "run", pressed) == resume
    config = Path("own.toml")
    config.write_text(Path("run/config.toml").read_text())
    assert notes(ndlu.run, config, pressed, out="run", force=True) == resume
    config.write_text(config.read_text() + "\n[sweep]\nseeds = 2\n")
    assert notes(ndlu.sweep, config, pressed, out="all") == ["to go on: ndlu.sweep('all', fn)"]
