"""From a call's keywords to the settings of a pipeline's parameters."""
import difflib
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._equations import TypedEquation, formula_text, is_sympy, name_of, quoted, typed_equation
from ._generators import Generator
from ._wording import KeywordError, UserError, keyword_of

Settings = dict[str, list[str]]

VARIABLE_LISTS = ("independent", "dependent", "parameters", "by", "inputs", "real", "time", "axes")


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def items_of(value: Any) -> list[Any]:
    return list(value) if _is_collection(value) and not isinstance(value, Mapping) else [value]


def _scalar_text(keyword: str, value: Any) -> str:
    if isinstance(value, (np.generic, np.ndarray)) and value.ndim == 0:
        value = value.item()
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (bool, int, float)):
        return str(value).lower()
    if is_sympy(value):
        return name_of(value) if keyword in VARIABLE_LISTS and hasattr(value, "name") else formula_text(value)
    raise UserError(f"`{keyword}` cannot take a value of type {type(value).__name__}")


def _generator_text(generator: Any, dependent: list[str]) -> str:
    if isinstance(generator, Generator):
        return generator._field().text
    if not isinstance(generator, Mapping):
        return _scalar_text("generator", generator)
    dependent = dependent + [name_of(direction) for direction in generator]
    return " + ".join(f"({formula_text(component, dependent) if is_sympy(component) else component})"
                      f"*{quoted('d_' + name_of(direction))}" for direction, component in generator.items())


def _texts(keyword: str, value: Any) -> list[str]:
    """A dict gives NAME=VALUE for each of its items."""
    if isinstance(value, Mapping):
        return [f"{name_of(name)}={_scalar_text(keyword, item)}" for name, item in value.items()]
    return [_scalar_text(keyword, item) for item in items_of(value)]


def _split(texts: list[str]) -> list[str]:
    """At the commas outside brackets."""
    return [item.strip() for text in texts for item in re.split(r",(?![^()]*\))", text)]


def _names(texts: list[str]) -> list[str]:
    """Of entries such as "u=usol" or "K(u)"."""
    return [re.split(r"[=(]", entry)[0].strip() for entry in _split(texts)]


def _with_equation(settings: Settings, equation: TypedEquation) -> Settings:
    given = _split(settings.get("constants", []))
    constants = given + [entry for entry in equation.constants if entry.removesuffix("()") not in _names(given)]
    inferred = {"independent": equation.independent, "dependent": equation.dependent}
    return inferred | settings | {"equation": [equation.text], "constants": constants}


def settings_of(keywords: Mapping[str, Any]) -> tuple[Settings, Mapping[str, Any]]:
    """The texts of each keyword that is not None, and the symbols of a SymPy equation among them."""
    given = {keyword: value for keyword, value in keywords.items() if value is not None}
    equation, generators = given.pop("equation", None), given.pop("generator", None)
    settings = {keyword: _texts(keyword, value) for keyword, value in given.items()}
    symbols: Mapping[str, Any] = {}
    if equation is not None:
        parts = list(equation) if getattr(equation, "is_Matrix", False) else items_of(equation)
        if parts and all(map(is_sympy, parts)):
            typed = typed_equation(parts, *(_names(settings.get(role, [])) for role in ("independent", "dependent")))
            settings, symbols = _with_equation(settings, typed), typed.symbols
        else:
            settings["equation"] = ["; ".join(_texts("equation", parts))]
    if generators is not None:
        dependent = settings.get("dependent", [])
        settings["generator"] = [_generator_text(generator, dependent) for generator in items_of(generators)]
    return {keyword: texts for keyword, texts in settings.items() if texts}, symbols


def encoded(settings: Settings) -> dict[str, bytes | list[bytes]]:
    """As on the command line, one text may be a list with commas. A file's name may hold one."""
    return {name: os.fsencode(texts[0]) if len(texts) == 1 and name != "data" else list(map(os.fsencode, texts))
            for name, texts in settings.items()}


def as_flags(settings: Settings) -> Settings:
    return {keyword.replace("_", "-"): texts for keyword, texts in settings.items()}


def matched(function: str, pipeline: str, settings: Settings, implied: Settings, assigned: Settings) -> Settings:
    """The settings under the names that the pipeline's parameters have, with _ or with -.

    Those that the data have `implied` are dropped if it has no use for them. The `assigned` have their names already.
    """
    named = as_flags(settings)
    # A parameter can choose an include that declares more of them, so go on until no name changes.
    for _ in range(len(settings) + 1):
        parameters = _native.parameters_of(os.fsencode(pipeline), encoded(named | assigned))
        known = {keyword_of(parameter.name): parameter.name for parameter in parameters}
        if named == (named := {known.get(keyword, keyword): texts for keyword, texts in settings.items()}):
            break
    if unknown := [keyword for keyword in settings if keyword not in known]:
        near = difflib.get_close_matches(unknown[0], [*known, "plugin", "progress", "threads"], 1, 0.75)
        hint = f"did you mean `{near[0]}`?" if near else f"here it takes {', '.join(sorted(known)) or 'none'}"
        raise KeywordError(f"{function}() got the unexpected keyword `{unknown[0]}`; {hint}")
    return {name: texts for name, texts in implied.items() if name in known} | named | assigned
