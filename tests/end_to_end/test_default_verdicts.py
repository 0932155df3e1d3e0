"""The default pipeline never says more than the data support, and says where and how closely it has looked."""
import re

import numpy as np
import pytest

from cases import Case, heat, wide_heat, write
from program import refusal, result
from score import sine

SCALING = [{"t": "2*t", "x": "x", "u": "-u"}]
SCALING_TEXT = "2*t*d_t + x*d_x - u*d_u"
LOCAL_FITS = ["--no-collapse"]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def ask(tmp_path, rng):
    def answer(case, *flags, noise=0.0, command="discover", run=result):
        return run(command, tmp_path / "data.npy", *write(case, tmp_path / "data.npy", noise, rng), *flags)
    return answer


def broken(case, size):
    """With a smooth function added to u, of `size` times its standard deviation."""
    t, x, u = case.columns.values()
    wave = np.sin(2.3 * t + 1.1 * x) + np.cos(1.7 * t - 1.3 * x)
    case.columns["u"] = u + size * u.std() * wave / wave.std()
    return case


def with_bump(case):
    near = np.minimum(((case.columns["t"] - 1.5)**2 + (case.columns["x"] - 1.4)**2) / 0.02**2, 1)
    case.columns["u"] += (1 - near)**4
    return case, np.count_nonzero(near < 1)


def test_a_small_bump_among_many_rows_is_found_and_placed(ask, rng):
    case, rows = with_bump(heat(100000, rng))
    answer = ask(case)
    assert answer["verdict"] != "clear"
    guess, = ask(case, "--generator", SCALING_TEXT, command="verify")["guesses"]
    assert guess["outcome"] == "fails"
    for text in " ".join(answer["warnings"]), guess["fails_in"]:
        count, *bounds = re.search(r"(\d+) rows \(t from (\S+) to (\S+), x from (\S+) to (\S+)\)", text).groups()
        assert int(count) == pytest.approx(rows, rel=0.2)
        assert list(map(float, bounds)) == pytest.approx([1.48, 1.52, 1.38, 1.42], abs=0.005)


def test_the_one_odd_run_of_many_is_named(ask, rng):
    run = np.repeat(np.arange(40), 500)
    (t, x), a = rng.uniform(0, 1, (2, len(run))), rng.uniform(-1, 1, (4, 40))[:, run]
    wave = a[0] * np.sin(x - 2 * t + a[1]) + a[2] * np.cos(1.7 * (x - 2 * t)) + a[3] * np.exp((x - 2 * t) / 2)
    u = np.where(run == 7, np.sin(2 * t + x * x) + np.exp(t * x) * np.cos(x), wave)
    answer = ask(Case({"run": run, "t": t, "x": x, "u": u}, "t,x", [], ["--by", "run"], ("run",)))
    assert (answer["verdict"], answer["generators"]) == ("none", [])
    assert any("500 rows (run 7," in warning for warning in answer["warnings"])


def test_thousands_of_runs_at_the_same_times_fill_a_family(ask, rng):
    run, t = (a.ravel() for a in np.meshgrid(np.arange(2000), np.linspace(0, 2, 101)))
    u = 1 / (1 + (1 / rng.uniform(0.05, 2, 2000)[run] - 1) * np.exp(-t))
    answer = ask(Case({"run": run, "t": t, "u": u}, "t", [], ["--by", "run"], ("run",)))
    assert answer["verdict"] == "clear"
    assert sine(answer, [{"t": "1"}]) < 1e-6


@pytest.mark.parametrize("times", [20, 40, 80])
def test_short_runs_at_the_same_times_fill_a_plane(ask, rng, times):
    run, t = (a.ravel() for a in np.meshgrid(np.arange(400), np.linspace(0, 1, times)))
    u = rng.uniform(1, 2, 400)[run] * np.exp(-t)
    answer = ask(Case({"run": run, "t": t, "u": u}, "t", [], ["--by", "run"], ("run",)))
    assert sine(answer, [{"t": "1"}, {"u": "u"}]) < 1e-6


@pytest.mark.sanitize
def test_the_slopes_of_a_noisy_plane_are_those_of_a_regression(ask, rng):
    inputs = np.column_stack([rng.uniform(3.5, 5.8, 90), np.log(rng.choice([0.3, 0.4, 0.6, 0.8, 1.2], 90)),
                              np.log(rng.choice([4.4, 4.8, 7.0], 90))])
    y = inputs @ [1.2, -0.6, -1.8] + 0.23 * rng.normal(size=90)
    answer = ask(Case({**dict(zip("abc", inputs.T)), "y": y}, "a,b,c", []), "--ansatz-degree", 0, "--degree", 1)
    design = np.column_stack([inputs, np.ones(90)])
    slopes, squares = np.linalg.lstsq(design, y, rcond=None)[:2]
    errors = np.sqrt(np.diag(np.linalg.inv(design.T @ design)) * squares / 86)
    assert (answer["verdict"], len(answer["generators"])) == ("clear", 3)
    for generator in answer["generators"]:
        shift, slope = generator["tidy_terms"]
        column = "abc".index(shift["direction"])
        assert slope["value"] / shift["value"] == pytest.approx(slopes[column], abs=0.1 * errors[column])
        assert slope["error"] / shift["value"] == pytest.approx(errors[column], rel=0.5)


