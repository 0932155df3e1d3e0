"""`discover --of equation` on data as a laboratory has them. Each law is the one that made the data."""
import numpy as np
import pytest
from program import PUBLIC_DATA, result
from score import sine
from simulations import grid_table, trajectories

SHIFT = {"t": "1"}
BURGERS = ["∂t", "∂x", "t ∂x + ∂u", "2t ∂t + x ∂x − u ∂u"]


@pytest.fixture
def discover(tmp_path):
    def answer(table, *flags):
        path = tmp_path / "table.csv"
        np.savetxt(path, np.column_stack(list(table.values())), "%.17g", ",", header=",".join(table), comments="")
        return result("discover", path, "--independent", "t,x" if "x" in table else "t", "--of", "equation",
                      *(["--by", "run"] if "run" in table else []), *flags)
    return answer


def noisy(table, share, seed=0):
    rng = np.random.default_rng(seed)
    return {name: values if name in ("run", "t", "x") else rng.normal(values, share * values.std())
            for name, values in table.items()}


def laws(found):
    """For each leading derivative, the terms on the right."""
    return {relation["terms"][0]["function"]: {term["function"]: -term["coefficient"] for term in relation["terms"][1:]}
            for relation in found["relations"] if not relation["competing"]}


def assert_laws(found, expected, tolerance):
    assert found["verdict"] in ("clear", "none"), found["warnings"]
    assert laws(found) == {lead: pytest.approx(terms, rel=tolerance) for lead, terms in expected.items()}


def texts(found):
    return [generator["text"] for generator in found["generators"]]


def burgers():
    """By the Cole-Hopf transformation."""
    table = grid_table({"t": np.linspace(0, 2, 60), "x": np.linspace(0, 2 * np.pi, 100)}, {})
    modes = [(k, a * np.exp(-0.1 * k * k * table["t"]), k * table["x"] + k - 1)
             for k, a in [(1, 0.5), (2, 0.25), (3, 0.15)]]
    slope = sum(k * size * np.sin(phase) for k, size, phase in modes)
    return {**table, "u": 0.2 * slope / (1 + sum(size * np.cos(phase) for _, size, phase in modes))}


def predators(starts, end, samples):
    return trajectories(lambda t, u, v: [u - u * v / 2, 0.3 * u * v - 0.8 * v], "uv", starts, end, samples)


PREDATORS = {"u_t": {"u": 1, "u*v": -0.5}, "v_t": {"v": -0.8, "u*v": 0.3}}


@pytest.mark.parametrize("seed", range(5))
def test_noisy_burgers_is_printed_with_all_its_terms_and_no_others(discover, seed):
    assert texts(discover(noisy(burgers(), 0.01, seed))) == BURGERS


@pytest.mark.sanitize
def test_a_gap_in_a_grid_changes_nothing(discover):
    table = noisy(burgers(), 0.01)
    table["u"][3050] = np.nan
    assert texts(discover(table)) == BURGERS


def test_noisy_scattered_samples(discover):
    kept = np.random.default_rng(0).random(6000) < 0.4
    found = discover({name: values[kept] for name, values in noisy(burgers(), 0.01).items()})
    assert_laws(found, {"u_t": {"u*u_x": -1, "u_xx": 0.1}}, 0.05)


def test_a_spring_read_to_whole_units_keeps_its_damping(discover):
    t = np.arange(0, 29, 1 / 30)
    seen = np.random.default_rng(0).normal(100 * np.exp(-0.015 * t) * np.cos(2.49 * t), 0.3)
    found = discover({"t": t, "u": np.round(seen)})
    assert_laws(found, {"u_tt": {"u": -6.2, "u_t": -0.03}}, 0.02)
    assert texts(found) == ["∂t", "u ∂u"]


def test_a_pendulum_needs_no_hint(discover):
    table = trajectories(lambda t, u, v: [v, -1.4 * np.sin(u) - 0.02 * v], "u", [1.45, 0], 95, 570)
    assert_laws(discover(noisy(table, 0.01)), {"u_tt": {"sin(u)": -1.4, "u_t": -0.02}}, 0.03)


def test_a_wrapped_angle_is_continued(discover):
    table = trajectories(lambda t, u, v: [v, -np.sin(u) - 0.05 * v], "u", [0, 3], 20, 1500)
    found = discover(noisy({**table, "u": (table["u"] + np.pi) % (2 * np.pi) - np.pi}, 0.002))
    assert_laws(found, {"u_tt": {"sin(u)": -1, "u_t": -0.05}}, 0.01)
    assert "jumps by 2π" in found["warnings"][0]


