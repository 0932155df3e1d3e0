"""`jetflow equation` against the algebras in the textbooks."""
import pytest

from program import refusal, result, run
from score import sine

TX = ("--independent", "t,x")
X = ("--independent", "x")
SHIFTS = [{"t": "1"}, {"x": "1"}]
GALILEAN = [*SHIFTS, {"x": "t", "u": "1"}]
PROJECTIVE = [{v: f} for v in "xu" for f in "1xu"] + [{"x": f"{v}*x", "u": f"{v}*u"} for v in "xu"]
BURGERS = [*GALILEAN, {"t": "2*t", "x": "x", "u": "-u"}, {"t": "t^2", "x": "t*x", "u": "x - t*u"}]
ROTATION = [{"x": "y", "y": "-x"}]


def degree(value):
    return "--ansatz-degree", value


def heat(nu):
    return [*SHIFTS, {"u": "u"}, {"t": "2*t", "x": "x"}, {"x": f"2*{nu}*t", "u": "-x*u"},
            {"t": f"4*{nu}*t^2", "x": f"4*{nu}*t*x", "u": f"-(x^2 + 2*{nu}*t)*u"},
            *({"u": f} for f in ("1", "x", f"x^2 + 2*{nu}*t", f"x^3 + 6*{nu}*t*x"))]


ALGEBRAS = {
    "growth": (["u - u_x", *X, "--dependent", "u"], [{"x": "1"}, {"u": "u"}]),
    "free particle": (["u'' = 0", *X, *degree(2)], PROJECTIVE),
    "free particle, degree 6": (["u_{xx}", *X, *degree(6)], PROJECTIVE),
    "burgers": (["u_t + u*u_x = 0.1*u_xx", *TX, *degree(2)], BURGERS),
    "burgers, prolonged": (["u_t + (u^2/2 - u_x)_x", *TX, *degree(2), "--order", 4], BURGERS),
    "burgers, nearly inviscid": (["u_t + u u_x = 1e-12 u_xx", *TX, *degree(2)], BURGERS),
    "kdv": (["u_t + u*u_x + 0.0025*u_xxx", *TX], [*GALILEAN, {"t": "3*t", "x": "x", "u": "-2*u"}]),
    "kuramoto-sivashinsky": (["u_t + u*u_x + u_xx + u_xxxx", *TX, *degree(3)], GALILEAN),
    "heat": (["u_t = u_xx", *TX, *degree(3)], heat(1)),
    "slow heat": (["u_t = 1e-9*u_xx", *TX, *degree(3)], heat(1e-9)),
    "porous medium": (["u_t = (sqrt(u)*u_x)_x", *TX], [*SHIFTS, {"t": "2*t", "x": "x"}, {"x": "x", "u": "4*u"}]),
    "sine-gordon": (["u_xt = sin(u)", *TX, *degree(2)], [*SHIFTS, {"t": "t", "x": "-x"}]),
    "cylindrical kdv": (["u_t + u*u_x + u_xxx + u/(2*t)", *TX, "--ansatz-functions", "1,t,x,u,sqrt(t),1/sqrt(t)"],
                        [{"x": "1"}, {"t": "3*t", "x": "x", "u": "-2*u"}, {"x": "2*sqrt(t)", "u": "1/sqrt(t)"}]),
    "logarithmic source": (["u_t = u_xx + u*log(u)", *TX, "--ansatz-functions", "1,exp(t),u*exp(t),x*u*exp(t)"],
                           [*SHIFTS, {"u": "u*exp(t)"}, {"x": "2*exp(t)", "u": "-x*u*exp(t)"}]),
    "both signs count": (["u_t + abs(u)*u_x = u_xx", *TX], [*SHIFTS, BURGERS[3]]),
    "kink": (["u_t = abs(u)*u_xx", *TX], [*SHIFTS, {"t": "2*t", "x": "x"}, {"t": "t", "u": "-u"}]),
    "one sign": (["u_t + abs(u)*u_x = u_xx", *TX, "--where", "u > 0"], BURGERS[:4]),
    "weakly broken": (["u_t + u*u_x = u_xx + 1e-8*u^2", *TX, *degree(2)], SHIFTS),
    "schrodinger": (["v_t = u_xx/2 + (u^2 + v^2)*u; u_t + v_xx/2 + (u^2 + v^2)*v = 0", *TX, *degree(2)],
                    [*SHIFTS, {"u": "-v", "v": "u"}, {"x": "t", "u": "-x*v", "v": "x*u"},
                     {"t": "2*t", "x": "x", "u": "-u", "v": "-v"}]),
    "lorenz": (["x' = 10(y - x), y' = x*(28 - z) - y, z' = x*y - 8/3*z", "--independent", "t", *degree(2)],
               [{"t": "1"}, {"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8*z/3"}]),
    "mixed orders": (["u_t + v*v_x = v_xx; u = v", *TX, "--ansatz-functions", "1,t"],
                     [*SHIFTS, {"x": "t", "u": "1", "v": "1"}]),
    "circle in disguise": (["x^4 + x^2*y^2 + y^2 = 1"], ROTATION),
    "huge circle": (["x^2 + y^2 = 1e12", "--independent", "x,y"], ROTATION),
    "distant circle": (["(x - 1e4)^2 + (y + 3)^2 = 1", "--dependent", "x,y"], [{"x": "y + 3", "y": "10000 - x"}]),
    "two lines": (["x*y = 0"], [{"x": "x"}, {"y": "y"}]),
    "helix": (["x = cos(z); y = sin(z)"], [{"x": "y", "y": "-x", "z": "-1"}]),
    "distant domain": (["u = log(x - 500)", *X], [{"x": "x - 500", "u": "1"}]),
    "squircle": (["x^4 + y^4 = 1"], []),
    "painleve": (["u_xx = 6*u^2 + x", *X, *degree(3)], []),
}


