"""The verdict on the budget."""

import pickle

import ndlu


def bowls(x):
    return (x**2).sum(), ((x - 1) ** 2).sum()


def test_a_result_its_pickle_its_folder_and_a_callback_have_the_same_verdict(tmp_path):
    seen = []
    settings = {"search": "nsga2", "population": 20, "evaluations": 128}
    result = ndlu.minimize(
        bowls, [(-5, 5)] * 6, out=tmp_path, callback=lambda it: seen.append(it.verdict), **settings
    )
    verdict = result.verdict
    assert (verdict.outlook, verdict.recent) == ("improving", 32)
    assert str(verdict).startswith("Still improving. The last 32 evaluations moved the front")
    assert seen[0].outlook == "unknown"
    assert seen[-1] == ndlu.load(tmp_path).verdict == verdict
    assert pickle.loads(pickle.dumps(result)).verdict == verdict
    assert ndlu.minimize(bowls, [(-5, 5)] * 6, **settings).verdict == verdict
