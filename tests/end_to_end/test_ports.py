"""What crosses a port from a plugin is checked, and a flag that an edit has cut off is never dropped in silence."""
import pytest
from program import HEAT, edited_pipeline, refusal, result, run
from score import sine

HEAT_FLAGS = [HEAT, "--independent", "t,x"]
SAMPLE = {"type": "sample", "options": {"domain": "t=1:2, x=1:2", "solution": "u=exp(-x^2/(4*t))/sqrt(t)"}}


@pytest.mark.sanitize
@pytest.mark.parametrize("stage, port, cause", [
    ("namesake", "assemble.conditions", "is another struct"), ("changed", "ansatz.ansatz", "is another struct"),
    ("later", "ansatz.ansatz", "is of version 2, not 1")])
def test_another_struct_under_a_known_name_fails_the_check(tmp_path, stage, port, cause):
    file = edited_pipeline(tmp_path, "unsound", {"type": stage, "intercepts": port}, base="published")
    message = refusal("check", file)
    assert "unsound.so" in message and f'"{stage}.out"' in message and cause in message and "rebuild" in message


@pytest.mark.sanitize
@pytest.mark.parametrize("misfit", [False, True])
@pytest.mark.parametrize("port", ["read.cloud", "near0.stencils", "refine0.frames", "normals.normals", "ansatz.ansatz",
                                  "assemble.conditions", "nullspace.nullspace", "explain.symmetries"])
def test_an_unsound_payload_is_refused_with_its_plugin_and_port(tmp_path, port, misfit):
    spoiler = {"name": "spoil", "type": f"spoil_{port.split('.')[1]}", "intercepts": port, "inputs": {"in": port},
               "options": {"misfit": misfit}}
    file = edited_pipeline(tmp_path, "unsound", spoiler, base="published")
    message = refusal("discover", *HEAT_FLAGS, "--pipeline", file, "--order", 1, "--count", 1)
    assert "unsound.so" in message and '"spoil.out"' in message


def test_the_example_replaces_the_nullspace(tmp_path):
    file = edited_pipeline(tmp_path, "threshold", {"replaces": "nullspace", "type": "threshold"})
    answer = result("discover", *HEAT_FLAGS, "--pipeline", file)
    assert sine(answer, [{"t": "2*t", "x": "x", "u": "-u"}]) < 1e-6
    assert result("discover", *HEAT_FLAGS, "--pipeline", file, "--set", "nullspace.below=0")["generators"] == []


@pytest.mark.sanitize
@pytest.mark.parametrize("edit", [{"replaces": "read"}, {"name": "other", "intercepts": "read.cloud"}],
                         ids=["replaced", "bypassed"])
def test_a_flag_of_a_stage_that_was_cut_off_gets_a_warning(tmp_path, edit):
    file = edited_pipeline(tmp_path, "greetings", {**SAMPLE, **edit})
    warnings = result("discover", *HEAT_FLAGS, "--pipeline", file, "--where", "t>1.5", "--ansatz-degree", 1)["warnings"]
    ignored = {warning.split(" is ignored: ")[0] for warning in warnings if 'stage "read"' in warning}
    assert ignored == {"the data file", "--independent", "--where"}
    assert "--where is ignored" in run("check", file, "--where", "t>1.5").stderr


def test_a_replacement_inherits_only_the_inputs_that_it_has(tmp_path):
    file = edited_pipeline(tmp_path, "greetings", {**SAMPLE, "replaces": "distinct"}, base="published")
    assert "valid" in run("check", file).stdout


def test_a_flag_that_the_replacement_takes_gets_no_warning(tmp_path):
    reader = {"replaces": "read", "type": "read",
              "options": {"data": "${data}", "independent": "${independent}", "where": "${where}"}}
    file = edited_pipeline(tmp_path, "greetings", reader)
    assert result("discover", *HEAT_FLAGS, "--pipeline", file, "--where", "t>0")["warnings"] == []
