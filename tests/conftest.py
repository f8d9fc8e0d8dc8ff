"""Runs the built `optimize` command, and opens its reports in the Chromium on PATH."""

import io
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parent.parent
# Without these, Chromium calls home at every start.
QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def binary():
    path = Path(os.environ.get("NDLU_OPTIMIZE", ROOT / "target/debug/optimize")).resolve()
    if not path.is_file():
        pytest.fail(f"there is no {path}: run `cargo build`, or set NDLU_OPTIMIZE")
    return path


@pytest.fixture(scope="session")
def optimize(binary):
    """Calls the command with arguments, checks its status, and gives its standard output."""

    def call(*arguments, status=0):
        command = [binary, *map(str, arguments)]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
        assert ended.returncode == status, ended.stderr
        return ended.stdout

    return call


@pytest.fixture(scope="session")
def run_config(optimize, tmp_path_factory):
    """Runs the text of a config, and gives the folder of its results."""

    def run(text, *arguments, status=0):
        folder = tmp_path_factory.mktemp("run")
        (folder / "config.toml").write_text(text, encoding="utf-8")
        optimize(folder / "config.toml", "--out", folder / "out", *arguments, status=status)
        return folder / "out"

    return run


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.fail("these tests need chromium on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)
        yield launched
        launched.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a copy of a folder's report.html, alone and offline. It must not fault or fetch."""
    context = browser.new_context(viewport={"width": 1280, "height": 1000}, offline=True)
    faults = []

    def open_(folder):
        address = Path(shutil.copy(folder / "report.html", tmp_path)).as_uri()
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda it: it.url == address or faults.append(it.url))
        page.goto(address)
        return page

    yield open_
    context.close()
    assert faults == []


@pytest.fixture
def evaluate(optimize, tmp_path):
    """The objectives and constraints of rows of variables, for the keys of a [problem] table."""

    def call(keys, points):
        (tmp_path / "problem.toml").write_text(f"[problem]\n{keys}\n")
        np.savetxt(tmp_path / "points.txt", points, fmt="%.17g")
        printed = optimize("evaluate", tmp_path / "problem.toml", tmp_path / "points.txt")
        table = pd.read_csv(io.StringIO(printed))
        return table.filter(regex=r"^[fg]\d+$").to_numpy()

    return call
