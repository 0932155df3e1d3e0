"""Compares a result with the true generators."""
import re
from typing import Any

import numpy as np
import sympy as sp
from scipy.linalg import subspace_angles

Field = dict[tuple[str, sp.Expr], float]  # (direction, function) -> coefficient


def parse(text: str) -> sp.Expr:
    variables = re.findall(r"\b[A-Za-z]\w*\b(?!\()", text)
    return sp.expand(sp.sympify(text, {v: sp.Symbol(v) for v in variables}))


def expand(components: list[tuple[str, str, float]]) -> Field:
    field: Field = {}
    for direction, text, factor in components:
        for function, c in parse(text).as_coefficients_dict().items():
            field[direction, function] = field.get((direction, function), 0.0) + factor * float(c)
    return field


def sine(result: dict[str, Any], truth: list[dict[str, str]]) -> float:
    """1 when the counts differ."""
    if len(result["generators"]) != len(truth):
        return 1.0
    if not truth:
        return 0.0
    found = [expand([(t["direction"], t["function"], t["coefficient"]) for t in g["terms"]])
             for g in result["generators"]]
    true = [expand([(direction, text, 1.0) for direction, text in g.items()]) for g in truth]
    keys = list(dict.fromkeys(key for f in found + true for key in f))
    a, b = (np.array([[f.get(key, 0.0) for f in fields] for key in keys]) for fields in (found, true))
    angles = subspace_angles(a / np.linalg.norm(a, axis=0), b / np.linalg.norm(b, axis=0))
    return float(np.sin(angles).max()) if len(angles) == len(truth) else 1.0
