"""Conservation laws, reductions and higher symmetries, checked in SymPy."""
import pickle

import jetflow
import numpy as np
import sympy as sp

t, x, u = sp.symbols("t x u")
U = sp.Function("u")(t, x)
KDV = U.diff(t) + U * U.diff(x) + U.diff(x, 3)


def with_derivatives(expression, name, function):
    """Puts the function and its derivatives in the place of symbols such as u and u_xx."""
    def meaning(symbol):
        stem, _, by = symbol.name.partition("_")
        return sp.diff(function, *map(sp.Symbol, by)) if by and stem == name else function if stem == name else symbol

    return expression.xreplace({symbol: meaning(symbol) for symbol in expression.free_symbols})


def on_kdv(expression):
    return expression.subs(U.diff(t), U.diff(t) - KDV).doit().expand()


def test_the_laws_of_a_sympy_equation_hold():
    found = jetflow.conserve(equation=KDV)
    assert len(found.laws) >= 3 and found.laws[0].density.sympy == u
    for density, fluxes in (law.sympy for law in found.laws):
        assert on_kdv(with_derivatives(density, "u", U).diff(t) + with_derivatives(fluxes[x], "u", U).diff(x)) == 0
    assert pickle.loads(pickle.dumps(found)) == found
    assert 'class="math' in found._repr_html_() and r"\rho = u" in found.laws[0]._repr_latex_()


def test_a_sympy_equation_is_checked_on_data():
    times = np.linspace(0, 10, 400)
    y = sp.Function("y")(t)
    found = jetflow.conserve({"time": times, "height": np.sin(times)}, equation=y.diff(t, 2) + y,
                             independent={"t": "time"}, dependent={y: "height"})
    assert found.verdict == "clear" and found.laws and all(law.drift < 1e-6 for law in found.laws)


def test_higher_symmetries_solve_the_linearised_equation():
    characteristics = jetflow.equation(KDV, ansatz_order=5).characteristics
    assert any(entry["u"].sympy.has(sp.Symbol("u_xxxxx")) for entry in characteristics)
    for entry in characteristics:
        q = on_kdv(with_derivatives(entry["u"].sympy, "u", U))
        assert on_kdv(q.diff(t) + (U * q).diff(x) + q.diff(x, 3)) == 0


def test_the_heat_kernel_obeys_its_reduced_equation():
    heat = U.diff(t) - U.diff(x, 2)
    found = jetflow.reduce(heat, {t: 2 * t, x: x, U: -U}, variables={"z": x / sp.sqrt(t), "f": u * sp.sqrt(t)})
    z = sp.Symbol("z")
    left, = found.reduced
    assert found.variables["z"].sympy == x / sp.sqrt(t)
    assert found.solution["u"].sympy == sp.Symbol("f") / sp.sqrt(t)
    assert sp.simplify(with_derivatives(left.sympy, "f", sp.exp(-z**2 / 4))) == 0
    assert sp.simplify(with_derivatives(left.sympy, "f", sp.exp(-z**2))) != 0


def test_a_reduction_takes_a_result_and_its_generator():
    algebra = jetflow.equation(KDV)
    scaling = algebra.generators[3]
    expected = jetflow.reduce("u_t + u*u_x + u_xxx", "3*t*d_t + x*d_x - 2*u*d_u")
    for found in [jetflow.reduce(KDV, scaling), jetflow.reduce(result=algebra, generator=scaling),
                  jetflow.reduce(result=algebra, generator="X4")]:
        assert (found.variables, found.reduced) == (expected.variables, expected.reduced)
