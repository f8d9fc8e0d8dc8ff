"""Checksums of a function: of its code, and of the functions and values that it reaches.

Comments, docstrings and places in a file do not count. Nor do the insides of installed libraries,
or the files that a function reads.
"""

import dis
import hashlib
import inspect
import sysconfig
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Enum
from functools import partial
from numbers import Number
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType

import numpy as np

_PLAIN = (type(None), Number, str, bytes, range, PurePath, Enum, np.generic)
_DEEPEST = 40
# A larger dict is data, and gets one checksum.
_MOST_NAMED_KEYS = 100


def checksums(functions: Mapping[str, object]) -> dict[str, str]:
    """One for each part, by a path such as `function.SCALE`."""
    parts = (it for name, value in functions.items() for it in _walk(name, value, {}, 0))
    return {path: digest(text.encode(errors="backslashreplace")) for path, text in parts}


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _walk(
    path: str, value: object, seen: dict[int, object], depth: int
) -> Iterator[tuple[str, str]]:
    def whole(item: object) -> str:
        return repr(list(_walk("", item, seen, depth + 1)))

    if isinstance(value, _PLAIN):
        yield path, repr(value)
        return
    if id(value) in seen or depth > _DEEPEST:
        return
    # It is kept, so that no other value gets its id.
    seen[id(value)] = value
    if hasattr(type(value), "__array__") and not callable(value):
        with suppress(Exception):
            array = np.asarray(value)
            text = whole(array.tolist()) if array.dtype.hasobject else digest(array.tobytes())
            yield path, f"{array.shape} {text}"
    elif isinstance(value, list | tuple | deque):
        yield path, "".join(map(whole, list(value)))
    elif isinstance(value, set | frozenset):
        yield path, "".join(sorted(map(whole, list(value))))
    elif isinstance(value, dict) and not _has_few_names(value):
        yield path, whole(list(value.items()))
    else:
        text, members = _members(value)
        yield path, text
        for name, member in members.items():
            yield from _walk(f"{path}.{name}", member, seen, depth + 1)


def _has_few_names(table: dict[object, object]) -> bool:
    return len(table) <= _MOST_NAMED_KEYS and all(isinstance(it, str) for it in table)


def _members(value: object) -> tuple[str, dict[str, object]]:
    """What `value` is in itself, and what it reaches."""
    if isinstance(value, dict):
        return repr(sorted(value)), dict(sorted(value.items()))
    if isinstance(value, partial):
        return "", {"func": value.func, "args": value.args, **value.keywords, **vars(value)}
    if isinstance(value, MethodType):
        return "", {
            value.__name__ if inspect.isfunction(value.__func__) else "": value.__func__,
            "self": value.__self__,
        }
    if isinstance(value, property):
        return "", {"get": value.fget}
    if isinstance(value, FunctionType):
        return _of_function(value)
    if isinstance(value, ModuleType) or (isinstance(value, type) and not _is_users(value)):
        return value.__name__, {}
    if isinstance(value, type):
        members = {k: it for k, it in vars(value).items() if k[0] != "_" or inspect.isroutine(it)}
        return "", {**members, "bases": value.__bases__}
    members = {"type": type(value), "wrapped": inspect.getattr_static(value, "__wrapped__", None)}
    if isinstance(value, staticmethod | classmethod):
        members["wrapped"] = value.__func__
    with suppress(TypeError):
        state = object.__getstate__(value)
        for attributes in state if isinstance(state, tuple) else [state]:
            members |= attributes if isinstance(attributes, dict) else {}
    if not _is_users(type(value)):
        # Its other attributes may lead anywhere: to a clock, a process or a socket.
        kinds = (*_PLAIN, np.ndarray, FunctionType, type)
        members = {k: it for k, it in members.items() if isinstance(it, kinds) and k[0] != "_"}
    return str(value.__name__) if inspect.isbuiltin(value) or isinstance(
        value, np.ufunc
    ) else "", members


def _of_function(function: FunctionType) -> tuple[str, dict[str, object]]:
    code, members = function.__code__, dict(vars(function))
    if _is_installed(code.co_filename):
        return function.__qualname__, {"wrapped": members.get("__wrapped__")}
    instructions = list(_instructions(code))
    names = [name for operation, name in instructions if operation.startswith("LOAD")]
    members |= {"defaults": (function.__defaults__, function.__kwdefaults__)}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):
            members[name] = cell.cell_contents
    for operation, name in instructions:
        if operation == "LOAD_GLOBAL" and name in function.__globals__:
            members[name] = function.__globals__[name]
    modules = deque((k, it) for k, it in members.items() if isinstance(it, ModuleType))
    visited = set()
    while modules:
        path, module = modules.popleft()
        if module not in visited and _is_users(module):
            visited.add(module)
            used = {f"{path}.{it}": vars(module)[it] for it in names if it in vars(module)}
            members |= used
            modules += [(k, it) for k, it in used.items() if isinstance(it, ModuleType)]
    return repr(instructions), members


def _instructions(code: CodeType) -> Iterator[tuple[str, str]]:
    for instruction in dis.get_instructions(code):
        operation, value = instruction.opname, instruction.argval
        if isinstance(value, CodeType):
            yield from _instructions(value)
        elif isinstance(value, frozenset):
            yield operation, repr(sorted(map(repr, value)))
        elif operation == "KW_NAMES":
            yield operation, repr(code.co_consts[instruction.arg or 0])
        elif operation != "NOP":
            is_name = isinstance(value, str) and "CONST" not in operation
            yield operation, value if is_name else repr(value)


def _is_users(thing: type | ModuleType) -> bool:
    module = inspect.getmodule(thing)
    if module is None or module.__name__ == "__main__":
        return True
    file = getattr(module, "__file__", None)
    return not _is_installed(file) if file else hasattr(module, "__path__")


def _is_installed(file: str) -> bool:
    folders = PurePath(file).parts
    in_library = "site-packages" in folders or "dist-packages" in folders
    return in_library or file.startswith((sysconfig.get_path("stdlib"), "<frozen"))
