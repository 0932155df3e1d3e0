"""Where plugins come from, and what happens when one is faulty."""
import os
import shutil

import numpy as np
import pytest
from program import BUILD, TEST_PLUGINS, refusal, result, run, write_json
from score import sine

GREETINGS = TEST_PLUGINS / "greetings.so"


def hello(folder, plugins=(), **options):
    return write_json(folder / "hello.json", {"plugins": list(plugins), "stages": [
        {"type": "greet"}, {"type": "say", "inputs": {"greeting": "greet.greeting"}, "options": options}]})


@pytest.mark.sanitize
def test_each_way_to_name_a_plugin(tmp_path):
    shutil.copy(GREETINGS, tmp_path)
    on_path = {**os.environ, "JETFLOW_PLUGIN_PATH": f"/absent:{tmp_path}"}
    assert run("run", hello(tmp_path, ["greetings.so"])).stdout == "hello world\n"
    assert run("run", hello(tmp_path), "--plugin", "greetings.so", cwd=tmp_path).stdout == "hello world\n"
    assert run("run", hello(tmp_path), env=on_path).stdout == "hello world\n"
    assert run("run", hello(tmp_path, ["greetings"]), "--plugin", tmp_path / "greetings.so", env=on_path).stdout
    assert f"From {tmp_path / 'greetings.so'}:\n  greet " in run("stages", env=on_path).stdout


def test_the_working_directory_is_never_searched(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    shutil.copy(GREETINGS, tmp_path)
    options = {"cwd": tmp_path, "env": {**os.environ, "JETFLOW_PLUGIN_PATH": ":"}}
    assert 'unknown stage type "greet"' in refusal("run", hello(tmp_path), **options)
    assert "no such file" in refusal("run", hello(tmp_path / "elsewhere", ["greetings.so"]), **options)


def test_files_that_are_no_plugins_are_all_reported(tmp_path):
    (tmp_path / "text.so").write_text("text " * 100)
    (tmp_path / "short.so").write_bytes(GREETINGS.read_bytes()[:5000])
    files = {"absent.so": "there is no such file", "text.so": "it is not a shared library",
             "short.so": "the file is cut short", str(BUILD / "lib" / "libjetflow.so"): "it is not a jetflow plugin"}
    message = refusal("stages", *(word for file in files for word in ("--plugin", file)), cwd=tmp_path)
    for file, cause in files.items():
        assert f"{file}: cannot load the plugin: {cause}" in message


@pytest.mark.parametrize("fault, cause", [
    ("version", "built for plugin API version 3"), ("debug", "another C++ standard library"), ("empty", "no stage"),
    ("duplicate", '"neighbors" exists already (built in)'), ("constructor", "thrown by the constructor"),
    ("initialiser", "thrown by an initialiser")])
def test_a_faulty_plugin_is_refused(fault, cause):
    message = refusal("stages", "--plugin", TEST_PLUGINS / "faulty.so", env={**os.environ, "FAULT": fault})
    assert "faulty.so" in message and cause in message


@pytest.mark.sanitize
@pytest.mark.parametrize("end, cause", [("throw", "told to throw"), ("throw-int", "no std::exception")])
def test_an_exception_in_a_stage_names_it(tmp_path, end, cause):
    process = run("run", hello(tmp_path, [str(GREETINGS)], then=end, file=str(tmp_path / "out")), status=1)
    assert 'stage "say"' in process.stderr and cause in process.stderr
    assert process.stdout == "" and os.listdir(tmp_path) == ["hello.json"]


@pytest.mark.sanitize
@pytest.mark.parametrize("method", ["default", "published"])
def test_the_fourier_ansatz_finds_a_periodic_generator(tmp_path, method):
    t = np.random.default_rng(0).uniform(0, 6, 4000)
    np.savetxt(tmp_path / "wave.csv", np.column_stack([t, np.exp(np.sin(t))]), delimiter=",", header="t,u", comments="")
    file = write_json(tmp_path / "fourier.json", {"stages": [
        {"include": method}, {"replaces": "ansatz", "type": "fourier_ansatz", "inputs": {"cloud": "read.cloud"}}]})
    answer = result("discover", tmp_path / "wave.csv", "--independent", "t", "--pipeline", file, "--order", 0)
    assert sine(answer, [{"t": "1", "u": "u*cos(t)"}]) < 1e-6
