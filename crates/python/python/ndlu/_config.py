"""From keyword arguments to a config. Their defaults and their checks are the engine's."""

import difflib
import logging
import numbers
import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ndlu import _native, _workers
from ndlu._initial import as_path, as_paths
from ndlu._keywords import KEYS, NEED_A_FOLDER, FolderSettings, Parts, Table
from ndlu._operators import Operators
from ndlu._toml import assignments, spelled

Bounds = Iterable[Sequence[float]] | NDArray[Any]

# What people bring along from pymoo, SciPy and Optuna.
_FOREIGN = {
    "pop_size": "population",
    "popsize": "population",
    "n_offsprings": "offspring",
    "n_obj": "objectives",
    "n_ieq_constr": "constraints",
    "n_eval": "evaluations",
    "n_trials": "evaluations",
    "n_jobs": "workers",
    "x0": "initial",
    "verbose": "progress",
    "show_progress_bar": "progress",
    "callbacks": "callback",
    "vectorized": "batch",
}
# Those that have no keyword here.
_ELSEWHERE = {
    "timeout": "'seconds' limits the run; to limit one evaluation, raise from inside the function",
    "args": "bind the function's other arguments with functools.partial",
    "n_gen": "give the budget as 'evaluations'",
    "maxiter": "give the budget as 'evaluations'",
    "directions": "an objective is a dict such as {'name': 'gain', 'goal': 'maximize'}",
    "maximize": "an objective is a dict such as {'name': 'gain', 'goal': 'maximize'}",
}


def from_arguments(
    bounds: Bounds | None,
    objectives: Parts,
    settings: Mapping[str, Any],
    has_folder: bool,
    executor: Executor | None = None,
    operators: Operators | None = None,
) -> _native.Config:
    """The config that the arguments describe. A setting of None has its default."""
    check_names(settings, has_folder)
    given = {name: value for name, value in settings.items() if value is not None}
    overrides = assignments(given.pop("overrides", None))
    parts = problem_tables(bounds, objectives, given)
    lines = [f"{noun} = {spelled(tables, noun + 's')}" for noun, tables in parts.items()]

    with tempfile.TemporaryDirectory() as scratch:
        keys = dotted_keys(given, Path(scratch), operators or Operators())
        lines += [f"{key} = {spelled(value, key.split('.')[-1])}" for key, value in keys.items()]
        try:
            config = _native.Config.parse("\n".join(lines), overrides)
            if filling := workers_for(executor, config, _workers.KEYWORD):
                config = _native.Config.parse("\n".join(lines), overrides + filling)
        except ValueError as error:
            raise ValueError(str(error).replace(scratch + os.sep, "")) from None
    if not config.needs_evaluator:
        raise ValueError(
            "nothing is left for a function to compute; problems that are all formulas, and "
            "commands, belong in a config file, for ndlu.run"
        )
    warn_of_settings(config, depth=2, scratch=scratch)
    return config


def problem_tables(
    bounds: Bounds | None, objectives: Parts, given: dict[str, Any]
) -> dict[str, list[Table]]:
    """The config's lists of variables, objectives and so on, whose keywords leave `given`."""
    parts = {
        "variable": _variables(bounds, given.pop("variables", None)),
        "objective": _results("objective", objectives, "f", {}),
        "constraint": _results("constraint", given.pop("constraints", 0), "g", {"max": 0}),
        "record": _results("record", given.pop("records", 0), "r", {}),
    }
    if "scenarios" in given:
        parts["scenario"] = _scenarios(given.pop("scenarios"))
    if not parts["objective"]:
        raise ValueError("there must be at least 1 objective")
    return parts


def dotted_keys(given: Mapping[str, Any], scratch: Path, operators: Operators) -> dict[str, object]:
    """The config's key for each keyword. Points in memory are written to tables in `scratch`."""
    given = {name: value for name, value in given.items() if value is not None}
    if operators.vary and (unused := given.keys() & {"crossover", "mutation"}):
        raise ValueError(f"{min(unused)} has no effect beside variation, which takes its place")
    if "initial" in given:
        given["initial"] = as_paths(given["initial"], scratch)
    if "true_front" in given:
        given["true_front"] = as_path(given["true_front"], scratch / "true_front")
    plugin = {"algorithm.plugin": operators.plugin} if operators.plugin else {}
    return {KEYS[name]: value for name, value in given.items()} | plugin


def workers_for(executor: Executor | None, config: _native.Config, example: str) -> list[str]:
    """The override that gives `config` the workers of `executor`, unless it has its own."""
    if executor is None or config.sets_workers:
        return []
    return [f"evaluation.workers={_workers.to_fill(executor, config.batch, example)}"]


def warn_of_settings(config: _native.Config, depth: int, scratch: str | None = None) -> None:
    """`depth` counts the package's own calls between the user's code and this one.

    `scratch` is the folder that held the user's points as tables, which no message should name.
    """

    def warn(text: str, category: type[Warning]) -> None:
        text = text.replace(scratch + os.sep, "") if scratch else text
        warnings.warn(text, category, stacklevel=depth + 3)

    for text in config.warnings:
        warn(text, RuntimeWarning)
    account, leaves_rows_out = config.start_account or ("", False)
    if leaves_rows_out:
        warn(f"not every starting row can be used:\n{account}", UserWarning)
    elif account:
        logging.getLogger("ndlu").info(account.replace(f"{scratch}{os.sep}", ""))
    if config.advice is not None:
        # Nothing has gone wrong, so this must not stop a program that raises on a RuntimeWarning.
        warn(config.advice, UserWarning)


