"""The dimension of an equation's algebra, `--all` and symbolic constants, against textbooks and SymPy."""
import itertools
import json
import re
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

from program import refusal, result, run

HERE = Path(__file__).parent
# The generators are model-written, and were checked by prolongation in SymPy. A linear PDE lists only those beside
# its superpositions, and most infinite algebras list none.
TEXTBOOK = {case["name"]: case for case in json.loads((HERE / "textbook.json").read_text(encoding="utf-8"))}
LITERATURE = [line.split(" | ") for line in (HERE / "literature.txt").read_text(encoding="utf-8").splitlines()
              if not line.startswith("#")]


def formula(text):
    return sp.sympify(text, {name: sp.Symbol(name) for name in re.findall(r"\b[A-Za-z]\w*\b(?!\()", text)})


def components(generator):
    field = {}
    for term in generator["terms"]:
        field[term["direction"]] = field.get(term["direction"], 0) + term["coefficient"] * formula(term["function"])
    return field


def rank(fields, names):
    """Of fields as functions, from their values at random points."""
    points = np.random.default_rng(1).uniform(0.5, 2, (len(names), 40))
    rows = np.array([np.concatenate([
        sp.lambdify(sp.symbols(names), field.get(name, 0))(*points) + np.zeros(40) for name in names])
        for field in fields])
    return np.linalg.matrix_rank(rows / np.linalg.norm(rows, axis=1, keepdims=True), 1e-9) if fields else 0


def whole(name):
    case = TEXTBOOK[name]
    return result("equation", case["equation"], "--independent", case["independent"], "--dependent", case["dependent"],
                  "--all", "--points", 400)


def texts(items):
    return [item["text"] for item in items]


def defect(equation, leader, field, independent):
    """pr X(Δ) on Δ = 0, for a scalar equation in u that is linear in the derivative `leader`."""
    def name(by):
        return sp.Symbol("u_" + "".join(sorted(by, key=independent.index)) if by else "u")

    def total(expression, x):
        return expression.diff(sp.Symbol(x)) + sum(
            expression.diff(s) * name(s.name[2:] + x) for s in expression.free_symbols if s.name.split("_")[0] == "u")

    def prolonged(by):
        if not by:
            return sp.S(field.get("u", 0))
        return total(prolonged(by[:-1]), by[-1]) - sum(
            name(by[:-1] + x) * total(sp.S(field.get(x, 0)), by[-1]) for x in independent)

    action = sum(equation.diff(s) * (prolonged(s.name[2:]) if s.name[0] == "u" else field.get(s.name, 0))
                 for s in equation.free_symbols)
    return action.subs(sp.Symbol(leader), sp.solve(equation, sp.Symbol(leader))[0]).doit()


def is_symmetry(generator, answer, leader):
    equation = sum(t["coefficient"] * formula(t["function"]) for t in answer["relations"][0]["terms"])
    left = defect(equation, leader, components(generator), answer["independent"])
    random = np.random.default_rng(2)
    for call in sorted(left.atoms(sp.core.function.AppliedUndef), key=str):
        left = left.replace(call.func, lambda z, k=ord(call.name): sp.exp(z / 3) + sp.sin(z + k))
    values = {symbol: random.uniform(0.5, 1.5) for symbol in sorted(left.doit().free_symbols, key=str)}
    return abs(complex(left.doit().subs(values))) < 1e-8


@pytest.mark.parametrize("name", TEXTBOOK)
def test_all_finds_the_textbook_algebra(name):
    case, answer = TEXTBOOK[name], whole(name)
    assert answer["algebra"]["dimension"] == case["dimension"]
    assert answer["algebra"]["complete"] and answer["verdict"] != "ambiguous"
    assert case["dimension"] in ("infinite", len(answer["generators"]))
    if case["generators"]:
        names = answer["independent"] + answer["dependent"]
        found = [components(generator) for generator in answer["generators"]]
        true = [{name: formula(text) for name, text in field.items()} for field in case["generators"]]
        assert rank(found + true, names) == rank(found, names) == len(found)


@pytest.mark.parametrize("source, dimension, equation", LITERATURE, ids=[entry[0] for entry in LITERATURE])
def test_the_dimension_agrees_with_the_literature(source, dimension, equation):
    constants = ",".join(sorted(set(re.findall(r"(?<![a-z])[a-dnpqr](?![a-z])", equation))))
    answer = result("equation", equation, *(["--constants", constants] if constants else []), "--points", 200)
    assert str(answer["algebra"]["dimension"]) == dimension


