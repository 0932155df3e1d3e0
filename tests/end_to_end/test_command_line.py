"""The program's manners: help, exit status, signals, progress and files."""
import json
import os
import pty
import signal
import subprocess
import time

import pytest
from program import HEAT, PROGRAM, SOURCE, TEST_PLUGINS, refusal, run, write_json

COMMANDS = ["discover", "equation", "verify", "transform", "inspect", "run", "check", "graph", "stages", "schema",
            "batch"]
DISCOVER = ["discover", HEAT, "--independent", "t,x"]


def slow_pipeline(folder, seconds):
    return write_json(folder / "slow.json", {"plugins": [str(TEST_PLUGINS / "greetings.so")], "stages": [
        {"type": "greet"},
        {"type": "say", "inputs": {"greeting": "greet"}, "options": {"file": str(folder / "out"), "pause": seconds}}]})


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command):
    assert f"\n  {command} " in run("--help").stdout
    assert f"Usage: jetflow {command}" in run(command, "--help").stdout


def test_help_shows_the_common_flags_first_and_names_their_values():
    common, advanced = run("discover", "--help").stdout.split("Advanced options:")
    assert "--independent NAMES" in common and "--report FILE.html" in common
    assert "--neighbors K" in advanced and "--threads N" in advanced


@pytest.mark.parametrize("choice", [[], ["--pipeline", "published"], ["--of", "equation"]])
def test_discover_has_the_flags_of_the_interface(choice):
    usage = run("discover", *choice, "--help").stdout
    for flag in ("independent dependent columns by parameters order ansatz-degree of neighbors degree count pipeline "
                 "set threads json output report format where axes ansatz-functions").split():
        assert f"  --{flag} " in usage


@pytest.mark.sanitize
@pytest.mark.parametrize("arguments, cause", [
    ([], "Usage: jetflow COMMAND"),
    (["discovre"], 'did you mean "discover"?'),
    (["discover"], 'parameter "data" needs a value'),
    (["run"], "name a pipeline"),
    (["stages", "neighbours"], 'did you mean "neighbors"?'),
    ([*DISCOVER, "--neighbours", "9"], 'did you mean "--neighbors"?'),
    ([*DISCOVER, "--pipeline", "publishd"], 'did you mean "published"?'),
    ([*DISCOVER, "--of", "law"], "must be one of data, equation"),
    ([*DISCOVER, "--order", "-1"], 'parameter "order" is "-1"'),
    ([*DISCOVER, "--count", "1.5"], "must be a whole number"),
    ([*DISCOVER, "--threads", "0"], "--threads"),
    ([*DISCOVER, "--set", "order"], "NAME=VALUE"),
    ([*DISCOVER, "--output", "/no/such/folder/result.json"], "there is no folder"),
])
def test_a_faulty_command_is_explained(arguments, cause):
    assert cause in refusal(*arguments)


@pytest.mark.sanitize
def test_discover_is_run_of_a_shipped_pipeline():
    settings = ["--set", f"data={HEAT}", "--set", "independent=t,x"]
    assert run(*DISCOVER).stdout == run("run", "default", *settings).stdout


def test_an_equation_may_start_with_a_minus():
    assert "3t ∂t + x ∂x − 2u ∂u" in run("equation", "-u_t - u*u_x - u_xxx", "--independent", "t,x").stdout


def test_timings_go_to_standard_error_on_request():
    quiet, timed = run(*DISCOVER), run(*DISCOVER, "--timings")
    assert quiet.stdout == timed.stdout and quiet.stderr == ""
    assert " s  read\n" in timed.stderr


def test_an_input_is_never_overwritten(tmp_path):
    data = tmp_path / "heat.csv"
    data.write_bytes(HEAT.read_bytes())
    assert "will not write over an input" in refusal("discover", data, "--independent", "t,x", "--output", data)
    assert data.read_bytes() == HEAT.read_bytes()


def test_a_full_standard_output_is_a_failure():
    with open("/dev/full", "w") as full:
        process = subprocess.run([PROGRAM, *DISCOVER], stdout=full, stderr=subprocess.PIPE, text=True)
    assert process.returncode == 1 and "No space left" in process.stderr


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_stops_a_stage_and_leaves_no_partial_file(tmp_path, stop):
    (tmp_path / "out").write_text("old")
    with subprocess.Popen([PROGRAM, "run", slow_pipeline(tmp_path, 600)]) as process:
        while len(os.listdir(tmp_path)) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(stop)
        assert process.wait() == -stop
    assert sorted(os.listdir(tmp_path)) == ["out", "slow.json"]
    assert (tmp_path / "out").read_text() == "old"


def test_long_work_shows_progress_on_a_terminal(tmp_path):
    screen, terminal = pty.openpty()
    with subprocess.Popen([PROGRAM, "run", slow_pipeline(tmp_path, 60)], stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"say" not in shown:
            shown += os.read(screen, 1000)
        process.terminate()
    assert b"50%" in shown


def test_stages_as_json_have_ports_and_options():
    stage = json.loads(run("stages", "subsample", "--json").stdout)
    assert stage in json.loads(run("stages", "--json").stdout)
    assert stage["inputs"][0]["payload"] == "PointCloud"
    options = [(option["name"], option["required"], option["minimum"]) for option in stage["options"]]
    assert options == [("points", True, 2), ("seed", False, 0)]


def test_the_stage_reference_is_current():
    assert run("stages", "--markdown").stdout == (SOURCE / "docs" / "stages.md").read_text(), "run `make docs`"
