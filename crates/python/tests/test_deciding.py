"""What a `Result` offers: tables, the history, a choice, a plot, a display, pickling and `load`."""

import copyreg
import dataclasses
import io
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import ndlu
import nsga2
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from models import MIXED, ROOT, SQUARE, assert_same, beam, bowls

PROBLEM = {
    "variables": [
        *MIXED,
        {"name": "blades", "kind": "integer", "min": 3, "max": 9, "when": "hollow"},
    ],
    "objectives": [{"name": "mass", "unit": "<kg>"}, {"name": "gain", "goal": "maximize"}],
    "constraints": [{"name": "span", "max": 30, "unit": "$ per $^"}],
    "records": ["note"],
    "evaluations": 300,
    "population": 20,
}


def part(x):
    if x["ribs"] == 2:
        raise ValueError("no mesh")
    mass, loss = beam(x)
    return (
        mass,
        x["hollow"] * x["blades"] - loss,
        x["width"] * x["ribs"],
        None if x["hollow"] else 1,
    )


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    with pytest.warns(RuntimeWarning, match="no mesh"):
        return nsga2.minimize(part, **PROBLEM, out=tmp_path_factory.mktemp("run"), plots=False)


@pytest.fixture(scope="module")
def bare():
    with pytest.warns(RuntimeWarning, match="no mesh"):
        return nsga2.minimize(part, **PROBLEM)


def as_written(frame):
    """With a permutation, a boolean and a label as a run's files spell them."""
    route = frame["route"].map(lambda it: str(it).replace(" ", ""))
    return frame.assign(route=route, hollow=frame["hollow"].astype(int)).drop(columns="metal")


def assert_matches(frame, file):
    written = pd.read_csv(file)
    assert list(frame) == list(written)
    assert (frame["metal"] == "steel").equals(written["metal"] == "steel")
    frame = as_written(frame).astype({"blades": float})
    pd.testing.assert_frame_equal(
        frame, written.drop(columns="metal"), check_dtype=False, rtol=1e-14, atol=0
    )


def test_the_frames_are_the_run_s_tables(saved):
    assert_matches(saved.to_pandas(), saved.folder / "front.csv")
    assert_matches(saved.population.to_pandas(), saved.folder / "population.csv")
    assert_matches(saved.archive.to_pandas(), saved.folder / "archive.csv")
    kinds = saved.to_pandas().dtypes[["width", "ribs", "hollow", "blades"]].map(str)
    assert kinds.tolist() == ["float64", "int64", "bool", "Int64"]


def test_the_history_is_the_log_with_or_without_a_folder(saved, bare):
    logged, kept = saved.history(), bare.history()
    log = pd.read_csv(saved.folder / "evaluations.csv")
    assert list(logged.drop(columns="violation")) == list(log.drop(columns="checksum"))
    for name in ["id", "status", "width", "mass", "gain", "note", "seconds", "cause"]:
        pd.testing.assert_series_equal(logged[name], log[name], rtol=1e-14, atol=0)
    pd.testing.assert_frame_equal(*(it.drop(columns=["seconds", "cause"]) for it in (logged, kept)))
    assert kept["blades"].isna().equals(~kept["hollow"])
    assert kept["cause"].str.startswith("ValueError: no mesh", na=False).equals(kept["ribs"] == 2)
    pd.testing.assert_series_equal(
        kept["violation"], (kept["span"] - 30).clip(lower=0), check_names=False
    )


def test_a_frame_starts_another_run_at_no_cost(bare):
    again = nsga2.Optimizer(**PROBLEM, initial=bare.population.to_pandas()).result()
    pd.testing.assert_frame_equal(again.to_pandas(), bare.to_pandas())
    assert again.archive.to_pandas()["id"].isna().all() and again.history().empty


def test_a_result_keeps_its_history_when_the_run_goes_on_and_says_if_it_is_gone():
    small = {"population": 4, "plots": False, "out": "run"}
    first = nsga2.minimize(bowls, SQUARE, evaluations=10, **small)
    second = ndlu.resume("run", bowls, overrides={"stop.evaluations": 25})
    assert (len(first.history()), len(second.history())) == (10, 25)
    nsga2.minimize(bowls, SQUARE, evaluations=40, seed=2, force=True, **small)
    with pytest.raises(ValueError, match="has been moved or changed since"):
        first.history()
    with pytest.raises(ValueError, match="its `log` was off"):
        nsga2.minimize(bowls, SQUARE, evaluations=9, log=False, force=True, **small).history()


