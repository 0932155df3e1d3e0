"""Conservation laws of typed equations and of data, checked by SymPy against the true equations."""
import re
import runpy
import shutil

import numpy as np
import pytest
import scipy.io
import sympy as sp
from dynamical_systems import CONSERVATIVE, DISSIPATIVE, System, pendulum, write_runs
from jet_calculus import Jets, formula
from program import PUBLIC_DATA, call, refusal, result, run
from simulations import Torus, with_noise

needs_public_data = pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are absent")


def jets_of(answer):
    return Jets(answer["independent"], answer["dependent"])


def balance(answer, law, solved):
    """The terms of D_t density + div flux + loss, on the equations `solved` for their leading derivatives."""
    jets = jets_of(answer)
    parts = [jets.total(formula(text), by) for by, text in [(answer["time"], law["density"]), *law["fluxes"].items()]]
    leaders = {sp.Symbol(leader): formula(value) for leader, value in solved.items()}
    terms = [term for part in parts for term in sp.Add.make_args(sp.expand(part))] + [formula(law.get("loss", "0"))]
    return [jets.on_equation(term, leaders) for term in terms]


def at_points(expressions, count=40):
    """A column for each expression, at random positive values."""
    symbols = sorted(set().union(*(sp.S(one).free_symbols for one in expressions)), key=str)
    points = np.random.default_rng(0).uniform(0.2, 0.9, (count, len(symbols)))
    function = sp.lambdify(symbols, expressions)
    return np.array([function(*point) for point in points], dtype=float)


def assert_holds(answer, law, solved, tolerance=1e-11):
    terms = at_points(balance(answer, law, solved))
    assert abs(terms.sum(1)).max() <= tolerance * abs(terms).sum(1).max(), law


def variational(answer, density):
    """Euler's operator in space, which is blind to trivial densities."""
    jets, density, fields = jets_of(answer), formula(density), {}
    for symbol, name, by in jets.derivatives(density):
        in_space = by.replace(answer["time"], "")
        field = (name, len(by) - len(in_space))
        fields[field] = fields.get(field, 0) + (-1) ** len(in_space) * jets.total(density.diff(symbol), in_space)
    return sum(sp.Symbol(f"weight_{name}{order}") * value for (name, order), value in fields.items())


def assert_densities(answer, expected, tolerance=1e-11):
    """Each is a multiple of the expected one but for a total derivative. The multiple may hold the constants."""
    assert (answer["verdict"], len(answer["laws"])) == ("clear", len(expected)), answer["laws"]
    values = {sp.Symbol(name): 1.3 + k for k, name in enumerate(answer["constants"])}
    for law, truth in zip(answer["laws"], expected):
        found, true = at_points([variational(answer, text).subs(values) for text in (law["density"], truth)]).T
        assert np.linalg.norm(found - true * (true @ found) / (true @ true)) < tolerance * np.linalg.norm(found), law


def gradient_rank(integrals, tolerance):
    integrals = [formula(text) for text in integrals]
    symbols = sorted(set().union(*(one.free_symbols for one in integrals)), key=str)
    table = at_points([one.diff(symbol) for one in integrals for symbol in symbols], 1).reshape(len(integrals), -1)
    return np.linalg.matrix_rank(table / np.linalg.norm(table, axis=1, keepdims=True), tolerance)


def assert_integrals(answer, expected, tolerance=1e-9):
    """They are as many as the expected ones, and functions of the same."""
    found = [law["density"] for law in answer["laws"]]
    assert (answer["verdict"], len(found)) == ("clear", len(expected)), answer["laws"]
    assert gradient_rank(found, tolerance) == gradient_rank(found + expected, tolerance) == len(expected), found


def typed(solved, *flags):
    return result("conserve", "--equation", "; ".join(f"{a} = {b}" for a, b in solved.items()), *flags)


