"""Generational NSGA-II beside pymoo's, and what steady state gains over it. Nothing is timed.

Each figure is the median of 31 seeds, with objectives scaled by the true ideal and nadir. `p` is
that of a two-sided Mann-Whitney test, not corrected for the number of tests. `reached_after` is
when the median run in steady state is as good as the generational one at the end of its budget.
"""

from collections.abc import Iterator
from itertools import product
from statistics import median
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from scipy.stats import mannwhitneyu

from harness import tables
from harness.bench import ROOT, Bench, Settings, built_in
from harness.peers import setups
from harness.tables import Row

PROBLEMS = {"zdt1": 2, "zdt2": 2, "zdt3": 2, "dtlz2": 3}
SEEDS = range(1, 32)
BUDGETS = [5000, 25_000]
POPULATION = 100
INDICATORS = ["igd_plus", "hypervolume"]
STEADY = {"algorithm.bounds": "scale"}
PAPER = STEADY | {"algorithm.offspring": POPULATION}
PEERS = "generational-peers.csv"


def measure(bench: Bench) -> None:
    path = ROOT / "results/reference" / PEERS
    if bench.recompute_peers or not path.exists():
        path = bench.out / PEERS
        tables.write(path, list(peer_rows(bench)), digits=6)
    peers, agreement, gains = tables.parse(path.read_text()), [], []
    for problem, budget in product(PROBLEMS, BUDGETS):
        case = {"problem": problem, "evaluations": budget}
        ours, steady, clipped = (curves(bench, problem, budget, it) for it in (PAPER, STEADY, {}))
        for name in INDICATORS:
            row: Row = case | {"indicator": name, "generational": median(ours[name][budget])}
            for setup in ("paper", "default"):
                runs = [it for it in peers if (it["problem"], it["setup"]) == (problem, setup)]
                theirs = [float(it[f"{name}_{budget}"]) for it in runs]
                p = float(mannwhitneyu(ours[name][budget], theirs).pvalue)
                row |= {f"pymoo_{setup}": median(theirs), f"p_{setup}": p}
            agreement.append(row | {"met": row["p_paper"] >= 0.05})
        goal, distances = median(ours["igd_plus"][budget]), steady["igd_plus"]
        reached = (at for at, values in distances.items() if median(values) <= goal)
        gains.append(
            case
            | {"generational": goal, "steady": median(distances[budget])}
            | {"p": float(mannwhitneyu(ours["igd_plus"][budget], distances[budget]).pvalue)}
            | {"reached_after": next(reached, None)}
            | {"steady_clip": median(clipped["igd_plus"][budget])}
        )
    bench.publish("generational", agreement)
    bench.publish("steady-state", gains)


def curves(
    bench: Bench, problem: str, budget: int, settings: Settings
) -> dict[str, dict[int, list[float]]]:
    """For each indicator, by the number of evaluations, its value in each run."""
    config = built_in(problem, PROBLEMS[problem], POPULATION) | dict(settings)
    config |= {"stop.evaluations": budget, "output.plots": False}
    found: dict[str, dict[int, list[float]]] = {name: {} for name in INDICATORS}
    for seed in SEEDS:
        samples = bench.optimize(config | {"seed": seed}).table("progress.csv")
        for sample, name in product(samples, INDICATORS):
            if sample[name]:
                found[name].setdefault(int(sample["evaluations"]), []).append(float(sample[name]))
    return found


def pymoo_search(setup: str) -> Any:
    if setup == "default":
        return NSGA2(POPULATION)
    operators = {"crossover": SBX(eta=20, prob=0.9), "mutation": PM(eta=20, prob=1)}
    search = NSGA2(POPULATION, eliminate_duplicates=False, **operators)
    search.tournament_type = "comp_by_rank_and_crowding"
    return search


def peer_rows(bench: Bench) -> Iterator[Row]:
    for setup, (problem, objectives) in product(["paper", "default"], PROBLEMS.items()):
        print(f"running pymoo's NSGA-II ({setup}) on {problem}", flush=True)
        true_front = np.loadtxt(bench.true_front(problem, objectives), delimiter=",", skiprows=1)
        ideal, extent = true_front.min(axis=0), np.ptp(true_front, axis=0)
        for seed in SEEDS:
            row: Row = {"setup": setup, "problem": problem, "seed": seed}
            search, termination = pymoo_search(setup), ("n_eval", BUDGETS[-1])
            search.setup(
                setups.pymoo_problem(problem, objectives), termination=termination, seed=seed
            )
            for budget in BUDGETS:
                while search.evaluator.n_eval < budget:
                    search.next()
                front = (search.opt.get("F") - ideal) / extent
                row[f"igd_plus_{budget}"] = moocore.igd_plus(front, (true_front - ideal) / extent)
                row[f"hypervolume_{budget}"] = moocore.hypervolume(front, ref=[1.1] * objectives)
            yield row
