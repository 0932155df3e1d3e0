"""`jetflow equation` reads an equation as people write it, or says why it cannot."""
import pytest
import sympy as sp

from program import refusal, result

TX = ("--independent", "t,x")
HEAT = ("t,x", "u", ["u_t - u_xx"])
BURGERS = ("t,x", "u", ["u_t + u*u_x - nu*u_xx"])
OSCILLATOR = ("x", "y", ["y_xx + y"])
PENDULUM = ("t", "theta", ["theta_tt + sin(theta)"])
SCHRODINGER = ("t,x", "psi_re,psi_im", ["-psi_im_t + psi_re_xx + (psi_re**2 + psi_im**2)*psi_re",
                                        "psi_re_t + psi_im_xx + (psi_re**2 + psi_im**2)*psi_im"])

READINGS = [
    (["u_t = u_xx"], HEAT),
    (["du/dt = d2u/dx2", *TX], HEAT),
    (["du/dt = d^2u/dx^2"], HEAT),
    (["∂u/∂t = ∂²u/∂x²"], HEAT),
    (["d/dt u = d/dx (du/dx)"], HEAT),
    (["∂_t u = ∂_x^2 u"], HEAT),
    (["u_t(x,t) = u_xx(x,t)"], HEAT),
    (["Eq(Derivative(u(x, t), t), Derivative(u(x, t), (x, 2)))"], HEAT),
    (["u(x,t).diff(t) - u(x,t).diff(x, 2)"], HEAT),
    (["diff(u(x,t),t) = diff(u(x,t),x$2)"], HEAT),
    (["D[u[x,t],t] == D[u[x,t],{x,2}]"], HEAT),
    (["Derivative[0,1][u][x,t] == Derivative[2,0][u][x,t]"], HEAT),
    ([r"$\frac{\partial u}{\partial t} = \frac{\partial^2 u}{\partial x^2}$"], HEAT),
    ([r"\frac{\partial}{\partial t} u{\left(x,t \right)} = \partial_{xx} u"], HEAT),
    ([r"u_t + uu_x = \nu\,u_{xx}"], BURGERS),
    (["u_t + d(u^2/2)/dx = nu*u_xx", "--constants", "nu"], BURGERS),
    (["u_t + u u_x = nu u_xx", "--constants", "nu=1/4"], ("t,x", "u", ["u_t + u*u_x - u_xx/4"])),
    (["d2u/dxdt = sin u"], ("t,x", "u", ["u_tx - sin(u)"])),
    (["y'' + y = 0"], OSCILLATOR),
    (["y''(x) + y(x)"], OSCILLATOR),
    (["y''[x] + y[x] == 0"], OSCILLATOR),
    (["y″ = −y"], OSCILLATOR),
    ([r"y^{\prime\prime} + y"], OSCILLATOR),
    (["y^{(4)} = e^y"], ("x", "y", ["y_xxxx - exp(y)"])),
    (["(x y')' = x*y'^2"], ("x", "y", ["y_x + x*y_xx - x*y_x**2"])),
    (["y'' = t*y"], ("t", "y", ["y_tt - t*y"])),
    ([r"\ddot\theta + \sin\theta = 0"], PENDULUM),
    (["theta''[t] + Sin[theta[t]]"], PENDULUM),
    (["{x'[t] == y[t], y'[t] == -x[t]}"], ("t", "x,y", ["x_t - y", "y_t + x"])),
    (["S' = -S*I; I' = S*I - I", "--independent", "t"], ("t", "I,S", ["S_t + S*I", "I_t - S*I + I"])),
    (["rho_t + (rho*u)_x = 0; (rho*u)_t = 0"],
     ("t,x", "rho,u", ["rho_t + rho_x*u + rho*u_x", "rho_t*u + rho*u_t"])),
    (["u_rr + u_r/r + u_thetatheta/r^2"], ("r,theta", "u", ["u_rr + u_r/r + u_thetatheta/r**2"])),
    (["I*psi_t + psi_xx + abs(psi)^2*psi"], SCHRODINGER),
    ([r"i\psi_t + \psi_{xx} + |\psi|^2\psi = 0"], SCHRODINGER),
    (["I*psi_t + psi_xx + psi^2*conj(psi)"], SCHRODINGER),
]


