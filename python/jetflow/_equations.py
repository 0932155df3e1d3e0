"""SymPy's expressions and equations as the text that jetflow reads."""
import functools
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ._formulas import import_sympy
from ._wording import UserError


def is_sympy(value: object) -> bool:
    """Whether it is an expression, or a function without its arguments."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, (sympy.Basic, sympy.FunctionClass))


def _is_undefined(expression: Any) -> bool:
    return isinstance(expression, import_sympy().core.function.AppliedUndef)


def name_of(variable: Any) -> str:
    """`u` for a symbol u, a function u, or u(t, x). A symbol that was named in LaTeX loses its markup."""
    return re.sub(r"[\\{}]", "", getattr(variable, "name", variable))


def quoted(name: str) -> str:
    return name if name.isidentifier() else f"`{name}`"


@functools.cache
def _printer_class() -> Any:
    base: Any = import_sympy().printing.StrPrinter

    class Printer(base):  # type: ignore[misc]
        """Writes the dependent variables without their arguments, and arbitrary functions' derivatives with primes."""

        dependent: Iterable[str] = ()

        def _print_Symbol(self, symbol: Any) -> str:
            return quoted(name_of(symbol))

        _print_Dummy = _print_Symbol

        def _print_AppliedUndef(self, call: Any, primes: int = 0) -> str:
            name = name_of(call)
            return quoted(name) if name in self.dependent else name + "'" * primes + self._print_tuple(call.args)

        def _print_tuple(self, items: tuple[Any, ...]) -> str:
            return f"({', '.join(map(self._print, items))})"

        def _print_Derivative(self, derivative: Any) -> str:
            call = derivative.expr
            if _is_undefined(call) and len(call.args) == 1 and name_of(call) not in self.dependent:
                return self._print_AppliedUndef(call, derivative.derivative_count)
            return "Derivative" + self._print_tuple((call, *derivative.variables))

        def _print_Subs(self, substitution: Any) -> str:
            inner, places, values = substitution.args
            if not isinstance(inner, import_sympy().Derivative) or inner.expr.args != tuple(places):
                raise UserError(f"{substitution} has no meaning in a differential equation; evaluate it with doit()")
            return self._print_AppliedUndef(inner.expr.func(*values), inner.derivative_count)

        def _print_Float(self, number: Any) -> str:
            return repr(float(number))

        def _print_Exp1(self, _: Any) -> str:
            return "exp(1)"

        def _print_Equality(self, equality: Any) -> str:
            return f"{self._print(equality.lhs)} = {self._print(equality.rhs)}"

        def _print_Unequality(self, relation: Any) -> str:
            return f"{self._print(relation.lhs)} != {self._print(relation.rhs)}"

        def _print_And(self, conjunction: Any) -> str:
            return f"({' and '.join(map(self._print, conjunction.args))})"

        def _print_Or(self, disjunction: Any) -> str:
            return f"({' or '.join(map(self._print, disjunction.args))})"

    return Printer


def formula_text(expression: Any, dependent: Iterable[str] = ()) -> str:
    printer = _printer_class()()
    printer.dependent = set(dependent)
    return str(printer.doprint(expression))


class TypedEquation(NamedTuple):
    text: str
    independent: list[str]
    dependent: list[str]
    constants: list[str]
    symbols: Mapping[str, Any]  # The user's own objects by their names. A function's name ends in ().


def typed_equation(parts: list[Any], independent: list[str], dependent: list[str]) -> TypedEquation:
    """Infers the roles that are not given.

    The dependent variables are the differentiated functions with the most arguments, and those are the independent
    ones. Every other symbol is a constant, and every other function is arbitrary.
    """
    sympy = import_sympy()
    if any(isinstance(part, sympy.logic.boolalg.BooleanAtom) for part in parts):
        raise UserError("SymPy has already reduced the equation to True or False")
    whole = sympy.Tuple(*parts)
    calls = sorted(whole.atoms(sympy.core.function.AppliedUndef), key=str)
    fields = [call for call in calls if all(argument.is_Symbol for argument in call.args)]
    if not dependent:
        derivatives = whole.atoms(sympy.Derivative)
        candidates = [call for call in fields if any(derivative.expr.has(call) for derivative in derivatives)]
        most = max((len(call.args) for call in candidates), default=0)
        dependent = [name_of(call) for call in candidates if len(call.args) == most]
    unknowns = [call for call in calls if name_of(call) in dependent]
    for call in unknowns:
        if call not in fields or sum(other.func == call.func for other in unknowns) > 1:
            raise UserError(f"{name_of(call)} must have the same symbols as its arguments throughout, but is {call}")
    independent = independent or list(dict.fromkeys(name_of(symbol) for call in unknowns for symbol in call.args))
    symbols = {name_of(symbol): symbol for symbol in whole.free_symbols}
    # With no function among them, the symbols are the coordinates of an algebraic set, or are named like u_xx.
    constants = sorted(set(symbols) - {*independent, *dependent}) if unknowns else []
    arbitrary = {name_of(call) + "()": call.func for call in calls if call not in unknowns}
    text = "; ".join(formula_text(part, dependent) for part in parts)
    return TypedEquation(text, independent, dependent, constants + list(arbitrary), {**symbols, **arbitrary})
