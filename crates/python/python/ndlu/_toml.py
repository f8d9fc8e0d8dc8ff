"""Python's values as those of a config. The engine writes them as TOML."""

import numbers
import os
from collections.abc import Mapping, Sequence

import numpy as np

from ndlu import _native

Overrides = Mapping[str, object]
"""Dotted config keys and their values, as for `--set`."""


def spelled(value: object, name: str) -> str:
    """`value` as inline TOML. `name` is the argument that an error should name."""
    return _native.to_toml(plain(value, name))


def plain(value: object, name: str) -> object:
    """`value` in built-in types alone, without the keys whose value is None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    match value:
        case bool() | str():
            return value
        case numbers.Integral() if abs(int(value)) < 2**63:
            return int(value)
        case numbers.Real():
            return float(value)
        case Mapping():
            return {str(key): plain(item, name) for key, item in value.items() if item is not None}
        case Sequence() if not isinstance(value, bytes):
            return [plain(item, name) for item in value]
    raise TypeError(f"{name} can hold numbers, text, lists and dicts, but not {value!r}")


def assignments(overrides: Overrides | None) -> list[str]:
    if overrides is None:
        return []
    if not isinstance(overrides, Mapping):
        raise TypeError(
            f"overrides must be a dict, such as {{'stop.evaluations': 500}}, not {overrides!r}"
        )
    return [f"{key}={spelled(value, f'overrides[{key!r}]')}" for key, value in overrides.items()]
