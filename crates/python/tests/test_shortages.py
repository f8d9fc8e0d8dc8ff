"""A machine that runs out of something fails no point, and an ended run loses nothing."""

import errno
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import ndlu
import nsga2
import numpy as np
import pytest
from models import SQUARE, always_raises, assert_same, bowls, rows

KEPT = {"evaluations": 40, "population": 8, "workers": 2}


def raising(number):
    raise OSError(number, "in other words")


def wrapped():
    try:
        raising(errno.ENOSPC)
    except OSError as error:
        raise RuntimeError("the mesher failed") from error


def in_a_subprocess():
    script = f"echo 'write: {os.strerror(errno.ENOSPC)}' >&2; exit 1"
    subprocess.run(["sh", "-c", script], check=True, capture_output=True)


def too_large():
    np.empty(2**59)


def meets(fault, x):
    if x[0] > 2:
        fault()
    return bowls(x)


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("is_remote", [False, True])
@pytest.mark.parametrize(
    "fault",
    [
        *(partial(raising, it) for it in (errno.ENOSPC, errno.EDQUOT, errno.EMFILE)),
        wrapped,
        in_a_subprocess,
        too_large,
    ],
)
def test_a_shortage_stops_the_run_and_its_point_is_made_again(pool, fault, is_remote):
    fn, executor = partial(meets, fault), pool if is_remote else None
    with pytest.raises(Exception, match="fault of the machine") as raised:
        nsga2.minimize(fn, SQUARE, executor=executor, out="run", plots=False, retries=1, **KEPT)
    assert raised.value.__notes__[-1] == "to go on: ndlu.resume('run', fn)"
    assert {row["status"] for row in rows("run/evaluations.csv")} <= {"ok"}
    assert_same(ndlu.resume("run", bowls), nsga2.minimize(bowls, SQUARE, **KEPT))


def blames_the_point():
    try:
        too_large()
    except MemoryError:
        raise ValueError("the mesh is too fine") from None


@pytest.mark.parametrize("fault", [partial(raising, errno.ENOENT), blames_the_point])
def test_any_other_error_still_fails_its_point(fault):
    with pytest.warns(RuntimeWarning, match="of 40 evaluations failed"):
        nsga2.minimize(partial(meets, fault), SQUARE, **KEPT)


def after(count, ending):
    calls = iter(range(count))
    return lambda x: ending(x) if next(calls, None) is None else bowls(x)


def pressed(x):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    "ending", [pressed, always_raises, lambda x: (np.nan, 0), lambda x: wrapped()]
)
def test_an_exception_that_ends_a_run_without_a_folder_has_what_was_found(ending):
    with pytest.raises(BaseException, match="ndlu_result") as raised:
        nsga2.minimize(after(30, ending), SQUARE, population=8, max_failures=3)
    found = raised.value.ndlu_result
    assert_same(found, nsga2.minimize(bowls, SQUARE, evaluations=30, population=8))
    assert len(found.history()) == found.evaluations


def named(raised):
    return re.fullmatch("to go on from them: initial='(.*)'", raised.value.__notes__[-1])[1]


def test_a_long_run_without_a_folder_leaves_a_table_to_go_on_from(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(ZeroDivisionError):
        nsga2.minimize(after(30, always_raises), SQUARE, max_failures=3)
    assert list(tmp_path.iterdir()) == []

    monkeypatch.setattr("ndlu._rescue.WORTH_A_FILE_SECONDS", 0)
    with pytest.raises(ZeroDivisionError) as raised:
        nsga2.minimize(after(30, always_raises), SQUARE, max_failures=3)
    assert_same(nsga2.Optimizer(SQUARE, initial=named(raised)).result(), raised.value.ndlu_result)

    earlier = named(raised)
    with pytest.raises(SystemExit) as raised:
        nsga2.minimize(after(5, lambda x: sys.exit(1)), SQUARE, initial=earlier, seed=2)
    assert named(raised) in caplog.text
    found = nsga2.Optimizer(SQUARE, initial=named(raised)).result().population
    assert sorted(found.f.tolist()) == sorted(raised.value.ndlu_result.population.f.tolist())
    assert len(found.f) == 35
