"""The default pipeline on clean and noisy data, with no flag but the variables."""
import sys

import numpy as np
import pytest

from cases import CASES, Case, heat, wide_heat, write
from program import HEAT, PROGRAM, SOURCE, refusal, result, run
from score import sine

sys.path.append(str(SOURCE / "tests" / "study"))
import study  # noqa: E402  (needs the path above)

SCALING = [{"t": "2*t", "x": "x", "u": "-u"}]


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def discover(tmp_path, rng):
    def answer(case, *flags, noise=0.0, command=result):
        path = tmp_path / "data.npy"
        return command("discover", path, *write(case, path, noise, rng), *flags)
    return answer


def assert_found(answer, truth, tolerance):
    assert answer["verdict"] == ("clear" if truth else "none"), answer["warnings"]
    assert sine(answer, truth) <= tolerance


def heat_at(t, x):
    t, x = np.ravel(t), np.ravel(x)
    return Case({"t": t, "x": x, "u": np.exp(-x**2 / (4 * t)) / np.sqrt(t)}, "t,x", SCALING)


def runs_case(run_numbers, generators, **columns):
    return Case({"run": run_numbers, **columns}, "t", generators, ["--by", "run"], ("run",))


@pytest.mark.parametrize("name, points, order, tolerance", [
    pytest.param("exp", 320, 0, 1e-10, marks=pytest.mark.sanitize), ("cycle", 320, 0, 1e-10), ("heat", 3136, 0, 1e-8),
    ("heat", 25600, 0, 1e-10), ("transport", 3136, 0, 1e-8), ("exp-family", 10000, 1, 1e-7),
    ("stuart-landau", 50000, 1, 1e-7), ("no-symmetry", 25600, 0, 0)])
def test_clean_cases(discover, rng, name, points, order, tolerance):
    case = CASES[name](points, rng)
    answer = discover(case)
    assert_found(answer, case.generators, tolerance)
    assert answer["order"] == order


@pytest.mark.parametrize("noise, tolerance", [(0.001, 2e-3), (0.01, 2e-2), (0.05, 8e-2)])
def test_noise(discover, rng, noise, tolerance):
    answers = [discover(wide_heat(25600, rng), noise=noise) for _ in range(5)]
    assert np.median([sine(answer, SCALING) for answer in answers]) < tolerance
    assert answers[0]["facts"]["noise"] == pytest.approx(noise, rel=0.1)


def test_noise_does_not_invent_a_symmetry(discover, rng):
    assert_found(discover(CASES["no-symmetry"](25600, rng), noise=0.01), [], 0)


@pytest.mark.parametrize("flags, noise, tolerance", [
    (["--order", 2], 0, 1e-9), (["--order", 2], 1e-5, 2e-2), (["--degree", 7], 0, 1e-5),
    (["--order", 1, "--neighbors", 40, "--degree", 5], 0, 1e-3)])
def test_settings_that_the_user_fixes(discover, rng, flags, noise, tolerance):
    answer = discover(heat(5000, rng, (1, 3), (0, 3)), *flags, noise=noise)
    assert_found(answer, SCALING, tolerance)
    for flag, value in zip(flags[::2], flags[1::2]):
        assert {**answer, **answer["facts"]}[flag[2:]] == value


def test_units_and_offsets_do_not_matter(discover, rng):
    case = heat(3000, rng)
    scale, shift = {"t": 1e6, "x": 1e-6, "u": 1}, {"t": 0, "x": 0, "u": 1e4}
    case.columns = {name: scale[name] * values + shift[name] for name, values in case.columns.items()}
    answer = discover(case)
    assert answer["verdict"] == "clear"
    assert [g["text"] for g in answer["generators"]] == ["2t ∂t + x ∂x − u ∂u + 10000 ∂u"]


def test_row_order_repeats_and_threads_do_not_matter(discover, rng):
    case = CASES["stuart-landau"](8000, rng)
    first = discover(case, "--threads", 1)
    rows = rng.permutation(np.r_[:8000, :3000])
    case.columns = {name: values[rows] for name, values in case.columns.items()}
    assert discover(case, "--threads", 2)["generators"] == first["generators"] != []


def test_a_very_unequal_grid_with_flat_regions(discover):
    assert_found(discover(heat_at(*np.meshgrid(np.linspace(1, 2, 16), np.linspace(-30, 30, 1000)))), SCALING, 1e-5)


