"""Results as plain objects. Their attributes are the fields of the result JSON, under the same names."""
import json
import os
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._formulas import Formula, Scope, display_math, import_sympy, latex
from ._generators import Generator
from ._views import Views, notebook_markup
from ._wording import UserError, in_python_words

Verdict = Literal["clear", "none", "ambiguous"]
Json = Mapping[str, Any]


@dataclass(frozen=True)
class Relation:
    """An equation that was given or fitted. `terms` has the coefficient of each function, with its standard error.

    A `competing` one is a rival that the data obey too.
    """

    text: str
    residual: float
    competing: bool
    terms: tuple[tuple[Formula, float, float], ...] = field(repr=False)

    @property
    def sympy(self) -> Any:
        """The expression that equals zero, with the coefficients as measured."""
        return import_sympy().Add(*((int(factor) if factor.is_integer() and not error else factor) * function.sympy
                                    for function, factor, error in self.terms))


@dataclass(frozen=True)
class Measurement:
    """A fitted constant, with its standard error."""

    name: str
    value: float
    error: float


@dataclass(frozen=True)
class Collapse:
    """A scaling form: the rows fall on one curve of `ordinate` against `abscissa`, or obey `law`."""

    kind: str
    text: str
    ordinate: Formula | None
    abscissa: Formula | None
    law: Formula | None
    constants: tuple[Measurement, ...]
    chi_squared: float
    degrees_of_freedom: int


@dataclass(frozen=True)
class Guess:
    """The test of one field. `ratio` is its residual over what the data's error would give."""

    text: str
    outcome: Literal["holds", "fails", "undecided"]
    residual: float
    ratio: float
    resolution: float
    fails_in: str | None


@dataclass(frozen=True)
class Law:
    """A conservation law: D_t density + Σ D_x fluxes[x] = 0. From data, `drift` is how far it misses.

    One that only nearly holds may have a formula for its `loss`, and then the sum is −loss.
    """

    density: Formula
    fluxes: Mapping[str, Formula] = field(hash=False)
    drift: float | None
    certain: bool
    loss: Formula | None

    @property
    def sympy(self) -> tuple[Any, dict[Any, Any]]:
        """The density, and the flux along each space variable."""
        return self.density.sympy, {flux._scope.symbol(name): flux.sympy for name, flux in self.fluxes.items()}

    def _latex(self) -> str:
        density, fluxes = self.sympy
        parts = [rf"\rho = {latex(density)}", *(f"F^{{{latex(x)}}} = {latex(flux)}" for x, flux in fluxes.items())]
        return r", \quad ".join(parts + ([rf"\mathrm{{loss}} = {latex(self.loss.sympy)}"] if self.loss else []))

    def _repr_latex_(self) -> str | None:
        return display_math(self._latex)


