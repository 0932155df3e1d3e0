"""The published method: the paper's experiments, and data that it has to cope with."""
import json
import sys

import cases
import numpy as np
import pytest
from cases import Case
from program import SOURCE, call, refusal, result, run
from score import sine

SCALING = [{"t": "2*t", "x": "x", "u": "-u"}]
ROTATION = {"x": "-y", "y": "x"}
ROTATIONS = [ROTATION, {"y": "-z", "z": "y"}, {"z": "-x", "x": "z"}]


@pytest.fixture
def command(tmp_path):
    """Saves a case, and gives the command that runs the published method on it."""
    def make(case, *flags, pipeline="published"):
        path = tmp_path / "data.npy"
        return "discover", path, *cases.write(case, path, 0, rng()), "--pipeline", pipeline, *flags
    return make


def rng(seed=0):
    return np.random.default_rng(seed)


def settings(order, neighbors, degree):
    return "--order", order, "--neighbors", neighbors, "--degree", degree


def warns(found, words):
    return any(words in warning for warning in found["warnings"])


def median_error(command, name, size, flags, seeds=5):
    samples = [cases.CASES[name](size, rng(seed)) for seed in range(seeds)]
    return np.median([sine(result(*command(case, *flags, "--count", len(case.generators))), case.generators)
                      for case in samples])


def mesh(*axes):
    return [values.ravel() for values in np.meshgrid(*axes)]


def heat_kernel(t, x):
    return Case({"t": t, "x": x, "u": np.exp(-x**2 / (4 * t)) / np.sqrt(4 * np.pi * t)}, "t,x", SCALING)


# The last column is the median error of baseline.py over five seeds.
@pytest.mark.parametrize("name, size, flags, baseline", [
    ("exp", 80, settings(1, 10, 3), 5.8e-2),
    ("exp", 1280, settings(1, 10, 3), 3.0e-5),
    ("exp", 40_960, settings(1, 10, 3), 3.1e-9),
    ("exp", 40_960, settings(0, 10, 3), 7.6e-13),
    ("cycle", 80, settings(1, 10, 3), 4.6e-3),
    ("cycle", 40_960, settings(1, 10, 3), 2.0e-9),
    ("cycle", 40_960, settings(0, 10, 3), 3.5e-13),
    ("transport", 160**2, settings(1, 20, 3), 3.6e-2),
    ("transport", 160**2, settings(0, 20, 3), 1.4e-3),
    ("heat", 56**2, settings(2, 40, 4), 3.3e-2),
    ("heat", 160**2, settings(2, 40, 4), 1.7e-3),
    ("heat", 160**2, settings(0, 40, 4), 1.7e-6),
])
def test_errors_match_the_baseline(command, name, size, flags, baseline):
    assert median_error(command, name, size, flags) < 3 * baseline


def test_spectrum_is_that_of_the_baseline(command):
    arguments = command(cases.transport(2000, rng()), *settings(1, 20, 3))
    baseline = call(sys.executable, SOURCE / "tests/benchmarks/baseline.py", arguments[1], "--independent", 2,
                    *settings(1, 20, 3))
    assert result(*arguments)["singular_values"] == pytest.approx(json.loads(baseline)["singular_values"], rel=0.01)


@pytest.mark.parametrize("name, dimension, neighbors, degree", [("exp", 1, 10, 2), ("exp", 1, 10, 3),
                                                                ("wide-heat", 2, 40, 4)])
def test_error_falls_at_the_rate_of_theory(command, name, dimension, neighbors, degree):
    sizes = np.array([500, 2000, 8000]) * dimension
    errors = [median_error(command, name, size, settings(0, neighbors, degree), seeds=3) for size in sizes]
    slope = np.polyfit(np.log(np.log(sizes) / sizes), np.log(errors), 1)[0]
    assert slope > 0.9 * degree / dimension


@pytest.mark.parametrize("flag, runs, length", [("--parameters", 1001, 501), ("--by", 251, 126)])
def test_family_on_the_papers_grid(command, flag, runs, length):
    x, c = mesh(rng(1).uniform(-1, 1, length), rng(2).uniform(1, 2, runs))
    case = Case({"x": x, "C": c, "u": c * np.exp(x)}, "x", [{"x": "1"}, {"u": "u"}], [flag, "C"])
    found = result(*command(case, *settings(1, 15, 4), "--normal-neighbors", 25, "--normal-degree", 3, "--count", 2))
    assert sine(found, case.generators) < 5 / length**1.5


