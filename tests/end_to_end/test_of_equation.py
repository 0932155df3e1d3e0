"""`discover --of equation` against textbook algebras."""
import numpy as np
import pytest
import scipy.io
from program import PUBLIC_DATA, refusal, result, run
from score import sine
from simulations import Torus, finite_differences, grid_table, some_rows, trajectories, with_noise

QUADRATIC = ("--ansatz-degree", 2)
SHIFTS = [{"t": "1"}, {"x": "1"}]
BOOST = {"x": "t", "u": "1"}
BURGERS = [*SHIFTS, BOOST, {"t": "2*t", "x": "x", "u": "-u"}, {"t": "t**2", "x": "t*x", "u": "x - t*u"}]
KDV = [*SHIFTS, BOOST, {"t": "3*t", "x": "x", "u": "-2*u"}]
ROTATION = {"u": "-v", "v": "u"}
SCHRODINGER = [*SHIFTS, ROTATION, {"x": "t", "u": "-x*v", "v": "x*u"}, {"t": "2*t", "x": "x", "u": "-u", "v": "-v"}]
# Of u_t = u_xx / 10: its six, and its polynomial solutions times ∂u.
HEAT = [*SHIFTS, {"u": "u"}, {"t": "2*t", "x": "x"}, {"x": "t", "u": "-5*x*u"},
        {"t": "4*t**2", "x": "4*t*x", "u": "-(10*x**2 + 2*t)*u"},
        *({"u": f} for f in ("1", "x", "5*x**2 + t", "5*x**3 + 3*t*x"))]
WAVE = [*SHIFTS, {"y": "1"}, {"x": "-y", "y": "x"}, {"t": "x", "x": "t"}, {"t": "y", "y": "t"},
        {"t": "t", "x": "x", "y": "y"}, *({"u": f} for f in "1txyu")]
LINES = [{"t": f} for f in "1tu"] + [{"u": f} for f in "1tu"] + [{"t": "t**2", "u": "t*u"}, {"t": "t*u", "u": "u**2"}]
KEPLER = [{"t": "1"}, ROTATION, {"t": "3*t", "u": "2*u", "v": "2*v"}]


@pytest.fixture
def command(tmp_path):
    """Saves a table, and gives the arguments that ask for its equation's symmetries."""
    def arguments(table):
        np.save(tmp_path / "table.npy", np.column_stack(list(table.values())))
        independent = ",".join(name for name in table if name in ("t", "x", "y", "z"))
        return ["discover", tmp_path / "table.npy", "--columns", ",".join(table), "--independent", independent,
                "--of", "equation", *(["--by", "run"] if "run" in table else [])]
    return arguments


def assert_algebra(found, truth, tolerance):
    assert found["verdict"] == "clear", found["warnings"]
    assert sine(found, truth) < tolerance


def terms_of(found, competing=False):
    return [{term["function"]: term["coefficient"] for term in relation["terms"]}
            for relation in found["relations"] if relation.get("competing", False) == competing]


def scalar_pde(symbol, rest, end, points=128, amplitude=1.0, mean=0.0, length=2 * np.pi, **options):
    torus = Torus(points, length)
    start = {"u": mean + amplitude * torus.random_field()}
    return torus.evolve(start, symbol(torus.k[0]), lambda u: [rest(u, torus.d)], end, **options)


def burgers(viscosity=0.1, **options):
    return scalar_pde(lambda k: -viscosity * k**2, lambda u, d: -u * d(u), 2, **options)


def shock():
    return {name: values[::8] for name, values in burgers(0.004, points=2048, steps=20).items()}


def heat(points=128, dimension=1, **options):
    torus = Torus(points, dimension=dimension)
    return torus.linear_flow(lambda t: np.exp(t / 10 * torus.laplacian), 2, **options)


def wave():
    torus = Torus(48, dimension=2)
    return torus.linear_flow(lambda t: np.cos(t * np.sqrt(-torus.laplacian) + 0.3), 2, 41, modes=3)


def spirals():
    def reaction(u, v):
        square = u**2 + v**2
        return [(1 - square) * u + square * v, (1 - square) * v - square * u]
    torus = Torus(64, 12, dimension=2)
    start = {"u": torus.random_field(2), "v": torus.random_field(2)}
    return torus.evolve(start, torus.laplacian / 10, reaction, 3, 41, steps=2)


