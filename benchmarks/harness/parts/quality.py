"""The fronts found with population 100 and 25,000 evaluations, as medians of 11 seeds.

Objectives are scaled by the true ideal and nadir, and the reference point is 1.1. A setting is
`ahead` of a peer, or `behind`, if its median is outside the peer's interquartile range.
"""

from statistics import median

from harness import peer_quality
from harness.bench import SUITE, Bench, Settings, built_in
from harness.peer_quality import CONSTRAINED, MANY_OBJECTIVES, SEEDS
from harness.peers.fronts import EVALUATIONS, GENOXIDE, POPULATION
from harness.tables import Row

DIGITS = 5
TUNED = {"algorithm.survival": "hypervolume", "algorithm.crossover.kind": "adaptive"}


def measure(bench: Bench) -> None:
    peers = peer_quality.figures(bench)
    suite = [(problem, peer_quality.standard_objectives(problem)) for problem in SUITE]

    def compare(size: tuple[str, int], settings: Settings, rivals: list[str], by: str) -> Row:
        """Our medians beside those of the rival that is best by one indicator."""
        sign = 1 if by == "hypervolume" else -1
        candidates = [peers[(rival, *size)] for rival in rivals]
        rival = max(candidates, key=lambda peer: sign * float(peer[by]))
        ours = medians(bench, size, settings, ["hypervolume", "igd_plus"] if sign > 0 else [by])
        worse, better = sorted(sign * float(rival[f"{by}_{end}"]) for end in ("q1", "q3"))
        mine = sign * ours[by]
        return (
            {"problem": size[0], "objectives": size[1]}
            | {"setting": " ".join(map(str, settings.values()))}
            | ours
            | {"peer": rival["peer"]}
            | {f"peer_{name}": float(rival[name]) for name in ours}
            | {"standing": "ahead" if mine > better else "behind" if mine < worse else "level"}
        )

    bounds = [{"algorithm.bounds": setting} for setting in ("clip", "scale")]
    results = {
        "quality-default": [
            compare(size, setting, ["genoxide NSGA-II"], "hypervolume")
            for size in suite
            for setting in bounds
        ],
        "quality-tuned": [compare(size, TUNED, list(GENOXIDE), "hypervolume") for size in suite],
        "quality-constrained": [
            compare(size, setting, ["pymoo NSGA-II"], "hypervolume")
            for size in CONSTRAINED
            for setting in [bounds[0], {"algorithm.crossover.kind": "adaptive"}]
        ],
        "quality-directions": [
            compare(size, {"algorithm.survival": "directions"}, ["pymoo NSGA-III"], "igd_plus")
            for size in MANY_OBJECTIVES
        ],
    }
    for name, rows in results.items():
        bench.publish(name, rows, DIGITS)


def medians(
    bench: Bench, size: tuple[str, int], settings: Settings, names: list[str]
) -> dict[str, float]:
    config = {
        **built_in(*size, POPULATION),
        **settings,
        "stop.evaluations": EVALUATIONS,
        "output.plots": False,
    }
    summaries = [bench.optimize(config | {"seed": seed}).summary() for seed in SEEDS]
    return {name: median(summary[name] for summary in summaries) for name in names}
