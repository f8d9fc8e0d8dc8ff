"""A function that is evaluated in each of several scenarios."""

import pickle
import re
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import matplotlib.figure
import ndlu
import numpy as np
import pandas as pd
import pytest
from models import SQUARE, bowls, noisy_shifted_bowls, shifted_bowls, shifted_rows

SCENARIOS = [
    {"name": "left", "shift": -1},
    {"name": "middle", "shift": 0.25, "importance": 2},
    {"name": "right, far", "shift": 1.5},
]
NAMES = [it["name"] for it in SCENARIOS]
RUN = {
    "objectives": ["f1", {"name": "f2", "over": "mean"}],
    "constraints": 1,
    "records": ["same"],
    "scenarios": SCENARIOS,
    "evaluations": 90,
}


def truth(members):
    """By design, scenario and result."""
    return np.array([[shifted_bowls(x, it) for it in SCENARIOS] for x in members.x])


def assert_same_run(result, other):
    pd.testing.assert_frame_equal(result.archive.to_pandas(), other.archive.to_pandas())
    np.testing.assert_equal(result.archive.by_scenario, other.archive.by_scenario)


@pytest.fixture(scope="module")
def bare():
    return ndlu.minimize(shifted_bowls, SQUARE, **RUN)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return ndlu.minimize(shifted_bowls, SQUARE, **RUN, out=tmp_path_factory.mktemp("scenarios"))


def test_designs_have_their_results_in_each_scenario_and_the_one_that_decides(bare):
    copied = pickle.loads(pickle.dumps(bare))
    for members in (bare, bare.archive, bare.population, bare.pick(count=2), copied.pick()):
        true = truth(members)
        assert len(true) and list(members.by_scenario) == NAMES
        for index, name in enumerate(NAMES):
            assert list(members.by_scenario[name]) == ["f1", "f2", "g1", "same"]
            assert (np.transpose([*members.by_scenario[name].values()]) == true[:, index]).all()
        assert (members.f[:, 0] == true[..., 0].max(axis=1)).all()
        assert members.f[:, 1] == pytest.approx(true[..., 1] @ [0.25, 0.5, 0.25])
        assert (members.constraints[:, 0] == true[..., 2].max(axis=1)).all()
        assert members.decided_by["f1"].tolist() == [NAMES[it] for it in true[..., 0].argmax(1)]
        assert set(members.decided_by["f2"]) == set(members.decided_by["same"]) == {None}


def test_a_run_without_scenarios_has_none_of_that():
    result = ndlu.minimize(bowls, SQUARE, evaluations=10)
    assert result.by_scenario is result.decided_by is result.pick().by_scenario is None
    assert result.confirm(bowls).by_scenario is ndlu.Optimizer(SQUARE).ask().scenario is None


def test_a_pick_is_that_of_the_command_and_says_what_decides(saved, command):
    reason = saved.pick().reason
    deciding = re.escape(saved.pick().decided_by["f1"][0])
    assert re.search(rf"decided by +{deciding} +the mean ", reason) and "same" not in reason
    assert "`f2`: the mean" in saved.pick(count=2).reason
    row = command("pick", saved.folder).splitlines()[1]
    assert row.startswith(f"{saved.pick().id[0]},")


def test_the_history_is_the_log_and_a_folder_loads_as_it_was(bare, saved):
    log = pd.read_csv(saved.folder / "evaluations.csv")
    log = log.sort_values("id", ignore_index=True).drop(columns=["seconds", "checksum", "cause"])
    assert len(log) == 90 and set(log.scenario) == set(NAMES)
    for result in (bare, saved, ndlu.load(saved.folder), pickle.loads(pickle.dumps(bare))):
        assert_same_run(result, bare)
        pd.testing.assert_frame_equal(result.history()[log.columns], log, check_dtype=False)


def test_the_function_gets_a_dict_of_its_own_with_whole_numbers_as_int():
    given = [{"name": "a", "fold": 1, "load": 2, "gas": "air"}]
    given += [{"name": "b", "fold": np.int64(2), "load": 2.5, "gas": "neon"}]
    seen = {}

    def fn(x, scenario):
        seen[scenario["name"]] = scenario.copy()
        scenario.clear()
        return bowls(x)

    ndlu.minimize(fn, SQUARE, scenarios=given, evaluations=10)
    assert [seen["a"], seen["b"]] == given
    assert [type(seen["a"][it]) for it in ("fold", "load")] == [int, float]
    assert ndlu.Optimizer(SQUARE, scenarios=["only"]).ask().scenario == {"name": "only"}


