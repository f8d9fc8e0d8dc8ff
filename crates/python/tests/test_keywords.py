"""Holds the keywords, and the lists of them, to the schema of the engine's keys."""

import inspect
import json
import re
import typing
from collections.abc import Sequence

import ndlu
import nsga2
import pytest
from models import ROOT, SQUARE
from ndlu import _native
from ndlu._hooks import Hooks
from ndlu._keywords import KEYS, FolderSettings

SCHEMA = json.loads((ROOT / "crates/optimize/config.schema.json").read_text(encoding="utf-8"))
TOP = SCHEMA["properties"]
SETTINGS = {
    "seed": TOP["seed"],
    "problem.reliability": TOP["problem"]["properties"]["reliability"],
} | {
    f"{table}.{name}": schema
    for table in ["algorithm", "stop", "evaluation", "output"]
    for name, schema in TOP[table]["properties"].items()
}
# `bounds` names the variables' ranges; plugins are for Rust, and the others for programs.
WITHOUT_KEYWORD = {"algorithm.bounds", "algorithm.plugin"} | {
    f"evaluation.{name}" for name in ("timeout", "scheduler", "options")
}


def test_every_setting_has_a_keyword_in_keywords_py():
    assert set(KEYS.values()) == set(SETTINGS) - WITHOUT_KEYWORD


@pytest.mark.parametrize("name", KEYS)
def test_a_keyword_has_the_type_of_its_key(name):
    declared = (typing.get_type_hints(FolderSettings) | typing.get_type_hints(ndlu.minimize))[name]
    origin = typing.get_origin(declared)
    sample = {"boolean": bool, "integer": int, "number": float, "string": str}
    match SETTINGS[KEYS[name]]["type"]:
        case "object":
            assert issubclass(dict, origin)
        case "array":
            assert declared == typing.get_type_hints(ndlu.hypervolume)["reference"]
        case ["string", "number"]:
            assert declared == float | str
        case ["string", "array"]:
            assert {str, Sequence} <= {
                typing.get_origin(it) or it for it in typing.get_args(declared)
            }
        case kind:
            assert sample[kind] in (declared, *typing.get_args(declared))


@pytest.mark.parametrize("function", [ndlu.minimize, ndlu.Optimizer])
def test_a_default_in_a_signature_is_that_of_its_key(function):
    parameters = inspect.signature(function).parameters
    for name in parameters.keys() & KEYS.keys():
        # That of `workers` depends on the executor.
        default = None if name == "workers" else SETTINGS[KEYS[name]].get("default")
        assert parameters[name].default == default, name


@pytest.mark.parametrize("name", KEYS)
def test_a_keyword_is_in_the_docstring_of_minimize_and_in_its_row_of_python_md(name):
    assert re.search(rf"`{name}`|^ +{name}: ", ndlu.minimize.__doc__, re.MULTILINE)
    table = KEYS[name].rpartition(".")[0]
    start = f"| `[{table}]` |" if table else "| | "
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8").splitlines()
    assert any(line.startswith(start) and re.search(rf"`{name}[`=]", line) for line in manual)


def keys_with_words(schema, path=()):
    if "anyOf" in schema:
        yield pytest.param(path, *schema["anyOf"], id=".".join(path))
    for name, inner in schema.get("items", schema).get("properties", {}).items():
        yield from keys_with_words(inner, (*path, name))


@pytest.mark.parametrize(("path", "listed", "spellings"), list(keys_with_words(SCHEMA)))
def test_the_schema_takes_the_same_spellings_of_a_word_as_the_engine(
    path, listed, spellings, tmp_path
):
    program = """
    problem.command = ["sh"]
    variable = [{ name = "x", min = 0, max = 1 }]
    objective = [{ name = "f" }]
    constraint = [{ name = "g", max = 0 }]
    record = [{ name = "r" }]
    """
    names = {"variable": ["x"], "objective": ["f"], "constraint": ["g"], "record": ["r"]}
    named = names.get(path[0], [])
    key = ".".join([path[0], *named, *path[1:]])
    # Any other protocol refuses these keys before it reads the word.
    patterns = [f"{it}.pattern='(.)'" for it in ("objective.f", "constraint.g", "record.r")]
    needed = ["problem.protocol=files", *patterns] if path[-1] in ("keep", "take") else []

    def is_a_word(text):
        overrides = [*needed, f"{key}={json.dumps(text)}"]
        try:
            if path[0] == "sweep":
                (tmp_path / "s.toml").write_text(program, encoding="utf-8")
                out = tmp_path / "out"
                _native.Sweep.prepare(tmp_path / "s.toml", overrides, out, True, False, Hooks())
            else:
                _native.Config.parse(program, overrides)
        except ValueError as error:
            return "must be one of" not in str(error)
        return True

    for word in listed["enum"]:
        sound = [word, word.upper(), f" {word.title()} ", word.replace("-", "_")]
        for text in [*sound, word.replace("mize", "mise")]:
            assert is_a_word(text) and re.search(spellings["pattern"], text), text
        for text in [word[1:], word + "s", f"{word[0]} {word[1:]}", ""]:
            assert not is_a_word(text) and not re.search(spellings["pattern"], text), text


def test_a_value_that_looks_like_a_key_or_a_flag_is_quoted_as_it_is():
    with pytest.raises(ValueError) as raised:
        nsga2.Optimizer(SQUARE, survival="stop.now with --force")
    words = str(raised.value)
    assert words.startswith("survival must be one of") and '"stop.now with --force"' in words