@pytest.mark.parametrize("flag, shape", [("--by", (225, 95, 1)), ("--parameters", (225, 95, 1)),
                                         ("--parameters", (300, 126, 2)), ("--parameters", (600, 252, 3))])
def test_stuart_landau_on_the_papers_grids(command, flag, shape):
    sheets = shape[2]
    t, c1, c2 = mesh(rng(1).uniform(0, np.pi, shape[0]), rng(2).uniform(0, 2 * np.pi, shape[1]),
                     np.linspace(1, 1.3, sheets))
    radius = (1 - (1 - c2**-2) * np.exp(-2 * t)) ** -0.5
    # Time moves every sheet but the limit cycle onto one that was not sampled.
    truth = [ROTATION] if sheets > 1 else [{"t": "1"}, ROTATION]
    case = Case({"t": t, "C1": c1, "C2": c2, "x": radius * np.cos(c1 - t), "y": radius * np.sin(c1 - t)}, "t", truth,
                [flag, "C1,C2"])
    found = result(*command(case, *settings(1, 40, 4)))
    assert sine(found, truth) < 1e-3
    assert warns(found, "continuous family") == (sheets > 1)


@pytest.mark.parametrize("name, size, dimension", [("exp-family", 5000, 2), ("stuart-landau", 20_000, 3)])
def test_scattered_family_needs_no_settings(command, name, size, dimension):
    case = cases.CASES[name](size, rng())
    found = result(*command(case))
    assert sine(found, case.generators) < 1e-3
    assert found["facts"]["dimension"] == dimension


def test_grid_with_random_spacing(command):
    found = result(*command(heat_kernel(*mesh(*rng().uniform(1, 2, (2, 160)))), *settings(2, 40, 4), "--count", 1))
    assert sine(found, SCALING) < 5e-3
    assert warns(found, "degenerate")


@pytest.mark.sanitize
@pytest.mark.parametrize("pipeline", ["published", "fill-distance"])
def test_bare_sphere_has_three_rotations(tmp_path, pipeline):
    points = rng().standard_normal((800, 3))
    np.save(tmp_path / "sphere.npy", points / np.linalg.norm(points, axis=1, keepdims=True))
    found = result("discover", tmp_path / "sphere.npy", "--columns", "x,y,z", "--dimension", 2, "--order", 0,
                   "--pipeline", pipeline)
    assert sine(found, ROTATIONS) < 1e-3


@pytest.mark.sanitize
def test_saved_jets_and_normals_are_those_of_the_solution(command, tmp_path):
    t, x = rng().uniform(0, 1, (2, 2000))
    case = Case({"t": t, "x": x, "u": np.exp(t) * np.sin(x), "v": t * t * x}, "t,x", [])
    run(*command(case, "--order", 2, "--save-jets", tmp_path / "jets.csv", "--save-normals", tmp_path / "normals.npy"))
    jets = np.genfromtxt(tmp_path / "jets.csv", delimiter=",", names=True)
    assert np.array_equal(jets["t"], np.sort(t))
    t, x = jets["t"], jets["x"]
    exact = {"u_t": jets["u"], "u_x": np.exp(t) * np.cos(x), "v_x": t * t, "u_xx": -jets["u"], "v_tx": 2 * t}
    for name, values in exact.items():
        assert np.median(abs(jets[name] - values)) < 1e-4, name

    table = np.load(tmp_path / "normals.npy")
    t, x, u, v, u_t, u_x, v_t, v_x, u_tt, u_tx, u_xx, v_tt, v_tx, v_xx = table[:, :14].T
    zero = 0 * t
    along_t = np.stack([zero + 1, zero, u, v_t, u, u_x, 2 * x, 2 * t, u, u_x, -u, zero, zero + 2, zero], axis=1)
    normals = table[:, 14:].reshape(-1, 12, 14)
    assert np.allclose(normals @ normals.transpose(0, 2, 1), np.eye(12))
    assert np.median(np.linalg.norm(normals @ along_t[..., None], axis=1)) < 1e-2


@pytest.mark.sanitize
def test_repeated_rows_change_nothing_but_a_warning(command):
    case = cases.exp(300, rng())
    plain = result(*command(case))
    case.columns = {name: np.tile(values, 20) for name, values in case.columns.items()}
    repeated = result(*command(case))
    assert repeated["generators"] == plain["generators"]
    assert warns(repeated, "5700 repeated points")