def test_a_coarse_clock_is_spread_out(discover):
    t = np.linspace(0, 20, 600)
    found = discover({"t": np.floor(t), "u": np.exp(-t / 10) * np.cos(2 * t), "v": -np.exp(-t / 10) * np.sin(2 * t)})
    assert_laws(found, {"u_t": {"u": -0.1, "v": 2}, "v_t": {"u": -2, "v": -0.1}}, 0.01)
    assert "30 different rows share each value of t" in found["warnings"][0]


def test_thousands_of_short_runs(discover):
    assert_laws(discover(predators(np.random.default_rng(0).uniform(1, 4, (3000, 2)), 0.8, 5)), PREDATORS, 1e-3)


def test_runs_that_stand_in_for_each_others_time(discover):
    starts = np.random.default_rng(0).uniform(1, 2, (300, 1))
    assert_laws(discover(trajectories(lambda t, u: [-t * u], "u", starts, 2, 20)), {"u_t": {"t*u": -1}}, 1e-5)


def test_one_run_that_differs_is_named(discover):
    starts = np.random.default_rng(0).uniform(1, 4, (200, 2))
    table = predators(starts, 3, 60)
    table["u"] += (table["run"] == 137) * table["t"]**2 / 4
    found = discover(table)
    assert found["verdict"] == "ambiguous"
    assert "run 137" in found["warnings"][0]


def test_falling_bodies(discover):
    starts = [[20 + 10 * k, 0.5 - k / 4] for k in range(6)]
    table = trajectories(lambda t, u, v: [v, -9.8 + 0.007 * v**2], "u", starts, 43 / 15, 44)
    found = discover(noisy(table, 0.004))
    assert laws(found)["u_tt"]["1"] == pytest.approx(-9.8, rel=0.1)
    assert [generator["text"] for generator in found["generators"] if generator["certain"]][:2] == ["∂t", "∂u"]


def test_a_measured_input_obeys_no_law(discover):
    def force(t):
        return np.sin(0.7 * t) + np.cos(1.9 * t + 0.03 * t * t) / 2
    table = trajectories(lambda t, u: [2 * force(t) - u / 2], "u", [0], 40, 1500)
    assert_laws(discover({**table, "f": force(table["t"])}, "--inputs", "f"), {"u_t": {"u": -0.5, "f": 2}}, 1e-6)


@pytest.mark.sanitize
def test_a_parameter_enters_the_law_and_is_moved(discover):
    table = grid_table({"w": np.linspace(1, 3, 8), "t": np.linspace(0, 6, 200)}, {})
    found = discover({**table, "u": np.cos(table["w"] * table["t"])}, "--parameters", "w")
    assert_laws(found, {"u_tt": {"u*w^2": -1}}, 1e-6)
    assert sine(found, [SHIFT, {"u": "u"}, {"t": "t", "w": "-w"}]) < 1e-8


def test_stated_errors_weigh_the_rows(discover):
    t = np.linspace(0, 3, 400)
    errors = np.where(np.arange(t.size) % 2 == 0, 1e-4, 0.03)
    table = {"t": t, "u": np.random.default_rng(0).normal(1 / (1 + t), errors), "du": errors}
    assert_laws(discover(table, "--errors", "du"), {"u_t": {"u^2": -1}}, 2e-4)


def test_a_conserved_sum_is_named_and_is_no_rival(discover):
    found = discover(trajectories(lambda t, s, i, r: [-3e-7 * s * i, 3e-7 * s * i - i / 10, i / 10], "SIR",
                                  [999000, 1000, 0], 100, 1000))
    assert_laws(found, {"S_t": {"S*I": -3e-7}, "I_t": {"S*I": 3e-7, "I": -0.1}, "R_t": {"I": 0.1}}, 1e-6)
    assert "S + I + R is conserved" in found["warnings"]
    assert len(found["relations"]) == 3


def test_noisy_diffusion_from_a_step(discover):
    table = grid_table({"t": np.linspace(0.02, 0.5, 100), "x": np.linspace(0, 1, 60)}, {})
    table["u"] = sum(2 / k * np.sin(k * table["x"]) * np.exp(-k * k * table["t"] / 2)
                     for k in np.pi * (np.arange(60) + 0.5))
    assert_laws(discover(noisy(table, 0.01)), {"u_t": {"u_xx": 0.5}}, 0.01)


def test_the_tolerance_decides_whether_a_small_term_is_the_solvers(discover):
    table = grid_table({"t": np.linspace(0, 2, 101), "x": np.arange(128) * np.pi / 64}, {})
    table["u"] = sum(np.exp(-table["t"] * (k * k / 10 + 1e-5 * k**4)) * np.cos(k * table["x"] + k * k) / k
                     for k in range(1, 7))
    exact, granted = discover(table, "--tolerance", 0), discover(table)
    assert_laws(exact, {"u_t": {"u_xx": 0.1, "u_xxxx": -1e-5}}, 1e-5)
    assert "2t ∂t + x ∂x" in set(texts(granted)) - set(texts(exact))
    assert 1e-4 < granted["resolution"] < 1e-2
    assert "holds to" in granted["warnings"][0]


