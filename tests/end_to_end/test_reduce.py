"""`jetflow reduce`, against textbooks and against the chain rule in SymPy."""
import re
import runpy
import shlex
import shutil

import numpy as np
import pytest
import sympy as sp
from scipy.io import loadmat
from scipy.optimize import least_squares

from jet_calculus import Jets, formula
from program import HEAT, PUBLIC_DATA, SOURCE, call, refusal, result, run, write_json

HEAT_SCALING = ("reduce", "u_t = u_xx", "--generator", "2*t*d_t + x*d_x - u*d_u")
NAVIER_STOKES = "u_x + v_y; u_t + u*u_x + v*u_y + p_x - u_xx - u_yy; v_t + u*v_x + v*v_y + p_y - v_xx - v_yy"


def implies(given, wanted, unknowns, tolerance):
    """Whether the `wanted` formulas vanish at random points where the `given` ones do, and only there."""
    symbols = sorted(set().union(*(one.free_symbols for one in [*given, *wanted])), key=str)
    is_unknown = np.array([symbol in unknowns for symbol in symbols])
    first, second = (sp.lambdify([symbols], part) for part in (given, wanted))
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(40):
        start = rng.uniform(0.3, 2, len(symbols))

        def point(values):
            moved = start.copy()
            moved[is_unknown] = values
            return moved

        with np.errstate(all="ignore"):
            if not np.isfinite([*first(start), *second(start)]).all():
                continue
            fit = least_squares(lambda values: first(point(values)), start[is_unknown],
                                xtol=1e-15, ftol=None, gtol=None)
            if np.abs(fit.fun).max() < 1e-11 and np.abs(fit.x).max() < 1e3:
                verdicts.append(np.abs(second(point(fit.x))).max() < tolerance * np.abs(second(start)).max())
        if len(verdicts) == 3:
            return all(verdicts)
    return False


def is_reduction(answer, equations, tolerance=1e-7):
    """Solutions of a PDE's reduction solve the PDE, and solutions of an ODE solve its reduction."""
    old, new = Jets(answer["independent"], answer["dependent"]), Jets(
        answer["reduced_independent"], answer["reduced_dependent"])
    variables = {sp.Symbol(name): formula(text) for name, text in answer["variables"].items()}
    coordinates = {z: variables[sp.Symbol(z)] for z in new.independent}
    reduced = [formula(text) for text in answer["reduced"]]
    assert list(answer["variables"]) == new.independent + new.dependent and reduced

    def along_solution(name, by):
        [x], [z] = old.independent, coordinates.values()
        return old.total(along_solution(name, by[1:]), x) / old.total(z, x) if by else variables[sp.Symbol(name)]

    def by_chain_rule(name, by):
        if not by:
            return formula(answer["solution"][name])
        lower, x = by_chain_rule(name, by[1:]), sp.Symbol(by[0])
        return lower.diff(x) + sum(lower.diff(symbol) * new.symbol(own, rest + z) * value.diff(x)
                                   for symbol, own, rest in new.derivatives(lower) for z, value in coordinates.items())

    def rewritten(formulas, jets, value):
        return [one.xreplace({symbol: value(name, by) for symbol, name, by in jets.derivatives(one)})
                for one in formulas]

    at_point = {sp.Symbol(z): value for z, value in coordinates.items()}
    if len(old.independent) == 1:
        given, jets = equations, old
        wanted = [one.xreplace(at_point) for one in rewritten(reduced, new, along_solution)]
    else:
        given, jets = [one.xreplace(at_point) for one in reduced], new
        wanted = rewritten(equations, old, by_chain_rule)
    unknowns = {symbol for one in given for symbol, _, by in jets.derivatives(one) if by or jets is new}
    return implies(given, wanted, unknowns, tolerance)


def stated_equations(answer):
    return [sum(term["coefficient"] * formula(term["function"]) for term in relation["terms"])
            for relation in answer["relations"]]


def are_equal(left, right):
    return sp.simplify(formula(left) - formula(right)) == 0


