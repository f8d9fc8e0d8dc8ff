"""Comparing runs."""

import ndlu
import numpy as np
import pytest


def noisy_run(out, seed, level=0.0):
    def function(x, seed):
        return 0.1 * x[0] + level + np.random.default_rng(seed).normal()

    settings = {"search": "random", "noise": True, "evaluations": 100}
    return ndlu.minimize(function, [(0, 1)], objectives=1, seed=seed, out=out, **settings)


def test_a_lucky_run_is_not_better_but_one_that_leads_by_far_is(tmp_path):
    runs = [noisy_run(tmp_path / f"seed-{seed}", seed) for seed in (1, 2)]
    level = ndlu.compare(runs)
    assert level.best is None and "cannot be told apart within the noise" in level.answer
    assert level.differences == {"seed": ["1", "2"]} and level.report is None

    noisy_run(tmp_path / "lower", 3, level=-5)
    clear = ndlu.compare(*runs, tmp_path / "lower", out=tmp_path / "page")
    assert clear.best == 2 and clear.answer in clear.report.read_text(encoding="utf-8")
    assert clear.to_pandas().loc["lower", "best f1"] == pytest.approx(-5, abs=0.6)


def test_what_is_no_run_in_a_folder_is_refused(tmp_path):
    kept, lost = noisy_run(tmp_path, 1), noisy_run(None, 1)
    with pytest.raises(ValueError, match="needs a folder"):
        ndlu.compare(kept, lost)
    with pytest.raises(ValueError, match="two or more runs"):
        ndlu.compare(kept)
