import os
import subprocess
from pathlib import Path

import pytest
from models import ROOT


@pytest.fixture(scope="session")
def command():
    """Runs the built `optimize` command, which has to succeed, and gives its output."""
    binary = Path(os.environ.get("NDLU_OPTIMIZE", ROOT / "target/debug/optimize")).resolve()
    if not binary.is_file():
        pytest.fail(f"there is no {binary}: run `cargo build`, or set NDLU_OPTIMIZE")

    def call(*arguments):
        ended = subprocess.run([binary, *map(str, arguments)], capture_output=True, text=True)
        assert ended.returncode == 0, ended.stderr
        return ended.stdout

    return call


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