def formula(text):
    return sp.sympify(text, {name: sp.Symbol(name) for name in "IS"})


@pytest.mark.parametrize("arguments, reading", READINGS, ids=[arguments[0] for arguments, _ in READINGS])
def test_reading(arguments, reading):
    independent, dependent, equations = reading
    answer = result("equation", *arguments, "--points", 100)
    assert (answer["independent"], answer["dependent"]) == (independent.split(","), dependent.split(","))
    assert len(answer["relations"]) == len(equations)
    for relation, equation in zip(answer["relations"], equations):
        read = sum(sp.nsimplify(t["coefficient"]) * formula(t["function"]) for t in relation["terms"])
        assert sp.expand(read - formula(equation)) == 0


@pytest.mark.sanitize
@pytest.mark.parametrize("arguments, advice", [
    (["u_t + uu_x + u_xxx = 0", *TX], "u*u_x"),
    (["u_t + 6uu_x + u_xxx = 0"], "u*u_x"),
    (["u_t = Du_xx", *TX], "D*u_xx"),
    (["u_t = nuu_xx", *TX], "nu*u_xx"),
    (["u_t + u*ux = u_xx"], "write u_x"),
    (["ut = uxx", *TX], "write u_t"),
    (["xy'' + y' = 0", "--independent", "x"], "x*y"),
    (["yy'' = 1"], "y*y"),
    (["xy' = sin(x)"], "x*y"),
    (["D2y + y = 0"], '"D2y"'),
    (["x^2 + xy + y^2 = 1"], "x*y"),
    (["u_t = nu*u_xx"], "--constants nu"),
    (["u_t = u_xx + v"], "independent t, x; dependent u"),
    (["u_t = u_max*u_xx"], "--constants u_max"),
    (["y'' + k*y = 0"], "--independent k"),
    (["u_t = u_xx + u(1 - u)"], "write *"),
    (["u_t = u_xx + k(1 - u)"], "write *"),
    (["y' = y(x - 1)", "--independent", "x"], "function of x alone"),
    (["u_t = sinn(u)"], 'did you mean "sin'),
    (["u' = u_xx", *TX], "one independent variable"),
    (["du/dt = d2u/dx"], "order 2 above, and 1 below"),
    ([r"u_t = \nabla^2 u"], "u_xx + u_yy"),
    ([r"y'' = \sin 2x"], "brackets"),
    (["u_t = u_xx", "--constants", "x,x"], "two things"),
    (["u_t = u_xx", "--constants", 'a"b'], "cannot name a constant"),
    (["u_t = " + 200 * "(" + "u" + 200 * ")"], "deep"),
])
def test_a_doubtful_text_is_refused_with_advice(arguments, advice):
    assert advice in refusal("equation", *arguments)


@pytest.mark.parametrize("arguments, warning", [
    (["y'' = y^(4)"], "y^{(4)}"),
    (["u_t + u/2t = u_xx"], "(a/b)*c"),
    (["u_t = (K(u)*u_x)_x"], "K is read as an arbitrary function"),
    (["u_t = v_x", *TX], "all are read as dependent"),
    (["I*u_t = u_xx"], "u_re, u_im"),
])
def test_a_guess_is_told(arguments, warning):
    assert warning in "".join(result("equation", *arguments, "--points", 100)["warnings"])


def test_single_letters_are_kept_as_constants():
    answer = result("equation", "u' = k*u^2 - g", "--independent", "t")
    assert answer["dependent"] == ["u"] and answer["constants"] == ["k", "g"]
    assert [g["text"] for g in answer["generators"]] == ["∂t"]
    assert "k is read as a constant" in answer["warnings"][0]


def test_a_leading_power_is_a_coefficient():
    answer = result("equation", "x^7*y' = y^3", "--independent", "x")
    assert [g["text"] for g in answer["generators"]] == ["x ∂x + 3y ∂y"]


def test_a_complex_system_may_have_real_unknowns():
    answer = result("equation", "I*E_t + E_xx = n*E; n_tt - n_xx = (abs(E)^2)_xx", "--real", "n", "--points", 300)
    assert answer["dependent"] == ["E_re", "E_im", "n"] and len(answer["relations"]) == 3
