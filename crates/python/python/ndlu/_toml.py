"""Python's values, spelled as the engine reads them."""

import json
import numbers
import os
from collections.abc import Mapping, Sequence

import numpy as np

Overrides = Mapping[str, object]
"""Dotted config keys and their values, as for `--set`."""


def spelled(value: object, name: str) -> str:
    """`value` as inline TOML. `name` is the argument that an error should name."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    match value:
        case bool():
            return "true" if value else "false"
        case str():
            return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
        case numbers.Integral() if abs(int(value)) < 2**63:
            return str(int(value))
        case numbers.Real():
            return repr(float(value))
        case Mapping():
            pairs = (
                f"{spelled(str(key), name)} = {spelled(item, name)}"
                for key, item in value.items()
                if item is not None
            )
            return f"{{{', '.join(pairs)}}}"
        case Sequence() if not isinstance(value, bytes):
            return f"[{', '.join(spelled(item, name) for item in value)}]"
    raise TypeError(f"{name} can hold numbers, text, lists and dicts, but not {value!r}")


def assignments(overrides: Overrides | None) -> list[str]:
    if overrides is None:
        return []
    if not isinstance(overrides, Mapping):
        raise TypeError(
            f"overrides must be a dict, such as {{'stop.evaluations': 500}}, not {overrides!r}"
        )
    return [f"{key}={spelled(value, f'overrides[{key!r}]')}" for key, value in overrides.items()]
