"""The stochastic example, against the truth of many fresh simulations."""

import csv
import io
import runpy
import statistics
from pathlib import Path

CONFIGS = Path(__file__).resolve().parent.parent / "configs"
simulate = runpy.run_path(str(CONFIGS / "call_centre.py"))["simulate"]


def truth(design, name, shifts):
    variables = int(design["agents"]), float(design["training"]), float(design["self_service"])
    return statistics.mean(simulate(seed, *variables)[name] for seed in range(shifts))


def test_the_recommended_design_is_as_good_as_it_is_said_to_be(optimize, tmp_path):
    optimize(CONFIGS / "call-centre.toml", "--out", tmp_path, "--set", "output.plots=false")
    cheapest, *_ = csv.DictReader(io.StringIO((tmp_path / "front.csv").read_text()))
    assert truth(cheapest, "service", 4000) >= 0.85

    (picked,) = csv.DictReader(io.StringIO(optimize("pick", tmp_path)))
    for name in ["wait", "service"]:
        offset = truth(picked, name, 4000) - float(picked[name])
        assert abs(offset) < 3 * float(picked[f"{name}_error"]), name

    (confirmed,) = csv.DictReader(io.StringIO(optimize("confirm", tmp_path)))
    assert (confirmed["id"], confirmed["agrees"], confirmed["feasible"]) == (picked["id"], "1", "1")