@pytest.mark.parametrize("equation, generator, variables, reduced", [
    ("u_t - u_xx", "2*t*d_t + x*d_x", ["x/sqrt(t)", "u"], ["f_zz + z*f_z/2"]),
    ("u_t - u_xx", "2*t*d_t + x*d_x - u*d_u", ["x/sqrt(t)", "u*sqrt(t)"], ["f_zz + z*f_z/2 + f/2"]),
    ("u_t + 6*u*u_x + u_xxx", "d_t + 4*d_x", ["x - 4*t", "u"], ["f_zzz + 6*f*f_z - 4*f_z"]),
    ("u_t + 6*u*u_x + u_xxx", "d_t + c*d_x", ["x - c*t", "u"], ["f_zzz + 6*f*f_z - c*f_z"]),
    ("psi_y*psi_xy - psi_x*psi_yy - psi_yyy", "2*x*d_x + y*d_y + psi*d_psi", ["y/sqrt(x)", "psi/sqrt(x)"],
     ["f_zzz + f*f_zz/2"]),
    ("u_x + v_y; u*u_x + v*u_y - u_yy", "2*x*d_x + y*d_y - v*d_v", ["y/sqrt(x)", "u", "v*sqrt(x)"],
     ["g_z - z*f_z/2", "f_zz - g*f_z + z*f*f_z/2"]),
    ("u_xx + u_yy + u", "x*d_y - y*d_x", ["sqrt(x^2 + y^2)", "u"], ["z*f_zz + f_z + z*f"]),
    ("y_xx + sin(y)", "d_x", ["y", "y_x"], ["f*f_z + sin(z)"]),
    ("y_xx + x*y_x + y", "y*d_y", ["x", "y_x/y"], ["f_z + f^2 + z*f + 1"]),
], ids=["error function", "heat kernel", "soliton", "any speed", "Blasius", "Prandtl", "Bessel", "pendulum", "Riccati"])
def test_the_textbook_reductions(equation, generator, variables, reduced):
    answer = result("reduce", equation, "--generator", generator)
    assert all(are_equal(*pair) for pair in zip(answer["variables"].values(), variables, strict=True))
    assert all(sp.cancel(formula(found) / formula(known)).is_Rational
               for found, known in zip(answer["reduced"], reduced, strict=True))
    assert is_reduction(answer, [formula(one) for one in equation.split(";")])


@pytest.mark.sanitize
@pytest.mark.parametrize("equation, generator", [
    ("u_t - u_xx", "4*t^2*d_t + 4*t*x*d_x - (x^2 + 2*t)*u*d_u"),
    ("u_t - u_xx", "4*(t^2 + 1)*d_t + 4*t*x*d_x - (x^2 + 2*t)*u*d_u"),
    ("u_t - u_xx", "2*(t + 3)*d_t + (x - 1)*d_x + a*u*d_u"),
    ("t*u_t - t*u_xx", "d_t + d_x"),
    ("u_t - u_xx - exp(u)", "2*t*d_t + x*d_x - 2*d_u"),
    ("u_t - u^m*u_xx - m*u^(m - 1)*u_x^2", "(m + 2)*t*d_t + x*d_x - u*d_u"),
    ("u_t + x^2*u_xx + x*u_x", "2*t*d_t + x*log(x)*d_x"),
    ("u_tt - u_xx - sin(u)", "x*d_t + t*d_x"),
    ("u_xxxx + 2*u_xxyy + u_yyyy", "(x - 1)*d_y - (y - 2)*d_x"),
    ("u_xx + u_yy", "(x - 2*y)*d_x + (2*x + y)*d_y + u*d_u"),
    ("u_t + v_xx + (u^2 + v^2)*v; v_t - u_xx - (u^2 + v^2)*u", "d_t + d_x + k*(u*d_v - v*d_u)"),
    (NAVIER_STOKES, "x*d_y - y*d_x + u*d_v - v*d_u"),
    (NAVIER_STOKES, "sin(t)*d_x + cos(t)*d_u + x*sin(t)*d_p"),
    ("2*y_xxx + y*y_xx", "x*d_x - y*d_y"),
    ("y_xx + y", "sin(x)*d_y"),
    ("y_xx", "(x + 2*y)*d_x + (3*x + 2*y)*d_y"),
    ("y_x - (x + y)/(x - y)", "x*d_y - y*d_x"),
    ("x_tt + x/(x^2 + y^2)^(3/2); y_tt + y/(x^2 + y^2)^(3/2)", "d_t"),
    ("x_t - x + x*y; y_t - x*y + y", "d_t"),
    ("x_tt + x/(x^2 + y^2)^(3/2); y_tt + y/(x^2 + y^2)^(3/2)", "x*d_y - y*d_x"),
])
def test_other_flows(equation, generator):
    assert is_reduction(result("reduce", equation, "--generator", generator),
                        [formula(one) for one in equation.split(";")])


