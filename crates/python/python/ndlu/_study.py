"""From dicts of problems and settings to a sweep's config, and to the functions of each run."""

import os
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ndlu import _native
from ndlu._changes import Names
from ndlu._config import check_names, dotted_keys, problem_tables
from ndlu._evaluation import Function
from ndlu._fingerprint import digest
from ndlu._hooks import Hooks, Repair
from ndlu._keywords import KEYS
from ndlu._operators import Survival, Variation, check_signature, split_survival
from ndlu._rival import Algorithm
from ndlu._toml import assignments, spelled

Keywords = Mapping[str, Any]
Problems = Mapping[str, Keywords | str] | Iterable[str]
Settings = Mapping[str, Keywords | Algorithm]

_PARTS = ("bounds", "variables", "objectives", "constraints", "records", "scenarios")
# All settings have to solve, and be scored on, the same problem.
_OF_PROBLEM = ("function", *_PARTS, "reliability", "batch", "reference", "true_front")
# In the sweep's folder: the points that were given in memory, each table under its checksum.
_INPUTS = "inputs"


@dataclass(frozen=True)
class Code:
    """The functions that one run needs."""

    function: Function | None = None
    repair: Repair | None = None
    variation: Variation | None = None
    survival: Survival | None = None
    algorithm: Algorithm | None = None

    def hooks(self) -> Hooks:
        return Hooks(repair=self.repair, variation=self.variation, survival=self.survival)


class Study:
    """A sweep's problems and settings."""

    def __init__(self, problems: Problems, settings: Settings, out: Path) -> None:
        self._text, self._out = "", out
        self._inputs: dict[Path, bytes] = {}
        self._functions: dict[str | None, Function | None] = {}
        self._codes: dict[str | None, Code] = {}
        if not isinstance(problems, Mapping | str) and isinstance(problems, Iterable):
            problems = {name: name for name in problems}
        for noun, items, add in [
            ("problem", problems, self._problem),
            ("setting", settings, self._setting),
        ]:
            if not (isinstance(items, Mapping) and items and all(type(it) is str for it in items)):
                raise TypeError(f"{noun}s must be a dict with a name for each, not {items!r}")
            for name, item in items.items():
                try:
                    keys = {"name": name, **add(name, item)}
                    lines = [f"{spelled(k, k)} = {spelled(it, k)}\n" for k, it in keys.items()]
                except (TypeError, ValueError) as error:
                    raise type(error)(f"in {noun}s[{name!r}]: {error}") from None
                table = "problem" if noun == "problem" else "variant"
                self._text += f"[[sweep.{table}]]\n{''.join(lines)}"

    def plan(self, shared: Mapping[str, object], force: bool) -> _native.Sweep:
        """Makes the sweep, or grows the one in its folder. `shared` has keys for all runs."""
        out = self._out
        text = "".join(f"{it}\n" for it in assignments(shared)) + self._text
        grows = not force and (out / "sweep.json").exists()
        is_empty = all(it.name == _INPUTS for it in out.glob("*"))
        for path, table in self._inputs.items():
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(table)
        return _native.Sweep.of_text(text, out, grows, force or is_empty, Hooks())

    def code(self, names: Names) -> Code:
        return replace(self._codes[names[1]], function=self._functions[names[0]])

    @property
    def has_code(self) -> bool:
        return any(self._functions.values()) or any(it != Code() for it in self._codes.values())

    def _problem(self, name: str, problem: Any) -> dict[str, object]:
        given = {"name": problem} if isinstance(problem, str) else problem
        if not isinstance(given, Mapping) or ("function" in given) == ("name" in given):
            raise TypeError(
                "a problem is the name of a built-in one, or a dict with either its `name` or your "
                f"`function`, such as dict(function=f, bounds=[(0, 1), (0, 1)]); not {problem!r}"
            )
        given = dict(given)
        for key in ("variation", "repair", "survival"):
            if callable(given.get(key)):
                raise TypeError(f"a {key} function belongs in a setting")
        self._functions[name] = function = given.pop("function", None)
        if "name" in given:
            own = [it for it in given if it not in KEYS and it != "overrides"]
            return {f"problem.{it}": given.pop(it) for it in own} | self._keys(given)
        if not callable(function):
            raise TypeError(f"function must be a function, not {function!r}")
        parts = {it: given.pop(it) for it in _PARTS if it in given}
        keys = self._keys(given)
        tables = problem_tables(parts.pop("bounds", None), parts.pop("objectives", 2), parts)
        return {noun: it for noun, it in tables.items() if it} | keys

    def _setting(self, name: str, setting: Any) -> dict[str, object]:
        if callable(setting):
            check_signature("it", setting, ["problem", "budget", "seed"], {})
            self._codes[name] = Code(algorithm=setting)
            return {"algorithm.plugin": _native.DELIVERED}
        if not isinstance(setting, Mapping):
            raise TypeError(
                "a setting is a dict of keywords of `minimize`, or a function of (problem, budget, "
                f"seed); not {setting!r}"
            )
        given = dict(setting)
        for key in _OF_PROBLEM:
            if key in given:
                raise TypeError(f"{key} belongs in a problem")
        given["survival"], survival = split_survival(given.get("survival"))
        code = Code(None, given.pop("repair", None), given.pop("variation", None), survival)
        self._codes[name] = code
        return self._keys(given, code.hooks())

    def _keys(self, given: dict[str, Any], hooks: Hooks | None = None) -> dict[str, object]:
        check_names(given, has_folder=True)
        overrides = given.pop("overrides", None) or {}
        assignments(overrides)
        with tempfile.TemporaryDirectory() as scratch:
            keys = dotted_keys(given, Path(scratch), (hooks or Hooks()).operators)

            def kept(value: object) -> object:
                if isinstance(value, list):
                    return list(map(kept, value))
                if not (isinstance(value, Path) and value.parent == Path(scratch)):
                    return value
                path = self._out / _INPUTS / f"{digest(value.read_bytes())}.csv"
                self._inputs[path] = value.read_bytes()
                return os.fspath(path)

            return {key: kept(value) for key, value in keys.items()} | dict(overrides)