def test_a_columns_name_does_not_change_the_law(discover):
    table = noisy(predators([1, 2], 20, 400), 0.01)
    renamed = discover({"t": table["t"], "time_like": table["u"], "e": table["v"]})
    assert [list(terms.values()) for terms in laws(renamed).values()] == [
        list(terms.values()) for terms in laws(discover(table)).values()]


BEYOND_POLYNOMIALS = {
    "a logarithm": (lambda t, u: [-u * np.log(u)], [[0.1], [0.5], [3]], [SHIFT]),
    "an exponential": (lambda t, u: [np.exp(-1.7 * u)], [[-1], [0], [0.5]], [SHIFT, {"t": "1.7*t", "u": "1"}]),
    "a power": (lambda t, u: [-u**1.3], [[1], [2], [4]], [SHIFT, {"t": "-0.3*t", "u": "u"}]),
    "a ratio": (lambda t, u: [1 - 0.3 * u - 2 * u / (0.4 + u)], [[0.05], [2], [5]], [SHIFT]),
    "drag": (lambda t, u, v: [v, -u - 0.3 * abs(v) * v], [[2, 0], [0, 1]], [SHIFT]),
    "a periodic force": (lambda t, u, v: [v, -2 * u - 0.3 * v - u**3 + np.cos(1.3 * t)], [[1, 0], [0, 2], [-1, 1]], []),
}


@pytest.mark.parametrize("noise", [0, 0.002])
@pytest.mark.parametrize("name", BEYOND_POLYNOMIALS)
def test_laws_beyond_polynomials(discover, name, noise):
    slope, starts, truth = BEYOND_POLYNOMIALS[name]
    found = discover(noisy(trajectories(slope, "u", starts, 4 * len(starts[0])**2, 300), noise))
    assert (found["verdict"], len(found["generators"])) == ("clear" if truth else "none", len(truth))
    assert not truth or sine(found, truth) < 1e-7 + 2 * noise
    assert len(next(iter(laws(found).values()))) <= 4


def test_two_standard_errors_cover_the_truth_as_often_as_they_should(discover):
    table = predators([[1, 2], [3, 1]], 12, 120)
    covered = [abs(term["coefficient"] + truth[term["function"]]) < 2 * term["error"] for seed in range(40)
               for relation, truth in zip(discover(noisy(table, 0.02, seed))["relations"], PREDATORS.values())
               for term in relation["terms"][1:]]
    assert 0.90 <= np.mean(covered) <= 0.99


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are absent")
@pytest.mark.parametrize("name, flags, lead, terms", [
    ("pendulum.csv", (), "theta_tt", {"sin(theta)", "theta_t"}),
    ("spring.txt", ("--columns", "run,t,x,v", "--by", "run", "--dependent", "x"), "x_tt", {"x", "x_t"}),
])
def test_measured_oscillators_have_their_damping_and_a_certain_shift(name, flags, lead, terms):
    found = result("discover", PUBLIC_DATA / name, "--independent", "t", "--of", "equation", *flags)
    assert terms <= set(laws(found)[lead])
    assert (found["generators"][0]["text"], found["generators"][0]["certain"]) == ("∂t", True)


@pytest.mark.parametrize("seed", range(2))
def test_a_series_of_three_samples_a_period_gets_no_forcing(discover, seed):
    starts = np.random.default_rng(seed).uniform([2, 8, 12], [10, 20, 30], (10, 3))
    found = discover(trajectories(lambda t, u, v, w: [10 * (v - u), 100 * u - v - u * w, u * v - 8 / 3 * w], "uvw",
                                  starts, 10, 150))
    assert found["verdict"] == "ambiguous" or texts(found) == ["∂t"]


def test_two_runs_of_a_rational_law_lose_no_symmetry_silently(discover):
    """v + w is conserved, so (v + w) ∂t is a symmetry. Terms that cancel on the two runs break it beside them."""
    def apoptosis(t, u, v, w):
        gain = 0.6 * w * (0.1 + v) - 0.2 * v / (0.1 + v) - 7.95 * u * v / (2 + v)
        return [0.1 - 0.4 * v * u / (0.1 + u) - 0.05 * u, gain, -gain]
    found = discover(trajectories(apoptosis, "uvw", [[0.005, 0.26, 2.15], [0.248, 0.0973, 0.0027]], 10, 150))
    assert found["verdict"] == "ambiguous" or len(found["generators"]) == 2