KDV = {"u_t": "-u*u_x - u_xxx"}
SCHRODINGER = {"u_t": "-v_xx/2 - (u^2 + v^2)*v", "v_t": "u_xx/2 + (u^2 + v^2)*u"}
SCHRODINGER_DENSITIES = ["u^2 + v^2", "u*v_x - v*u_x", "u_x^2 + v_x^2 - (u^2 + v^2)^2"]
PDES = {
    "KdV": (KDV, [], ["u", "u^2", "u^3 - 3*u_x^2"]),
    "KdV, order 2": (KDV, ["--ansatz-order", 2], ["u", "u^2", "u^3 - 3*u_x^2", "5*u^4 - 60*u*u_x^2 + 36*u_xx^2"]),
    "KdV, boost": (KDV, ["--ansatz-functions", "t,x"], ["u", "u^2", "x*u - t*u^2/2", "u^3 - 3*u_x^2"]),
    "KdV, constants": ({"u_t": "-a*u*u_x - b*u_xxx"}, ["--constants", "a,b"], ["u", "u^2", "a*u^3 - 3*b*u_x^2"]),
    "KdV, small units": ({"u_t": "-1e-9*u*u_x - 1e-9*u_xxx"}, [], ["u", "u^2", "u^3 - 3*u_x^2"]),
    "KdV, any power": ({"u_t": "-u^n*u_x - u_xxx"}, ["--constants", "n"],
                       ["u", "u^2", "u_x^2/2 - u^(n + 2)/((n + 1)*(n + 2))"]),
    "shallow water": ({"h_t": "-h*u_x - u*h_x", "u_t": "-u*u_x - g*h_x"}, ["--constants", "g"],
                      ["h", "u", "h*u", "h*u^2 + g*h^2"]),
    "shallow water in a plane": (
        {"h_t": "-h*u_x - u*h_x - h*v_y - v*h_y", "u_t": "-u*u_x - v*u_y - 9.81*h_x",
         "v_t": "-u*v_x - v*v_y - 9.81*h_y"}, [], ["h", "h*u", "h*v", "h*(u^2 + v^2) + 9.81*h^2"]),
    "gas": ({"r_t": "-r*u_x - u*r_x", "u_t": "-u*u_x - p_x/r", "p_t": "-u*p_x - 1.4*p*u_x"}, [],
            ["r", "r*u", "r*u^2/2 + p/0.4"]),
    "Schrodinger": (SCHRODINGER, [], SCHRODINGER_DENSITIES),
    "sine-Gordon": ({"u_tt": "u_xx - sin(u)"}, [], ["u_t*u_x", "u_t^2 + u_x^2 - 2*cos(u)"]),
    "Kuramoto-Sivashinsky": ({"u_t": "-u*u_x - u_xx - u_xxxx"}, [], ["u"]),
    "light cone": ({"u_tx": "sin(u)"}, [], ["cos(u)", "u_x^2"]),
    "Camassa-Holm": ({"u_txx": "u_t + 3*u*u_x - 2*u_x*u_xx - u*u_xxx"}, [], ["u", "u^2 + u_x^2", "u^3 + u*u_x^2"]),
    "Euler": ({"u_t": "-u*u_x - v*u_y - p_x", "v_t": "-u*v_x + v*u_x - p_y", "v_y": "-u_x"}, [],
              ["u", "v", "u^2 + v^2"]),
}


@pytest.mark.sanitize
@pytest.mark.parametrize("name", PDES)
def test_a_typed_pde_gives_its_densities_simplest_first_and_their_fluxes(name):
    solved, flags, densities = PDES[name]
    answer = typed(solved, *flags)
    assert_densities(answer, densities)
    for law in answer["laws"]:
        assert_holds(answer, law, solved)
        assert "drift" not in law and law["certain"]


def kepler(names, strength="1"):
    return {f"{x}_tt": f"-{strength}*{x}/({' + '.join(f'{y}^2' for y in names)})^(3/2)" for x in names}


