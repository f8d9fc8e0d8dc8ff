"""What `auto` costs, and its fronts after 25,000 evaluations beside those of the best `nsga2`.

A cost is the processor time of the whole process, result files included. A front is the 100 points
of front.csv, scored as in `quality`, and each figure is the median of three seeds.
"""

from statistics import median

from harness.bench import SEARCH_ONLY, SUITE, Bench, Settings, built_in
from harness.parts.quality import TUNED
from harness.peer_quality import standard_objectives
from harness.tables import Row

AUTO = {"algorithm.search": "auto"}
DIRECTIONS = {"algorithm.survival": "directions"}
SEEDS = (1, 2, 3)
MANY_OBJECTIVES = [(f"dtlz{number}", 5) for number in (1, 2, 4, 7)] + [("dtlz1", 10), ("dtlz2", 10)]
# Variables, objectives, constraints, whether the model is on, and evaluations.
COSTS = [
    (10, 2, 0, True, 100),
    (10, 2, 0, True, 1000),
    (10, 2, 0, True, 25_000),
    (10, 3, 10, True, 100),
    (10, 3, 10, True, 1000),
    (100, 2, 0, True, 1000),
    (30, 20, 0, True, 500),
    (110, 100, 0, True, 200),
    (10, 2, 0, False, 25_000),
    (10, 2, 0, False, 1_000_000),
    (10, 3, 0, False, 100_000),
    (1000, 2, 0, True, 25_000),
]


def measure(bench: Bench) -> None:
    bench.publish("auto-cost", [cost(bench, *case) for case in COSTS], digits=3)
    sizes = [(problem, standard_objectives(problem)) for problem in SUITE] + MANY_OBJECTIVES
    bench.publish("auto-quality", [compare(bench, *size) for size in sizes], digits=5)


def cost(
    bench: Bench, size: int, objectives: int, constraints: int, model: bool, budget: int
) -> Row:
    settings = {**AUTO, **SEARCH_ONLY, "algorithm.model": model, "stop.evaluations": budget}
    run = bench.optimize(settings, bowls(size, objectives, constraints))
    return {
        "variables": size,
        "objectives": objectives,
        "constraints": constraints,
        "model": model,
        "evaluations": budget,
        "seconds": run.processor_seconds,
        "search_us_each": run.summary()["seconds"] / budget * 1e6,
    }


def bowls(size: int, objectives: int, constraints: int) -> str:
    """Squared distances to one point for each objective, under constraints that cut the front."""
    text = f'[[variable]]\nname = "x"\ncount = {size}\nmin = 0\nmax = 1\n'
    for j in range(objectives):
        terms = [f"(x{i + 1} - {0.8 if i % objectives == j else 0.2})^2" for i in range(size)]
        text += f'[[objective]]\nname = "f{j}"\nformula = "{" + ".join(terms)}"\n'
    for j in range(constraints):
        formula = f"x{j % size + 1}^2 + x{(j + 1) % size + 1}"
        text += f'[[constraint]]\nname = "g{j}"\nformula = "{formula}"\nmax = 0.75\n'
    return text


def compare(bench: Bench, problem: str, objectives: int) -> Row:
    def medians(name: str, settings: Settings) -> Row:
        config = {**built_in(problem, objectives, 100), **settings, "output.plots": False}
        summaries = [bench.optimize(config | {"seed": seed}).summary() for seed in SEEDS]
        indicators = ("hypervolume", "igd_plus")
        return {f"{name}_{it}": median(summary[it] for summary in summaries) for it in indicators}

    rival = medians("nsga2", TUNED if objectives <= 5 else DIRECTIONS)
    return {"problem": problem, "objectives": objectives} | medians("auto", AUTO) | rival