def test_the_check_itself_notices_a_wrong_reduction():
    answer = result(*HEAT_SCALING)
    assert not is_reduction({**answer, "reduced": ["2*f_zz + z*f_z"]}, [formula("u_t - u_xx")])


@pytest.mark.parametrize("equation", ["u_t + u*u_x = u_xx", "u_t + u*u_x + u_xxx + u/(2*t)", "y'' + y", "y'' = y^(-3)"])
def test_each_saved_generator_and_a_random_sum(equation, tmp_path):
    saved = result("equation", equation, "--all", "--points", 300)
    file, count = write_json(tmp_path / "algebra.json", saved), len(saved["generators"])
    factors = np.random.default_rng(0).integers(1, 4, 2)
    for name in [*(f"X{k + 1}" for k in range(count)), f"{factors[0]}*X1 + {factors[1]}*X2"]:
        assert is_reduction(result("reduce", "--result", file, "--generator", name), stated_equations(saved)), name


def test_an_ode_loses_an_order_and_keeps_its_quadrature():
    answer = result("reduce", "y'' + 2/x*y' + y^5", "--generator", "2*x*d_x - y*d_y")
    assert (answer["order"], answer["reduced_order"]) == (2, 1)
    jets, (z, f) = Jets("x", "y"), map(formula, answer["variables"].values())
    integral, integrand = (formula(answer["quadrature"][key]) for key in ("integral", "integrand"))
    assert sp.simplify(jets.total(integral, "x") - integrand.subs("f", f) * jets.total(z, "x")) == 0
    assert result("reduce", "y' = (x + y)/(x - y)", "--generator", "x*d_x + y*d_y")["reduced_order"] == 0


def test_a_quadrature_with_no_closed_form_stays_an_integral():
    answer = result("reduce", "y'' + y", "--generator", "cos(2*x)*d_x - y*sin(2*x)*d_y")
    assert formula(answer["quadrature"]["integral"]) == formula("Integral(1/cos(2*x), x)")


def test_chosen_variables():
    answer = result("reduce", "psi_y*psi_xy - psi_x*psi_yy = psi_yyy", "--generator", "2*x*d_x + y*d_y + psi*d_psi",
                    "--variables", "s=y/sqrt(2*x),F=psi/sqrt(2*x)")
    assert are_equal(answer["reduced"][0], "F_sss + F*F_ss")
    answer = result("reduce", "y'' + y^3", "--generator", "d_x", "--variables", "r=y,E=y_x^2/2 + y^4/4")
    assert sp.cancel(formula(answer["reduced"][0]) / formula("E_r")).is_number


def test_an_arbitrary_function_takes_its_new_argument():
    answer = result("reduce", "u_t = (K(u)*u_x)_x", "--constants", "K(u)", "--generator", "2*t*d_t + x*d_x")
    assert are_equal(answer["reduced"][0], """2*K(f)*f_zz + 2*Function("K'")(f)*f_z^2 + z*f_z""")


