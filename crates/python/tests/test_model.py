import pickle

import ndlu
import numpy as np
import pandas as pd
import pytest

VARIABLES = [
    {"name": "width", "min": 1, "max": 2},
    {"name": "height", "min": 1, "max": 2, "step": 0.125},
    {"name": "metal", "kind": "choice", "choices": ["steel", "tin"]},
]


def beam(x):
    stiffness = {"steel": 1.0, "tin": 0.8}[x["metal"]]
    return x["width"] * x["height"], 1 / (stiffness * x["width"] * x["height"] ** 3)


def beams(**more):
    return ndlu.minimize(
        beam, variables=VARIABLES, objectives=["mass", "sag"], search="random", **more
    )


@pytest.mark.parametrize("kind", ["in memory", "in a folder", "pickled"])
def test_a_result_predicts_between_steps_and_knows_what_matters(kind):
    result = beams(evaluations=80, **({"out": "run"} if kind == "in a folder" else {}))
    if kind == "pickled":
        result = pickle.loads(pickle.dumps(result))
    point = {"width": 1.3, "height": 1.43, "metal": "tin"}
    mean, error = result.predict(point)
    assert mean.shape == error.shape == (1, 2)
    assert mean[0] == pytest.approx(beam(point), rel=0.01)
    assert (result.predict(point | {"height": 4.0})[1] > 10 * error).all()
    assert list(result.importance()["sag"].sort_values().index) == ["metal", "width", "height"]
    directions = result.model().directions(around=result.pick())
    assert directions.loc["width"].to_dict() == {"mass": "rises", "sag": "falls"}


def test_evaluated_designs_give_their_own_results_in_whatever_form_they_come():
    result = beams(evaluations=40)
    for x in (result, result.x, result.to_pandas(), list(result.x)):
        mean, error = result.predict(x)
        assert (mean == result.f).all() and not error.any()
    for x in (result.x[0], result.to_pandas().iloc[0]):
        assert (result.predict(x)[0] == result.f[:1]).all()


def test_the_rows_that_a_run_started_from_are_in_its_model():
    earlier = beams(evaluations=60).history()
    result = beams(evaluations=2, seed=2, initial=earlier)
    assert (result.predict(earlier)[0] == earlier[["mass", "sag"]].to_numpy()).all()


def test_a_result_that_cannot_be_predicted_has_no_effects():
    result = ndlu.minimize(
        lambda x: (x[0], np.sin(1e4 * x.sum())), [(0, 1)] * 3, evaluations=60, search="random"
    )
    with pytest.warns(RuntimeWarning, match="predicts f2 too poorly"):
        importance = result.importance()
    assert importance["f1"].tolist() == pytest.approx([1, 0, 0], abs=1e-3)
    assert importance["f2"].isna().all()
    assert result.model().accuracy["f2"] < 0.3
    assert result.predict([0.25, 0.5, 0.5])[0][0, 0] == pytest.approx(0.25)


def test_a_table_of_experiments_needs_no_run():
    table = pd.DataFrame(np.random.default_rng(1).uniform(size=(30, 2)), columns=["heat", "time"])
    table["yield"] = table["heat"] - 3 * table["time"]
    table["remark"] = [f"batch {it}" for it in range(30)]
    model = ndlu.Model.fit(table, "yield")
    assert model.importance()["yield"].to_dict() == pytest.approx(
        {"heat": 0.1, "time": 0.9}, abs=0.03
    )
    assert model.predict([[0.5, 0.5]])[0][0, 0] == pytest.approx(-1)


def test_a_bad_point_or_too_few_evaluations_are_refused_with_the_cause():
    result = beams(evaluations=20)
    with pytest.raises(ValueError, match="at point 1: `metal` cannot be 'oak'"):
        result.predict([{"width": 1, "height": 1, "metal": it} for it in ("tin", "oak")])
    with pytest.raises(ValueError, match="no column 'metal'"):
        result.predict(pd.DataFrame({"width": [1], "height": [1]}))
    with pytest.raises(ValueError, match="around must be one design"):
        result.importance(result.population)
    with pytest.raises(ValueError, match="it takes 3 designs that have results, and there are 2"):
        beams(evaluations=2).model()
