"""Results convert to SymPy, move arrays, show themselves in notebooks, and survive pickling."""
import copy
import pickle
import re
from pathlib import Path

import jetflow
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from program import HEAT, PERCOLATION
from samples import heat_columns, heat_field, heat_grid, heat_kernel, output_of_script

t, x, u = sp.symbols("t x u")


@pytest.fixture(scope="module")
def heat():
    return jetflow.equation("u_t = u_xx", independent=["t", "x"], ansatz_degree=3)


@pytest.fixture(scope="module")
def boost(heat):
    return next(generator for generator in heat.generators if generator.sympy == {x: 2 * t, u: -x * u})


def applied(generator, function):
    return sum(component * function.diff(direction) for direction, component in generator.sympy.items())


def test_generators_and_invariants_convert_to_sympy():
    found = jetflow.discover(HEAT, independent=["t", "x"])
    assert found.generators[0].sympy == {t: 2 * t, x: x, u: -u}
    assert [invariant.sympy for invariant in found.invariants] == [x / sp.sqrt(t), u * sp.sqrt(t)]
    assert found.invariants == tuple(found.to_dict()["invariants"])
    assert sp.sympify(found.invariants[0]) == x / sp.sqrt(t)
    assert [term.coefficient for term in found.generators[0].terms] == [
        term["coefficient"] for term in found.to_dict()["generators"][0]["terms"]]


@pytest.mark.parametrize("text", ["u_t + u*u_x + u_xxx", "u_t = u_xx + u_x^2", "y'' + 4*y = 0"])
def test_generators_annihilate_their_invariants(text):
    pairs = [(generator, invariant.sympy) for generator in jetflow.equation(text, all=True).generators
             for invariant in generator.invariants]
    assert pairs and all(sp.simplify(applied(*pair)) == 0 for pair in pairs)


@pytest.mark.parametrize("names", [("S", "N", "E"), ("time (s)", "x-1", "lambda"), ("I", "gamma", "exit()"),
                                   ("τ", "ξ", "θ")])
def test_any_name_is_a_symbol(names):
    found = jetflow.discover(dict(zip(names, heat_columns().values())), independent=names[:2], dependent=names[2])
    a, b, c = map(sp.Symbol, names)
    generator, = found.generators
    assert generator.sympy == {a: 2 * a, b: b, c: -c}
    assert all(sp.simplify(applied(generator, invariant.sympy)) == 0 for invariant in found.invariants)
    assert generator(1, 2, 3) == (2, 2, -3)
    data = dict(zip(names, heat_columns().values()))
    for field in [generator, generator.sympy]:
        assert jetflow.verify(data, field, independent=names[:2], dependent=names[2]).verdict == "clear"


def test_a_collapse_has_its_form():
    form = jetflow.collapse(PERCOLATION, independent=["L", "p"], errors={"P": "dP"}).collapse
    critical = next(constant for constant in form.constants if constant.name == "critical p")
    assert abs(critical.value - 0.592746) < 3 * critical.error
    assert form.abscissa.sympy.subs({"p": critical.value}) == 0


def test_a_sympy_equation_brings_its_variables():
    time, place, nu = sp.Symbol("tau", positive=True), sp.Symbol("q", real=True), sp.Symbol("nu")
    w = sp.Function("w")(time, place)
    burgers = sp.Eq(w.diff(time) + w * w.diff(place), nu * w.diff(place, 2))
    for keywords in [{}, {"constants": {nu: 0.1}}, {"independent": [time, place], "dependent": [w]}]:
        found = jetflow.equation(burgers, ansatz_degree=2, **keywords)
        assert (found.independent, found.dependent, found.dimension) == (("tau", "q"), ("w",), 5)
        assert {place: time, sp.Symbol("w"): 1} in [generator.sympy for generator in found.generators]


U, V, K, A = sp.Function("u")(t, x), sp.Function("v")(t, x), sp.Function("K"), sp.Function("a")


@pytest.mark.parametrize("equation, text, constants", [
    (U.diff(t) - sp.Derivative(K(U) * U.diff(x), x), "u_t = (K(u)*u_x)_x", "K(u)"),
    (U.diff(t) - (K(U) * U.diff(x)).diff(x), "u_t = (K(u)*u_x)_x", "K(u)"),
    (U.diff(t) - (K(U + 1) * U.diff(x)).diff(x), "u_t = (K(u+1)*u_x)_x", "K()"),
    (U.diff(t) - (A(x) * U.diff(x)).diff(x), "u_t = (a(x)*u_x)_x", "a(x)"),
    (U.diff(t) - (U**sp.Rational(-4, 3) * U.diff(x)).diff(x), "u_t = (u^(-4/3)*u_x)_x", None),
    (U.diff(t, x) - sp.E * sp.sin(U), "u_tx = exp(1)*sin(u)", None),
    (sp.I * U.diff(t) + U.diff(x, 2) + abs(U)**2 * U, "I*u_t + u_xx + abs(u)^2*u", None),
    ([U.diff(t) + V.diff(x), sp.Eq(V.diff(t), -U * U.diff(x))], ["u_t + v_x", "v_t = -u*u_x"], None),
    (sp.Matrix([U.diff(t) + V.diff(x), V.diff(t) + U * U.diff(x)]), "u_t + v_x; v_t + u*u_x", None),
    (sp.Eq(t**2 + x**2, 1), "t^2 + x^2 = 1", None),
])
def test_a_sympy_equation_has_the_algebra_of_its_text(equation, text, constants):
    found, expected = jetflow.equation(equation), jetflow.equation(text, constants=constants)
    assert expected.generators and found.dimension == expected.dimension
    assert [str(generator) for generator in found.generators] == [str(generator) for generator in expected.generators]