ODES = {
    **{name: ({f"{x}_t": rate for x, rate in system.rates.items()}, system.integrals)
       for name, system in CONSERVATIVE.items()},
    "Kepler": (kepler("xy"), ["x*y_t - y*x_t", "(x_t^2 + y_t^2)/2 - 1/sqrt(x^2 + y^2)",
                              "y_t*(x*y_t - y*x_t) - x/sqrt(x^2 + y^2)"]),
    "polar": ({"r_tt": "r*f_t^2 - 1/r^2", "f_tt": "-2*r_t*f_t/r"}, ["r^2*f_t", "r_t^2 + r^2*f_t^2 - 2/r"]),
    "sphere": ({"a_tt": "sin(2*a)/2*b_t^2 - sin(a)", "b_tt": "-2*a_t*b_t/tan(a)"},
               ["b_t*sin(a)^2", "a_t^2 + b_t^2*sin(a)^2 - 2*cos(a)"]),
    "double pendulum": (
        {"a_tt": "(-3*sin(a) - sin(a - 2*b) - 2*sin(a - b)*(b_t^2 + a_t^2*cos(a - b)))/(3 - cos(2*a - 2*b))",
         "b_tt": "2*sin(a - b)*(2*a_t^2 + 2*cos(a) + b_t^2*cos(a - b))/(3 - cos(2*a - 2*b))"},
        ["a_t^2 + b_t^2/2 + a_t*b_t*cos(a - b) - 2*cos(a) - cos(b)"]),
    "Toda": ({"a_tt": "exp(c - a) - exp(a - b)", "b_tt": "exp(a - b) - exp(b - c)", "c_tt": "exp(b - c) - exp(c - a)"},
             ["a_t + b_t + c_t", "(a_t^2 + b_t^2 + c_t^2)/2 + exp(a - b) + exp(b - c) + exp(c - a)",
              "a_t*b_t*c_t - c_t*exp(a - b) - a_t*exp(b - c) - b_t*exp(c - a)"]),
    "relativistic": ({"x_tt": "-x*(1 - x_t^2)^(3/2)"}, ["x^2/2 + 1/sqrt(1 - x_t^2)"]),
    "arctangent": ({"x_tt": "-1/(1 + x^2)"}, ["x_t^2/2 + atan(x)"]),
    "saturating": ({"x_tt": "-tanh(x)"}, ["x_t^2/2 + log(cosh(x))"]),
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=[] if name == "double pendulum" else pytest.mark.sanitize)
                                  for name in ODES])
def test_a_typed_ode_gives_independent_first_integrals(name):
    solved, integrals = ODES[name]
    answer = typed(solved, "--independent", "t")
    assert_integrals(answer, integrals)
    for law in answer["laws"] + answer["dependent_laws"]:
        assert_holds(answer, law, solved)
    assert len(answer["dependent_laws"]) == (name == "Kepler")


def test_kepler_in_space_has_the_whole_runge_lenz_vector():
    solved = kepler("xyz", "k")
    answer = typed(solved, "--independent", "t", "--constants", "k")
    r, v = sp.Matrix(sp.symbols("x y z")), sp.Matrix(sp.symbols("x_t y_t z_t"))
    pull = sp.Symbol("k") / sp.sqrt(r.dot(r))
    truth = [*r.cross(v), v.dot(v) / 2 - pull, *(v.cross(r.cross(v)) - pull * r)]
    found = [formula(law["density"]) for law in answer["laws"] + answer["dependent_laws"]]
    assert (len(answer["laws"]), len(found), np.linalg.matrix_rank(at_points(found + truth), 1e-9)) == (5, 7, 7)


def test_a_mass_matrix_and_its_constants_need_no_solving():
    answer = result("conserve", "--independent", "t", "--constants", "M,m,l,g", "--equation",
                    "(M + m)*x'' + m*l*a''*cos(a) = m*l*a'^2*sin(a); l*a'' + x''*cos(a) + g*sin(a)")
    truth = ["(M + m)*x_t + m*l*a_t*cos(a)", "(M + m)*x_t^2/2 + m*l*x_t*a_t*cos(a) + m*l^2*a_t^2/2 - m*g*l*cos(a)"]
    assert [sp.expand(formula(law["density"]) - formula(true)) for law, true in zip(answer["laws"], truth)] == [0, 0]


@pytest.mark.parametrize("seed", range(4))
def test_a_random_hamiltonian_is_found(seed):
    rng, (x, y, p, q) = np.random.default_rng(seed), sp.symbols("x y p q")
    energy = (p**2 + q**2) / 2 + sum(sp.Rational(int(rng.integers(1, 30)), 7) * x**i * y**j
                                     for i in range(5) for j in range(5 - i) if i + j > 1)
    solved = {"x_t": "p", "y_t": "q", "p_t": str(-energy.diff(x)), "q_t": str(-energy.diff(y))}
    [law] = typed(solved, "--independent", "t")["laws"]
    assert sp.cancel(formula(law["density"]) / energy).is_Rational


