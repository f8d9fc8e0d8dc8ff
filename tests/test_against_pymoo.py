"""`optimize evaluate` gives pymoo's values for every built-in problem."""

import io

import numpy as np
import pandas as pd
import pytest
from pymoo.problems import get_problem

ZDT = [(f"zdt{number}", variables, 2) for number in (1, 2, 3, 4, 6) for variables in (2, 30)]
DTLZ = [(f"dtlz{number}", *size) for number in range(1, 8) for size in ((2, 2), (12, 3), (19, 10))]


@pytest.fixture
def evaluate(optimize, tmp_path):
    """The objectives and constraints of rows of variables, for the keys of a [problem] table."""

    def call(keys, points):
        (tmp_path / "problem.toml").write_text(f"[problem]\n{keys}\n")
        np.savetxt(tmp_path / "points.txt", points, fmt="%.17g")
        printed = optimize("evaluate", tmp_path / "problem.toml", tmp_path / "points.txt")
        table = pd.read_csv(io.StringIO(printed))
        return table.filter(regex=r"^[fg]\d+$").to_numpy()

    return call


def sample(problem):
    """Random points, with about one value in ten on a bound."""
    fractions = np.random.default_rng(1).uniform(-0.05, 1.05, (200, problem.n_var)).clip(0, 1)
    return np.clip(problem.xl + fractions * (problem.xu - problem.xl), problem.xl, problem.xu)


def assert_same_values(ours, problem, points):
    theirs = np.hstack(problem.evaluate(points, return_values_of=["F", "G"]))
    np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize(("name", "variables", "objectives"), ZDT + DTLZ)
def test_a_scalable_problem_has_pymoo_s_values(evaluate, name, variables, objectives):
    size = {"n_obj": objectives} if name.startswith("dtlz") else {}
    problem = get_problem(name, n_var=variables, **size)
    points = sample(problem)
    keys = f'name = "{name}"\nvariables = {variables}\nobjectives = {objectives}'
    assert_same_values(evaluate(keys, points), problem, points)


@pytest.mark.parametrize("name", ["bnh", "srn", "tnk", "osy", "welded_beam"])
def test_a_constrained_problem_has_pymoo_s_objectives_and_constraints(evaluate, name):
    problem = get_problem(name)
    points = sample(problem)
    assert_same_values(evaluate(f'name = "{name}"', points), problem, points)


def test_zdt5_has_pymoo_s_unscaled_values(evaluate):
    points = (np.random.default_rng(1).random((200, 80)) < 0.7).astype(float)
    problem = get_problem("zdt5", normalize=False)
    assert_same_values(evaluate('name = "zdt5"', points), problem, points)
