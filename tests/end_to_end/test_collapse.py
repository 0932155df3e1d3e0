"""Scaling laws and collapses, by `jetflow collapse` and by the branch in `jetflow discover`."""
import runpy

import numpy as np
import pytest
import sympy as sp

from cases import wide_heat, write
from program import HEAT, PERCOLATION, PUBLIC_DATA, refusal, result, run
from scaling_tables import Table, misses, seeded
from score import sine
from test_report import report

SIZES = (PERCOLATION, "--independent", "L,p", "--errors", "dP")
BLAST_TIMES = np.r_[np.arange(0.2, 2, 0.14), np.arange(3.2, 4.7, 0.27), 15, 25, 35, 50, 60]
both_commands = pytest.mark.parametrize("command", ["collapse", "discover"])


@pytest.fixture
def arguments(tmp_path):
    """Saves columns, of which y is the dependent one, and gives the file and its flags."""
    def save(**columns):
        table = Table(columns, {})
        return table.save(tmp_path / "table.csv"), *table.flags()
    return save


def scattered(y, share, seed=0):
    return y * (1 + share * np.random.default_rng(seed).standard_normal(np.shape(y)))


def assert_constants(answer, kind, truths):
    """Each truth is a value, which must be within three standard errors, and a bound on that error."""
    assert (answer["verdict"], answer["collapse"]["kind"]) == ("clear", kind)
    found = {constant["name"]: constant for constant in answer["collapse"]["constants"]}
    for name, (value, bound) in truths.items():
        assert abs(found[name]["value"] - value) < 3 * found[name]["error"] < 3 * bound, name


def texts(fields):
    return [field["text"] for field in fields]


@pytest.mark.sanitize
@both_commands
def test_a_blast_wave(command, arguments):
    answer = result(command, *arguments(t=BLAST_TIMES, y=scattered(37 * BLAST_TIMES**0.4, 0.015)))
    assert_constants(answer, "power law", {"exponent of t": (0.4, 0.003), "factor": (37, 0.2)})
    assert sine(answer, [{"t": "5*t", "y": "2*y"}]) < 0.005
    assert answer["collapse"]["text"].startswith("y ∝ t^0.") and answer["collapse"]["scatter"] == "relative"


@both_commands
def test_finite_size_scaling(command, arguments):
    size, z = np.meshgrid(2.0 ** np.arange(4, 9), np.linspace(-2, 2, 28))
    y = scattered(size**-0.1 * (0.5 + 0.4 * np.tanh(z)), 0.005)
    answer = result(command, *arguments(L=size, p=0.6 + z * size**-0.75, y=y))
    assert_constants(answer, "scaling about a critical point", {
        "critical p": (0.6, 1e-4), "exponent of L on p": (0.75, 0.003), "exponent of L on y": (0.1, 0.001)})
    assert not answer["collapse"]["range"] and len(answer["invariants"]) == 2


@both_commands
def test_twenty_rows_in_two_variables(command, arguments):
    d, n = np.meshgrid([2, 4, 8, 16, 32], [100, 400, 1000, 2000])
    answer = result(command, *arguments(d=d, N=n, y=scattered(1.7 * d**0.25 * n**-0.5, 0.03)))
    assert_constants(answer, "power law", {"exponent of d": (0.25, 0.01), "exponent of N": (-0.5, 0.01)})
    assert sine(answer, [{"d": "4*d", "y": "y"}, {"N": "2*N", "y": "-y"}]) < 0.02


@both_commands
def test_eight_decades_as_they_are_and_as_logarithms(command, arguments):
    x = np.logspace(6, 14, 170)
    file, *flags = arguments(Ra=x, y=scattered(0.08 * x**0.32, 0.05))
    assert_constants(result(command, file, *flags), "power law", {"exponent of Ra": (0.32, 0.001)})
    logarithms = result(command, file, "--independent", "x=log(Ra)", "--dependent", "v=log(y)")
    assert_constants(logarithms, "linear law", {"slope of x": (0.32, 0.001)})
    assert sine({"generators": logarithms["generators"][:1]}, [{"x": "1", "v": "0.32"}]) < 0.05


@both_commands
def test_a_law_that_nearly_holds_is_the_nearest_and_counts_with_a_tolerance(command, arguments):
    x = np.linspace(350, 830, 100)
    flags = arguments(x=x, y=np.log(x) / 0.384 + 4.27 + 0.002 * np.sin(x / 50))
    strict, lenient = result(command, *flags), result(command, *flags, "--tolerance", 1e-3)
    assert (strict["verdict"], lenient["verdict"]) == ("none", "clear")
    for (field,) in strict["nearest"], lenient["generators"]:
        terms = {(term["direction"], term["function"]): term["value"] for term in field["tidy_terms"]}
        assert terms == pytest.approx({("x", "x"): 1, ("y", "1"): 1 / 0.384}, rel=0.002)
        # The sine's root mean square, over y's.
        assert field["departure"] == pytest.approx(0.002 / np.sqrt(2) / 20.8, rel=0.15)