@pytest.mark.sanitize
@pytest.mark.parametrize("solved, nearest", [
    ({"x_tt": "-sin(x) - x_t/10"}, "x_t^2/2 - cos(x)"),
    ({"x_tt": "-x - 1e-12*x_t"}, "x_t^2 + x^2"),
    ({"x_tt": "(1 - x^2)*x_t - x"}, "x_t^2 + x^2"),
    ({f"{x}_t": rate for x, rate in DISSIPATIVE["Lorenz"].rates.items()}, "x^2/2 - 10*z"),
    ({"u_t": "-u*u_x - u_xxx - u/10"}, "u"),
], ids=range(5))
def test_a_typed_loss_gives_none_with_the_nearest_quantity_and_its_loss(solved, nearest):
    answer = typed(solved, "--independent", "t,x" if "u_t" in solved else "t")
    assert (answer["verdict"], answer["laws"]) == ("none", [])
    [law] = answer["nearest"]
    assert formula(law["density"]) == formula(nearest) and formula(law["loss"]) != 0
    assert_holds(answer, law, solved)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", CONSERVATIVE)
def test_noisy_runs_give_the_first_integrals(name, seed, tmp_path):
    system = CONSERVATIVE[name]
    answer = result("conserve", *write_runs(system, tmp_path / "runs.csv", seed))
    assert_integrals(answer, system.integrals, 5e-3)
    for law in answer["laws"]:
        assert_holds(answer, law, {f"{x}_t": rate for x, rate in system.rates.items()}, 5e-3)
        assert 0.6 < law["drift"] / law["noise"] < 1.4 and law["drift"] < 0.02


@pytest.mark.parametrize("name", DISSIPATIVE)
def test_no_law_is_invented_on_20_seeds(name, tmp_path):
    for seed in range(20):
        answer = result("conserve", *write_runs(DISSIPATIVE[name], tmp_path / "runs.csv", seed))
        assert (answer["verdict"], answer["laws"]) == ("none", []), seed
        assert answer["nearest"][0]["drift"] > 10 * answer["nearest"][0]["noise"]


@pytest.mark.sanitize
def test_the_rate_of_loss_is_measured(tmp_path):
    [law] = result("conserve", *write_runs(pendulum(0.05), tmp_path / "runs.csv"))["nearest"]
    assert abs(at_points([formula(law["loss"]) / formula("0.05*p^2")]) - 1).max() < 0.02
    write_runs(pendulum(0.05), tmp_path / "clean.csv", noise=0)
    _, t, q, p = np.loadtxt(tmp_path / "clean.csv", delimiter=",", skiprows=1).T
    assert law["rate"] == pytest.approx(-np.polyfit(t, p**2 / 2 - np.cos(q), 1)[0], rel=0.02)


def test_the_data_overrule_an_equation_that_misses_a_small_loss(tmp_path):
    data = write_runs(pendulum(4e-4), tmp_path / "runs.csv")
    for equation in [], ["--equation", "q_t = p; p_t = -sin(q)"]:
        answer = result("conserve", *data, *equation, "--tolerance", 0)
        assert (answer["verdict"], answer["laws"]) == ("none", [])
        assert answer["nearest"][0]["rate"] > 5 * answer["nearest"][0]["rate_error"]
    assert result("conserve", *data, "--tolerance", 1e-3)["verdict"] == "clear"


def test_a_solvers_drift_is_granted_and_stated(tmp_path):
    answer = result("conserve", *write_runs(pendulum(), tmp_path / "runs.csv", noise=0, tolerance=1e-4))
    assert_integrals(answer, pendulum().integrals, 5e-3)
    assert any("error of the solver" in warning for warning in answer["warnings"])


@pytest.mark.sanitize
def test_a_law_that_needs_a_ratio_of_irregular_coefficients_is_found_only_where_it_holds(tmp_path):
    for coupling, count in (0.774, 1), (0.85, 0):
        rates = {"x": "p", "y": "q", "p": f"-1.3*x - {coupling}*x*y - 0.31*y", "q": "-0.9*y - 0.387*x^2 - 0.31*x"}
        answer = result("conserve", *write_runs(System(rates, [-0.4] * 4, [0.4] * 4, 40), tmp_path / "runs.csv"))
        assert (answer["verdict"], len(answer["laws"])) == ("clear" if count else "none", count)


def test_positions_alone_give_the_energy(tmp_path):
    answer = result("conserve", *write_runs(pendulum(), tmp_path / "runs.csv", noise=1e-3, kept=1))
    assert_integrals(answer, ["q_t^2/2 - cos(q)"], 5e-3)
    assert answer["laws"][0]["drift"] < 0.01


