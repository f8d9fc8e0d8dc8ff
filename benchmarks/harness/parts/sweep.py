"""A sweep of twelve problems and 31 seeds, with its report. Each time is the better of two."""

import json

from harness.bench import SUITE, Bench

SEEDS = 31
ALLOWED_SECONDS = 10
REQUIRED_SPEEDUP = 1.8
SWEEP = f"""
[sweep]
seeds = {SEEDS}
[sweep.grid]
"problem.name" = {json.dumps(SUITE)}
"""


def measure(bench: Bench) -> None:
    pairs = [(seconds(bench, jobs=1), seconds(bench, jobs=2)) for _ in range(2)]
    one, two = map(min, zip(*pairs, strict=True))
    row = {
        "runs": len(SUITE) * SEEDS,
        "one_job_s": one,
        "two_jobs_s": two,
        "allowed_s": ALLOWED_SECONDS,
        "speedup": one / two,
        "required": REQUIRED_SPEEDUP,
        "met": two <= ALLOWED_SECONDS and one / two >= REQUIRED_SPEEDUP,
    }
    bench.publish("sweep", [row])


def seconds(bench: Bench, jobs: int) -> float:
    run = bench.optimize({"stop.evaluations": 25_000}, SWEEP, jobs)
    scored = [row for row in run.table("runs.csv") if row["igd_plus"]]
    if len(scored) != len(SUITE) * SEEDS or not (run.folder / "report.html").exists():
        raise RuntimeError(f"the sweep scored {len(scored)} runs, or wrote no report")
    return run.seconds
