"""The shipped ngspice example, from its config to a design's files."""

import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import Browser, expect

CONFIG = Path(__file__).resolve().parent.parent / "configs/amplifier.toml"


@pytest.fixture(scope="module")
def folder(optimize: Callable[..., str], tmp_path_factory: pytest.TempPathFactory) -> Path:
    out = tmp_path_factory.mktemp("amplifier")
    optimize(CONFIG, "--out", out, "--set", "stop.evaluations=200")
    return out


def test_each_design_has_the_netlist_and_the_output_that_gave_it(folder: Path) -> None:
    archive = pd.read_csv(folder / "archive.csv")
    assert len(archive) >= 10
    for design in archive.itertuples():
        work = folder / "work" / str(design.id)
        netlist, output = ((work / it).read_text() for it in ("amplifier.cir", "stdout.log"))
        assert f"Rc   vcc  coll {design.Rc:g}k\n" in netlist
        assert f"gain = {design.gain:.6e}" in re.sub(" +", " ", output)
        assert f"f_high = {design.f_high:.6e}" in re.sub(" +", " ", output)
        # The stage's gain lies below the ratio of its two resistors.
        assert 1 < 10 ** (design.gain / 20) < 1000 * design.Rc / design.Re


@pytest.mark.parametrize("holder", ["#designs tbody tr:nth-child(3)", "#chosen"])
def test_the_report_links_to_each_of_a_designs_files(
    folder: Path, browser: Browser, holder: str
) -> None:
    work = folder / "work" / str(pd.read_csv(folder / "archive.csv").id[2])
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto((folder / "report.html").as_uri())
        opener = "td" if holder == "#chosen" else "summary"
        page.locator(f"#designs tbody tr:nth-child(3) {opener}").first.click()
        links = page.locator(holder).get_by_role("link")
        expect(links).to_have_text(sorted(it.name for it in work.iterdir()))
        assert links.evaluate_all("(all) => all.map((it) => it.href)") == [
            it.as_uri() for it in sorted(work.iterdir())
        ]


def test_a_simulation_that_aborts_late_gives_no_result(optimize, tmp_path):
    for source in CONFIG.parent.glob("amplifier*"):
        (tmp_path / source.name).write_bytes(source.read_bytes())
    template = tmp_path / "amplifier.cir.in"
    # From 3 ms on this source has no solution, and by then there is a period to analyse.
    flipping = "B1 x 0 v = time < 3m ? 0 : (v(x) > 0.5 ? 0 : 1)\nRx x 0 1k\n.control"
    template.write_text(template.read_text().replace(".control", flipping))
    out = tmp_path / "out"
    optimize(tmp_path / CONFIG.name, "--out", out, "--set", "stop.evaluations=3", status=1)
    assert list(pd.read_csv(out / "evaluations.csv").status) == ["failed"] * 3
    assert "Timestep too small" in (out / "work/0/stderr.log").read_text()
