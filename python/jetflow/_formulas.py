"""The formulas of a result, and their SymPy forms. No text is ever evaluated as Python: names are the user's."""
import ast
import json
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: operator.pow, ast.USub: operator.neg, ast.UAdd: operator.pos,
}
FUNCTIONS = {"abs": "Abs", **{name: name for name in """sin cos tan cot sec csc asin acos atan atan2 sinh cosh tanh coth
                              sech csch asinh acosh atanh exp log sqrt erf sign Abs Derivative""".split()}}
LATEX_ESCAPES = str.maketrans({"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim ", " ": r"\ ", "<": r"\lt ",
                               ">": r"\gt ", **{sign: "\\" + sign for sign in "{}$&#%_"}})


def import_sympy() -> Any:
    try:
        import sympy
    except ImportError as error:
        raise ImportError("this needs SymPy: pip install sympy") from error
    return sympy


@dataclass(frozen=True)
class Scope:
    """The names in a result's formulas. `symbols` are the user's own, from a SymPy equation."""

    independent: tuple[str, ...] = ()
    dependent: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()
    symbols: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def variables(self) -> tuple[str, ...]:
        return self.independent + self.dependent

    def symbol(self, name: str) -> Any:
        return self.symbols[name] if name in self.symbols else import_sympy().Symbol(name)

    def parse(self, text: str) -> Any:
        names: list[str] = []

        def placeholder(match: re.Match[str]) -> str:
            if match["number"]:
                return match[0]
            names.append(json.loads(match["spelt"]) if match["spelt"] else match["quoted"] or match[0])
            return f"_{len(names) - 1}"

        source = re.sub(self._token_pattern(), placeholder, text).replace("^", "**")
        return self._build(ast.parse(source.strip(), mode="eval").body, names)

    def _token_pattern(self) -> str:
        """A variable's name may hold any characters, so the known ones are tried first, the longest first."""
        def one_of(names: tuple[str, ...]) -> str:
            return "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"

        derivative = rf"(?:{one_of(self.dependent)})_(?:{one_of(self.independent)})+"
        return (r'Symbol\((?P<spelt>"(?:[^"\\]|\\.)*")\)|`(?P<quoted>[^`]+)`|'
                rf"(?:{derivative}|{one_of(self.variables)})(?!\w)|"
                r"(?P<number>[\d.]+(?:e[-+]?\d+)?)|\w+'*")

    def _build(self, node: ast.expr, names: list[str]) -> Any:
        sympy = import_sympy()
        match node:
            case ast.Constant(int() | float() as value):
                return sympy.S(value)
            case ast.Name(placeholder):
                name = names[int(placeholder[1:])]
                is_number = name in ("pi", "E", "I") and name not in self.variables + self.constants
                return getattr(sympy, name) if is_number else self.symbol(name)
            case ast.UnaryOp(sign, operand):
                return OPERATORS[type(sign)](self._build(operand, names))
            case ast.BinOp(left, sign, right):
                return OPERATORS[type(sign)](self._build(left, names), self._build(right, names))
            case ast.Tuple(items):
                return tuple(self._build(item, names) for item in items)
            case ast.Call(ast.Name(placeholder), arguments):
                return self._call(names[int(placeholder[1:])], [self._build(item, names) for item in arguments])
        raise ValueError(f"a result has a formula that cannot be read: {ast.unparse(node)}")

    def _call(self, name: str, arguments: list[Any]) -> Any:
        sympy = import_sympy()
        if name in FUNCTIONS:
            return getattr(sympy, FUNCTIONS[name])(*arguments)
        plain = name.rstrip("'")
        function = self.symbols.get(plain + "()") or sympy.Function(plain)
        if plain == name:
            return function(*arguments)
        place = sympy.Dummy()
        return function(place).diff(place, len(name) - len(plain)).subs(place, *arguments)


def latex(expression: Any) -> str:
    """SymPy would take a name for markup, so any but a plain word is escaped."""
    odd = {symbol: rf"\mathrm{{{symbol.name.translate(LATEX_ESCAPES)}}}" for symbol in expression.free_symbols
           if not re.fullmatch(r"\w+", symbol.name)}
    return str(import_sympy().latex(expression, symbol_names=odd))


def display_math(markup: Callable[[], str]) -> str | None:
    """A formula for a notebook, which falls back on text where there is no SymPy."""
    try:
        return rf"$\displaystyle {markup()}$"
    except ImportError:
        return None


class Formula(str):
    """A formula as the result JSON has it, such as "x/sqrt(t)". It is a string, which SymPy's functions also take."""

    _scope: Scope

    def __new__(cls, text: str, scope: Scope = Scope()) -> "Formula":
        formula = super().__new__(cls, text)
        formula._scope = scope
        return formula

    @property
    def sympy(self) -> Any:
        """The SymPy expression. Each variable, and each derivative such as u_x, is a symbol of that name."""
        return self._scope.parse(self)

    def _sympy_(self) -> Any:
        return self.sympy

    def _repr_latex_(self) -> str | None:
        return display_math(lambda: latex(self.sympy))