@pytest.mark.parametrize("noise", [0.01, 3])
def test_data_with_hidden_variables_are_ambiguous(noise, tmp_path):
    answer = result("conserve", *write_runs(CONSERVATIVE["Henon-Heiles"], tmp_path / "runs.csv", noise=noise, kept=1))
    assert answer["verdict"] == "ambiguous" and not any(law["certain"] for law in answer["laws"])


def save(table, path):
    np.savez(path, **table)
    return [path, "--independent", "t,x"]


@pytest.mark.parametrize("noise", [0, pytest.param(0.05, marks=pytest.mark.sanitize)])
def test_a_simulation_of_kdv_gives_mass_momentum_and_energy_also_between_open_ends(noise, tmp_path):
    torus = Torus(256)
    table = torus.evolve({"u": torus.random_field(2)}, 0.02j * torus.k[0] ** 3, lambda u: [-u * torus.d(u)], 4, 201, 10)
    data = save(with_noise(table, noise), tmp_path / "run.npz")
    for part in [], ["--where", "x<4"]:
        answer = result("conserve", *data, *part)
        assert_densities(answer, ["u", "u^2", "u^3 - 0.06*u_x^2"], noise + 1e-5)
        for law in answer["laws"]:
            assert_holds(answer, law, {"u_t": "-u*u_x - 0.02*u_xxx"}, noise + 1e-5)
            assert law["drift"] < noise + 1e-5


def test_weakly_damped_kdv_keeps_nothing_and_loses_its_mass(tmp_path):
    torus = Torus(256)
    table = torus.evolve({"u": 0.3 + torus.random_field(2)}, 0.02j * torus.k[0] ** 3 - 0.01,
                         lambda u: [-u * torus.d(u)], 4, 201, 10)
    answer = result("conserve", *save(with_noise(table, 0.02), tmp_path / "run.npz"))
    assert (answer["verdict"], answer["nearest"][0]["density"]) == ("none", "u")
    assert formula(answer["nearest"][0]["loss"]).coeff(sp.Symbol("u")) == pytest.approx(0.01, rel=0.3)


def test_a_simulation_of_shallow_water_gives_the_polynomial_laws_first(tmp_path):
    torus = Torus(128)
    table = torus.evolve({"h": 1 + 0.2 * torus.random_field(2), "u": 0.2 * torus.random_field(2)}, 0 * torus.k[0],
                         lambda h, u: [-torus.d(h * u), -u * torus.d(u) - 9.81 * torus.d(h)], 0.6, 101, 6)
    answer = result("conserve", *save(table, tmp_path / "run.npz"))
    assert_densities({**answer, "laws": answer["laws"][:5]},
                     ["h", "u", "h*u", "h*u^2 + 9.81*h^2", "u^2/2 + 9.81*h*log(h)"], 1e-5)


@needs_public_data
@pytest.mark.parametrize("noise", [0, 0.05])
def test_the_public_kdv_run(noise, tmp_path):
    arrays = scipy.io.loadmat(PUBLIC_DATA / "kdv.mat")
    u = arrays["uu"] + noise * arrays["uu"].std() * np.random.default_rng(0).standard_normal(arrays["uu"].shape)
    answer = result("conserve", *save({"t": arrays["tt"].ravel(), "x": arrays["x"].ravel(), "u": u.T},
                                      tmp_path / "run.npz"))
    assert_densities(answer, ["u", "u^2", "u^3 - 0.0075*u_x^2"], noise / 5 + 1e-6)
    for law in answer["laws"]:
        assert_holds(answer, law, {"u_t": "-u*u_x - 0.0025*u_xxx"}, noise / 5 + 1e-6)
        assert law["drift"] < noise / 5 + 1e-9


@needs_public_data
def test_the_public_schrodinger_run():
    def renamed(text):
        return re.sub(r"\bu", "h_re", text).replace("v", "h_im")

    answer = result("conserve", PUBLIC_DATA / "schrodinger.mat", "--independent", "t=tt,x", "--dependent", "h=uu")
    assert_densities(answer, list(map(renamed, SCHRODINGER_DENSITIES)), 1e-6)
    for law in answer["laws"]:
        assert_holds(answer, law, {renamed(a): renamed(b) for a, b in SCHRODINGER.items()}, 1e-6)
        assert law["drift"] < 1e-6