@pytest.mark.sanitize
def test_a_result_says_how_much_of_the_algebra_it_shows():
    answer = result("equation", "u_t + u*u_x = u_xx", "--points", 200)
    assert (answer["algebra"]["dimension"], answer["algebra"]["shown"], answer["algebra"]["complete"]) == (5, 4, False)
    assert "dimension 8; 2 of its generators are shown. --all" in run("equation", "y'' + y = 0").stdout


@pytest.mark.parametrize("name, count, leader", [
    ("kp", 3, "u_yy"), ("liouville", 2, "u_tx"), ("hunter-saxton", 1, "u_tx")])
def test_families_hold_for_any_function(name, count, leader):
    answer = whole(name)
    assert len(answer["algebra"]["families"]) == count and answer["algebra"]["complete"]
    assert all(is_symmetry(family, answer, leader) for family in answer["algebra"]["families"])


@pytest.mark.parametrize("name, text, condition", [
    ("laplace-2d", "f(x, y) ∂x + g(x, y) ∂y", "where f_y + g_x = 0, g_y − f_x = 0"),
    ("potential-burgers", "exp(−u) f(t, x) ∂u", "where f_xx − f_t = 0"),
    ("heat", "f(t, x) ∂u", "for any solution f of the homogeneous equation")])
def test_a_family_may_obey_equations(name, text, condition):
    family = whole(name)["algebra"]["families"][0]
    assert (family["text"], family["condition"]) == (text, condition)


def test_maxwell_has_the_conformal_algebra_with_duality_and_scaling():
    assert sum(g["kind"] != "superposition" for g in whole("maxwell")["generators"]) == 15 + 2


@pytest.mark.parametrize("equation", ["u_tt + u = t^2", "u_tt + u = sin(t)", "3t*u_tt + 2u_t", "u_tt + u_t + 2u"])
def test_a_linear_equation_of_order_two_has_eight_generators(equation):
    answer = result("equation", equation, "--all")
    assert rank([components(generator) for generator in answer["generators"]], ["t", "u"]) == 8
    assert all(is_symmetry(generator, answer, "u_tt") for generator in answer["generators"])


def test_generators_with_no_closed_form_are_counted():
    algebra = result("equation", "y'' = x*y", "--all")["algebra"]
    assert (algebra["dimension"], algebra["shown"], algebra["complete"]) == (8, 1, False)


def test_the_check_of_a_symmetry_can_fail():
    answer = result("equation", "u_tx = exp(u)")
    assert not is_symmetry({"terms": [{"direction": "t", "function": "f(t)", "coefficient": 1}]}, answer, "u_tx")


def test_the_families_of_navier_stokes():
    algebra = whole("navier-stokes-2d")["algebra"]
    shapes = {re.sub(r"\b[fgh]('*)\(", r"f\1(", text) for text in texts(algebra["families"])}
    assert algebra["complete"]
    assert shapes == {"f(t) ∂p", "f(t) ∂x + f'(t) ∂u − x f''(t) ∂p", "f(t) ∂y + f'(t) ∂v − y f''(t) ∂p"}


@pytest.mark.sanitize
def test_the_porous_medium_equation_in_its_exponent():
    answer = result("equation", "u_t = (u^m*u_x)_x", "--constants", "m", "--points", 200)
    assert len(answer["generators"]) == answer["algebra"]["dimension"] == 4
    assert "m x ∂x + 2u ∂u" in texts(answer["generators"])
    assert all(is_symmetry(generator, answer, "u_t") for generator in answer["generators"])
    assert {s["value"]: s["dimension"] for s in answer["algebra"]["special_values"]} == {"-4/3": 5, "0": "infinite"}


@pytest.mark.parametrize("equation, constants, leader, count", [
    ("u_t + u*u_x = nu*u_xx", "nu", "u_t", 5),
    ("u_t = D*u_xx", "D", "u_t", 6),
    ("u_t + s^2/2*x^2*u_xx + r*x*u_x = r*u", "r,s", "u_t", 6),
    ("u_t = u_xx + k*(x*u)_x", "k", "u_t", 6),
    ("u_tt + w^2*u = 0", "w", "u_tt", 8),
    ("u_xx + 2*u_x/x + u^n = 0", "n", "u_xx", 1),
])
def test_generators_hold_for_all_values_of_the_constants(equation, constants, leader, count):
    answer = result("equation", equation, "--constants", constants, "--all")
    infinite = answer["algebra"]["dimension"] == "infinite"
    own = [g for g in answer["generators"] if not infinite or g["kind"] != "superposition"]
    assert len(own) == count and answer["algebra"]["complete"]
    assert all(is_symmetry(generator, answer, leader) for generator in answer["generators"])


def test_a_monatomic_gas_is_special():
    gas = TEXTBOOK["gas-1d"]["equation"].replace("1.4", "gamma")
    algebra = result("equation", gas, "--constants", "gamma")["algebra"]
    assert algebra["dimension"] == 6
    assert {"constant": "gamma", "value": "3", "dimension": 7} in algebra["special_values"]