@pytest.mark.parametrize("noise, tolerance", [(0, 1e-8), pytest.param(1e-4, 2e-2, marks=pytest.mark.sanitize)])
def test_outliers_of_any_size(discover, rng, noise, tolerance):
    case = heat(3000, rng, (1, 3), (0, 3))
    case.columns["u"] += noise * 0.05 * rng.standard_normal(3000)
    case.columns["u"][:8] += [1e9, -9999, 1, -1, 0.1, 0.1, 0.01, -0.01]
    answer = discover(case)
    assert_found(answer, SCALING, tolerance)
    assert answer["facts"]["outlier share"] > 0


def test_a_wrapped_angle(discover):
    x = np.linspace(0, 50, 4000)
    case = Case({"x": x, "u": np.angle((1 + x) ** 5j)}, "x", [{"x": "x + 1", "u": "5"}])
    assert_found(discover(case), case.generators, 1e-9)


@pytest.mark.parametrize("digits", ["%.6g", "%.5f"])
def test_few_printed_digits(tmp_path, digits):
    case = heat_at(*np.meshgrid(np.linspace(0.5, 3, 70), np.linspace(-4, 4, 70)))
    path = tmp_path / "data.csv"
    np.savetxt(path, np.column_stack(list(case.columns.values())), digits, ",", header="t,x,u", comments="")
    assert_found(result("discover", path, "--independent", "t,x"), SCALING, 1e-3)


def test_quadratic_generators(discover, rng):
    multiples = [{direction: f"{factor}*({part})" for direction, part in SCALING[0].items()} for factor in "1txu"]
    boost = {"x": "2*t", "u": "-x*u"}
    assert_found(discover(heat(3000, rng), "--ansatz-degree", 2), [*multiples, boost], 1e-5)


@pytest.mark.parametrize("case, noise", [
    (heat_at(*np.meshgrid([1, 2, 3], np.linspace(-4, 4, 300))), 0),  # three snapshots cannot give u_t
    (wide_heat(20, np.random.default_rng(0)), 0),
    (wide_heat(3000, np.random.default_rng(0)), 3),
    (CASES["transport"](3000, np.random.default_rng(0)), 1e-3)])  # a fifth field hides under the noise
def test_poor_data_are_ambiguous_and_say_what_would_help(discover, case, noise):
    answer = discover(case, "--no-collapse", noise=noise)
    assert answer["verdict"] == "ambiguous"
    assert any("more " in warning for warning in answer["warnings"])


@pytest.mark.parametrize("width, noise", [(0.3, 1e-4), (0.03, 0), (0.03, 1e-4), (0.001, 0)])
def test_a_small_patch_of_any_function_is_never_clear(discover, rng, width, noise):
    t, x = 0.4 + width * rng.uniform(0, 1, (2, 3000))
    case = Case({"t": t, "x": x, "u": np.sin(2 * t + x**2) + np.exp(t * x) * np.cos(x)}, "t,x", [])
    assert discover(case, noise=noise)["verdict"] != "clear"


def test_a_local_bump_is_not_taken_for_outliers(discover, rng):
    case = heat(5000, rng)
    case.columns["u"] += 1e-3 * np.exp(-((case.columns["t"] - 1.5)**2 + (case.columns["x"] - 1.4)**2) / 0.005)
    assert discover(case)["verdict"] != "clear"


@pytest.mark.sanitize
def test_a_second_order_family_both_ways(discover, rng):
    number = np.repeat(np.arange(120), 25)
    t, (a, b) = rng.uniform(0, 2, len(number)), rng.uniform(-1, 1, (2, 120))[:, number]
    u, truth = a * np.sin(t) + b * np.cos(t), [{"t": "1"}, {"u": "u"}]
    by_constants = Case({"t": t, "a": a, "b": b, "u": u}, "t", truth, ["--parameters", "a,b"], ("a", "b"))
    for case in runs_case(number, truth, t=t, u=u), by_constants:
        answer = discover(case)
        assert_found(answer, truth, 1e-6)
        assert (answer["question"], answer["order"], answer["facts"]["dimension"]) == ("family", 2, 3)
        assert "every field would be a symmetry" in discover(case, "--order", 1, command=refusal)