@pytest.mark.parametrize("search", ["auto", "nsga2"])
def test_threads_processes_and_batches_make_the_same_run(search):
    run = {**RUN, "search": search, "population": 8}
    threads = ndlu.minimize(shifted_bowls, SQUARE, **run, workers=4)
    assert (threads.f[:, 0] == truth(threads)[..., 0].max(axis=1)).all()
    with ProcessPoolExecutor(2) as pool:
        assert_same_run(
            ndlu.minimize(shifted_bowls, SQUARE, **run, workers=4, executor=pool), threads
        )
        assert_same_run(ndlu.minimize(shifted_rows, SQUARE, **run, batch=2, executor=pool), threads)
    assert_same_run(ndlu.minimize(shifted_rows, SQUARE, **run, batch=4), threads)


def test_a_resume_and_a_callback_see_the_run_as_it_would_have_been(bare):
    def stop(state):
        assert list(state.by_scenario) == NAMES and len(state.decided_by["f1"]) == len(state.f)
        return state.evaluations == 41

    assert ndlu.minimize(shifted_bowls, SQUARE, **RUN, out="out", callback=stop).evaluations == 41
    assert_same_run(ndlu.resume("out", shifted_bowls), bare)


def test_ask_and_tell_make_the_same_run_through_pickles(bare):
    optimizer = ndlu.Optimizer(SQUARE, **RUN)
    while job := optimizer.ask():
        job, optimizer = pickle.loads(pickle.dumps((job, optimizer)))
        optimizer.tell(job.id, shifted_bowls(job.x, job.scenario))
    assert_same_run(optimizer.result(), bare)
    with pytest.warns(UserWarning, match="the history has 1 of 90"):
        assert optimizer.result().history().scenario.isin(NAMES).all()


def test_a_design_cannot_be_moved_in_one_scenario():
    optimizer = ndlu.Optimizer(SQUARE, scenarios=NAMES)
    job = optimizer.ask()
    with pytest.raises(ValueError, match="give the Optimizer a `repair`"):
        optimizer.tell(job.id, [1, 2], x=job.x + 0.1)
    optimizer.tell(job.id, [1, 2], x=job.x.copy())
    assert len(optimizer.result().history()) == 1


def test_a_formula_has_the_values_of_its_scenario_also_after_a_pickle():
    objectives = ["f1", {"name": "f2", "formula": "x1 + shift"}]
    optimizer = ndlu.Optimizer(SQUARE, objectives, scenarios=SCENARIOS, evaluations=12)
    for _ in range(6):
        optimizer.tell(optimizer.ask().id, [1])
    for workers in (1, 2):
        with ThreadPoolExecutor(workers) as pool:
            result = pickle.loads(pickle.dumps(optimizer)).run(lambda x, scenario: x[1], pool)
        members = result.population
        assert (members.by_scenario["left"]["f2"] == members.x[:, 0] - 1).all()
        assert (members.f[:, 1] == members.x[:, 0] + 1.5).all()


def test_a_history_starts_another_run_without_being_evaluated_again(bare):
    history = bare.history()
    result = ndlu.minimize(shifted_bowls, SQUARE, **RUN | {"evaluations": 9}, initial=history)
    again = result.history().merge(history, on=["x1", "x2", "scenario"])
    assert len(again) <= 1 and result.f[:, 0].min() <= bare.f[:, 0].min()
    assert (result.f[:, 0] == truth(result)[..., 0].max(axis=1)).all()


@pytest.mark.parametrize("out", [None, "out"])
def test_confirm_evaluates_the_design_in_each_scenario(out):
    result = ndlu.minimize(shifted_bowls, SQUARE, **RUN, out=out)
    found, picked = result.confirm(shifted_bowls), result.pick()
    assert found.agrees and found.repeats == 1 and found.means["f1"] == picked.f[0, 0]
    assert (pd.DataFrame(found.by_scenario)[NAMES].T.to_numpy() == truth(picked)[0]).all()


