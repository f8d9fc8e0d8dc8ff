"""Designs of the user's own, points as they were made, and withdrawn jobs."""

import pickle

import ndlu
import pytest

VARIABLES = [{"name": "heat", "min": 100, "max": 200, "step": 5}]


def test_a_point_counts_as_it_was_made_even_off_its_step():
    optimizer = ndlu.Optimizer(variables=VARIABLES)
    optimizer.tell(optimizer.ask().id, [1, 2], x={"heat": 163})
    assert optimizer.add({"heat": 171}, [2, 1]) == 1
    optimizer.add({"heat": 250}, [0, 0])
    result = optimizer.result()
    assert sorted(result.x["heat"]) == [163, 171]
    assert result.evaluations == 3


def test_a_design_without_results_is_asked_for_next_even_after_a_pickle():
    optimizer = ndlu.Optimizer(variables=VARIABLES)
    with pytest.raises(ValueError, match="heat"):
        optimizer.add({"heat": 163})
    added = optimizer.add({"heat": 165})
    job = pickle.loads(pickle.dumps(optimizer)).ask()
    assert (job.id, job.x) == (added, {"heat": 165})


def test_added_results_name_their_scenario():
    optimizer = ndlu.Optimizer([(0, 1)], scenarios=[{"name": "dry"}, {"name": "wet"}])
    with pytest.raises(ValueError, match=r"dry.*wet"):
        optimizer.add([0.5], [1, 2])
    optimizer.add([0.5], [1, 2], scenario="dry")
    optimizer.add([0.5], [3, 1], scenario="wet")
    assert optimizer.result().f.tolist() == [[3, 2]]


def test_a_withdrawn_job_costs_no_budget_and_takes_no_result():
    optimizer = ndlu.Optimizer([(0, 1)], evaluations=1)
    first = optimizer.ask()
    optimizer.withdraw(first.id)
    with pytest.raises(ValueError, match="withdrawn"):
        optimizer.tell(first.id, [1, 2])
    optimizer.tell(optimizer.ask().id, [1, 2])
    assert optimizer.stop_reason == "evaluations"
