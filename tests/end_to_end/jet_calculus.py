"""Total derivatives in SymPy, on symbols such as u_xx. The independent variables have one letter each."""
import re

import sympy as sp


def formula(text):
    return sp.sympify(text, {name: sp.Symbol(name) for name in re.findall(r"\b[A-Za-z]\w*\b(?![('])", text)
                             if name != "pi"})


class Jets:
    def __init__(self, independent, dependent):
        self.independent, self.dependent = list(independent), list(dependent)

    def symbol(self, name, by):
        return sp.Symbol(f"{name}_{''.join(sorted(by, key=self.independent.index))}" if by else name)

    def derivatives(self, expression):
        """The symbol, the dependent variable and the subscript of each derivative in it, of order 0 too."""
        for symbol in sorted(expression.free_symbols, key=str):
            name, _, by = (symbol.name, "", "") if symbol.name in self.dependent else symbol.name.rpartition("_")
            if name in self.dependent:
                yield symbol, name, by

    def total(self, expression, by):
        for x in by:
            expression = expression.diff(sp.Symbol(x)) + sum(
                expression.diff(symbol) * self.symbol(name, lower + x)
                for symbol, name, lower in self.derivatives(expression))
        return expression

    def on_equation(self, expression, solved):
        """With the derivatives that `solved` gives, and all of theirs, eliminated."""
        for symbol, name, by in self.derivatives(expression):
            for leader, value in solved.items():
                [(_, own, rest)] = self.derivatives(leader)
                if own == name and all(by.count(x) >= rest.count(x) for x in rest):
                    further = "".join(x * (by.count(x) - rest.count(x)) for x in self.independent)
                    return self.on_equation(expression.xreplace({symbol: self.total(value, further)}), solved)
        return expression

    def linearized(self, equation, characteristic):
        return sum(equation.diff(symbol) * self.total(characteristic[name], by)
                   for symbol, name, by in self.derivatives(equation))