@pytest.mark.parametrize("law, kind, truths", [
    (lambda x: 3 * np.exp(-0.4 * x), "exponential law", {"rate of x": (-0.4, 0.002)}),
    (lambda x: 2 + 3 * np.exp(-0.4 * x), "exponential law", {"rate of x": (-0.4, 0.01), "offset of y": (2, 0.02)}),
    (lambda x: 1 + 2.5 * np.log(x), "logarithmic law", {"slope of x": (2.5, 0.02)}),
    (lambda x: 5 * (10.2 - x)**0.33, "power law", {"exponent of x": (0.33, 0.005), "origin of x": (10.2, 0.02)})])
def test_ten_rows_of_each_law(arguments, law, kind, truths):
    x = np.linspace(1, 10, 10)
    assert_constants(result("collapse", *arguments(x=x, y=scattered(law(x), 0.002))), kind, truths)


def test_absolute_scatter_is_told_from_relative(arguments):
    x = np.geomspace(1, 100, 60)
    answer = result("collapse", *arguments(x=x, y=x**1.5 + scattered(np.ones(60), 0.5) - 1))
    assert_constants(answer, "power law", {"exponent of x": (1.5, 0.002)})
    assert answer["collapse"]["scatter"] == "absolute" and answer["collapse"]["noise"] == pytest.approx(0.5, rel=0.25)


@pytest.mark.parametrize("seed", range(5))
def test_outliers_do_not_move_the_answer(arguments, seed):
    table = seeded(seed, points=24)
    rows = np.random.default_rng(seed).choice(table.columns["y"].size, 3, replace=False)
    table.columns["y"].flat[rows] *= [10, 0.1, -3]
    answer = result("collapse", *arguments(**table.columns))
    assert answer["verdict"] == "clear" and answer["collapse"]["outliers"] == 3
    assert np.abs(misses(answer, table)).max() < 3


def test_errors_cover_the_truth_and_a_broken_form_is_not_believed(arguments):
    errors = []
    for seed in range(40):
        table = seeded(seed)
        errors += misses(result("collapse", *arguments(**table.columns)), table)
        broken = result("collapse", *arguments(**seeded(seed, drift=0.1).columns))
        assert broken["verdict"] != "clear" or broken["collapse"]["range"], seed
    assert 0.75 < np.sqrt(np.mean(np.square(errors))) < 1.3


@pytest.mark.sanitize
def test_a_law_that_holds_in_a_range_says_so(arguments):
    x = np.geomspace(1e-2, 1e5, 100)
    flags = arguments(x=x, y=scattered(np.maximum(x, 1)**0.5, 0.01))
    answer = result("collapse", *flags)
    assert_constants(answer, "power law", {"exponent of x": (0.5, 0.001)})
    (interval,) = answer["collapse"]["range"]
    assert 0.9 < interval["low"] < 5 and interval["high"] == pytest.approx(1e5)
    assert "only within a range" in run("collapse", *flags).stdout
    assert not any(generator["certain"] for generator in result("discover", *flags)["generators"])


@pytest.mark.sanitize
def test_the_example_has_the_exact_exponents_of_percolation(tmp_path):
    answer = result("collapse", *SIZES, "--table", tmp_path / "collapsed.csv")
    assert_constants(answer, "scaling about a critical point", {
        "critical p": (0.592746, 0.001), "exponent of L on p": (3 / 4, 0.02), "exponent of L on P": (5 / 48, 0.02)})
    rows = np.genfromtxt(tmp_path / "collapsed.csv", delimiter=",", names=True)
    for axis in "abscissa", "ordinate":
        formula = sp.lambdify(sp.symbols("L p P"), sp.sympify(answer["collapse"][axis]))
        assert rows[axis] == pytest.approx(formula(rows["L"], rows["p"], rows["P"]))
    curve = np.polynomial.Polynomial.fit(rows["abscissa"], rows["ordinate"], 6, w=1 / rows["ordinate_error"])
    assert 0.5 < np.mean(((rows["ordinate"] - curve(rows["abscissa"])) / rows["ordinate_error"])**2) < 1.5


@pytest.mark.sanitize
def test_every_format_has_the_form(tmp_path):
    form = result("collapse", *SIZES)["collapse"]
    page = report(tmp_path, "collapse", *SIZES)
    assert form["text"].replace("^", "") in page.text and ("sup", {}) in page.elements
    assert "As measured" in page.text and "L = 256" in page.text and "χ²/f" in page.text
    assert sum(tag == "circle" and values["r"] == "2.5" for tag, values in page.elements) == 2 * (52 + 4)
    assert form["text"] in run("collapse", *SIZES).stdout
    assert r"\text{against}" in run("collapse", *SIZES, "--format", "latex").stdout
    run("collapse", *SIZES, "--output", tmp_path / "found.py")
    module = runpy.run_path(str(tmp_path / "found.py"))
    for formula, axis in zip(module["collapse"], ["abscissa", "ordinate"], strict=True):
        assert float((formula / sp.sympify(form[axis])).subs({"L": 50, "p": 0.7, "P": 0.2})) == pytest.approx(1)