@pytest.mark.parametrize("noise", [0, 1e-4, 1e-2])
def test_a_break_of_the_stated_resolution_shows_and_a_far_smaller_one_does_not(ask, rng, noise):
    whole = ask(wide_heat(5000, rng), *LOCAL_FITS, noise=noise)
    assert whole["verdict"] == "clear" and whole["generators"][0]["certain"]
    for share, is_clear in (1, False), (0.01, True):
        answer = ask(broken(wide_heat(5000, rng), share * whole["resolution"]), *LOCAL_FITS, noise=noise)
        assert (answer["verdict"] == "clear") == is_clear


def test_the_tolerance_decides_a_symmetry_that_a_solver_has_broken(ask, rng):
    case = broken(wide_heat(5000, rng), 1e-7)
    unstated = ask(case, *LOCAL_FITS)
    assert unstated["verdict"] == "ambiguous" and not unstated["generators"][0]["certain"]
    suggested = re.search(r"--tolerance (\S+)", " ".join(unstated["warnings"]))[1]
    granted = ask(case, *LOCAL_FITS, "--tolerance", suggested)
    assert granted["verdict"] == "clear" and sine(granted, SCALING) < 1e-5
    assert 1e-7 < granted["resolution"] < 1e-4
    assert ask(case, *LOCAL_FITS, "--tolerance", 0)["verdict"] == "none"
    for flags, outcome in ([], "undecided"), (["--tolerance", 1e-5], "holds"), (["--tolerance", 0], "fails"):
        assert ask(case, "--generator", SCALING_TEXT, *flags, command="verify")["guesses"][0]["outcome"] == outcome


def test_a_stricter_significance_costs_resolution(ask, rng):
    case = wide_heat(5000, rng)
    case.columns["u"] += 1e-4 * rng.standard_normal(5000)
    lax, strict = (ask(case, *LOCAL_FITS, "--significance", level)["resolution"] for level in (0.01, 1e-8))
    assert strict > 1.2 * lax
    assert "significance" in ask(case, "--significance", 0, run=refusal)


@pytest.mark.parametrize("seed", range(3))
def test_stated_errors_weight_the_rows(ask, seed):
    rng = np.random.default_rng(seed)
    case = wide_heat(5000, rng)
    errors = np.where(rng.random(5000) < 0.4, 3e-3, 3e-5)
    case.columns["u"] += errors * rng.standard_normal(5000)
    plain = ask(case, *LOCAL_FITS)
    case.columns["e"] = errors
    weighted = ask(case, *LOCAL_FITS, "--errors", "e")
    assert weighted["verdict"] == "clear"
    assert sine(weighted, SCALING) < 3 * weighted["generators"][0]["error"] < plain["generators"][0]["error"] / 3


def test_two_standard_errors_cover_the_exponents(ask, rng):
    misses = []
    for _ in range(30):
        scale, *others = ask(wide_heat(2000, rng), *LOCAL_FITS, noise=0.003)["generators"][0]["tidy_terms"]
        truth = {"t": 2, "x": 1, "u": -1}
        unit = scale["value"] / truth[scale["direction"]]
        misses += [abs(term["value"] - unit * truth[term["direction"]]) / term["error"] for term in others
                   if term["error"] > 0 and scale["error"] == 0]
    assert len(misses) >= 50
    assert 0.7 < np.sqrt(np.mean(np.square(misses))) < 1.3


def test_an_undecided_result_is_short(ask, rng):
    answer = ask(wide_heat(300, rng), "--ansatz-degree", 3, noise=0.05)
    assert answer["verdict"] == "ambiguous"
    assert len(answer["generators"]) <= 6 and answer["brackets"] == []


def blast(rng, noise):
    t = np.r_[np.arange(0.2, 2, 0.14), np.arange(3.2, 4.7, 0.27), 15, 25, 35, 50, 60]
    return Case({"t": t, "R": 37 * t**0.4 * (1 + noise * rng.normal(size=t.size))}, "t", [])


@pytest.mark.parametrize("seed", range(5))
def test_a_few_rows_verify_the_right_exponent_alone(ask, seed):
    guesses = "5*t*d_t + 2*R*d_R, 2*t*d_t + R*d_R, 3*t*d_t + R*d_R"
    answer = ask(blast(np.random.default_rng(seed), 0.005), "--generator", guesses, command="verify")
    assert [guess["outcome"] for guess in answer["guesses"]] == ["holds", "fails", "fails"]


@pytest.mark.parametrize("seed", range(8))
def test_verify_is_undecided_where_it_has_no_power(ask, seed):
    # No fit of an exponent can speak for these multiples of the scalings.
    guesses = "t*(5*t*d_t + 2*R*d_R), t*(2*t*d_t + R*d_R), t*(3*t*d_t + R*d_R)"
    answer = ask(blast(np.random.default_rng(seed), 0.015), "--generator", guesses, command="verify")
    right, *wrong = (guess["outcome"] for guess in answer["guesses"])
    assert right != "fails" and "holds" not in wrong
