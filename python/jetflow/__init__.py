"""Finds the Lie point symmetries of a differential equation, from samples of its solutions or from its text.

    result = jetflow.discover(data, independent=["t", "x"], of="equation")
    result.verdict, result.generators[0].sympy

Each command of the program is a function of the same name, and each flag a keyword with _ for -.
"""
from . import _native
from ._commands import collapse, conserve, discover, equation, inspect, reduce, run, transform, verify
from ._formulas import Formula
from ._generators import Generator, Term, TidyTerm
from ._results import (Collapse, Conservation, Guess, Law, Measurement, Reduction, Relation, Result, Symmetries,
                       Verification)
from ._wording import AnalysisWarning, UserError

__version__: str = _native.version

__all__ = [
    "AnalysisWarning", "Collapse", "Conservation", "Formula", "Generator", "Guess", "Law", "Measurement", "Reduction",
    "Relation", "Result", "Symmetries", "Term", "TidyTerm", "UserError", "Verification", "collapse", "conserve",
    "discover", "equation", "inspect", "reduce", "run", "transform", "verify",
]

# Help and tracebacks then say jetflow.UserError, and name no private module.
for _name in __all__:
    globals()[_name].__module__ = __name__