def test_an_optimizer_keeps_what_it_is_told_but_not_across_a_pickle():
    optimizer = nsga2.Optimizer(SQUARE)
    jobs = [optimizer.ask() for _ in range(4)]
    optimizer.tell(2, [1, 2])
    early = optimizer.result()
    optimizer.tell_failure(0, "lost")
    optimizer.tell(1, [np.inf, 0])
    with pytest.raises(ValueError, match="already"):
        optimizer.tell(2, [5, 5])
    history = optimizer.result().history()
    assert history["status"].tolist() == ["failed", "failed", "ok"] and history["f2"][2] == 2
    np.testing.assert_array_equal(history[["x1", "x2"]], [job.x for job in jobs[:3]])
    assert early.history()["id"].tolist() == [2]
    with pytest.warns(UserWarning, match="the history has 0 of 3 evaluations"):
        pickle.loads(pickle.dumps(optimizer)).result().history()


def test_a_long_run_without_a_folder_keeps_a_bounded_history():
    result = nsga2.minimize(bowls, [(0, 1)] * 4092, evaluations=2100, population=4, archive=False)
    with pytest.warns(UserWarning, match="the history has 2,048 of 2,100 evaluations"):
        result.history()


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, []),
        ({"weights": {"mass": 4}}, ["--weights", "mass=4"]),
        ({"where": "blades >= 5", "count": 3}, ["--where", "blades >= 5", "--count", 3]),
        ({"where": ["mass < 9", "ribs > 3"]}, ["--where", "mass < 9", "--where", "ribs > 3"]),
    ],
)
def test_pick_chooses_what_the_command_does(saved, bare, command, keywords, flags):
    printed = command("pick", saved.folder, *flags)
    for result in (saved, bare, pickle.loads(pickle.dumps(bare))):
        picked = result.pick(**keywords)
        assert picked.passes and picked.reason
        assert_matches(picked.to_pandas(), io.StringIO(printed))


def test_pick_gives_the_nearest_design_if_none_passes(bare):
    with pytest.warns(UserWarning, match="gain > 1000"):
        picked = bare.pick(where="gain > 1000")
    assert not picked.passes and picked.f[:, 1].tolist() == [bare.archive.f[:, 1].max()]


def test_pick_without_an_archive_takes_the_front():
    picked = nsga2.minimize(bowls, SQUARE, evaluations=3000, archive=False).pick()
    assert picked.id is None and picked.x[0] == pytest.approx([0.5, 0], abs=0.1)


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"weights": {"mas": 2}}, ValueError, "did you mean .mass"),
        ({"weights": [1, 2]}, TypeError, "weights must be a dict"),
        ({"where": "gian > 1"}, ValueError, "gian"),
        ({"where": len}, TypeError, "where must be a formula"),
        ({"count": -1}, ValueError, "count must be"),
    ],
)
def test_pick_names_a_bad_argument(bare, keywords, error, words):
    with pytest.raises(error, match=words):
        bare.pick(**keywords)


def drawn(result, *columns):
    figure = Figure()
    ax = result.plot(list(columns) or None, ax=figure.add_subplot())
    figure.savefig(io.BytesIO())
    return ax, {it.get_label(): it for it in [*ax.collections, *ax.lines]}


def test_a_plot_shows_the_front_the_archive_and_the_compromise(bare):
    ax, layers = drawn(bare)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("mass (<kg>), minimized", "gain, maximized")
    shown = {"front": bare, "archive": bare.archive, "best compromise": bare.pick()}
    for label, members in shown.items():
        np.testing.assert_array_equal(layers[label].get_offsets(), members.f)


def test_a_third_column_is_a_colour_and_more_are_parallel_axes(bare):
    ax, layers = drawn(bare, "metal", "gain", "span")
    np.testing.assert_array_equal(layers["front"].get_array(), bare.constraints[:, 0])
    assert [it.get_text() for it in ax.get_xticklabels()] == MIXED[3]["choices"]
    lines = drawn(bare, "mass", "gain", "span", "ribs")[1]["front"].get_segments()
    assert len(lines) == len(bare.f) and (lines[0][0, 1], lines[-1][1, 1]) == (0, 1)
    with pytest.raises(ValueError, match="did you mean 'gain'"):
        bare.plot(["mass", "gian"])