def test_threads_do_not_change_the_answer():
    assert result("collapse", *SIZES, "--threads", 1) == result("collapse", *SIZES, "--threads", 3)


@pytest.mark.parametrize("t, x", [np.meshgrid([1, 2, 3], np.linspace(-4, 4, 300)),
                                  np.random.default_rng(0).uniform([[0.5], [-4]], [[3], [4]], (2, 20))])
def test_discover_decides_where_local_fits_cannot(arguments, t, x):
    answer = result("discover", *arguments(t=t, x=x, y=np.exp(-x**2 / (4 * t)) / np.sqrt(t)))
    assert answer["verdict"] == "clear" and sine(answer, [{"t": "2*t", "x": "x", "y": "-y"}]) < 1e-6


@pytest.mark.parametrize("noise, bound", [(0.01, 9e-5), (0.1, 9e-4)])
def test_the_refitted_generator_is_within_twice_the_cramer_rao_bound(tmp_path, noise, bound):
    def refitted_sine(rng):
        flags = write(wide_heat(25600, rng), tmp_path / "data.npy", noise, rng)
        (generator,) = result("discover", tmp_path / "data.npy", *flags)["generators"]
        terms = [{**term, "coefficient": term["value"]} for term in generator["tidy_terms"]]
        return sine({"generators": [{"terms": terms}]}, [{"t": "2*t", "x": "x", "u": "-u"}])

    assert np.median([refitted_sine(np.random.default_rng(seed)) for seed in range(5)]) < 2 * bound


def test_exact_rows_give_the_similarity_solution():
    answer = result("collapse", HEAT, "--independent", "t,x")
    assert answer["verdict"] == "clear" and texts(answer["generators"]) == ["2t ∂t + x ∂x − u ∂u"]


@pytest.mark.sanitize
def test_tables_that_cannot_decide_name_the_cause(arguments):
    assert "too few rows" in refusal("collapse", *arguments(x=np.arange(1, 6), y=np.arange(1, 6)**2))
    assert "--errors" in refusal("collapse", *SIZES[:3])
    assert '"L" is constant' in refusal("collapse", *SIZES, "--where", "L == 64")
    z = np.linspace(-3, 3, 40)
    assert "One curve alone" in result("collapse", *arguments(p=z, y=scattered(2 + np.sin(z), 0.01)))["remarks"][-1]
    size, step = np.meshgrid([1, 2, 4], np.linspace(0, 0.8, 12))
    z = step + np.log2(size)
    apart = result("collapse", *arguments(L=size, p=1 + z / size**0.5, y=scattered(2 + np.sin(2 * z), 0.01)))
    assert apart["verdict"] == "ambiguous" and "do not overlap" in apart["warnings"][0]


def test_a_form_that_any_smooth_curve_would_fit_is_not_believed(arguments):
    kelvins = np.linspace(300, 400, 12)
    answer = result("collapse", *arguments(T=kelvins, y=scattered(np.exp(-6000 / kelvins), 0.02)))
    assert answer["verdict"] == "ambiguous"


def test_discover_lists_the_multiples_of_a_wave_s_translation(arguments):
    t, x = np.meshgrid([1, 2, 3], np.linspace(-5, 12, 40))
    flags = arguments(t=t, x=x, y=1 / (1 + np.exp(x - 2.3 * t)) + scattered(np.ones_like(x), 0.01) - 1)
    assert sine(result("collapse", *flags), [{"t": "1", "x": "2.3"}]) < 0.01
    assert sine(result("discover", *flags), [{"t": f, "x": f"2.3*{f}"} for f in "1txy"]) < 0.01


def public(name):
    return PUBLIC_DATA / name if (PUBLIC_DATA / name).exists() else pytest.skip(f"no public data: {name}")


def test_public_percolation():
    answer = result("collapse", *sorted(public("percolation").glob("*.dat")), "--from-name", "orderParam_L{L}.dat",
                    "--columns", "p,P,dP", "--independent", "L,p", "--errors", "dP", "--where", "L >= 128")
    found = {constant["name"]: constant["value"] for constant in answer["collapse"]["constants"]}
    assert answer["verdict"] == "clear" and answer["collapse"]["range"]
    assert found["critical p"] == pytest.approx(0.59275, abs=3e-4)
    assert found["exponent of L on p"] == pytest.approx(3 / 4, abs=0.015)
    assert found["exponent of L on P"] == pytest.approx(5 / 48, abs=0.004)


def test_public_convection():
    answer = result("discover", public("convection.csv"), "--independent", "Ra", "--dependent", "Nu",
                    "--where", "Ra > 1e6")
    assert answer["collapse"]["kind"] == "power law"
    assert answer["collapse"]["constants"][0]["value"] == pytest.approx(0.337, abs=0.01)