@pytest.mark.parametrize("degree, count", [(1, 6), (2, 8)])
def test_straight_lines_have_the_projective_algebra(discover, rng, degree, count):
    number = np.repeat(np.arange(100), 20)
    t, (a, b) = rng.uniform(0, 2, len(number)), rng.uniform(-1, 1, (2, 100))[:, number]
    answer = discover(runs_case(number, [], t=t, u=a + b * t), "--ansatz-degree", degree)
    assert (answer["verdict"], len(answer["generators"])) == ("clear", count)


def test_short_runs_are_counted(discover, rng):
    number = np.repeat(np.arange(43), [*rng.integers(30, 80, 40), 1, 2, 3])
    t = rng.uniform(0, 1 + number % 3)
    case = runs_case(number, [{"t": "1"}, {"u": "u"}], t=t, u=rng.uniform(1, 2, 43)[number] * np.exp(-t))
    answer = discover(case)
    assert_found(answer, case.generators, 1e-8)
    assert any("3 runs too short" in warning for warning in answer["warnings"])


def test_separate_solutions_keep_only_their_common_symmetries(discover, rng):
    number = np.repeat([0, 1], 2000)
    t, x = rng.uniform(1, 2, (2, 4000))
    u = np.exp(-x**2 / (4 * t)) / np.sqrt(t) * (1 + number)
    answer = discover(Case({"run": number, "t": t, "x": x, "u": u}, "t,x", SCALING, ["--by", "run"], ("run",)))
    assert_found(answer, SCALING, 1e-8)
    assert answer["question"] == "solution"
    assert "--of equation" in answer["warnings"][0]


@pytest.mark.parametrize("flags", [["--dimension", 2], ["--dependent", "x,y,z"]])
def test_a_bare_sphere(tmp_path, rng, flags):
    points = rng.standard_normal((1500, 3))
    np.save(tmp_path / "sphere.npy", points / np.linalg.norm(points, axis=1, keepdims=True))
    rotations = [{a: b, b: f"-{a}"} for a, b in ("xy", "yz", "zx")]
    assert_found(result("discover", tmp_path / "sphere.npy", "--columns", "x,y,z", *flags), rotations, 1e-4)


@pytest.mark.parametrize("points, flags, cause", [
    (5, [], "too few points"), (500, ["--neighbors", 10, "--degree", 4], "16 or more"),
    (500, ["--order", 2, "--degree", 2], "--degree 3 or more")])
def test_impossible_fits_are_refused(discover, rng, points, flags, cause):
    assert cause in discover(heat(points, rng), *flags, command=refusal)


@pytest.mark.sanitize
def test_verify():
    guesses = {"2*t*d_t + x*d_x - u*d_u": "holds", "d_t": "fails", "2*t*d_t + x*d_x - 1.001*u*d_u": "fails",
               "t^2*d_t + t*x*d_x - (t/2 + x^2/4)*u*d_u": "holds", "sin(u)*(2*t*d_t + x*d_x - u*d_u)": "holds"}
    command = ["verify", HEAT, "--independent", "t,x", "--generator"]
    answer = result(*command, ",".join(guesses))
    assert {guess["text"]: guess["outcome"] for guess in answer["guesses"]} == guesses
    assert answer["verdict"] == "none"
    assert "holds" in run(*command, "2t ∂t + x ∂x − u ∂u").stdout
    assert "zero" in refusal(*command, "(t - t)*d_t")


@pytest.mark.parametrize("noise, outcomes", [(0.01, ["holds", "fails"]), (3, ["undecided", "undecided"])])
def test_verify_under_noise(tmp_path, rng, noise, outcomes):
    flags = write(wide_heat(8000, rng), tmp_path / "data.npy", noise, rng)
    guesses = "2*t*d_t + x*d_x - u*d_u, 2*t*d_t + x*d_x - 0.8*u*d_u"
    answer = result("verify", tmp_path / "data.npy", *flags, "--generator", guesses)
    assert [guess["outcome"] for guess in answer["guesses"]] == outcomes


def test_one_problem_of_each_kind_in_the_study(tmp_path):
    outcomes = [study.solve(seed, PROGRAM, tmp_path) for seed in range(len(study.ALL_KINDS))]
    assert [o.description for o in outcomes if o.decided and not o.right] == []
    assert [o.description for o in outcomes if not o.noisy and not o.decided] == []
    assert all(all(o.honest) for o in outcomes)