def test_a_parallel_axis_names_each_label_that_is_used():
    sizes = {"name": "size", "kind": "choice", "choices": ["small", "medium", "large"]}
    place = sizes["choices"].index
    variables = [sizes, {"name": "slack", "min": 0, "max": 1}]
    result = nsga2.minimize(
        lambda x: (place(x["size"]), x["slack"] - place(x["size"])),
        variables=variables,
        evaluations=200,
    )
    ax = drawn(result, "size", "slack", "f1", "f2")[0]
    assert {it.get_text(): it.get_position() for it in ax.texts}["medium"] == (0, 0.5)


def test_a_log_variable_has_a_log_axis_or_colour():
    rates = [{"rate": 10.0**power, "share": power / 4} for power in range(5)]
    result = nsga2.minimize(
        lambda x: (x["rate"], -x["share"]),
        variables=[
            {"name": "rate", "min": 1, "max": 1e4, "scale": "log"},
            {"name": "share", "min": 0, "max": 1},
        ],
        initial=rates,
        evaluations=5,
    )
    across, up = drawn(result, "rate", "share")[0], drawn(result, "share", "rate")[0]
    assert (across.get_xscale(), across.get_yscale()) == ("log", "linear")
    assert (up.get_xscale(), up.get_yscale()) == ("linear", "log")
    assert drawn(result, "f1", "f2", "rate")[1]["front"].norm(100) == pytest.approx(0.5)
    ax, layers = drawn(result, "rate", "share", "f1", "f2")
    heights = [line[0, 1] for line in layers["front"].get_segments()]
    assert heights == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert [it.get_text() for it in ax.texts[:2]] == ["1", "1e+04"]


def test_a_log_objective_is_picked_and_drawn_by_ratios():
    objectives = [{"name": "error", "scale": "log"}, {"name": "cost", "scale": "log"}]
    settings = {"initial": [[power] for power in range(5)], "evaluations": 5}
    result = nsga2.minimize(lambda x: (10 ** -x[0], 10 ** x[0]), [(0, 4)], objectives, **settings)
    assert result.pick(weights={"cost": 3}).f.tolist() == [[0.1, 10]]
    ax = drawn(result)[0]
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    alone = nsga2.minimize(lambda x: 10 ** x[0], [(0, 4)], objectives[:1], **settings)
    assert drawn(alone)[0].get_yscale() == "log"


def test_a_log_objective_of_zero_is_kept_and_drawn_with_a_warning():
    objectives = [{"name": "error", "scale": "log"}, "cost", "third", "fourth"]
    settings = {"initial": [[0], [1], [10], [100]], "evaluations": 4}
    with pytest.warns(RuntimeWarning, match="'error' has a log scale, but is 0 or less in 1 of"):
        result = nsga2.minimize(lambda x: (x[0], -x[0], 1, 1), [(0, 100)], objectives, **settings)
    assert result.f[:, 0].tolist() == [0, 1, 10, 100]
    ax = drawn(result, "error", "cost")[0]
    assert ax.get_xscale() == "symlog" and ax.get_xlim()[0] <= 0
    assert drawn(result, "cost", "third", "error")[1]["front"].norm(0) == 0
    heights = [line[0, 1] for line in drawn(result)[1]["front"].get_segments()]
    assert heights == pytest.approx([0, 1 / 3, 2 / 3, 1])


def test_one_objective_is_drawn_against_the_evaluations():
    goal = [{"name": "height", "goal": "maximize"}]
    result = nsga2.minimize(lambda x: (x[0], x[0] - 3), SQUARE, goal, 200, constraints=1)
    best = drawn(result)[1]["best so far"].get_ydata()
    assert len(best) == 200 and best[-1] == result.f[0, 0] <= 3


def test_a_notebook_shows_text_as_text(bare):
    page = bare._repr_html_()
    assert f"from 300 evaluations, of which {bare.failed} failed" in page and "<img" in page
    assert "mass (&lt;kg&gt;)" in page and "<kg>" not in page and page.count("<tr>") == 11
    assert "<th>id</th>" in bare.archive._repr_html_() and "<td>" in bare.pick()._repr_html_()
    assert "A front of 0" in nsga2.Optimizer(SQUARE).result()._repr_html_()


