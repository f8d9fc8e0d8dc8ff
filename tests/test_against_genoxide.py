"""The built-in problems have genoxide's fronts, and its values where pymoo has none."""

import io

import moocore
import numpy as np
import pytest
from genoxide import problems
from genoxide.problems import multi_engineering

DESIGNS = {
    "four_bar_truss": multi_engineering.FourBarTruss(),
    "disc_brake": multi_engineering.DiscBrake(),
    "speed_reducer": multi_engineering.SpeedReducer(),
    "crashworthiness": multi_engineering.VehicleCrashworthiness(),
    "rocket_injector": multi_engineering.RocketInjector(),
    "water": multi_engineering.WaterResourcePlanning(),
}
CTP = {f"ctp{number}": getattr(problems, f"Ctp{number}")() for number in range(1, 9)}
FRONTS = {
    **CTP,
    **{f"mw{number}": getattr(problems, f"Mw{number}")() for number in range(1, 15)},
    **{f"wfg{number}": getattr(problems, f"Wfg{number}")() for number in (1, 2, 4)},
    **{f"wfg{n} --objectives 2": getattr(problems, f"Wfg{n}")(2) for n in (1, 2, 3)},
    **{f"dascmop{number}": getattr(problems, f"DasCmop{number}")() for number in range(1, 10)},
    "dascmop2 --difficulty 0.75,0,0.75": problems.DasCmop2((0.75, 0, 0.75)),
    "dascmop3 --difficulty 0.5,1,0.5": problems.DasCmop3((0.5, 1, 0.5)),
    "dascmop8 --difficulty 0,0,0.75": problems.DasCmop8((0, 0, 0.75)),
    "two_bar_truss": multi_engineering.TwoBarTruss(),
    "four_bar_truss": DESIGNS["four_bar_truss"],
    "water": DESIGNS["water"],
}


@pytest.mark.parametrize("name", DESIGNS | CTP)
def test_a_problem_has_genoxide_s_values(evaluate, name):
    problem = (DESIGNS | CTP)[name]
    low, high = np.broadcast_to(problem.genome.bounds, (problem.dimensions, 2)).T
    points = np.random.default_rng(1).uniform(low, high, (200, len(low)))
    if hasattr(problem, "design"):
        points = np.array([problem.design(x) for x in points])
    theirs = [
        np.r_[problem(x)[0], problem.constraints(x)] if problem.constraint_count else problem(x)
        for x in points
    ]
    np.testing.assert_allclose(evaluate(f'name = "{name}"', points), theirs, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("arguments", FRONTS)
def test_a_true_front_and_genoxide_s_cover_each_other(optimize, arguments):
    printed = optimize("problems", *arguments.split())
    ours = np.loadtxt(io.StringIO(printed), delimiter=",", skiprows=1)
    theirs = FRONTS[arguments].optimal_front(7000)
    ours, theirs = ((front - ours.min(0)) / np.ptp(ours, axis=0) for front in (ours, theirs))
    spacing = 0.001 if ours.shape[1] == 2 else 0.02
    assert moocore.epsilon_additive(ours, theirs) < spacing
    assert moocore.epsilon_additive(theirs, ours) < spacing
    np.testing.assert_allclose([theirs.min(0), theirs.max(0) - 1], 0, atol=spacing)