@pytest.mark.parametrize("name", ALGEBRAS)
def test_textbook_algebra(name):
    arguments, truth = ALGEBRAS[name]
    answer = result("equation", *arguments)
    assert answer["verdict"] == ("clear" if truth else "none")
    assert sine(answer, truth) < 1e-10, [g["text"] for g in answer["generators"]]


def test_constants_of_unequal_size_count_as_their_sum():
    apart, summed = (result("equation", f"u_t = u_xxx/10 + {c}", *TX, *degree(2)) for c in ("0.5 + 1e5", "100000.5"))
    assert apart["verdict"] == "clear"
    assert [g["text"] for g in apart["generators"]] == [g["text"] for g in summed["generators"]]


def test_polynomials_that_imitate_exp_are_not_believed():
    answer = result("equation", "u = exp(x)", *X, *degree(4))
    assert answer["verdict"] == "ambiguous"
    assert "--ansatz-functions" in answer["warnings"][0]


def test_wave_equation_has_the_conformal_algebra_and_its_solutions_last():
    answer = result("equation", "u_tt = u_xx + u_yy", "--independent", "t,x,y", *degree(2))
    kinds = [g["kind"] for g in answer["generators"]]
    assert sorted(kinds[:11]) == sorted(3 * ["translation", "special conformal"] + 2 * ["scaling", "Lorentz boost"]
                                        + ["rotation"])
    assert kinds[11:] == 9 * ["superposition"]
    assert "infinitely many" in answer["remarks"][0]
    assert len(answer["brackets"]) == 55 and all(b["closes"] for b in answer["brackets"])


@pytest.mark.sanitize
def test_fields_that_do_nothing_are_marked():
    def marks(*arguments):
        return {g["text"]: g["marks"] for g in result("equation", *arguments, "--points", 200)["generators"]}

    circling = marks("x' = 3y; y' = -3x", "--independent", "t")
    assert circling["∂t"] == [] and circling["y ∂x − x ∂y"] == ["1/3 X1 + X3 slides along each solution"]
    flat = marks("u_x = 0", *X)
    assert flat["∂x"] == ["slides along each solution"] and flat["∂u"] == []
    assert marks("y = 0", *X)["y ∂y"] == ["vanishes on the data"]


def test_output_does_not_depend_on_threads():
    arguments = ("equation", *ALGEBRAS["schrodinger"][0], "--json", "--threads")
    assert run(*arguments, 1).stdout == run(*arguments, 2).stdout


@pytest.mark.sanitize
@pytest.mark.parametrize("arguments, cause", [
    (["u_t = nu*u_xx", *TX], '"nu"'),
    (["u_t = u_yy", *TX], '"u_yy"'),
    (["u_t = (u)_y", *TX], '"_y"'),
    (["u_t = u_xx", *TX, "--order", 1], "has order 2"),
    (["u_t = u_xxxxxxxxx", *TX], "limit"),
    (["u_t = u_xx", *TX, "--dependent", "x"], "two things"),
    (["u_t = u_xx = 0", *TX], "character 12"),
    (["(u_t - u_xx)^2", *TX], "repeated factors"),
    (["(u_t - u_xx)^2*(u_x - 1)", *TX], "repeated factors"),
    (["x^2 + y^2 + 1"], "no real points"),
    (["1 = 1", *X], "no variable"),
    ([";", *X], "empty"),
    (["u_t = u_xx", *TX, "--ansatz-functions", "1,t,2*t+1"], '"2*t+1"'),
])
def test_faults_are_named(arguments, cause):
    assert cause in refusal("equation", *arguments)
