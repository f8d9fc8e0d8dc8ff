"""Configs, run folders and sweeps, beside the command line."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ndlu
import nsga2
import pytest
from models import BOWLS, MIXED, ROOT, SQUARE, assert_same, beam, bowls, rows

FORMULAS = BOWLS.replace('"f1"', '"f1", formula = "x1*x1 + x2*x2"').replace(
    '"f2"', '"f2", formula = "(x1 - 1)*(x1 - 1) + x2*x2"'
)
SWEEP = """
problem.name = "zdt1"
stop.evaluations = 300
output.plots = false
sweep = { seeds = 2, grid = { "algorithm.population" = [10, 20] } }
"""


def config(text, name="config.toml"):
    Path(name).write_text(text)
    return name


def populations(folder):
    files = sorted(Path(folder).rglob("population.csv"))
    assert files
    return [file.read_bytes() for file in files]


@pytest.mark.parametrize("name", ["zdt1", "dtlz2", "welded_beam"])
def test_a_config_gives_the_same_front_as_on_the_command_line(command, name):
    path = ROOT / f"configs/{name}.toml"
    command(path, "--out", "command", "--set", "seed=7", "--set", "output.plots=false")
    result = ndlu.run(path, overrides={"seed": 7, "output.plots": False})
    assert result.folder == Path("results", name)
    assert populations(result.folder) == populations("command")
    assert result.f[:, 0].tolist() == [float(row["f1"]) for row in rows("command/front.csv")]


@pytest.mark.parametrize(
    ("keywords", "keys"),
    [
        ({}, []),
        ({"seed": 5, "workers": 3}, ["seed=5", "evaluation.workers=3"]),
        ({"survival": "hypervolume"}, ["algorithm.survival=hypervolume"]),
        ({"crossover": {"kind": "de"}}, ["algorithm.crossover.kind=de"]),
        (
            {"mutation": {"eta": 5}, "cache": True},
            ["algorithm.mutation.eta=5", "evaluation.cache=true"],
        ),
        ({"overrides": {"algorithm.bounds": "scale"}}, ["algorithm.bounds=scale"]),
    ],
)
def test_a_function_gives_the_same_front_as_its_formulas(command, keywords, keys):
    sets = [f"--set={key}" for key in ["stop.evaluations=1000", *keys]]
    command(config(FORMULAS), "--out", "command", *sets)
    kept = nsga2.minimize(bowls, SQUARE, evaluations=1000, out="python", plots=False, **keywords)
    assert populations("python") == populations("command")
    assert_same(kept, nsga2.minimize(bowls, SQUARE, evaluations=1000, **keywords))


def test_a_folder_has_what_the_command_writes():
    nsga2.minimize(bowls, SQUARE, evaluations=200, out="run")
    files = {"front.csv", "summary.json", "evaluations.csv", "checkpoint", "report.html"}
    assert files <= {path.name for path in Path("run").iterdir()}


def test_a_config_without_formulas_takes_a_function():
    result = ndlu.run(config(BOWLS), bowls, overrides={"stop.evaluations": 300})
    assert_same(result, nsga2.minimize(bowls, SQUARE, evaluations=300))


@pytest.mark.parametrize(
    ("fn", "problem"), [(bowls, {"bounds": SQUARE}), (beam, {"variables": MIXED})]
)
def test_an_extended_run_equals_an_unbroken_one(fn, problem):
    nsga2.minimize(fn, evaluations=130, out="run", plots=False, **problem)
    extended = ndlu.resume("run", fn, overrides={"stop.evaluations": 400})
    assert_same(extended, nsga2.minimize(fn, evaluations=400, **problem))


def test_a_resume_with_more_workers_has_that_many_in_flight():
    nsga2.minimize(bowls, SQUARE, evaluations=30, out="run", plots=False)
    together = threading.Barrier(3, timeout=30)

    def waits_for_the_others(x):
        together.wait()
        return bowls(x)

    more = {"stop.evaluations": 33, "evaluation.workers": 3}
    result = ndlu.resume("run", waits_for_the_others, overrides=more)
    assert (result.evaluations, result.failed) == (33, 0)


def test_a_run_of_the_command_is_resumed_from_python(command):
    command(config(FORMULAS), "--out", "run", "--set", "stop.evaluations=150")
    resumed = ndlu.resume("run", overrides={"stop.evaluations": 300})
    assert_same(resumed, nsga2.minimize(bowls, SQUARE, evaluations=300))


def test_a_used_folder_is_replaced_only_by_force():
    arguments = {"evaluations": 20, "out": "my run", "plots": False}
    nsga2.minimize(bowls, SQUARE, **arguments)
    with pytest.raises(ValueError, match=r"(?s)force=True.*ndlu.resume\('my run', fn\)"):
        nsga2.minimize(bowls, SQUARE, **arguments)
    assert nsga2.minimize(bowls, SQUARE, force=True, **arguments).evaluations == 20


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (lambda: ndlu.run("absent.toml"), "cannot read absent.toml"),
        (lambda: ndlu.run(config("\nsed = 1")), "config.toml:2"),
        (lambda: ndlu.run(config(BOWLS)), "pass its function as fn"),
        (lambda: ndlu.run(config(FORMULAS), bowls), "fn has no effect"),
        (lambda: ndlu.run(config(FORMULAS), executor=ThreadPoolExecutor()), "executor has no"),
        (lambda: ndlu.run(config(FORMULAS), out=".", force=True), "would replace config.toml"),
        (lambda: ndlu.run(config(SWEEP)), "use ndlu.sweep"),
        (lambda: ndlu.resume("."), "not the folder of a run"),
        (lambda: ndlu.resume(ndlu.sweep(config(SWEEP))), "ndlu.sweep('results/config')"),
        (lambda: ndlu.sweep(config(SWEEP), out=ndlu.sweep("config.toml")), "it: ndlu.sweep('res"),
        (lambda: ndlu.sweep(config(SWEEP), overrides={"stop.seconds": 0}), "overrides: stop.sec"),
        (
            lambda: ndlu.sweep(ndlu.sweep(config(SWEEP)), overrides={"seed": 2}),
            "overrides={'stop.KEY': VALUE} extends its runs",
        ),
        (lambda: ndlu.sweep("."), "not a sweep's folder"),
        (lambda: ndlu.sweep(config(FORMULAS)), "[sweep]"),
        (lambda: ndlu.sweep(config(SWEEP), bowls), "fn has no effect"),
        (lambda: ndlu.sweep(config(SWEEP), jobs=0), "jobs must be"),
        (lambda: ndlu.sweep(config(SWEEP), bowls, jobs=2), "need an executor"),
    ],
)
def test_a_call_that_cannot_work_says_why(call, text):
    with pytest.raises(ValueError, match=re.escape(text)):
        call()


def test_a_refused_sweep_leaves_no_folder():
    with pytest.raises(ValueError, match="fn has no effect"):
        ndlu.sweep(config(SWEEP), bowls, out="out")
    assert not Path("out").exists()


def test_force_does_not_put_a_run_over_a_sweep():
    with pytest.raises(ValueError, match="holds a sweep"):
        nsga2.minimize(bowls, SQUARE, out=ndlu.sweep(config(SWEEP)), force=True)


def test_a_sweep_is_the_same_here_on_an_executor_and_on_the_command_line(command):
    command(config(SWEEP), "--out", "command")
    with ThreadPoolExecutor(2) as threads:
        sent = ndlu.sweep("config.toml", executor=threads, jobs=2)
    for folder in [sent, ndlu.sweep("config.toml")]:
        assert populations(folder) == populations("command")
        assert len(rows(folder / "summary.csv")) == 2


def test_a_sweep_is_extended_on_an_executor():
    longer = {"stop.evaluations": 500}
    with ThreadPoolExecutor(2) as threads:
        folder = ndlu.sweep(ndlu.sweep(config(SWEEP)), executor=threads, overrides=longer)
    assert populations(folder) == populations(ndlu.sweep("config.toml", overrides=longer))


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor(2)])
def test_a_failed_run_leaves_the_rest_of_a_sweep_done(executor):
    text = """
    algorithm.search = "nsga2"
    variable = [{ name = "x", min = 0, max = 1, count = 2 }]
    objective = [{ name = "f1" }, { name = "f2" }]
    stop.evaluations = 200
    output.plots = false
    sweep = { seeds = 1, grid = { "variable.x.count" = [1, 2] } }
    """
    with pytest.raises(ndlu.RunError, match=r"(?s)1 of 2 runs failed.*IndexError.*'out', fn"):
        ndlu.sweep(config(text), bowls, executor=executor, out="out")
    assert [row["status"] for row in rows("out/runs.csv")] == ["failed", "ok"]
    ndlu.sweep("out", lambda x: (x[0], -x[0]), executor=executor)
    assert [row["status"] for row in rows("out/runs.csv")] == ["ok", "ok"]
