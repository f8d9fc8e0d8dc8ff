"""Scales, steps, listed numbers, shares and conditions."""

import pickle

import ndlu
import nsga2
import numpy as np
import pytest
from models import SQUARE, assert_same, bowls

COOLER = [
    {"name": "rate", "min": 1e-8, "max": 1, "scale": "log", "unit": "1/s"},
    {"name": "wall", "min": 0.1, "max": 0.7, "step": 0.1},
    {"name": "ohm", "kind": "ordered", "values": np.array([150, 100, 120])},
    {"name": "batch", "kind": "choice", "choices": [16, 32, 64]},
    {"name": "share", "kind": "shares", "count": 3, "total": 100},
    {"name": "fan", "kind": "boolean"},
    {"name": "blades", "kind": "integer", "min": 3, "max": 9, "when": "fan"},
]


def cooler(x):
    assert type(x["batch"]) is int and x["batch"] in (16, 32, 64)
    assert type(x["ohm"]) is int and x["ohm"] in (100, 120, 150)
    assert len(repr(x["wall"])) == 3
    assert x["share1"] + x["share2"] + x["share3"] == 100
    assert x["fan"] or x["blades"] == 3
    return x["wall"] + x["blades"] + x["rate"], x["share1"] / x["batch"] - x["wall"] - x["blades"]


@pytest.mark.parametrize("search", ["nsga2", "auto"])
def test_the_function_gets_its_own_values_also_after_a_resume(search):
    settings = {"variables": COOLER, "search": search, "population": 20}
    whole = nsga2.minimize(cooler, evaluations=120, **settings)
    assert whole.failed == 0 and whole.x.dtype["batch"] == np.int64
    nsga2.minimize(cooler, evaluations=50, out="run", plots=False, **settings)
    assert_same(ndlu.resume("run", cooler, overrides={"stop.evaluations": 120}), whole)

    first = nsga2.Optimizer(initial=whole.x, **settings).ask()
    assert tuple(first.x.values()) == whole.x[0].tolist()


def test_a_pickled_optimizer_keeps_its_conditions():
    optimizer = pickle.loads(pickle.dumps(nsga2.Optimizer(variables=COOLER, evaluations=200)))
    assert_same(optimizer.run(cooler), nsga2.minimize(cooler, variables=COOLER, evaluations=200))


def test_a_design_is_paid_for_once_whatever_its_inactive_variables():
    result = nsga2.minimize(lambda x: (x["blades"], -x["fan"]), variables=COOLER[-2:])
    assert (result.evaluations, result.stop_reason) == (8, "exhausted")


def test_shares_named_x_come_as_a_vector():
    shares = [{"name": "x", "kind": "shares", "count": 4}]
    result = nsga2.minimize(lambda x: -x[:2], variables=shares, evaluations=300)
    assert result.x.sum(axis=1) == pytest.approx(1, abs=1e-15)


def test_optunas_names_point_to_ours():
    with pytest.raises(TypeError, match="did you mean 'evaluations'"):
        nsga2.minimize(bowls, SQUARE, n_trials=10)
    with pytest.raises(ValueError, match='set `scale` to "log"'):
        nsga2.minimize(bowls, variables=[{"name": "a", "min": 1, "max": 9, "log": True}])


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("timeout", "'seconds'"),
        ("args", "partial"),
        ("n_gen", "'evaluations'"),
        ("maximize", "goal"),
    ],
)
def test_a_keyword_with_no_counterpart_says_what_to_do(name, advice):
    with pytest.raises(TypeError, match=f"unexpected keyword argument '{name}'; .*{advice}"):
        nsga2.minimize(bowls, SQUARE, **{name: 1})
