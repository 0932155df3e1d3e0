"""`--ansatz-order`, against the known hierarchies and against the linearised equation in SymPy."""
import runpy

import numpy as np
import pytest
import sympy as sp

from jet_calculus import Jets, formula
from program import PUBLIC_DATA, refusal, result, run

KDV = "u_t = -6*u*u_x - u_xxx"
KDV_FLOW = "u_xxxxx + 10*u*u_xxx + 20*u_x*u_xx + 30*u^2*u_x"


def characteristics(answer, kind=None):
    return [{name: formula(text) for name, text in one.items()}
            for one, own in zip(answer["characteristics"], answer["higher"]["kinds"], strict=True)
            if kind in (None, own)]


def checked(equations, order, *flags):
    """The result for equations that are solved for a derivative, once SymPy has confirmed each characteristic."""
    answer = result("equation", equations, "--ansatz-order", order, "--points", 200, *flags)
    jets = Jets(answer["independent"], answer["dependent"])
    solved = dict(map(formula, equation.split("=")) for equation in equations.split(";"))
    for characteristic in characteristics(answer):
        for leader, value in solved.items():
            assert sp.expand(jets.on_equation(jets.linearized(leader - value, characteristic), solved)) == 0
    reduced = [jets.on_equation(sum(sp.Symbol(f"e{name}") * part for name, part in one.items()), solved)
               for one in characteristics(answer)]
    assert rank(reduced) == len(reduced) and answer["higher"]["complete"]
    return answer


def rank(formulas):
    terms = [sp.expand(one).as_coefficients_dict() for one in formulas]
    keys = set().union(*terms)
    return np.linalg.matrix_rank([[float(one[key]) for key in keys] for one in terms])


def is_multiple(found, known):
    return sp.cancel(found / formula(known)).is_Rational


@pytest.mark.parametrize("equation, order, points, flows, first", [
    (KDV, 5, 4, 1, KDV_FLOW),
    (KDV, 7, 4, 2, KDV_FLOW),
    ("u_t = u_xx - u*u_x", 3, 5, 4, "u_xxx - 3*u*u_xx/2 - 3*u_x^2/2 + 3*u^2*u_x/4"),
    ("u_t = u_xxx + 6*u^2*u_x", 5, 3, 1, "u_xxxxx + 10*u^2*u_xxx + 40*u*u_x*u_xx + 10*u_x^3 + 30*u^4*u_x"),
    ("u_t = u^3*u_xxx", 5, 5, 1, "u^3*(u^2*u_xxxxx + 5*u*u_x*u_xxxx + 5*u*u_xx*u_xxx + 5*u_x^2*u_xxx/2)"),
    ("u_tx = sin(u)", 3, 3, 2, "u_ttt + u_t^3/2"),
    ("u_y = -6*u*u_x - u_xxx", 5, 4, 1, KDV_FLOW),
], ids=["KdV", "KdV at 7", "Burgers", "modified KdV", "Dym", "sine-Gordon", "no time"])
def test_the_flows_of_a_hierarchy(equation, order, points, flows, first):
    answer = checked(equation, order)
    assert answer["higher"]["kinds"] == ["point"] * points + ["Lie–Bäcklund"] * flows
    assert answer["algebra"]["dimension"] == points
    assert is_multiple(characteristics(answer, "Lie–Bäcklund")[0]["u"], first)


@pytest.mark.sanitize
def test_the_ten_contact_symmetries():
    answer = checked("u_xxx = 0", 1)
    assert answer["higher"]["kinds"] == ["point"] * 7 + ["contact"] * 3
    known = "1, x, x^2, u, u_x, x*u_x, x^2*u_x - 2*x*u, u_x^2, x*u_x^2 - 2*u*u_x, (x*u_x - 2*u)^2".split(", ")
    assert rank([*map(formula, known), *(one["u"] for one in characteristics(answer))]) == 10


@pytest.mark.parametrize("equation, order", [("u_t = -u*u_x - u_xx - u_xxxx", 5), ("u_t = -u^3*u_x - u_xxx", 5)],
                         ids=["Kuramoto–Sivashinsky", "quartic KdV"])
def test_an_equation_that_is_not_integrable_has_only_its_point_symmetries(equation, order):
    answer = checked(equation, order)
    assert answer["higher"]["kinds"] == ["point"] * 3 == ["point"] * answer["algebra"]["dimension"]
    assert answer["higher"]["text"].startswith("Nothing beyond 3 point symmetries up to order 5.")


def test_a_system():
    answer = checked("u_t = -v_xx - 2*(u^2 + v^2)*v; v_t = u_xx + 2*(u^2 + v^2)*u", 3)
    assert characteristics(answer, "Lie–Bäcklund") == [
        {name: sp.expand(formula(f"{name}_xxx + 6*(u^2 + v^2)*{name}_x")) for name in "uv"}]


@pytest.mark.sanitize
def test_symbolic_constants():
    [flow] = characteristics(checked("u_t = nu*u_xx - u*u_x", 3, "--constants", "nu", "--characteristic-degree", 3),
                             "Lie–Bäcklund")
    assert is_multiple(flow["u"], "4*nu^2*u_xxx - 6*nu*u*u_xx - 6*nu*u_x^2 + 3*u^2*u_x")


