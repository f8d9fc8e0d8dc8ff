"""What the archive adds to a step, over 1,000,000 evaluations. Each time is the least of five.

`search_added_us` is by the clock, over the search alone. `process_added_us` is the processor time
of the whole process, so it includes writing archive.csv and the last checkpoint, and holds on a
busy machine.
"""

from harness.bench import SEARCH_ONLY, Bench, built_in
from harness.tables import Row

EVALUATIONS = 1_000_000
CASES = [("zdt1", 2), ("dtlz2", 2), ("dtlz1", 3), ("dtlz2", 3), ("dtlz7", 3)]
ALLOWED_US = {2: 1, 3: 3}


def measure(bench: Bench) -> None:
    bench.publish("archive", [compare(bench, *case) for case in CASES])


def compare(bench: Bench, problem: str, objectives: int) -> Row:
    settings = {**built_in(problem, objectives, 100), **SEARCH_ONLY}
    settings["stop.evaluations"] = EVALUATIONS
    search: dict[bool, list[float]] = {False: [], True: []}
    process: dict[bool, list[float]] = {False: [], True: []}
    for is_on in [False, True] * 5:
        run = bench.optimize(settings | {"output.archive": is_on})
        summary = run.summary()
        search[is_on].append(summary["seconds"] / EVALUATIONS * 1e6)
        process[is_on].append(run.processor_seconds / EVALUATIONS * 1e6)
    added = min(search[True]) - min(search[False])
    return {
        "problem": problem,
        "objectives": objectives,
        "designs": summary["archive_size"],
        "thinned": summary["archive_thinned"],
        "checkpoint_mb": (run.folder / "checkpoint").stat().st_size / 1e6,
        "off_us": min(search[False]),
        "search_added_us": added,
        "process_added_us": min(process[True]) - min(process[False]),
        "allowed": ALLOWED_US[objectives],
        "met": added <= ALLOWED_US[objectives],
    }