def test_an_arbitrary_function_leaves_what_every_choice_shares():
    answer = result("equation", "u_t = (K(u)*u_x)_x", "--constants", "K", "--all")
    assert texts(answer["generators"]) == ["∂t", "∂x", "2t ∂t + x ∂x"] and answer["algebra"]["dimension"] == 3


@pytest.mark.sanitize
def test_integrability_conditions_are_added():
    # The mixed derivatives of u give v_y = 0.
    hidden, stated = (result("equation", "u_x = v; u_y = 0" + more, "--dependent", "u,v", "--points", 200)
                      for more in ("", "; v_y = 0"))
    assert hidden["facts"]["integrability conditions"] in ("v_y = 0", "−v_y = 0")
    assert texts(hidden["generators"]) == texts(stated["generators"])
    assert "no solution" in refusal("equation", "u_x = y; u_y = 0")


def test_past_the_budget_the_answer_says_so():
    answer = result("equation", TEXTBOOK["kp"]["equation"], "--all", "--budget", 0)
    assert answer["algebra"]["dimension"] is None and "--budget" in answer["algebra"]["text"]
    assert answer["verdict"] == "clear" and not answer["algebra"]["complete"]


@pytest.mark.parametrize("seed", range(4))
def test_a_change_of_variables_keeps_the_dimension(seed):
    a, b, c = np.random.default_rng(seed).integers(1, 9, 3)
    w = f"({a}*y + {b}*x^2 + y^3/{c})"
    for equation, dimension in (f"{w}''", 8), (f"{w}'' = {w}^(-3)", 3), (f"{w}'' = 6{w}^2 + x", 0), (f"{w}'''", 7):
        assert result("equation", equation, "--points", 100)["algebra"]["dimension"] == dimension


@pytest.mark.parametrize("equation, extension", itertools.product(
    ["u_t = (K(u)*u_x)_x + nu*u_xx", "u_t = u_xx + nu*(x*u)_x"], ["tex", "py", "html"]))
def test_every_format_holds_the_constants_and_the_dimension(equation, extension, tmp_path):
    path = tmp_path / f"result.{extension}"
    run("equation", equation, "--constants", "nu,K", "--all", "--report" if extension == "html" else "--output", path)
    text = path.read_text(encoding="utf-8")
    if extension == "py":
        names = {}
        exec(text, names)
        assert names["dimension"] in (3, sp.oo) and sp.Symbol("nu") in names["relations"][0].free_symbols
    else:
        assert "The whole algebra" in text and (r"\nu" if extension == "tex" else "nu") in text


def test_a_fitted_law_has_its_whole_algebra(tmp_path):
    t, x = (axis.ravel() for axis in np.meshgrid(np.linspace(0, 1, 41), np.linspace(-3, 3, 81), indexing="ij"))
    # Burgers' equation with a viscosity of 1/2, by the Hopf–Cole transformation.
    modes = [(a * np.exp(-k * k * t / 2), k, k * x + k * k) for a, k in ((0.5, 1), (0.3, 2), (0.15, 3))]
    u = sum(a * k * np.sin(phase) for a, k, phase in modes) / (1.5 + sum(a * np.cos(phase) for a, _, phase in modes))
    np.savetxt(tmp_path / "burgers.csv", np.column_stack([t, x, u]), delimiter=",", header="t,x,u", comments="")
    arguments = ("discover", tmp_path / "burgers.csv", "--independent", "t,x", "--of", "equation")
    plain, everything = result(*arguments), result(*arguments, "--all")
    assert (plain["algebra"]["dimension"], plain["algebra"]["shown"], plain["algebra"]["complete"]) == (5, 4, False)
    assert everything["algebra"]["complete"] and "t² ∂t + tx ∂x − tu ∂u + x ∂u" in texts(everything["generators"])


def test_a_fitted_oscillator_has_its_sines(tmp_path):
    t = np.linspace(0, 6, 200)
    rows = [np.column_stack([np.full_like(t, k), t, a * np.sin(2 * t) + b * np.cos(2 * t)])
            for k, (a, b) in enumerate(np.random.default_rng(1).normal(size=(8, 2)))]
    np.savetxt(tmp_path / "runs.csv", np.vstack(rows), delimiter=",", header="run,t,u", comments="")
    answer = result("discover", tmp_path / "runs.csv", "--independent", "t", "--by", "run", "--of", "equation", "--all")
    assert answer["algebra"]["dimension"] == len(answer["generators"]) == 8
    assert "sin(2t) ∂u" in texts(answer["generators"])