def test_further_functions():
    answer = checked("u_tx = exp(u)", 2, "--ansatz-functions", "1,exp(u)", "--characteristic-degree", 2)
    assert "exp(u)" in answer["higher"]["text"]
    answer = checked("u_xx = -u", 1, "--ansatz-functions", "sin(x),cos(x)", "--characteristic-degree", 3)
    found = [one["u"] for one in characteristics(answer, "contact")]
    assert rank([*found, formula("(u^2 + u_x^2)*sin(x)")]) == len(found)


def test_a_point_symmetry_is_marked_as_such_in_any_form():
    """u_xx is the translation in time, and the wave equation's u_t² + u_x² is of the first order only."""
    assert set(checked("u_t = u_xx", 2, "--characteristic-degree", 3)["higher"]["kinds"]) == {"point"}
    answer = checked("u_tt = u_xx", 1, "--characteristic-degree", 2)
    assert rank([*(one["u"] for one in characteristics(answer, "contact")), formula("u_t^2 + u_x^2")]) == 2


@pytest.mark.skipif(not (PUBLIC_DATA / "kdv.mat").exists(), reason="JETFLOW_PUBLIC_DATA names no folder with kdv.mat")
def test_measured_laws():
    flags = ("--independent", "t=tt,x", "--dependent", "u=uu", "--of", "equation", "--ansatz-order", 5)
    [flow] = characteristics(result("discover", PUBLIC_DATA / "kdv.mat", *flags), "Lie–Bäcklund")
    known = formula("u_xxxxx + 400*(5*u*u_xxx + 10*u_x*u_xx)/3 + 400^2*5*u^2*u_x/6")
    assert max(map(abs, sp.expand(flow["u"] - known).as_coefficients_dict().values())) < 1e-6
    assert result("discover", PUBLIC_DATA / "kuramoto_sivashinsky.mat", *flags)["higher"]["kinds"] == ["point"] * 3


def test_a_law_fitted_to_noisy_data(tmp_path):
    """Burgers' equation, solved by the Cole–Hopf transformation."""
    t, x = np.meshgrid(np.linspace(0, 2, 81), np.linspace(0, 2 * np.pi, 128, endpoint=False), indexing="ij")
    viscosity, waves = 0.37, [(1, 0.5, 0), (2, 0.25, 1), (3, 0.15, 2)]
    heat = 1 + sum(size * np.exp(-viscosity * k * k * t) * np.cos(k * x + phase) for k, size, phase in waves)
    slope = sum(-k * size * np.exp(-viscosity * k * k * t) * np.sin(k * x + phase) for k, size, phase in waves)
    u = -2 * viscosity * slope / heat
    np.savez(tmp_path / "run.npz", t=t[:, 0], x=x[0],
             u=u + 0.003 * u.std() * np.random.default_rng(0).standard_normal(u.shape))
    answer = result("discover", tmp_path / "run.npz", "--independent", "t,x", "--of", "equation", "--ansatz-order", 3)
    flow = sp.expand(characteristics(answer, "Lie–Bäcklund")[0]["u"]).as_coefficients_dict()
    assert float(flow[formula("u*u_xx")] / flow[formula("u_xxx")]) == pytest.approx(-1.5 / viscosity, rel=0.01)


def test_the_formats_agree(tmp_path):
    arguments = ("equation", KDV, "--ansatz-order", 5, "--characteristic-degree", 3, "--points", 200)
    assert "Lie–Bäcklund  Q5 = u_xxxxx + 10 u·u_xxx + 20 u_x·u_xx + 30 u²·u_x" in run(*arguments).stdout
    run(*arguments, "--output", tmp_path / "kdv.py", "--report", tmp_path / "kdv.html")
    module, answer = runpy.run_path(tmp_path / "kdv.py"), result(*arguments)
    assert module["characteristics"] == [{sp.Symbol("u"): one["u"]} for one in characteristics(answer)]
    assert module["kinds"] == answer["higher"]["kinds"]
    assert r"Q_{5} &= u_{xxxxx} + 10\,u\,u_{xxx}" in run(*arguments, "--format", "latex").stdout
    assert "<td>Lie–Bäcklund</td>" in (tmp_path / "kdv.html").read_text(encoding="utf-8")
    assert "characteristics" not in result("equation", KDV, "--points", 200)


@pytest.mark.parametrize("arguments, cause", [
    (("x^2 + y^2 = 1", "--ansatz-order", 1), "needs a derivative"),
    (("u_t = u_xx + u_yy + u_zz + u^2", "--ansatz-order", 8), "limit of 512"),
    (("u_t = u_xx", "--ansatz-order", 8, "--characteristic-degree", 12), "limit of 2000"),
    (("u_t = u_xx", "--ansatz-order", 9), "ansatz-order"),
])
def test_faults(arguments, cause):
    assert cause in refusal("equation", *arguments)