def test_relations_and_constants_convert_to_sympy():
    m, u_t, u_x, u_xx = sp.symbols("m u_t u_x u_xx")
    relation, = jetflow.equation("u_t = (K(u)*u_x)_x", constants="K(u)").relations
    assert relation.sympy == u_t - K(u).diff(u) * u_x**2 - K(u) * u_xx
    last = jetflow.equation("u_t = (u^m*u_x)_x", constants=[m]).generators[-1]
    assert last.sympy == {x: m * x, u: 2 * u}
    with pytest.raises(jetflow.UserError, match="symbolic constant"):
        last.flow(1, 1, 1)


def test_a_generator_gives_its_components(boost):
    columns = heat_columns()
    expected = (0 * columns["t"], 2 * columns["t"], -columns["x"] * columns["u"])
    assert np.allclose(boost(*columns.values()), expected)
    assert np.allclose(list(boost(**columns).values()), expected)


def test_a_flow_follows_its_closed_form_and_leaves_the_input_alone(boost):
    grid = heat_grid()
    times, places, values = boost.flow(grid["t"][:, None], grid["x"], grid["u"], amount=0.3)
    assert values.shape == times.shape == (30, 40)
    assert np.allclose(places, grid["x"] + 0.6 * grid["t"][:, None], rtol=0, atol=1e-12)
    assert np.allclose(values, grid["u"] * np.exp(-0.3 * grid["x"] - 0.09 * times), rtol=1e-11, atol=0)
    assert np.array_equal(grid["u"], heat_grid()["u"])


def test_a_flow_takes_named_data(boost):
    frame = pd.DataFrame(heat_columns())
    for data in [heat_columns(), frame, frame.set_index("t"), heat_field(), heat_field(9, 9).T.to_dataset()]:
        moved = boost.flow(data, amount=-0.4)
        assert np.allclose(moved["u"], heat_kernel(moved["t"], moved["x"]))
    assert boost.flow(heat_field().T)["u"].shape == (40, 30)


def test_points_that_do_not_arrive_are_nan():
    projective = jetflow.equation("u_t + u*u_x = u_xx", ansatz_degree=2).generators[-1]
    with pytest.warns(jetflow.AnalysisWarning, match="1 of 2 points"):
        times, _, _ = projective.flow([0.5, 2, np.nan], 1, 1)
    np.testing.assert_allclose(times, [1, np.nan, np.nan])


def test_arrays_that_do_not_fit_are_refused(boost):
    for arrays, message in [((1, 2), "an array for each of t, x, u"), (({"t": 1, "x": 1},), "there is no u"),
                            ((heat_grid(9, 9),), r"t\[:, None\]"), (([1, 2], [1, 2, 3], 1), "do not fit"),
                            ((1, 1, 1j), "real numbers")]:
        with pytest.raises(jetflow.UserError, match=message):
            boost.flow(*arrays)


def test_a_result_is_pickled_with_its_text_and_pictures():
    found = jetflow.discover(heat_field())
    Path("found.pickle").write_bytes(pickle.dumps(found))
    assert pickle.loads(Path("found.pickle").read_bytes()) == found == copy.deepcopy(found)
    printed = output_of_script("""
import pickle
found = pickle.load(open("found.pickle", "rb"))
print(found, found.generators[0].sympy, found.invariants[0].sympy, "<svg" in found._repr_html_(), sep="\\n")""")
    assert printed == f"{found}\n{{t: 2*t, x: x, u: -u}}\nx/sqrt(t)\nTrue\n"


def test_a_result_does_not_depend_on_the_arrays_afterwards():
    data = heat_grid()
    found, expected = (jetflow.discover(data, independent="t,x") for _ in range(2))
    page = expected._repr_html_()
    data["u"][:] = 0
    assert found._repr_html_() == page


def test_a_result_is_saved(heat):
    heat.save("heat.json")
    heat.save(Path("heat.html"))
    assert Path("heat.json").read_text(encoding="utf-8") == heat.to_json()
    assert Path("heat.html").read_text(encoding="utf-8").startswith("<!DOCTYPE html>")
    with pytest.raises(FileNotFoundError, match="absent/heat.json"):
        heat.save("absent/heat.json")
    assert len(list(Path().iterdir())) == 2


def test_a_notebook_gets_formulas_and_pictures_with_styles_that_stay_inside(heat, boost):
    style, body = heat._repr_html_().split("</style>")
    assert "<svg" in body and "all=True seeks" in body
    selectors = [part for rule in re.findall(r"^(.+?) \{", style, re.M) for part in rule.split(", ")]
    assert selectors and all(selector.startswith(".jetflow") for selector in selectors)
    assert r"2 t\,\partial_{x} -u x\,\partial_{u}" in boost._repr_latex_()


def test_names_stay_text_in_a_notebook():
    name = r"<img src>$\href"
    found = jetflow.discover(dict(zip(["t", "x", name], heat_columns().values())), independent="t,x", dependent=[name])
    assert "<img" not in found._repr_html_()
    assert not re.search(r"<|\\href|[^\\]\$.", found.generators[0]._repr_latex_())