def check_names(settings: Mapping[str, Any], has_folder: bool) -> None:
    known = [*KEYS, *FolderSettings.__optional_keys__]
    for name, value in settings.items():
        if name in _ELSEWHERE:
            raise TypeError(f"unexpected keyword argument {name!r}; {_ELSEWHERE[name]}")
        if name not in known:
            near = _FOREIGN.get(name) or next(iter(difflib.get_close_matches(name, known)), None)
            hint = f"; did you mean {near!r}?" if near else ""
            raise TypeError(f"unexpected keyword argument {name!r}{hint}")
        if name in NEED_A_FOLDER and value is not None and not has_folder:
            raise ValueError(f"{name} has no effect without `out`, the folder of the run's files")


def _variables(bounds: Bounds | None, variables: object) -> list[Table]:
    if isinstance(bounds, str):
        raise TypeError(
            "bounds is a list of (min, max) pairs; for the config's algorithm.bounds, "
            f"pass overrides={{'algorithm.bounds': {bounds!r}}}"
        )
    if (bounds is None) == (variables is None):
        raise TypeError("give either bounds, a list of (min, max) pairs, or variables")
    tables = _named_variables(variables) if bounds is None else _bounded_variables(bounds)
    if not tables:
        raise ValueError("there must be at least 1 variable")
    return tables


def _bounded_variables(bounds: Bounds) -> list[Table]:
    if not isinstance(bounds, Iterable):
        raise TypeError(f"bounds must be a list of (min, max) pairs, not {bounds!r}")
    pairs = []
    for index, pair in enumerate(bounds):
        try:
            low, high = np.asarray(pair).astype(float, casting="same_kind").tolist()
        except (TypeError, ValueError):
            hint = "; dicts go in `variables`" if isinstance(pair, Mapping) else ""
            fault = f"bounds[{index}] must be a pair of numbers (min, max), not {pair!r}{hint}"
            raise ValueError(fault) from None
        pairs.append({"min": low, "max": high})
    if len(pairs) > 1 and pairs.count(pairs[0]) == len(pairs):
        return [{"name": "x", "count": len(pairs), **pairs[0]}]
    return [{"name": f"x{number}", **pair} for number, pair in enumerate(pairs, 1)]


def _named_variables(variables: object) -> list[Table]:
    if not isinstance(variables, Sequence) or not all(isinstance(it, Mapping) for it in variables):
        example = "[{'name': 'width', 'min': 0, 'max': 5}]"
        raise TypeError(f"variables must be a list of dicts, such as {example}, not {variables!r}")
    return [_with_numbers_as_values(table) for table in variables]


def _with_numbers_as_values(table: Table) -> Table:
    """The engine takes a number in `choices` as a label, and the function would get "2" for 2."""
    choices = table.get("choices")
    if not isinstance(choices, Iterable) or all(isinstance(it, str) for it in choices):
        return table
    if not all(isinstance(it, numbers.Real) and not isinstance(it, bool) for it in choices):
        raise TypeError(
            f"the choices of variable {table.get('name')!r} must be text or numbers, but not both "
            f"or anything else: {choices!r}; look other values up in your function, by label"
        )
    if str(table.get("kind")).strip().lower() != "choice" or "values" in table:
        return table
    return {**table, "choices": None, "values": choices}


def _results(noun: str, parts: object, prefix: str, defaults: Table) -> list[Table]:
    if isinstance(parts, int | np.integer) and not isinstance(parts, bool):
        if not 0 <= parts <= 100_000:
            raise ValueError(f"there cannot be {parts} {noun}s")
        parts = [f"{prefix}{number}" for number in range(1, int(parts) + 1)]
    is_list = isinstance(parts, Sequence) and not isinstance(parts, str)
    if (
        isinstance(parts, Sequence)
        and is_list
        and all(isinstance(it, str | Mapping) for it in parts)
    ):
        return [{"name": it, **defaults} if isinstance(it, str) else it for it in parts]
    raise TypeError(f"{noun}s must be a count, or a list of names or dicts, not {parts!r}")


def _scenarios(scenarios: object) -> list[Table]:
    if (
        not isinstance(scenarios, Sequence)
        or isinstance(scenarios, str)
        or not all(isinstance(it, str | Mapping) for it in scenarios)
    ):
        example = "[{'name': 'hot', 'temperature': 85}]"
        raise TypeError(
            f"scenarios must be a list of names or of dicts, such as {example}, not {scenarios!r}"
        )
    if not scenarios:
        raise ValueError("there must be at least 1 scenario, or else no `scenarios`")
    tables = [{"name": it} if isinstance(it, str) else it for it in scenarios]
    for index, table in enumerate(tables):
        for key, value in table.items():
            if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
                raise TypeError(
                    f"scenarios[{index}][{key!r}] must be a number or text, not of type "
                    f"{type(value).__name__}; look other values up in your function, by name"
                )
    return tables