def test_a_result_with_nothing_feasible_says_so_everywhere():
    with pytest.warns(RuntimeWarning, match="no feasible"):
        result = nsga2.minimize(lambda x: (*x, 9 - x[0]), SQUARE, constraints=1, evaluations=200)
    assert list(drawn(result)[1]) == ["least violating"]
    assert "Nothing is feasible" in result._repr_html_()
    with pytest.warns(UserWarning, match="g1"):
        assert not result.pick().passes


def test_the_extras_are_needed_only_by_what_uses_them():
    script = """
import sys
sys.modules.update(pandas=None, matplotlib=None, optuna=None)
import ndlu
result = ndlu.minimize(lambda x: (x[0], -x[0]), [(0, 1)], evaluations=200, search="nsga2")
assert result.pick().passes and "<table>" in result._repr_html_()
for use in (result.to_pandas, result.plot, lambda: ndlu.optuna):
    try:
        use()
    except ImportError as error:
        print(str(error).split()[-1])
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.stdout.split() == ["`pandas`", "`plot`", "`optuna`"], ended.stderr


def test_a_pickled_result_is_whole_and_names_no_private_module(bare, saved):
    for result in (bare, saved):
        pickled = pickle.dumps(result)
        assert b"ndlu._" not in pickled
        again = pickle.loads(pickled)
        pd.testing.assert_frame_equal(again.history(), result.history())
        pd.testing.assert_frame_equal(again.archive.to_pandas(), result.archive.to_pandas())


def test_a_results_fields_are_only_its_data(bare):
    assert pickle.loads(pickle.dumps(dataclasses.asdict(bare))).keys() == vars(bare).keys()
    for columns in (vars(bare.population), dataclasses.asdict(bare.population)):
        assert all(len(it) == len(bare.population.f) for it in columns.values())
        assert all(isinstance(it, np.ndarray) for it in columns.values())
    renamed = dataclasses.replace(bare, stop_reason="mine")
    pd.testing.assert_frame_equal(renamed.history(), bare.history())


def test_a_pickle_without_the_later_fields_opens(bare):
    class Earlier:
        def __reduce__(self):
            later = {"records", "archive", "_problem", "_inactive", "_history"}
            state = {name: it for name, it in vars(bare).items() if name not in later}
            return copyreg._reconstructor, (ndlu.Result, object, None), state

    result = pickle.loads(pickle.dumps(Earlier()))
    assert result.archive is None and result.records.shape == (len(bare.f), 0)
    with pytest.raises(ValueError, match="by an earlier release"):
        result.to_pandas()


def contents(folder):
    return {it: it.read_bytes() for it in Path(folder).rglob("*") if it.is_file()}


def test_load_gives_the_result_and_changes_no_file(saved):
    before, loaded = contents(saved.folder), ndlu.load(saved.folder)
    assert repr(loaded) == repr(saved) and contents(saved.folder) == before
    pd.testing.assert_frame_equal(loaded.archive.to_pandas(), saved.archive.to_pandas())
    pd.testing.assert_frame_equal(loaded.history(), saved.history())


def test_load_reads_a_run_that_is_under_way():
    seen = []

    def look(state):
        if state.evaluations == 30:
            seen.extend([state, ndlu.load("run")])

    nsga2.minimize(
        bowls, SQUARE, evaluations=50, population=8, out="run", plots=False, callback=look
    )
    assert_same(*seen)
    assert (seen[1].stop_reason, len(seen[1].history())) == (None, 30)


@pytest.mark.parametrize("name", ["format-1", "format-2", "killed-with-4-workers"])
def test_load_reads_the_folders_of_earlier_releases(name):
    folder = shutil.copytree(ROOT / "crates/optimize/tests/fixtures" / name, Path(name))
    result, log = ndlu.load(folder), pd.read_csv(folder / "evaluations.csv")
    assert result.history()["id"].tolist() == sorted(log["id"])
    assert list(result.population.to_pandas()) == list(
        pd.read_csv(folder / "expected-population.csv")
    )


def test_load_names_a_folder_that_holds_no_run():
    with pytest.raises(ValueError, match="nowhere is not the folder of a run"):
        ndlu.load("nowhere")