def test_noise_is_found_and_each_scenario_has_its_estimates():
    result = ndlu.minimize(noisy_shifted_bowls, SQUARE, **RUN | {"evaluations": 150})
    assert result.noisy and (result.f_error[:, 0] > 0).all() and not result.f_error[:, 1].any()
    estimates = np.transpose([result.by_scenario[it]["f1"] for it in NAMES])
    assert np.median(abs(estimates - truth(result)[..., 0])) < 0.2
    found = result.confirm(noisy_shifted_bowls, count=5)
    assert found.repeats == 5 and list(found.by_scenario) == NAMES


def test_a_design_fails_with_any_of_its_scenarios():
    def fn(x, scenario, limit=0):
        if scenario["name"] == "middle" and x[0] > limit:
            raise ArithmeticError("diverged")
        return shifted_bowls(x, scenario)

    with pytest.warns(RuntimeWarning, match="diverged"):
        result = ndlu.minimize(fn, SQUARE, **RUN)
    assert (result.population.x[:, 0] <= 0).all()
    assert set(result.history().query("status == 'failed'").scenario) == {"middle"}
    with pytest.raises(ArithmeticError, match="no design has results in every scenario"):
        ndlu.minimize(lambda x, it: fn(x, it, -9), SQUARE, **RUN | {"evaluations": 6})


def test_of_many_scenarios_a_pick_shows_the_ends_of_a_mean():
    folds = [{"name": f"fold {k}", "k": k} for k in range(21)]
    objectives = [{"name": "loss", "over": "mean"}]
    result = ndlu.minimize(lambda x, it: x[0] + it["k"], SQUARE, objectives, 21, scenarios=folds)
    assert re.findall(r"fold \d+", result.pick().reason) == ["fold 0", "fold 20"]


def test_an_interrupt_keeps_the_scenarios_of_an_unfinished_design(monkeypatch, tmp_path):
    monkeypatch.setattr("ndlu._rescue.WORTH_A_FILE_SECONDS", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    calls = []

    def fn(x, scenario):
        calls.append((*x, scenario["name"]))
        if len(calls) == 3:
            raise KeyboardInterrupt
        return shifted_bowls(x, scenario)

    with pytest.raises(KeyboardInterrupt) as raised:
        ndlu.minimize(fn, SQUARE, **RUN)
    assert len(raised.value.ndlu_result.history()) == 2
    [path] = tmp_path.glob("ndlu-*/evaluations.csv")
    ndlu.minimize(fn, SQUARE, **RUN | {"evaluations": 3}, initial=path)
    assert calls[3] == calls[2] and not set(calls[:2]) & set(calls[3:])


def test_the_plot_of_one_objective_has_designs_and_not_single_scenarios():
    def fn(x, scenario):
        return shifted_bowls(x, scenario)[0]

    result = ndlu.minimize(fn, SQUARE, 1, scenarios=SCENARIOS, evaluations=45)
    ax = result.plot(ax=matplotlib.figure.Figure().subplots())
    assert ax.lines[0].get_ydata()[-1] == result.f[0, 0] > result.history().f1.min()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fn": bowls}, "write fn(x, scenario) or fn(x, scenario, seed), not fn(x)"),
        ({"fn": lambda x, seed: x}, "not fn(x, seed)"),
        ({"scenarios": {"hot": {"t": 1}}}, "scenarios must be a list of names or of dicts"),
        ({"scenarios": []}, "at least 1 scenario"),
        ({"scenarios": [{"name": "a", "data": np.ones(3)}]}, "scenarios[0]['data'] must be a"),
        ({"scenarios": [{"name": "a", "t": 1}, {"name": "b"}]}, "`t`"),
        ({"scenarios": [{"t": 1}]}, "name"),
        ({"objectives": [{"name": "f", "over": "lfet"}]}, 'did you mean "left"?'),
    ],
)
def test_a_mistake_is_refused_before_any_evaluation(changes, words):
    arguments = {"fn": lambda *_: pytest.fail("evaluated"), "bounds": SQUARE, **RUN, **changes}
    with pytest.raises((TypeError, ValueError), match=re.escape(words)):
        ndlu.minimize(**arguments)
