"""Your own variation and survival, and generations."""

import pickle
from functools import partial

import ndlu
import numpy as np
import pytest
from models import MIXED, SQUARE, bowls, bowls_of_rows

search = partial(ndlu.minimize, bowls, SQUARE, evaluations=300, population=10)


def blend(parents, rng, bounds):
    return np.clip(parents.mean(axis=0) + rng.normal(0, 0.2, len(bounds)), *bounds.T)


def rightmost(front):
    return front[:, 0].argmax()


def failing_once(function, call, error):
    calls = iter(range(10**6))

    def failing(*arguments, **keywords):
        if next(calls) == call:
            raise error
        return function(*arguments, **keywords)

    return failing


def test_they_breed_and_delete_and_the_seed_decides():
    bred = search(variation=blend)
    assert np.abs(bred.x[:, 1]).max() < 0.3 and np.ptp(bred.x[:, 0]) > 0.7
    assert np.array_equal(bred.x, search(variation=blend).x)
    assert not np.array_equal(bred.x, search(variation=blend, seed=2).x)
    assert search(variation=blend, survival=rightmost).f[:, 0].max() < 0.1 < bred.f[:, 0].max()


def test_named_variables_come_as_dicts_and_a_maximized_objective_negated():
    seen = []

    def breed(parents, rng):
        seen.append(len(parents))
        return parents[0] | {"metal": parents[2]["metal"], "width": rng.uniform(0.1, 5)}

    def worst(front):
        assert (front[:, 0] == -front[:, 1]).all() and (front[:, 1] < 0).all()
        return -1

    breed.parents = 3
    goals = ["a", {"name": "b", "goal": "maximize"}]
    own = {"variation": breed, "survival": worst, "population": 5, "evaluations": 20}
    ndlu.minimize(lambda x: [x["width"]] * 2, variables=MIXED, objectives=goals, **own)
    assert seen == [3] * 15


@pytest.mark.parametrize("offspring", [1, 7])
@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
@pytest.mark.parametrize("part", ["variation", "survival"])
def test_after_an_exception_a_resume_equals_an_unbroken_run(part, error, offspring):
    own = {"variation": blend, "survival": rightmost}
    broken = own | {part: failing_once(own[part], 20, error)}
    if part == "variation":
        broken[part] = partial(broken[part], bounds=np.array(SQUARE))
    with pytest.raises(error):
        search(out="run", offspring=offspring, **broken)
    resumed = ndlu.resume("run", bowls, **own)
    assert np.array_equal(resumed.x, search(offspring=offspring, **own).x)
    assert np.array_equal(ndlu.load("run").x, resumed.x)


def test_a_folder_can_be_read_without_them_but_not_continued(command):
    search(out="run", variation=blend, plots=False)
    assert "x1" in command("pick", "run")
    with pytest.raises(ValueError, match="it had: variation; and now has: none"):
        ndlu.resume("run", bowls)
    with pytest.raises(ValueError, match="now has: variation and survival"):
        ndlu.resume("run", bowls, variation=blend, survival=rightmost)
    ndlu.load("run").confirm(bowls, variation=blend)


def test_a_pickle_keeps_them():
    own = {"variation": blend, "survival": rightmost}
    optimizer = ndlu.Optimizer(SQUARE, evaluations=300, population=10, **own)
    for _ in range(50):
        job = optimizer.ask()
        optimizer.tell(job.id, bowls(job.x))
    assert np.array_equal(pickle.loads(pickle.dumps(optimizer)).run(bowls).x, search(**own).x)


def test_repair_may_bring_a_child_within_its_bounds():
    result = search(variation=lambda parents, rng: parents[0] * 9, repair=lambda x: x.clip(-1, 1))
    assert result.evaluations == 300 and np.abs(result.x).max() <= 1


@pytest.mark.parametrize(
    ("keywords", "kind", "text"),
    [
        ({"variation": lambda parents, rng: parents}, ValueError, r"of shape \(2,\), not .*2, 2"),
        ({"variation": lambda parents, rng: None}, ValueError, "one child, .* not None"),
        ({"variation": lambda parents, rng: [1, 2, 3]}, ValueError, "variation returned .*3"),
        ({"variation": lambda parents, rng: [0, 9]}, ValueError, "variation returned .*x2.*9"),
        ({"variation": lambda parents, rng: [0, np.nan]}, ValueError, "variation returned .*x2"),
        ({"variation": lambda parents: 0}, TypeError, r"\(parents, rng\), not of \(parents\)"),
        ({"variation": "sbx"}, TypeError, "variation must be a function"),
        ({"variation": blend, "search": "auto"}, ValueError, 'must be "nsga2"'),
        ({"variation": blend, "mutation": {"eta": 5}}, ValueError, "mutation has no effect"),
        ({"survival": len}, ValueError, r"one of the (\d+) rows that it was given, not \1"),
        ({"survival": lambda front: 0.0}, ValueError, "the index of one of"),
        ({"offspring": 0}, ValueError, "offspring must be"),
    ],
)
def test_a_mistake_is_named(keywords, kind, text):
    with pytest.raises(kind, match=text):
        search(**keywords)


def test_a_batch_is_a_generation_and_changes_nothing():
    sizes = []

    def of_rows(x):
        sizes.append(len(x))
        return bowls_of_rows(x)

    own = {"evaluations": 47, "population": 10, "offspring": 8}
    batched = ndlu.minimize(of_rows, SQUARE, batch=100, **own)
    assert sizes == [10, 8, 8, 8, 8, 5]
    assert np.array_equal(batched.x, search(**own).x)
    assert np.array_equal(batched.x, search(workers=3, **own).x)
