import math
import re
import traceback

import ndlu
import nsga2
import numpy as np
import pytest
from models import SQUARE, always_raises, assert_same, bowls, rows


def fragile(x):
    if x[0] < -3:
        raise ArithmeticError("the solver diverged")
    return bowls(x)


def test_an_exception_is_a_failed_evaluation_with_its_traceback_kept():
    with pytest.warns(RuntimeWarning, match="of 400 evaluations failed.*the solver diverged"):
        result = nsga2.minimize(fragile, SQUARE, evaluations=400, out="run", plots=False)
    log = rows("run/evaluations.csv")
    failed = [row for row in log if row["status"] == "failed"]
    assert len(log) == 400 and len(failed) == result.failed > 0
    assert result.population.x[:, 0].min() >= -3
    for cause in [result.last_failure, failed[0]["cause"]]:
        assert cause.startswith("ArithmeticError: the solver diverged") and "in fragile" in cause


@pytest.mark.parametrize("workers", [1, 4])
@pytest.mark.parametrize("folder", [{}, {"out": "run", "plots": False}])
def test_a_function_that_always_raises_stops_early_with_its_exception(workers, folder):
    calls = []
    with pytest.raises(ZeroDivisionError, match="no mesh") as raised:
        nsga2.minimize(
            lambda x: calls.append(x) or always_raises(x), SQUARE, workers=workers, **folder
        )
    assert 100 <= len(calls) < 100 + workers
    assert traceback.extract_tb(raised.value.__traceback__)[-1].name == "always_raises"
    (note,) = raised.value.__notes__
    assert "failed in a row" in note and ("ndlu.resume('run', fn)" in note) == bool(folder)


def test_a_short_run_in_which_all_fail_raises_too():
    with pytest.raises(ZeroDivisionError, match="all 5 evaluations failed"):
        nsga2.minimize(always_raises, SQUARE, evaluations=5)


def test_an_old_exception_is_not_blamed_for_later_nans():
    replies = iter([None])
    with pytest.raises(ndlu.RunError, match=r"in a row.*`f2` .*NaN"):
        nsga2.minimize(lambda x: next(replies, (0, math.nan)), SQUARE)


@pytest.mark.parametrize(
    ("reply", "kind", "text"),
    [
        (None, TypeError, "got None"),
        ([1, 2, 3], ValueError, "got 3: [1, 2, 3]"),
        (1.5, ValueError, "got 1: 1.5"),
        ("12", TypeError, "got '12'"),
        ({1, 2}, TypeError, "got {1, 2}"),
        (np.array([1j, 2]), TypeError, "got array("),
        (([1, 2], [3]), TypeError, "got ([1, 2], [3])"),
        ({"f1": 1}, ValueError, 'got a dict without "f2"'),
    ],
)
def test_a_reply_of_the_wrong_shape_says_what_was_expected(reply, kind, text):
    with pytest.raises(kind, match=re.escape(f"expected 2 numbers (f1, f2), {text}")):
        nsga2.minimize(lambda x: reply, SQUARE)


def test_retries_hide_a_passing_fault():
    calls = []

    def flaky(x):
        calls.append(x)
        return bowls(x) if len(calls) % 3 else 1 / 0

    result = nsga2.minimize(flaky, SQUARE, evaluations=200, retries=1)
    assert_same(result, nsga2.minimize(bowls, SQUARE, evaluations=200))


@pytest.mark.parametrize("workers", [1, 3])
def test_an_exit_is_no_failed_evaluation(workers):
    with pytest.raises(SystemExit):
        nsga2.minimize(lambda x: exit(3), SQUARE, 2, 200, workers=workers, out="run", plots=False)
    assert_same(ndlu.resume("run", bowls), nsga2.minimize(bowls, SQUARE, 2, 200, workers=workers))


def test_a_run_goes_on_once_its_function_is_mended():
    optimizer = nsga2.Optimizer(SQUARE, evaluations=50, max_failures=7)
    with pytest.raises(ZeroDivisionError):
        optimizer.run(always_raises)
    with pytest.warns(RuntimeWarning, match="7 of 50"):
        assert optimizer.run(bowls).stop_reason == "evaluations"


@pytest.mark.parametrize(
    ("reply", "text"), [({"f1": 1}, 'got a dict without "f2"'), ((1, math.nan), "NaN or infinity")]
)
def test_a_long_run_tells_of_its_first_failure_at_once(reply, text, caplog, monkeypatch):
    heard = []

    def mistaken(x):
        heard.append(len(caplog.records))
        return reply

    monkeypatch.setattr(ndlu._evaluation, "LONG_RUN_SECONDS", math.inf)
    with pytest.raises((ValueError, ndlu.RunError)):
        nsga2.minimize(mistaken, SQUARE, max_failures=2)
    monkeypatch.setattr(ndlu._evaluation, "LONG_RUN_SECONDS", 0)
    with pytest.raises((ValueError, ndlu.RunError)):
        nsga2.minimize(mistaken, SQUARE, max_failures=3)
    assert heard == [0, 0, 0, 1, 1] and text in caplog.text


def test_a_resume_without_its_function_points_to_load():
    nsga2.minimize(bowls, SQUARE, evaluations=5, out="run", plots=False)
    with pytest.raises(ValueError, match=r"started with a function.*ndlu\.load\('run'\)"):
        ndlu.resume("run")
