"""The cost of each way to evaluate a problem of one's own."""

import os
import subprocess
import sys
import time

from harness.bench import ROOT, SEARCH_ONLY, Bench
from harness.tables import Row

WORKERS = 16
REQUIRED_BUSY_PERCENT = 95
ALLOWED_FORMULA_RATIO = 3
ALLOWED_LINES_US = 50
ROUND_TRIPS = 30_000
ECHO_EACH_LINE = ["grep", "--line-buffered", ""]

ZDT1 = f"""
[let]
g = "1 + 9 / 29 * ({" + ".join(f"x{number}" for number in range(2, 31))})"
[[objective]]
name = "f1"
formula = "x1"
[[objective]]
name = "f2"
formula = "g * (1 - sqrt(x1 / g))"
"""
DTLZ2 = f"""
[let]
radius = "1 + {" + ".join(f"(x{number} - 0.5)^2" for number in range(3, 13))}"
[[objective]]
name = "f1"
formula = "radius * cos(x1 * pi / 2) * cos(x2 * pi / 2)"
[[objective]]
name = "f2"
formula = "radius * cos(x1 * pi / 2) * sin(x2 * pi / 2)"
[[objective]]
name = "f3"
formula = "radius * sin(x1 * pi / 2)"
"""
TWO_OBJECTIVES = '[[objective]]\nname = "f1"\n[[objective]]\nname = "f2"\ngoal = "maximize"\n'
# The cheapest search, so that the times are those of the evaluator.
PLAIN = {**SEARCH_ONLY, "algorithm.search": "nsga2"}


def measure(bench: Bench) -> None:
    bench.publish("workers", [busy(bench, "arrival", 8000), busy(bench, "repeatable", 1000)])
    bench.publish(
        "formulas", [formulas(bench, "zdt1", 30, ZDT1), formulas(bench, "dtlz2", 12, DTLZ2)]
    )
    bench.publish("lines", [lines(bench, variables) for variables in (2, 30)])


def unit_variables(count: int) -> str:
    return f'[[variable]]\nname = "x"\ncount = {count}\nmin = 0\nmax = 1\n'


def slack_constraint(name: str) -> str:
    return f'[[constraint]]\nname = "{name}"\nmax = 1000\n'


def busy(bench: Bench, order: str, evaluations: int) -> Row:
    """The program reports how long it slept, which checks the summary's own figure."""
    settings = {
        **PLAIN,
        "problem.command": [sys.executable, "-S", str(ROOT / "benchmarks/programs/sleeper.py")],
        "evaluation.workers": WORKERS,
        "evaluation.order": order,
        "stop.evaluations": evaluations,
    }
    run = bench.optimize(settings, unit_variables(10) + TWO_OBJECTIVES + slack_constraint("slept"))
    slept = sum(float(row["slept"]) for row in run.table("evaluations.csv"))
    percent = 100 * slept / (WORKERS * run.seconds)
    has_target = order == "arrival"
    return {
        "order": order,
        "workers": WORKERS,
        "evaluations": evaluations,
        "seconds": run.seconds,
        "reported_percent": 100 * run.summary()["busy"],
        "busy_percent": percent,
        "required": REQUIRED_BUSY_PERCENT if has_target else None,
        "met": percent >= REQUIRED_BUSY_PERCENT if has_target else None,
    }


def formulas(bench: Bench, problem: str, variables: int, sections: str) -> Row:
    evaluations = 1_000_000
    # By default, only one of the two would keep an archive. `archive` measures what that adds.
    settings = {**PLAIN, "output.archive": False, "stop.evaluations": evaluations}
    in_rust, in_formulas = [], []
    for _ in range(3):
        in_rust.append(bench.optimize(settings | {"problem.name": problem}).seconds)
        in_formulas.append(bench.optimize(settings, unit_variables(variables) + sections).seconds)
    ratio = min(in_formulas) / min(in_rust)
    return {
        "problem": problem,
        "rust_us": min(in_rust) / evaluations * 1e6,
        "formulas_us": min(in_formulas) / evaluations * 1e6,
        "time_ratio": ratio,
        "allowed": ALLOWED_FORMULA_RATIO,
        "met": ratio <= ALLOWED_FORMULA_RATIO,
    }


def lines(bench: Bench, variables: int) -> Row:
    """With the log and cache on. Our overhead is the round trip, less that of a bare loop."""
    settings = {**PLAIN, "problem.command": ECHO_EACH_LINE, "stop.evaluations": ROUND_TRIPS}
    constraints = "".join(slack_constraint(f"g{number}") for number in range(variables - 2))
    sections = unit_variables(variables) + TWO_OBJECTIVES + constraints

    def ours() -> float:
        run = bench.optimize(settings, sections)
        return run.seconds / float(run.summary()["evaluations"]) * 1e6

    round_trip, bare = ours(), bare_round_trip(variables)
    row: Row = {
        "values_each_way": variables,
        "round_trip_us": round_trip,
        "bare_loop_us": bare,
        "overhead_us": round_trip - bare,
        "allowed": ALLOWED_LINES_US,
        "met": round_trip - bare < ALLOWED_LINES_US,
    }
    # On one core no idle core has to be woken, which leaves just our work and the program's.
    if sys.platform == "linux":
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, {min(cores)})
        row["round_trip_on_one_core_us"] = ours()
        os.sched_setaffinity(0, cores)
    return row


def bare_round_trip(variables: int) -> float:
    """The microseconds that the program and its pipes take, with nothing else done."""
    request = b"0.1234567890123456 " * variables + b"\n"
    pipe = subprocess.PIPE
    with subprocess.Popen(ECHO_EACH_LINE, stdin=pipe, stdout=pipe, bufsize=0) as program:
        assert program.stdin and program.stdout
        start = time.perf_counter()
        for _ in range(ROUND_TRIPS):
            program.stdin.write(request)
            program.stdout.read(len(request))
        return (time.perf_counter() - start) / ROUND_TRIPS * 1e6
