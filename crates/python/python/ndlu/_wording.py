"""The engine's errors speak of the command line and of TOML. These make them speak of Python."""

import re
import shlex
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ndlu._native import Config, RunError

# The quoted line of a config that was made from arguments, and that the caller never saw.
_EXCERPT = re.compile(r"\n *--> config(:\d+:\d+)?(\n.*)?$", re.DOTALL)
_TABLE = re.compile(r"(?<![\w/.-])(algorithm|stop|evaluation|output)\.(?=[a-z])")
_RESUME = re.compile(r"optimize resume (.+)$", re.MULTILINE)
_PHRASES = {
    "another --out": "another `out`",
    "with --force": "with force=True",
    "--set stop.KEY=VALUE": "overrides={'stop.KEY': VALUE}",
    "--> --set ": "--> overrides: ",
    "this is a sweep, and a single run's config is needed here": "this is a sweep: use ndlu.sweep",
}


@contextmanager
def in_python_terms(resume: str = "ndlu.resume({!r})") -> Iterator[None]:
    """Rewords the engine's errors. `resume` is the call that continues a folder."""
    try:
        yield
    except (ValueError, RunError) as error:
        if type(error) in (ValueError, RunError) and len(error.args) == 1:
            error.args = (_reworded(str(error), resume),)
        raise


def warn_of_unused_keys(config: Config, depth: int) -> None:
    """`depth` counts the package's own calls between the user's code and this one."""
    for text in config.warnings:
        warnings.warn(_reworded(text, resume=""), RuntimeWarning, stacklevel=depth + 2)


def _reworded(text: str, resume: str) -> str:
    text, is_of_arguments = _EXCERPT.subn("", text)
    if is_of_arguments:
        head, *rest = text.split("\n")
        text = "\n".join([_TABLE.sub("", head), *rest])
    for phrase, replacement in _PHRASES.items():
        text = text.replace(phrase, replacement)
    return _RESUME.sub(lambda found: resume.format(_unquoted(found[1])), text)


def _unquoted(path: str) -> str:
    try:
        return " ".join(shlex.split(path))
    except ValueError:
        return path