@dataclass(frozen=True, repr=False)
class Result:
    """What any pipeline gives. It prints as on the command line, and can be pickled.

    `printed` is what stages other than the one that writes the answer have printed.
    """

    warnings: tuple[str, ...]
    printed: str
    _json: str | None
    _views: Views = field(compare=False)

    def to_json(self) -> str:
        """The result JSON, as the command line writes it."""
        if self._json is None:
            raise UserError("this pipeline has no stage that writes a result as JSON; its text is str(result)")
        return self._json

    def to_dict(self) -> dict[str, Any]:
        """The result JSON, parsed. It also has the fields that are no attributes."""
        return dict(json.loads(self.to_json()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result JSON, or the report if the name ends in .html. The file appears whole or not at all."""
        target = Path(path).resolve()
        content = self._views.get("report") if target.suffix.lower() == ".html" else self.to_json()
        if content is None:
            raise UserError("this pipeline makes no report")
        draft = target.with_name(f".jetflow-draft.{uuid.uuid4().hex}")
        try:
            draft.write_text(content, encoding="utf-8")
            draft.replace(target)
        except OSError as error:
            draft.unlink(missing_ok=True)
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None

    def __repr__(self) -> str:
        return in_python_words(self.printed + (self._views.get("text") or "")).rstrip("\n")

    def _repr_html_(self) -> str | None:
        page = self._views.get("report")
        return notebook_markup(page) if page else None


@dataclass(frozen=True, repr=False)
class Symmetries(Result):
    """The answer of `discover`, `equation` and `collapse`.

    `verdict` is "none" only if the data were good enough to tell, and with "ambiguous" a warning says what would help.
    `dimension` is that of an equation's whole algebra: a number, "infinite", or None when it is not known.
    """

    verdict: Verdict
    question: str
    independent: tuple[str, ...]
    dependent: tuple[str, ...]
    order: int
    points: int
    generators: tuple[Generator, ...]
    nearest: tuple[Generator, ...]
    invariants: tuple[Formula, ...]
    characteristics: tuple[Mapping[str, Formula], ...] = field(hash=False)
    relations: tuple[Relation, ...]
    collapse: Collapse | None
    dimension: int | Literal["infinite"] | None
    resolution: float | None
    singular_values: tuple[float, ...]
    remarks: tuple[str, ...]
    facts: Mapping[str, float | str] = field(hash=False)


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """The answer of `verify`. `verdict` is "clear" if every guess holds, and "none" if one fails."""

    verdict: Verdict
    guesses: tuple[Guess, ...]


@dataclass(frozen=True, repr=False)
class Conservation(Result):
    """The answer of `conserve`: the `laws`, the `nearest` that only nearly hold, and their equations."""

    verdict: Verdict
    laws: tuple[Law, ...]
    nearest: tuple[Law, ...]
    relations: tuple[Relation, ...]


@dataclass(frozen=True, repr=False)
class Reduction(Result):
    """The answer of `reduce`: the formula of each new variable, independent ones first, and what equals zero.

    `solution` gives the old dependent variables of a PDE in the new ones, unless they are implicit.
    """

    verdict: Verdict
    variables: Mapping[str, Formula] = field(hash=False)
    reduced: tuple[Formula, ...]
    solution: Mapping[str, Formula] = field(hash=False)


def _formulas(entry: Json, scope: Scope) -> dict[str, Formula]:
    return {name: Formula(text, scope) for name, text in entry.items()}


def _relations(found: Json, scope: Scope) -> tuple[Relation, ...]:
    def terms(entry: Json) -> tuple[tuple[Formula, float, float], ...]:
        return tuple((Formula(term["function"], scope), term["coefficient"], term["error"]) for term in entry["terms"])

    return tuple(Relation(entry["text"], entry["residual"], entry["competing"], terms(entry))
                 for entry in found.get("relations", ()))


def _law(entry: Json, scope: Scope) -> Law:
    return Law(Formula(entry["density"], scope), _formulas(entry["fluxes"], scope), entry.get("drift"),
               entry.get("certain", False), Formula(entry["loss"], scope) if "loss" in entry else None)


def _collapse(entry: Json, scope: Scope) -> Collapse:
    ordinate, abscissa, law = (entry[key] and Formula(entry[key], scope) for key in ("ordinate", "abscissa", "law"))
    constants = tuple(Measurement(item["name"], item["value"], item["error"]) for item in entry["constants"])
    return Collapse(entry["kind"], entry["text"], ordinate, abscissa, law, constants, entry["chi_squared"],
                    entry["degrees_of_freedom"])


def _symmetries(common: dict[str, Any], found: Json, scope: Scope) -> Symmetries:
    return Symmetries(
        **common, verdict=found["verdict"], question=found["question"], independent=scope.independent,
        dependent=scope.dependent, order=found["order"], points=found["points"],
        generators=tuple(Generator._read(entry, scope) for entry in found["generators"]),
        nearest=tuple(Generator._read(entry, scope) for entry in found["nearest"]),
        invariants=tuple(Formula(text, scope) for text in found["invariants"]),
        characteristics=tuple(_formulas(entry, scope) for entry in found.get("characteristics", ())),
        relations=_relations(found, scope),
        collapse=_collapse(found["collapse"], scope) if "collapse" in found else None,
        dimension=found.get("algebra", {}).get("dimension"), resolution=found.get("resolution"),
        singular_values=tuple(found["singular_values"]), remarks=tuple(found["remarks"]), facts=found["facts"])


def read_result(run: _native.Run, printed: str, text: str | None, warnings: list[str],
                symbols: Mapping[str, Any]) -> Result:
    """The result whose JSON is `text`. Its fields tell its kind."""
    found = json.loads(text) if text else {}
    common: dict[str, Any] = {
        "warnings": tuple(warnings), "printed": printed, "_json": text,
        "_views": Views(run if text else None, {}, found.get("points", 0))}
    independent, dependent, constants = (tuple(found.get(key, ())) for key in ("independent", "dependent", "constants"))
    scope = Scope(independent, dependent, constants, symbols)
    if "laws" in found:
        laws, nearest = (tuple(_law(entry, scope) for entry in found[key]) for key in ("laws", "nearest"))
        return Conservation(**common, verdict=found["verdict"], laws=laws, nearest=nearest,
                            relations=_relations(found, scope))
    if "reduced" in found:
        return Reduction(**common, verdict=found["verdict"], variables=_formulas(found["variables"], scope),
                         reduced=tuple(Formula(left, scope) for left in found["reduced"]),
                         solution=_formulas(found["solution"], scope))
    if "guesses" in found:
        guesses = (Guess(guess["text"], guess["outcome"], guess["residual"], guess["ratio"], guess["resolution"],
                         guess.get("fails_in")) for guess in found["guesses"])
        return Verification(**common, verdict=found["verdict"], guesses=tuple(guesses))
    return _symmetries(common, found, scope) if "generators" in found else Result(**common)
