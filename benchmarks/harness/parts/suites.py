"""The searches on the built-in suites, and what the model adds on the engineering designs.

A gap is the percentage of the true front's hypervolume that the 100 points of front.csv miss; it is
100 if none is feasible. A problem's is the median of five seeds, and a suite's the geometric mean.
"""

from statistics import geometric_mean, median

import numpy as np

from harness.bench import Bench, Settings
from harness.parts.quality import TUNED
from harness.slow.scales import Scale

SEEDS = range(1, 6)
DESIGNS = [
    *["welded_beam", "two_bar_truss", "four_bar_truss", "disc_brake", "speed_reducer"],
    *["car_side_impact", "crashworthiness", "rocket_injector"],
]
SUITES = {
    suite: [f"{suite}{number}" for number in range(1, count + 1)]
    for suite, count in [("wfg", 9), ("ctp", 8), ("mw", 14), ("dascmop", 9)]
} | {"engineering": DESIGNS}
AUTO = {"algorithm.search": "auto"}
WITHOUT_MODEL = {**AUTO, "algorithm.model": False}
LONG: dict[str, Settings] = {"nsga2": {}, "tuned_nsga2": TUNED, "auto_without_model": WITHOUT_MODEL}
SHORT: dict[str, Settings] = {
    "random": {"algorithm.search": "random"},
    "auto_without_model": WITHOUT_MODEL,
    "auto": AUTO,
}


def measure(bench: Bench) -> None:
    bench.publish("suites", compare(bench, SUITES, LONG, 15_000), digits=3)
    bench.publish("suites-short", compare(bench, {"engineering": DESIGNS}, SHORT, 100), digits=3)


def compare(
    bench: Bench, suites: dict[str, list[str]], settings: dict[str, Settings], budget: int
) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for suite, problems in suites.items():
        gaps = {problem: median_gaps(bench, problem, settings, budget) for problem in problems}
        means = {name: geometric_mean(it[name] for it in gaps.values()) for name in settings}
        rows += [{"problem": name, **row} for name, row in (gaps | {f"all {suite}": means}).items()]
    return rows


def median_gaps(
    bench: Bench, problem: str, settings: dict[str, Settings], budget: int
) -> dict[str, float]:
    best = Scale.of_front(np.loadtxt(bench.true_front(problem), delimiter=",", skiprows=1)).best

    def gap(keys: Settings, seed: int) -> float:
        config = {"problem.name": problem, "stop.evaluations": budget, "output.plots": False}
        volume = bench.optimize({**config, **keys, "seed": seed}).summary()["hypervolume"]
        return max(100 * (1 - float(volume or 0) / best), 0.01)

    return {name: median(gap(keys, seed) for seed in SEEDS) for name, keys in settings.items()}
