"""The fronts found on configs/rotated.toml, as medians of 11 seeds with 25,000 evaluations.

The peers are given the same function in NumPy, which is first compared with `optimize evaluate`.
"""

import subprocess
from statistics import median
from types import SimpleNamespace

import genoxide
import moocore
import numpy as np

from harness import tables
from harness.bench import RELEASE, ROOT, Bench
from harness.peer_quality import SEEDS
from harness.peers import fronts
from harness.peers.fronts import Points
from harness.tables import Row

CONFIG = ROOT / "configs/rotated.toml"
SHIFT = np.array([1.3, 1.4, -1.5, -0.8, -1.2, 1.1, -0.9, -0.4])
ROTATION = np.array([[(-1) ** (i & j).bit_count() for j in range(8)] for i in range(8)]) / 8**0.5
OUR_SETTINGS = [("crowding", "sbx"), ("hypervolume", "de"), ("hypervolume", "adaptive")]


def valley(points: Points) -> Points:
    rotated = (points - SHIFT) @ ROTATION
    along = rotated[:, 0] / 4 + 0.5
    across = rotated[:, 1:] ** 2 @ 2.0 ** np.arange(1, 8) / 10
    return np.column_stack([along**2 + across, (1 - along) ** 2 + across])


def measure(bench: Bench) -> None:
    check_same_function()
    rows = [
        summarize(f"ndlu {survival} {kind}", [ours(bench, survival, kind, seed) for seed in SEEDS])
        for survival, kind in OUR_SETTINGS
    ]
    problem = SimpleNamespace(
        genome=genoxide.Real([(-5.0, 5.0)] * 8), objectives=["minimize"] * 2, dimensions=8
    )
    for name, algorithm in fronts.GENOXIDE_ALGORITHMS.items():
        searches = [fronts.genoxide_search(algorithm, problem, 2, seed) for seed in SEEDS]
        runs = [each.run(valley, batch=True, evaluations=fronts.EVALUATIONS) for each in searches]
        volumes = [moocore.hypervolume(run.front_objectives, ref=[1.1, 1.1]) for run in runs]
        rows.append(summarize(name, volumes))
    bench.publish("quality-rotated", rows, 5)


def check_same_function() -> None:
    points = np.random.default_rng(1).uniform(-5, 5, (20, 8))
    text = "\n".join(" ".join(map(str, point)) for point in points.tolist())
    command = [str(RELEASE / "optimize"), "evaluate", str(CONFIG), "-"]
    rows = tables.parse(subprocess.check_output(command, input=text, text=True))
    np.testing.assert_allclose([[float(r["f1"]), float(r["f2"])] for r in rows], valley(points))


def ours(bench: Bench, survival: str, kind: str, seed: int) -> float:
    problem = "[output]\nplots = false\n" + CONFIG.read_text().split("[output]\n")[1]
    settings = {"seed": seed, "algorithm.survival": survival, "algorithm.crossover.kind": kind}
    return float(bench.optimize(settings, problem).summary()["hypervolume"])


def summarize(name: str, volumes: list[float]) -> Row:
    return {"search": name, "median": median(volumes), "least": min(volumes), "most": max(volumes)}
