"""Runs of one problem, set side by side."""

import os
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ndlu import _native, _notebook, _tables
from ndlu._background import interruptibly
from ndlu._hooks import Hooks
from ndlu._keywords import FilePath
from ndlu._result import Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison:
    """Runs of one problem on one scale. It prints as `optimize compare` does.

    Attributes:
        answer: Which is better and by how much, in a sentence or two.
        best: The place of the run that is better than every other; None if none is.
        caveats: What makes the comparison less than fair.
        runs: For each run its `name`, `evaluations`, `hypervolume` on the shared scale, and
            `best` values by objective; how many `designs` it has, and how many of those are
            `unmatched` by any other run, or `beaten` by one.
        differences: For each key of the configs that differs, each run's value as TOML, or None.
        text: All of that, for a reader.
        report: The page, if one was written.
    """

    answer: str
    best: int | None
    caveats: list[str]
    runs: list[dict[str, Any]]
    differences: dict[str, list[str | None]]
    text: str
    report: Path | None

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each run, with a column `best <name>` for each objective."""
        rows = [
            {key: it for key, it in run.items() if key != "best"}
            | {f"best {name}": it for name, it in run["best"].items()}
            for run in self.runs
        ]
        pandas = _tables.optional("pandas", "to_pandas", "pandas")
        table: pd.DataFrame = pandas.DataFrame(rows).set_index("name")
        return table

    def __repr__(self) -> str:
        return self.text.rstrip()

    def _repr_html_(self) -> str:
        return _notebook.display(f"<pre>{escape(self.text)}</pre>")


def compare(*runs: Result | FilePath, out: FilePath | None = None) -> Comparison:
    """Compares runs of one problem, as `optimize compare` does. They may be under way.

    Args:
        runs: Two or more folders, or results that have one; or one list of them.
        out: A folder for `report.html`, which has their fronts in one plot. By default no file is
            written.
    """
    given = runs[0] if len(runs) == 1 and isinstance(runs[0], list | tuple) else runs
    folders = [_folder_of(it) for it in given]
    runner = _native.Runner(Hooks())
    return Comparison(**interruptibly(lambda: runner.compare(folders, out)))


def _folder_of(run: object) -> Path:
    if isinstance(run, str | os.PathLike):
        return Path(run)
    if not isinstance(run, Result):
        raise TypeError(f"a run must be a folder or a Result, not {run!r}")
    if run.folder is None:
        raise ValueError("a result needs a folder to be compared: give its run an `out`")
    return run.folder
