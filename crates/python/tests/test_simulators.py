"""Configs with `protocol = "files"`."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ndlu
import pytest
from models import ROOT

CONFIG = r"""
algorithm.search = "nsga2"
variable = [{ name = "x", kind = "integer", min = 0, max = 1000 }]
objective = [
    { name = "up", pattern = 'up (\S+)' },
    { name = "down", pattern = 'down (\S+)' },
]
algorithm.population = 5
stop.evaluations = 10
output.plots = false

[problem]
protocol = "files"
command = ["sh", "deck.sh"]
templates = { "deck.sh" = "deck.in" }
"""
DECK = "echo up {{x}} down $((500 - {{x}}))\n"


@pytest.fixture(autouse=True)
def _simulator(_in_an_empty_folder: None) -> None:
    Path("sim.toml").write_text(CONFIG)
    Path("deck.in").write_text(DECK)


def test_a_design_of_the_archive_leads_to_its_files() -> None:
    archive = ndlu.run("sim.toml", out="run").archive
    assert len(archive.id) == 10
    for number, (up, down) in zip(archive.id, archive.f, strict=True):
        printed = Path(f"run/work/{number}/stdout.log").read_text()
        assert printed == f"up {up:.0f} down {down:.0f}\n"


def test_a_resume_notices_an_edited_template() -> None:
    ndlu.run("sim.toml", out="run")
    Path("deck.in").write_text(DECK + "# edited\n")
    longer = {"stop.evaluations": 12}
    with pytest.raises(ValueError, match=r"deck\.in has changed since the start"):
        ndlu.resume("run", overrides=longer)
    assert ndlu.resume("run", overrides=longer | {"problem.accept_changes": True}).evaluations == 12


def test_each_run_that_an_executor_does_has_its_own_folders() -> None:
    with ThreadPoolExecutor(2) as pool:
        folder = ndlu.sweep("sim.toml", executor=pool, overrides={"sweep.seeds": 2})
    assert len(list(folder.glob("runs/*/seed-*/work/0/deck.sh"))) == 2


@pytest.fixture
def _heeds_ctrl_c():
    # A shell ignores it in background jobs.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_heeds_ctrl_c")
def test_an_interrupted_run_leaves_its_jobs_for_a_resume(monkeypatch: pytest.MonkeyPatch) -> None:
    queue = Path("queue").absolute()
    queue.mkdir()
    for name in ["sbatch", "squeue", "scancel"]:
        (queue / name).symlink_to(ROOT / "crates/optimize/tests/cli/simulators/slurm_stand_in.sh")
    monkeypatch.setenv("PATH", str(queue), prepend=os.pathsep)
    monkeypatch.setenv("QUEUE", str(queue))
    Path("deck.in").write_text(f'{DECK}[ "$NDLU_EVALUATION" != 9 ] || kill -INT {os.getpid()}')
    on_slurm = {"evaluation.scheduler": "slurm", "evaluation.workers": 5}
    with pytest.raises(KeyboardInterrupt):
        ndlu.run("sim.toml", out="run", overrides=on_slurm)
    resumed = ndlu.resume("run")
    assert (queue / "calls").read_text().count("sbatch") == resumed.evaluations == 10