def sine_gordon():
    torus = Torus(128, 20)
    start = {"u": 3 * torus.random_field(), "v": torus.random_field()}
    table = torus.evolve(start, 0, lambda u, v: [v, torus.d(u, 2) - np.sin(u)], 8)
    return {name: table[name] for name in "txu"}


def lorenz(tolerance=1e-10):
    return trajectories(lambda t, u, v, w: [10 * (v - u), u * (28 - w) - v, u * v - 8 / 3 * w], "uvw", [-8, 7, 27],
                        20, 2001, tolerance)


def ensemble(slope, count, low, high, end, samples=50):
    starts = np.random.default_rng(0).uniform(low, high, (count, len(low)))
    return trajectories(slope, "u", starts, end, samples)


def orbits():
    rng = np.random.default_rng(0)
    angle, radius, speed, climb = rng.uniform([0, 0.9, 0.9, -0.15], [7, 1.3, 1.1, 0.15], (400, 4)).T
    place = radius * np.exp(1j * angle)
    velocity = (climb + 1j * speed / np.sqrt(radius)) * np.exp(1j * angle)
    return trajectories(lambda t, u, v, p, q: [p, q, -u / np.hypot(u, v)**3, -v / np.hypot(u, v)**3], "uv",
                        np.column_stack([place.real, place.imag, velocity.real, velocity.imag]), 2, 50)


def formula(solution, times=(0, 1), places=(0, 2 * np.pi)):
    table = grid_table({"t": np.linspace(*times, 81), "x": np.linspace(*places, 128)}, {})
    return {**table, "u": solution(table["t"], table["x"])}


SIMULATIONS = {
    "heat": (heat, ("--ansatz-degree", 3), HEAT, 1e-9),
    "wave in a plane": (wave, (), WAVE, 1e-6),
    "reaction-diffusion": (spirals, (), [*SHIFTS, {"y": "1"}, {"x": "-y", "y": "x"}, ROTATION], 1e-5),
    "lines": (lambda: ensemble(lambda t, u, v: [v, 0 * v], 50, [-1, -1], [1, 1], 1), QUADRATIC, LINES, 1e-10),
    "lorenz": (lorenz, (), [{"t": "1"}], 1e-8),
    "lorenz from a loose solver": (lambda: lorenz(1e-3), (), [{"t": "1"}], 1e-8),
    "van der pol": (lambda: trajectories(lambda t, u, v: [v, 2 * (1 - u**2) * v - u], "u", [0.1, 0], 30, 2001),
                    (), [{"t": "1"}], 1e-8),
    "fisher": (lambda: scalar_pde(lambda k: -k**2 / 20, lambda u, d: u - u**2, 4, amplitude=0.3, mean=0.35),
               (), SHIFTS, 1e-8),
    "porous medium": (lambda: scalar_pde(lambda k: -k**2 / 10, lambda u, d: d(u**2 - 2 * u, 2) / 20, 2, 128, 0.7, 1),
                      (), [*SHIFTS, {"t": "2*t", "x": "x"}, {"t": "t", "u": "-u"}], 1e-4),
    "sine-gordon": (sine_gordon, (), [*SHIFTS, {"t": "x", "x": "t"}], 1e-6),
    "a weak damping breaks the scaling": (
        lambda: scalar_pde(lambda k: -k**2 / 10 - 0.003, lambda u, d: -u * d(u), 2, amplitude=0.8),
        ("--ansatz-functions", "1,x,u,exp(-0.003*t)"), [*SHIFTS, {"x": "exp(-0.003*t)", "u": "-0.003*exp(-0.003*t)"}],
        1e-3),
    "an exponential diffusivity": (
        lambda: scalar_pde(lambda k: -0.15 * k**2, lambda u, d: d(np.exp(u) - 3 * u, 2) / 20, 2, steps=10),
        (), [*SHIFTS, {"t": "2*t", "x": "x"}, {"t": "t", "u": "-1"}], 1e-4),
    "a steady force": (
        lambda: scalar_pde(lambda k: -k**2 / 10, lambda u, d: np.sin(3 * Torus(128).x[0]) / 10 - u * d(u), 2),
        (), SHIFTS[:1], 1e-6),
    "eleven snapshots": (lambda: burgers(snapshots=11, steps=30), QUADRATIC, BURGERS, 1e-3),
    "an unresolved shock": (shock, QUADRATIC, BURGERS, 1e-3),
    "scattered": (lambda: some_rows(burgers(), 8000), QUADRATIC, BURGERS, 1e-3),
    "noise": (lambda: with_noise(burgers(), 0.01), (), BURGERS[:4], 1e-2),
    "burgers by differences": (lambda: finite_differences(lambda u, slope, bend: bend / 10 - u * slope, 2),
                               QUADRATIC, BURGERS, 1e-2),
    "heat by differences": (lambda: finite_differences(lambda u, slope, bend: bend / 10, 2),
                            ("--ansatz-degree", 3), HEAT, 1e-3),
    "kepler": (orbits, (), KEPLER, 1e-6),
    "an exponential": (lambda: ensemble(lambda t, u: [np.exp(-u)], 100, [-1], [1], 2),
                       (), [{"t": "1"}, {"t": "t", "u": "1"}], 1e-5),
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.sanitize] * (name == "van der pol"))
                                  for name in SIMULATIONS])
