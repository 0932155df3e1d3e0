"""A generator of a result, which can also be evaluated on arrays and move them."""
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._data import broadcast_variables
from ._formulas import Formula, Scope, display_math, import_sympy, latex
from ._waiting import interruptibly
from ._wording import UserError, user_errors, warn

Floats = NDArray[np.float64]


class Term(NamedTuple):
    """coefficient · function · ∂direction, as it was measured."""

    direction: str
    function: Formula
    coefficient: float


class TidyTerm(NamedTuple):
    """A term of the tidy reading: its coefficient as shown, such as "-1/3", and as refitted, with its error."""

    direction: str
    function: Formula
    coefficient: str
    value: float
    error: float


@dataclass(frozen=True, repr=False)
class Generator:
    """A vector field. `error` estimates the sine of its angle to the true space of generators.

    `certain` says whether everything that fits the data has this symmetry. Only a field that nearly holds has a
    `departure`.
    """

    text: str
    error: float
    kind: str
    marks: tuple[str, ...]
    certain: bool
    invariants: tuple[Formula, ...]
    tidy_terms: tuple[TidyTerm, ...]
    departure: float | None
    _json: Mapping[str, Any] = field(hash=False)
    _scope: Scope

    @classmethod
    def _read(cls, entry: Mapping[str, Any], scope: Scope) -> "Generator":
        tidy_terms = (TidyTerm(term["direction"], Formula(term["function"], scope), term["coefficient"], term["value"],
                               term["error"]) for term in entry["tidy_terms"])
        return cls(entry["text"], entry["error"], entry["kind"], tuple(entry["marks"]), entry["certain"],
                   tuple(Formula(text, scope) for text in entry["invariants"]), tuple(tidy_terms),
                   entry.get("departure"), entry, scope)

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """Every term of the ansatz, never rounded or dropped."""
        return tuple(Term(term["direction"], Formula(term["function"], self._scope), term["coefficient"])
                     for term in self._json["terms"])

    @property
    def variables(self) -> tuple[str, ...]:
        """The independent variables, and then the dependent ones."""
        return self._scope.variables

    @property
    def sympy(self) -> dict[Any, Any]:
        """The tidy reading, from each direction that moves to its component: {t: 2*t, x: x, u: -u}."""
        components: dict[Any, Any] = {}
        for term in self.tidy_terms:
            direction = self._scope.symbol(term.direction)
            components[direction] = components.get(direction, 0) + Scope().parse(term.coefficient) * term.function.sympy
        return components

    def __call__(self, /, *arrays: Any, **named: ArrayLike) -> Any:
        """The components at points, which are given, and returned, as for `flow`."""
        names, shape, points = broadcast_variables(self.variables, arrays, named)
        self._field().evaluate(points)
        return _split(points, shape, names)

    def flow(self, /, *arrays: Any, amount: float = 1.0, **named: ArrayLike) -> Any:
        """Moves points by `amount` along the flow, which takes solutions to solutions.

        Arrays in the order of `variables` give a tuple: `t, x, u = X.flow(t, x, u, amount=0.5)`. Keywords, a dict, a
        DataFrame or an xarray object give a dict. The arrays are broadcast, and come back in that shape. A point that
        leaves the field's domain or runs off to infinity becomes NaN, with a warning.
        """
        if np.ndim(amount) > 0 or not math.isfinite(amount):
            raise UserError(f"`amount` is {amount!r}, but must be one finite number")
        names, shape, points = broadcast_variables(self.variables, arrays, named)
        is_given = np.isfinite(points).all(axis=1)
        moving = points if is_given.all() else points[is_given]
        native = self._field()
        interruptibly(lambda: native.flow(moving, float(amount)), native.stop)
        if moving is not points:
            points[is_given], points[~is_given] = moving, np.nan
        if lost := np.count_nonzero(np.isnan(moving[:, 0])):
            warn([f"{lost} of {len(moving)} points leave the generator's domain or run off to infinity, and are NaN"])
        return _split(points, shape, names)

    def _field(self) -> _native.Field:
        """As in `transform`: the tidy reading if it has only simple fractions, and otherwise the measured terms."""
        try:
            with user_errors():
                return _native.Field(json.dumps(self._json), self.variables)
        except UserError as error:
            if not self._scope.constants:
                raise
            raise UserError(f"{self.text} holds a symbolic constant; give it a value in `constants`") from error

    def _latex(self) -> str:
        sympy = import_sympy()
        terms = []
        for direction, component in self.sympy.items():
            factor = {1: "", -1: "-"}.get(component, latex(component))
            factor = rf"\left({factor}\right)" if isinstance(component, sympy.Add) else factor
            terms.append(rf"{factor}\,\partial_{{{latex(direction)}}}")
        return " + ".join(terms).replace("+ - ", "-").replace("+ -", "-")

    def _repr_latex_(self) -> str | None:
        return display_math(self._latex)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Generator {self.text}, error {self.error:.2g}>"


def _split(points: Floats, shape: tuple[int, ...], names: tuple[str, ...] | None) -> Any:
    columns = tuple(column.reshape(shape)[()] for column in points.T)
    return columns if names is None else dict(zip(names, columns))