@needs_public_data
def test_mercury_keeps_its_energy_and_angular_momentum():
    answer = result("conserve", PUBLIC_DATA / "mercury.csv", "--independent", "t")
    found = [formula(law["density"]) for law in answer["laws"]]
    assert answer["verdict"] == "clear"
    assert found[:3] == list(map(formula, ["x*vy - y*vx", "x*vz - z*vx", "y*vz - z*vy"]))
    strength = sp.simplify((formula("(vx^2 + vy^2 + vz^2)/2") - found[3]) * formula("sqrt(x^2 + y^2 + z^2)"))
    assert float(strength) == pytest.approx(2.9591e-4, rel=1e-4)
    assert all(law["drift"] < 1e-5 for law in answer["laws"])


@needs_public_data
def test_the_measured_pendulum_loses_its_energy():
    answer = result("conserve", PUBLIC_DATA / "pendulum.csv", "--independent", "t")
    assert answer["verdict"] == "none" and answer["nearest"][0]["rate"] > 0
    assert formula(answer["nearest"][0]["density"]).coeff(formula("cos(theta)")) == pytest.approx(64, rel=0.01)


@pytest.mark.sanitize
def test_the_formats_state_the_same_laws(tmp_path):
    arguments = ("conserve", "--equation", "u_t + a*u*u_x + u_xxx", "--constants", "a")
    text = run(*arguments).stdout
    assert "clear. 3 conservation laws." in text and "C3 = 1/2 u_x² − 1/6 a·u³" in text
    assert "flux along x: u_xx + 1/2 a·u²" in text
    assert r"C_{3} &= \tfrac{1}{2}\,u_{x}^{2}" in run(*arguments, "--format", "latex").stdout
    run(*arguments, "--output", tmp_path / "laws.py")
    assert runpy.run_path(str(tmp_path / "laws.py"))["laws"] == [
        {"density": formula(law["density"]), "fluxes": {sp.Symbol("x"): formula(law["fluxes"]["x"])}}
        for law in result(*arguments)["laws"]]


@pytest.mark.sanitize
@pytest.mark.parametrize("damping", [0, 0.05])
def test_the_report_plots_each_run_and_names_stay_text(damping, tmp_path):
    data = write_runs(pendulum(damping), tmp_path / "runs.csv")
    odd = r'<b>\input{a}"'
    arguments = ("conserve", *data, "--dependent", f"q,{odd}=p")
    text = run(*arguments, "--report", tmp_path / "page.html", "--threads", 1).stdout
    assert text == run(*arguments, "--threads", 3).stdout and ("Nearest" in text) == (damping > 0)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert all(f">run {k}<" in page for k in range(8)) and "<b>" not in page
    assert len(re.findall('<polyline points="(?:[0-9.,]+ ){32}"', page)) == 8
    run(*arguments, "--output", tmp_path / "laws.py")
    module = runpy.run_path(str(tmp_path / "laws.py"))
    assert (module["laws"] + module["nearest"])[0]["density"].has(sp.Symbol(odd))
    assert r"\input" not in run(*arguments, "--format", "latex").stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("equation", ["u_t + a*u*u_x + u_xxx", "θ_tt + θ_t/10 + sin(θ)"])
def test_latex_compiles(equation, tmp_path):
    body = run("conserve", "--equation", equation, "--format", "latex").stdout
    (tmp_path / "page.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}", encoding="utf-8")
    assert "Output written" in call("pdflatex", "-interaction=nonstopmode", "page.tex", cwd=tmp_path)


@pytest.mark.sanitize
@pytest.mark.parametrize("arguments, cause", [
    ([], '"data" needs a value'),
    (["--equation", "x^2 + y^2 = 1"], "a derivative in every equation"),
    (["--equation", "x'' = -f(x)"], "arbitrary function f(x)"),
    (["--equation", "u_t = u_xx", "--time", "y"], "must be one of t, x"),
    (["--equation", "u_t = u_xx", "--ansatz-functions", "u_t"], "which the equations determine"),
    (["--equation", "u_t + u*u_x + u_xxx", "--ansatz-order", 8], "more than 2000 products"),
], ids=range(6))
def test_faults_are_named(arguments, cause):
    assert cause in refusal("conserve", *arguments)


def test_data_that_lack_a_variable_of_the_equation_are_refused(tmp_path):
    data = write_runs(pendulum(), tmp_path / "runs.csv")
    assert 'the data lack "w"' in refusal("conserve", *data, "--equation", "q_t = w; w_t = -q")
