"""Faults and warnings in Python's words: the library's messages name flags, and these name keywords."""
import functools
import os
import re
import shlex
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from . import _native


class UserError(ValueError):
    """A fault in the call, the pipeline or the data. The message names the place and the cause."""


class KeywordError(UserError, TypeError):
    """A keyword that the function does not take, which Python's own functions report as a TypeError."""


class AnalysisWarning(UserWarning):
    """Something to know before trusting a result, such as rows that were left out."""


NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
FLAG = re.compile(rf"""(?<![\w-])--([a-z]+(?:-[a-z]+)*)(?![\w-])
                       (?:\ ("[^"]*"|'[^']*'|{NUMBER}(?![\w=])|\w(?:[^\s;:()]|\([^\s()]*\))*(?<![.,])))?""", re.X)
STAND_IN_FILE = re.compile(r"\S*/jetflow-argument-\w+/(\w+)\.json")
COMMAND_LINE = re.compile(r"^( *)jetflow (discover) (.*)$", re.M)


def keyword_of(parameter: str) -> str:
    return parameter.replace("-", "_")


@functools.cache
def shipped_parameters(*pipelines: str) -> dict[str, _native.Parameter]:
    """The parameters of these pipelines. Of several with one name, the first counts.

    This serves help and wording, so a pipeline that cannot be read fails only the call that runs it.
    """
    parameters: dict[str, _native.Parameter] = {}
    for pipeline in pipelines:
        with suppress(_native.Fault):
            for parameter in _native.parameters_of(pipeline.encode(), {}):
                parameters.setdefault(parameter.name, parameter)
    return parameters


def _assignment(name: str, value: str) -> str:
    return f"{keyword_of(name)}={value if re.fullmatch(NUMBER, value) else repr(value)}"


def _as_call(match: re.Match[str]) -> str:
    """A command that `inspect` suggests. Each of its flags has a value."""
    file, *words = shlex.split(match[3])
    keywords = [_assignment(flag[2:], value) for flag, value in zip(words[::2], words[1::2])]
    return f"{match[1]}jetflow.{match[2]}({', '.join(['data' if file.startswith('<') else repr(file), *keywords])})"


def _as_keyword(match: re.Match[str]) -> str:
    name, word = match.groups()
    parameter = shipped_parameters("default", "of-equation", "equation", "collapse", "transform", "conserve",
                                   "reduce").get(name)
    if not parameter and name not in ("pipeline", "set"):
        return match[0]
    rest = f" {word}" if word else ""
    if name == "json":
        return "to_dict()" + rest
    if parameter and parameter.is_switch:
        return f"{keyword_of(name)}=True{rest}"
    # A plain word after a flag goes on with the sentence, unless it is known to be a value.
    is_prose = not word or re.fullmatch(r"[a-z]{2,}|a", word)
    if name == "set" or is_prose and name != "pipeline" and word not in (parameter.choices if parameter else []):
        return f"`{keyword_of(name)}`{rest}"
    return _assignment(name, word[1:-1] if word[0] in "'\"" else word) if word else f"`{name}`"


def in_python_words(text: str) -> str:
    """`--ansatz-degree 2` becomes `ansatz_degree=2`, and a command a function."""
    text = FLAG.sub(_as_keyword, COMMAND_LINE.sub(_as_call, text))
    text = re.sub(r"`jetflow (collapse|conserve|discover|equation|inspect|reduce|verify)`", r"`jetflow.\1`", text)
    return re.sub(r'\bparameter "([\w-]+)"(?= is| needs)', lambda match: f"`{keyword_of(match[1])}`", text)


@contextmanager
def user_errors(shipped_pipeline: str | None = None) -> Iterator[None]:
    """Raises the library's faults as UserError. The stages of a command's own pipeline mean nothing to its caller."""
    try:
        yield
    except _native.Fault as fault:
        message = STAND_IN_FILE.sub(r"<\1>", str(fault))
        if shipped_pipeline:
            message = re.sub(rf'^({re.escape(shipped_pipeline)}: )?(stage "[^"]*": )?', "", message, flags=re.M)
        raise UserError(in_python_words(message)) from None


def warn(messages: Iterable[str]) -> None:
    """Each warning points at the user's own call."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for message in dict.fromkeys(messages):
        warnings.warn(in_python_words(message), AnalysisWarning, stacklevel=level)
