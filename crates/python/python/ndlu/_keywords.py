"""The keywords that stand for config keys, each declared under the table that its key is in.

Their defaults and their checks are the engine's. `test_keywords.py` holds them to its keys.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict

from numpy.typing import ArrayLike

from ndlu._toml import Overrides

Table = Mapping[str, object]
Parts = int | Sequence[str | Table]
FilePath = str | os.PathLike[str]
Source = FilePath | ArrayLike | Sequence[Table]


class _Problem(TypedDict, total=False):
    reliability: float | str


class _Algorithm(TypedDict, total=False):
    search: str
    model: bool
    population: int
    offspring: int
    survival: str | Callable[[Any], object]
    ranking: str
    crossover: Table
    mutation: Table
    initial: Source | Sequence[Source]
    assume: Mapping[str, float | str | bool]
    reuse: str


class _Stop(TypedDict, total=False):
    seconds: float
    hypervolume: float
    stagnation: int


class _Evaluation(TypedDict, total=False):
    batch: int
    order: str
    retries: int
    max_failures: int
    cache: bool
    noise: bool


class _Output(TypedDict, total=False):
    archive: bool
    reference: ArrayLike
    true_front: str | os.PathLike[str] | ArrayLike


class _FolderOutput(TypedDict, total=False):
    """The keys of `[output]` that have no effect on a run without a folder."""

    plots: bool
    indicators: bool
    log: bool
    checkpoint_seconds: float


class Settings(_Problem, _Algorithm, _Stop, _Evaluation, _Output, total=False):
    """The keywords that `minimize` and `Optimizer` share."""

    variables: Sequence[Table]
    constraints: Parts
    records: Parts
    scenarios: Sequence[str | Table]
    overrides: Overrides


class FolderSettings(Settings, _FolderOutput, total=False):
    """Those, and the keywords of a run that has a folder."""


_TABLES = [
    ("problem", _Problem),
    ("algorithm", _Algorithm),
    ("stop", _Stop),
    ("evaluation", _Evaluation),
    ("output", _Output),
    ("output", _FolderOutput),
]

KEYS = {
    "seed": "seed",
    "evaluations": "stop.evaluations",
    "workers": "evaluation.workers",
    **{name: f"{table}.{name}" for table, names in _TABLES for name in names.__annotations__},
}
"""The dotted key of each keyword. The first three may also be given by position."""

NEED_A_FOLDER = _FolderOutput.__optional_keys__
