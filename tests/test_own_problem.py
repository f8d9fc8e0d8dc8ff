"""The examples of a user's own problem: those in configs/, and the manual's."""

import csv
import io
import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def front(optimize, config, folder):
    budget = ["--set", "stop.evaluations=2000", "--set", "output.plots=false"]
    optimize(config, "--out", folder, "--set", "algorithm.search=nsga2", *budget)
    assert json.loads((folder / "summary.json").read_text())["failed"] == 0
    return rows((folder / "front.csv").read_text())


def test_the_heat_sink_is_lightest_without_a_fan_and_strongest_with_one(optimize, tmp_path):
    designs = front(optimize, ROOT / "configs/heat-sink.toml", tmp_path)
    assert (designs[0]["fan"], designs[0]["metal"], designs[-1]["fan"]) == ("0", "aluminium", "1")
    assert all(float(design["gap"]) >= 1.5 for design in designs)


def test_tours_visit_every_town_and_trade_distance_for_climb(optimize, tmp_path):
    tours = front(optimize, ROOT / "configs/tour.toml", tmp_path)
    assert all(sorted(json.loads(tour["order"])) == list(range(20)) for tour in tours)
    assert float(tours[0]["climb"]) > float(tours[-1]["climb"])


def test_the_beam_as_formulas_agrees_with_the_built_in_one(optimize, tmp_path):
    designs = front(optimize, ROOT / "configs/beam-formulas.toml", tmp_path / "out")
    points = tmp_path / "points"
    points.write_text("\n".join(" ".join(list(design.values())[:4]) for design in designs))
    built_in = rows(optimize("evaluate", ROOT / "configs/welded_beam.toml", points))
    for design, expected in zip(designs, built_in, strict=True):
        value = {name: float(cell) for name, cell in design.items()}
        limits = [value["shear"] / 13600 - 1, value["stress"] / 30000 - 1]
        limits += [-value["margin"] / 4.875, 1 - value["buckling_load"] / 6000]
        results = [float(expected[name]) for name in ["f1", "f2", "g1", "g2", "g3", "g4"]]
        assert [value["cost"], value["deflection"], *limits] == pytest.approx(results, abs=1e-9)


def test_the_manuals_formulas_and_its_program_give_the_same_results(optimize, tmp_path):
    page = (ROOT / "docs/own-problem.md").read_text(encoding="utf-8")
    formulas, command, _ = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    (program,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    (tmp_path / "formulas.toml").write_text(formulas)
    (tmp_path / "can.toml").write_text(re.sub(r"\[let]|(lid|formula) = .*", "", formulas) + command)
    (tmp_path / "can.py").write_text(program)
    cans = front(optimize, tmp_path / "formulas.toml", tmp_path / "out")
    again = rows(optimize("evaluate", tmp_path / "can.toml", tmp_path / "out/front.csv"))
    for name in ["metal", "volume", "slimness"]:
        expected = [float(can[name]) for can in cans]
        assert [float(can[name]) for can in again] == pytest.approx(expected)
