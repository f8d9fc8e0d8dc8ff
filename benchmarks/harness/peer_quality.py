"""quality-peers.csv: the peers' indicators. They are slow to get and repeatable, so they are kept.

moocore scores the peers' fronts, against the true front that ndlu's own runs are scored against.
"""

import moocore
import numpy as np

from harness import tables
from harness.bench import ROOT, SUITE, Bench
from harness.peers import fronts
from harness.tables import Row

FILE = "quality-peers.csv"
SEEDS = range(1, 12)
CONSTRAINED = [(problem, 2) for problem in ("bnh", "srn", "tnk", "osy", "welded_beam")]
MANY_OBJECTIVES = [(f"dtlz{number}", count) for count in (5, 10) for number in (1, 2, 3, 4)]


def standard_objectives(problem: str) -> int:
    return 3 if problem.startswith("dtlz") else 2


def figures(bench: Bench) -> dict[tuple[str, str, int], Row]:
    """The medians and quartiles, by peer, problem and number of objectives."""
    path = ROOT / "results/reference" / FILE
    if bench.recompute_peers or not path.exists():
        path = bench.out / FILE
        tables.write(path, compute(bench), digits=6)
    rows = tables.parse(path.read_text())
    return {(row["peer"], row["problem"], int(row["objectives"])): row for row in rows}


def compute(bench: Bench) -> list[Row]:
    rows = [
        score(bench, name, peer, problem, standard_objectives(problem))
        for problem in SUITE
        for name, peer in fronts.GENOXIDE.items()
    ]
    rows += [score(bench, "pymoo NSGA-II", fronts.pymoo_nsga2, *size) for size in CONSTRAINED]
    rows += [score(bench, "pymoo NSGA-III", fronts.pymoo_nsga3, *size) for size in MANY_OBJECTIVES]
    return rows


def score(bench: Bench, name: str, peer: fronts.Peer, problem: str, objectives: int) -> Row:
    print(f"running {name} on {problem} with {objectives} objectives", flush=True)
    true_front = np.loadtxt(bench.true_front(problem, objectives), delimiter=",", skiprows=1)
    ideal, extent = true_front.min(axis=0), np.ptp(true_front, axis=0)
    found = [(peer(problem, objectives, seed) - ideal) / extent for seed in SEEDS]
    distances = [moocore.igd_plus(front, (true_front - ideal) / extent) for front in found]
    volumes = [
        moocore.hypervolume(front, ref=[1.1] * objectives) for front in found if objectives <= 3
    ]
    row: Row = {"peer": name, "problem": problem, "objectives": objectives}
    for indicator, values in [("hypervolume", volumes), ("igd_plus", distances)]:
        for suffix, percent in [("", 50), ("_q1", 25), ("_q3", 75)]:
            row[indicator + suffix] = float(np.percentile(values, percent)) if values else None
    return row