@pytest.mark.sanitize
def test_folds_are_left_out(command, tmp_path):
    angle = np.arange(400) * 2 * np.pi / 400
    case = Case({"x": np.cos(angle), "y": np.sin(angle)}, "x", [])
    found = result(*command(case, "--save-jets", tmp_path / "jets.npy"))
    x, y, slope = np.load(tmp_path / "jets.npy").T
    assert warns(found, f"left out {400 - len(x)} of 400 points at order 0 for a fold")
    assert 370 < len(x) < 390
    assert np.allclose(slope, -x / y, rtol=1e-5, atol=1e-6)


@pytest.mark.sanitize
def test_no_stencil_crosses_runs_and_short_runs_are_counted(command, tmp_path):
    label = np.repeat([0, 1, 2, 3], [300, 9, 2, 1])
    x = rng().uniform(0, 1, len(label)) * np.where(label == 0, 1, 0.1)
    case = Case({"run": label, "x": x, "u": (1 + 1e-3 * label) * np.exp(x)}, "x", [], ["--by", "run"])
    found = result(*command(case, "--save-jets", tmp_path / "jets.npy"))
    _, u, slope, runs = np.load(tmp_path / "jets.npy").T
    assert np.allclose(slope, u, rtol=1e-5)
    assert sorted(np.bincount(runs.astype(int)))[-2:] == [9, 300]
    assert warns(found, "2 short runs")
    assert sine(found, [{"x": "1", "u": "u"}]) < 1e-3


@pytest.mark.parametrize("name, pipeline", [("heat", "published"), ("stuart-landau", "published"),
                                            ("cycle", "fill-distance")])
def test_output_is_the_same_at_any_thread_count(command, name, pipeline):
    arguments = command(cases.CASES[name](5000, rng()), "--json", pipeline=pipeline)
    assert run(*arguments, "--threads", 1).stdout == run(*arguments, "--threads", 2).stdout


@pytest.mark.parametrize("offset, scale", [(0, 1e6), (0, 1e3), (0, 1e-6), (1e4, 1)])
def test_awkward_units_give_no_confident_answer(command, offset, scale):
    x = rng().uniform(0, 1, 2000)
    found = result(*command(Case({"x": x + offset, "u": scale * np.exp(x)}, "x", [])))
    assert found["verdict"] == "ambiguous"
    assert warns(found, "rescale")


LINE = np.linspace(1, 2, 200)


@pytest.mark.sanitize
@pytest.mark.parametrize("case, flags, cause", [
    (cases.heat(200, rng()), settings(1, 10, 4), "needs 15 points, but the stencils have 10"),
    (cases.heat(12, rng()), ("--degree", 4), "too few points"),
    (heat_kernel(LINE, LINE**2), (), "every stencil at order 0 is degenerate"),
    (cases.exp_family(500, rng()), ("--order", 0), "raise --order"),
    (Case({"x": 1e200 * LINE, "u": LINE**2}, "x", []), (), "rescale"),
    (Case({name: rng(i).random(50) for i, name in enumerate("abcdu")}, "a,b,c,d", []), ("--degree", 20), "limit"),
])
def test_refusals_name_the_cause(command, case, flags, cause):
    assert cause in refusal(*command(case, *flags))


def dome(x, y, digits=16):
    return Case({"x": x, "y": y, "z": np.round(np.sqrt(9 - x**2 - y**2), digits)}, "x,y", ROTATIONS)


@pytest.mark.parametrize("scope", ["local", "global"])
def test_fill_distance_copes_with_a_grid_twenty_times_finer_in_one_direction(command, scope):
    case = dome(*mesh(np.linspace(-1, 1, 16), np.linspace(-1, 1, 301)))
    assert "degenerate" in refusal(*command(case, "--order", 0))
    found = result(*command(case, "--order", 0, "--set", f"near.scope={scope}", pipeline="fill-distance"))
    assert sine(found, ROTATIONS) < 1e-3
    assert not found["warnings"]
    assert found["facts"]["fill distance at order 0"] == pytest.approx(1 / 15, rel=0.1)


def test_fill_distance_beats_nearest_neighbors_on_clusters(command):
    centres = np.array(mesh(*[np.linspace(-1, 1, 10)] * 2))[..., None]
    case = dome(*(centres + 1e-5 * rng().standard_normal((2, 100, 40))).reshape(2, -1), digits=5)
    nearest, filled = (sine(result(*command(case, "--order", 0, "--count", 3, pipeline=pipeline)), ROTATIONS)
                       for pipeline in ("published", "fill-distance"))
    assert filled < 1e-2
    assert nearest > 20 * filled