def test_a_simulation_gives_its_equations_algebra(command, name):
    simulate, flags, truth, tolerance = SIMULATIONS[name]
    assert_algebra(result(*command(simulate()), *flags), truth, tolerance)


def test_three_space_dimensions(command):
    found = result(*command(heat(24, 3, snapshots=21, modes=1.7)))
    assert terms_of(found) == [pytest.approx({"u_t": 1, "u_xx": -0.1, "u_yy": -0.1, "u_zz": -0.1}, rel=1e-5)]
    # Four shifts, three rotations, a scaling, and 1, x, y, z and u times ∂u.
    assert (found["verdict"], found["order"], len(found["generators"])) == ("clear", 2, 13)


def test_a_system_of_mixed_orders(command):
    torus = Torus(128, 20)
    start = {"u": torus.random_field(), "v": torus.random_field()}
    found = result(*command(torus.evolve(start, 0, lambda u, v: [v, torus.d(u, 2) - u**3], 8)))
    assert terms_of(found) == [pytest.approx({"u_t": 1, "v": -1}, rel=1e-5),
                               pytest.approx({"v_t": 1, "u^3": 1, "u_xx": -1}, rel=1e-5)]
    assert_algebra(found, [*SHIFTS, {"t": "t", "x": "x", "u": "-u", "v": "-2*v"}], 1e-5)


UNDECIDED = {
    "a travelling wave": lambda: formula(lambda t, x: np.cosh(x - 4 * t - 1)**-2),
    "a noisy travelling wave": lambda: with_noise(formula(lambda t, x: np.cosh(x - 4 * t - 1)**-2), 0.01),
    "a decaying mode": lambda: formula(lambda t, x: np.exp(-t) * np.sin(x)),
    "a standing wave": lambda: formula(lambda t, x: np.cos(3 * t) * np.sin(x)),
    "the heat kernel": lambda: formula(lambda t, x: np.exp(-x**2 / (4 * t)) / np.sqrt(t), (1, 2), (-3, 3)),
    "a mere formula": lambda: formula(lambda t, x: np.sin(2 * t + x**2) + np.exp(t * x) * np.cos(x), (-1, 1), (-1, 1)),
    "a random field": lambda: formula(lambda t, x: Torus(128, dimension=2).random_field(4)[:81].ravel()),
    "pure noise": lambda: formula(lambda t, x: np.random.default_rng(0).standard_normal(len(t))),
    "eight points": lambda: {"t": np.arange(8.0), "u": np.exp(np.arange(8) / 10)},
    "an unknown force": lambda: scalar_pde(lambda k: -k**2 / 10,
                                           lambda u, d: Torus(128, seed=1).random_field(8) - u * d(u), 2),
}


@pytest.mark.parametrize("name", UNDECIDED)
def test_data_that_do_not_fix_the_equation_are_ambiguous(command, name):
    found = result(*command(UNDECIDED[name]()))
    assert found["verdict"] == "ambiguous"
    assert found["warnings"]


@pytest.mark.sanitize
def test_a_conserved_quantity_is_no_rival(command):
    found = result(*command(trajectories(lambda t, u, v: [v, -u], "u", [1, 0], 20, 500)))
    assert_algebra(found, [{"t": "1"}, {"u": "u"}], 1e-8)
    assert terms_of(found) == [pytest.approx({"u_tt": 1, "u": 1})]


