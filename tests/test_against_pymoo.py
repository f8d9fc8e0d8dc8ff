"""`optimize evaluate` gives pymoo's values for the built-in problems that it has."""

import numpy as np
import pytest
from pymoo.problems import get_problem

ZDT = [(f"zdt{number}", variables, 2) for number in (1, 2, 3, 4, 6) for variables in (2, 30)]
DTLZ = [(f"dtlz{number}", *size) for number in range(1, 8) for size in ((2, 2), (12, 3), (19, 10))]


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


def pymoo_s_and_our_keys():
    for number in range(1, 10):
        name = f"wfg{number}"
        yield name, "", dict(n_var=24, n_obj=3)
        yield name, "objectives = 2\nposition = 5\nvariables = 11", dict(n_var=11, n_obj=2, k=5)
        yield name, "objectives = 5", dict(n_var=28, n_obj=5)
    for number in range(1, 15):
        yield f"mw{number}", "", {}
    yield from ((f"mw{number}", "objectives = 5", dict(n_obj=5)) for number in (4, 8, 14))
    yield from ((f"mw{number}", "variables = 6", dict(n_var=6)) for number in (1, 10))


@pytest.mark.parametrize(("name", "keys", "size"), list(pymoo_s_and_our_keys()))
def test_wfg_and_mw_have_pymoo_s_sizes_and_values(evaluate, name, keys, size):
    problem = get_problem(name, **size)
    points = sample(problem)
    if name in ("mw6", "mw11"):
        # At this bound, rounding has pymoo take the root of a negative number.
        points = points[points[:, 0] < problem.xu[0]]
    assert_same_values(evaluate(f'name = "{name}"\n{keys}', points), problem, points)


@pytest.mark.parametrize("number", range(1, 10))
@pytest.mark.parametrize("difficulty", [(0.25, 0.0, 0.5), (0.5, 0.75, 0.25), (0.0, 1.0, 0.0)])
def test_das_cmop_has_pymoo_s_values(evaluate, number, difficulty):
    problem = get_problem(f"dascmop{number}", difficulty)
    points = sample(problem)
    keys = f'name = "dascmop{number}"\ndifficulty = {list(difficulty)}'
    assert_same_values(evaluate(keys, points), problem, points)


@pytest.mark.parametrize(
    ("name", "theirs"), [("car_side_impact", "carside"), ("two_bar_truss", "truss2d")]
)
def test_an_engineering_design_has_pymoo_s_values(evaluate, name, theirs):
    problem = get_problem(theirs)
    points = sample(problem).clip(1e-5)
    assert_same_values(evaluate(f'name = "{name}"', points), problem, points)


def test_zdt5_has_pymoo_s_unscaled_values(evaluate):
    points = (np.random.default_rng(1).random((200, 80)) < 0.7).astype(float)
    problem = get_problem("zdt5", normalize=False)
    assert_same_values(evaluate('name = "zdt5"', points), problem, points)