def test_new_names_avoid_the_old():
    answer = result("reduce", "f_t = f_zz + g*f", "--constants", "g", "--generator", "d_t + d_z")
    assert list(answer["variables"]) == ["s", "h"]


def test_no_solution_and_every_solution():
    assert "no such solution" in result("reduce", "u_t + u_x = 1", "--generator", "d_t + d_x")["remarks"][0]
    answer = result("reduce", "u_t + u*u_x", "--generator", "d_t + u*d_x")
    assert answer["reduced"] == [] and are_equal(answer["variables"]["z"], "x - t*u")
    # The rarefaction wave u = x/t lies in a factor.
    assert are_equal(result("reduce", "u_t + u*u_x", "--generator", "t*d_t + x*d_x")["reduced"][0], "(f - z)*f_z")


@pytest.mark.sanitize
def test_a_field_that_is_no_symmetry_is_refused_with_its_residual():
    message = refusal("reduce", "u_t = u_xx", "--generator", "t*d_t + x*d_x")
    assert "no symmetry" in message and "relative residual is 0." in message and "by u_xx" in message
    nearly = ("reduce", "u_t = u_xx", "--generator", "2.000001*t*d_t + x*d_x")
    assert "no symmetry" in refusal(*nearly)
    assert "approximate" in result(*nearly, "--tolerance", 1e-5)["warnings"][0]
    assert "residual" in refusal("reduce", NAVIER_STOKES, "--generator", "x*d_y - y*d_x")


@pytest.mark.sanitize
@pytest.mark.parametrize("arguments, cause", [
    ((), "give an equation"),
    (("u_t = u_xx",), "name the generator"),
    (("u_t = u_xx", "--generator", "u*d_u"), "moves no independent variable"),
    (("u_t = u_xx", "--generator", "0*d_t"), "no generator"),
    (("u_t = u_xx", "--generator", "d_t - d_t"), "is zero"),
    (("u_t = u_xx", "--generator", "d_y"), 'unknown name "d_y"'),
    (("u_t = c*u_xx", "--generator", "d_c"), "points along c"),
    (("x^2 + y^2 = 1", "--generator", "x*d_y - y*d_x"), "differential equation"),
    (("u_t + u_x", "--generator", "exp(sin(x - t) + t^2)*(d_t + d_x) + sin(u*(x - t))*d_u"), "--variables"),
    ((*HEAT_SCALING[1:], "--variables", "z=x"), "needs 2 formulas"),
    ((*HEAT_SCALING[1:], "--variables", "z=x/t,f=u*x"), '"z=x/t" is no invariant'),
    ((*HEAT_SCALING[1:], "--variables", "x=x^2/t,f=u*x"), "two things"),
    ((*HEAT_SCALING[1:], "--variables", "x^2/t,f=u*x"), "no plain name"),
    ((*HEAT_SCALING[1:], "--variables", "z=x^2/t,f=t/x^2"), "independent"),
    (("--result", HEAT, "--generator", "X1"), "heat.csv"),
])
def test_faults(arguments, cause):
    assert cause in refusal("reduce", *arguments)


def test_faults_of_a_saved_result(tmp_path):
    file = write_json(tmp_path / "own.json", result("discover", HEAT, "--independent", "t,x"))
    assert "--of equation" in refusal("reduce", "--result", file, "--generator", "X1")
    assert result("reduce", "u_t = u_xx", "--result", file, "--generator", "X1")["reduced"] == ["2*f_zz + z*f_z + f"]
    assert "X1 = 2t ∂t" in refusal("reduce", "u_t = u_xx", "--result", file)
    assert "bad.json" in refusal("reduce", "--result", write_json(tmp_path / "bad.json", {"order": "2"}))