def test_units_offsets_and_the_order_of_rows_do_not_matter(command):
    table = some_rows(burgers(), None)
    moved = {"t": table["t"] * 1e-6, "x": table["x"] + 1e4, "u": table["u"] * 1e6 + 1e10}
    found = result(*command(moved))
    assert (found["verdict"], len(found["generators"])) == ("clear", 4)
    assert terms_of(found)[0]["u_xx"] == pytest.approx(-1e5, rel=1e-6)


def test_several_solutions_settle_what_one_cannot(command):
    runs = [formula(lambda t, x: np.tanh(np.sin(k * (x - 2 * t)) + k / 4)) for k in (1, 2, 3, 4)]
    table = {name: np.concatenate([one[name] for one in runs]) for name in "txu"}
    found = result(*command({"run": np.repeat(np.arange(4), len(runs[0]["t"])), **table}))
    assert found["verdict"] == "clear"
    assert terms_of(found) == [pytest.approx({"u_t": 1, "u_x": 2}, rel=1e-4)]


def test_the_output_is_the_same_on_any_number_of_threads(command):
    arguments = command(with_noise(burgers(), 0.001))
    assert run(*arguments, "--json", "--threads", 1).stdout == run(*arguments, "--json", "--threads", 3).stdout


def test_the_users_settings_are_obeyed(command):
    arguments = command(burgers())
    assert_algebra(result(*arguments, "--order", 3, "--degree", 8, "--neighbors", 121), BURGERS[:4], 1e-4)
    assert result(*arguments, "--order", 1)["verdict"] == "ambiguous"
    assert result(*arguments, "--relation-degree", 1)["verdict"] == "ambiguous"


def test_faults_are_named(command):
    assert "5 or more different values" in refusal(*command(burgers(snapshots=4, steps=50)))
    arguments = command(formula(lambda t, x: np.sin(x - t)))
    assert "undefined" in refusal(*arguments, "--relation-functions", "log(u - 2)")
    assert "sin(w)" in refusal(*arguments, "--relation-functions", "sin(w)")
    assert "--neighbors 81" in refusal(*arguments, "--degree", 8, "--neighbors", 30)


needs_public_data = pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are absent")
PUBLIC = {
    "burgers.mat": (("--independent", "t,x", "--dependent", "u=usol", *QUADRATIC), BURGERS, 1e-5),
    "kdv.mat": (("--independent", "t=tt,x", "--dependent", "u=uu"), KDV, 1e-8),
    "kuramoto_sivashinsky.mat": (("--independent", "t=tt,x", "--dependent", "u=uu"), KDV[:3], 1e-5),
    "schrodinger.mat": (("--independent", "t=tt,x", "--dependent", "h=uu", *QUADRATIC),
                        [{direction.replace("u", "h_re").replace("v", "h_im"):
                          component.replace("u", "h_re").replace("v", "h_im") for direction, component in field.items()}
                         for field in SCHRODINGER], 1e-3),
    "pendulum.csv": (("--independent", "t"), [{"t": "1"}], 1e-6),
}


@needs_public_data
@pytest.mark.parametrize("name", PUBLIC)
def test_public_data(name):
    flags, truth, tolerance = PUBLIC[name]
    assert_algebra(result("discover", PUBLIC_DATA / name, "--of", "equation", *flags), truth, tolerance)


@needs_public_data
@pytest.mark.parametrize("name, time, field, truth", [
    ("burgers.mat", "t", "usol", BURGERS[:4]), ("kdv.mat", "tt", "uu", KDV),
    ("kuramoto_sivashinsky.mat", "tt", "uu", KDV[:3])])
def test_public_data_with_much_noise(command, name, time, field, truth):
    arrays = scipy.io.loadmat(PUBLIC_DATA / name)
    table = grid_table({"t": arrays[time].ravel(), "x": arrays["x"].ravel()}, {"u": arrays[field].real.T})
    assert_algebra(result(*command(with_noise(table, 0.2))), truth, 0.05)


@needs_public_data
def test_two_separate_solitons_give_kdv():
    found = result("discover", PUBLIC_DATA / "kdv_two_solitons.mat", "--independent", "t,x", "--dependent", "u=usol",
                   "--of", "equation")
    assert terms_of(found) == [pytest.approx({"u_t": 1, "u*u_x": 6, "u_xxx": 1}, rel=1e-4)]
