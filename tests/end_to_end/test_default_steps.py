"""Each step of the default pipeline is replaced from a plugin, and the answer changes as it should."""
import numpy as np
import pytest

from cases import Case, write
from program import HEAT, edited_pipeline, refusal, result, write_json
from score import sine

GROWTH = [{"x": "1", "u": "u"}]


def curve(shape):
    x = np.random.default_rng(1).uniform(-2, 2, 900)
    return Case({"x": x, "u": shape(x)}, "x", [])


def runs():
    rng = np.random.default_rng(1)
    run, x = np.repeat(np.arange(40), 40), rng.uniform(0, 1, 1600)
    return Case({"run": run, "x": x, "u": rng.uniform(1, 2, 40)[run] * np.exp(x)}, "x", [], ["--by", "run"], ("run",))


# For each, the data and what the unchanged pipeline finds.
DATA = {
    "growth": (curve(np.exp), GROWTH),
    "growth on the left": (curve(lambda x: np.exp(x) + np.maximum(x, 0)**4 * np.sin(3 * x)), []),
    "runs": (runs(), [{"x": "1"}, {"u": "u"}]),
}


@pytest.fixture
def command(tmp_path):
    def arguments(data, *edits):
        flags = write(DATA[data][0], tmp_path / "data.npy", 0, np.random.default_rng(0))
        pipeline = edited_pipeline(tmp_path, "steps", *edits)
        return ["discover", tmp_path / "data.npy", *flags, "--no-collapse", "--pipeline", pipeline]
    return arguments


@pytest.mark.parametrize("data", DATA)
def test_the_unchanged_pipeline(command, data):
    assert sine(result(*command(data)), DATA[data][1]) < 1e-6


@pytest.mark.sanitize
@pytest.mark.parametrize("step, stand_in, data, truth", [
    ("sample", "sample_left", "growth on the left", GROWTH),
    ("choose_question", "ask_of_left", "growth on the left", GROWTH),
    ("fit_sheets", "fit_left", "growth on the left", GROWTH),
    ("pool_jets", "pool_steeper", "runs", [{"x": "1"}, {"u": "u + 1"}]),
    ("find_dimension", "find_no_family", "runs", GROWTH),
    ("fit", "cover_left", "growth on the left", GROWTH),
    ("ansatz", "translations", "growth", []),
    ("normals", "double_slopes", "growth", [{"x": "1", "u": "2*u"}]),
    ("weigh", "weigh_left", "growth on the left", GROWTH),
    ("nullspace", "assume_shift", "growth", [{"x": "1"}])])
def test_a_replaced_step_changes_the_generators(command, step, stand_in, data, truth):
    answer = result(*command(data, {"replaces": step, "type": stand_in}))
    assert sine(answer, truth) < 1e-6


def test_other_points_change_the_working_basis_but_not_the_generators(command):
    before = result(*command("growth"))
    after = result(*command("growth", {"replaces": "patch_points", "type": "stretch_points"}))
    assert after["singular_values"][1:-1] != pytest.approx(before["singular_values"][1:-1], rel=0.1)
    assert sine(after, GROWTH) < 1e-9


def test_another_reading_of_the_basis(command):
    answer = result(*command("growth", {"replaces": "explain", "type": "list_basis"}))
    assert [generator["text"] for generator in answer["generators"]] == ["as measured"]
    assert sine(answer, GROWTH) < 1e-9


@pytest.mark.parametrize("edit", [{"type": "shake_normals", "intercepts": "normals.normals",
                                   "inputs": {"normals": "normals.normals"}},
                                  {"type": "random_normals", "replaces": "normals"}])
def test_random_normals_have_no_symmetry(tmp_path, edit):
    answer = result("discover", HEAT, "--independent", "t,x", "--pipeline", edited_pipeline(tmp_path, "steps", edit))
    assert answer["verdict"] != "clear" and answer["generators"] == []


@pytest.mark.sanitize
@pytest.mark.parametrize("port", ["choose_question.sheets", "fit_sheets.fits", "pool_jets.jets", "find_dimension.shape",
                                  "fit.atlas", "normals.normals", "weigh.conditions"])
def test_an_unsound_payload_is_refused_with_its_plugin_and_port(command, port):
    spoiler = {"name": "spoil", "type": f"spoil_{port.split('.')[1]}", "intercepts": port, "inputs": {"in": port}}
    message = refusal(*command("runs", spoiler))
    assert "steps.so" in message and '"spoil.out"' in message


@pytest.mark.parametrize("data", DATA)
def test_the_composite_stages_give_what_their_steps_give(command, tmp_path, data):
    arguments = command(data)
    by_steps = result(*arguments)
    fit = {"replaces": "fit", "type": "fit_patches"}
    weigh = {"replaces": "weigh", "type": "weigh_conditions",
             "inputs": {"atlas": "fit.atlas", "ansatz": "ansatz.ansatz"}}
    write_json(arguments[-1], {"stages": [{"include": "default"}, fit, weigh]})
    at_once = result(*arguments)
    assert (at_once["generators"], at_once["singular_values"]) == (by_steps["generators"], by_steps["singular_values"])