@pytest.mark.skipif(not (PUBLIC_DATA / "kdv.mat").exists(), reason="JETFLOW_PUBLIC_DATA names no folder with kdv.mat")
@pytest.mark.parametrize("noise", [0, 0.05])
def test_a_measured_law(noise, tmp_path):
    data = loadmat(PUBLIC_DATA / "kdv.mat")
    u = data["uu"] + noise * data["uu"].std() * np.random.default_rng(0).standard_normal(data["uu"].shape)
    np.savez(tmp_path / "run.npz", t=data["tt"].ravel(), x=data["x"].ravel(), u=u)
    run("discover", tmp_path / "run.npz", "--independent", "t,x", "--of", "equation", "--output", tmp_path / "kdv.json")
    for name in ("X4", "X1 + 2*X2", "X1 + X3"):
        answer = result("reduce", "--result", tmp_path / "kdv.json", "--generator", name)
        assert is_reduction(answer, [formula("u_t + u*u_x + 0.0025*u_xxx")], tolerance=1e-7 + noise / 2)


def test_the_manual_shows_the_real_output(tmp_path):
    page = (SOURCE / "docs/reduction.md").read_text(encoding="utf-8")
    examples = re.findall(r"^```sh\n(.*?)^```\n\n```text\n(.*?)^```$", page, re.M | re.S)
    assert len(examples) == 3
    for commands, shown in examples:
        assert shown in "".join(run(*shlex.split(line)[1:], cwd=tmp_path).stdout for line in commands.splitlines())
    [(command, message)] = re.findall(r"^\$ jetflow (.*)\n(.*)$", page, re.M)
    assert message in refusal(*shlex.split(command))


def test_a_reduced_equation_can_be_reduced_again():
    first = result("reduce", "u_t = u_xx + u_yy", "--generator", "x*d_y - y*d_x")
    second = result("reduce", first["reduced"][0], "--generator", "2*z*d_z + s*d_s - 2*f*d_f")
    assert is_reduction(second, [formula(first["reduced"][0])]) and len(second["reduced_independent"]) == 1


def test_the_formats_agree(tmp_path):
    assert "Reduced     2 f_zz + z·f_z + f = 0" in run(*HEAT_SCALING).stdout
    run(*HEAT_SCALING, "--output", tmp_path / "heat.py", "--report", tmp_path / "heat.html")
    module, answer = runpy.run_path(tmp_path / "heat.py"), result(*HEAT_SCALING)
    assert module["reduced"] == [formula(answer["reduced"][0])]
    for key in ("variables", "solution"):
        assert module[key] == {sp.Symbol(name): formula(text) for name, text in answer[key].items()}
    assert r"2\,f_{zz} + z\,f_{z} + f &= 0" in run(*HEAT_SCALING, "--format", "latex").stdout
    assert "<var>f</var><sub><var>z</var><var>z</var></sub>" in (tmp_path / "heat.html").read_text(encoding="utf-8")


def test_names_stay_text(tmp_path):
    odd = '<b>"+exit(3)+"'
    arguments = ("reduce", f"diff(`{odd}`, t) = diff(`{odd}`, x, 2)", "--independent", "t,x", "--dependent", odd,
                 "--generator", "d_t + d_x")
    run(*arguments, "--output", tmp_path / "odd.py", "--report", tmp_path / "odd.html")
    assert sp.Symbol(odd) in runpy.run_path(tmp_path / "odd.py")["solution"]
    assert "<b>" not in (tmp_path / "odd.html").read_text(encoding="utf-8")
    assert sp.sympify(result(*arguments)["variables"]["f"]) == sp.Symbol(odd)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    body = "".join(run(*arguments, "--format", "latex").stdout for arguments in [
        ("reduce", "θ_t = nu*(θ^m*θ_x)_x", "--constants", "nu,m", "--generator", "(m + 2)*t*d_t + x*d_x - θ*d_θ"),
        ("reduce", "y'' + sin(y)", "--generator", "d_x"),
        ("equation", "I*psi_t + psi_xx + abs(psi)^2*psi", "--ansatz-order", 3)])
    (tmp_path / "page.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}", encoding="utf-8")
    assert "Output written" in call("pdflatex", "-interaction=nonstopmode", "page.tex", cwd=tmp_path)
