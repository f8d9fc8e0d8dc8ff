"""Keeping a sweep from mixing the results of a function that has changed."""

import json
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ndlu import _native
from ndlu._fingerprint import checksums

Names = tuple[str | None, str | None]
"""Those of a point's problem and setting."""

# In the folder of each point that has functions: their checksums.
_FILE = "functions.json"
# The checksum of a value that changes while the sweep runs, such as a count of calls or a cache.
_STATE = "state"


class _Point(NamedTuple):
    names: Names
    statuses: set[str]


@contextmanager
def same_functions(
    planned: _native.Sweep,
    functions: Callable[[Names], Mapping[str, object]],
    otherwise: str,
) -> Iterator[None]:
    """Compares each point's `functions` with those that its runs were made by, and notes them.

    `otherwise` says what to do about a change: "refuse", "warn" or "accept".
    """
    points: dict[Path, _Point] = {}
    for run in range(planned.runs):
        (folder, status), (problem, setting, _) = planned.status(run), planned.labels(run)
        points.setdefault(folder.parent, _Point((problem, setting), set())).statuses.add(status)
    before = cache(lambda names: checksums(functions(names)))
    noted, outdated = {}, []
    for folder, (names, statuses) in points.items():
        has_runs = any(folder.glob("seed-*/*"))
        old, now = _read(folder) if has_runs else {}, before(names)
        noted[folder] = now | {part: it for part, it in old.items() if it == _STATE}
        changed = [part for part, it in old.items() if noted[folder].get(part, it) != it]
        if not changed or otherwise == "accept":
            continue
        change = f"`{changed[0]}` has changed since the runs in {folder} were made"
        if otherwise == "warn":
            warnings.warn(f"{change}, so its results may be of two versions", stacklevel=5)
            otherwise = "accept"
        elif statuses <= {"failed", "missing"}:
            outdated.append(folder)
        else:
            kind, name = (
                ("problem", names[0])
                if changed[0].startswith("function")
                else ("setting", names[1])
            )
            raise ValueError(
                f"{change}. To run it anew, give the {kind} {name!r} another name; if the change "
                "cannot alter the results, pass accept_changes=True"
            )
    if outdated:
        _set_aside(planned.folder, outdated)
    for folder, parts in noted.items():
        _write(folder, parts)
    try:
        yield
    finally:
        after = cache(lambda names: checksums(functions(names)))
        for folder, (names, _) in points.items():
            moving = [part for part, it in before(names).items() if after(names).get(part) != it]
            moving += after(names).keys() - before(names).keys()
            if folder.is_dir():
                _write(folder, noted[folder] | dict.fromkeys(moving, _STATE))


def _set_aside(sweep: Path, folders: list[Path]) -> None:
    """Their runs have all failed, and the change is likely to be the cure."""
    place = next(it for number in count(1) if not (it := sweep / f"failed-{number}").exists())
    place.mkdir()
    for folder in folders:
        folder.rename(place / folder.name)
    text = f"the failed runs of a function that has changed start anew; their files are in {place}"
    warnings.warn(text, stacklevel=6)


def _read(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _FILE).read_bytes()))
    except FileNotFoundError:
        return {}
    except (ValueError, TypeError):
        raise ValueError(f"{folder / _FILE} is damaged; remove it to go on") from None


def _write(folder: Path, parts: dict[str, str]) -> None:
    if parts and parts != _read(folder):
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"{_FILE}.tmp"
        draft.write_text(json.dumps(parts, indent=2) + "\n")
        draft.replace(folder / _FILE)
