"""What was written against release 1.0.0 keeps working."""
import csv
import json
import re
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest
from program import HEAT, build_project, call, install, refusal, result, run, write_json
from score import sine

RELEASE = Path(__file__).parent / "1.0.0"
HEAT_FLAGS = [HEAT, "--independent", "t,x"]
SCALING = [{"t": "2*t", "x": "x", "u": "-u"}]
DECAY = ["--domain", "t=0:2", "--solution", "u=C*exp(-t)", "--constants", "C=1:2", "--run-length", 50, "--grid",
         "--truth", "d_t,u*d_u"]
STORED_COMMANDS = {
    "solution": ["discover", *HEAT_FLAGS],
    "published": ["discover", *HEAT_FLAGS, "--pipeline", "published", "--count", 1],
    "typed": ["equation", "u_t + u*u_x = u_xx", "--independent", "t,x"],
    "fitted": ["run", "study", "--method", "of-equation", *DECAY],
    "verify": ["verify", *HEAT_FLAGS, "--generator", "2*t*d_t + x*d_x - u*d_u,d_x"],
}


def stored(name):
    return json.loads((RELEASE / name).read_text(encoding="utf-8"))


def by_name(items):
    return {item["name"]: item for item in items}


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(RELEASE / "sources.tar.gz") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return install(tmp_path_factory.mktemp("install"))


@pytest.fixture(scope="module")
def stages():
    return {stage["type"]: stage for stage in result("stages")}


@pytest.mark.parametrize("old", stored("stages.json"), ids=lambda stage: stage["type"])
def test_a_stage_keeps_its_ports_and_options(old, stages):
    new = stages[old["type"]]
    for kind in "inputs", "outputs":
        for port in old[kind]:
            assert by_name(new[kind])[port["name"]]["payload"] == port["payload"]
    if len(old["outputs"]) == 1:
        assert len(new["outputs"]) == 1, "pipelines may name a stage's only output by the stage alone"
    for kind in "inputs", "options":
        required, were_required = ({item["name"] for item in stage[kind] if item["required"]} for stage in (new, old))
        assert required <= were_required
    for was in old["options"]:
        now = by_name(new["options"])[was["name"]]
        assert now["type"] == was["type"]
        assert "default" not in was or now["default"] == was["default"]
        assert now.get("minimum", -np.inf) <= was.get("minimum", -np.inf)
        assert now.get("maximum", np.inf) >= was.get("maximum", np.inf)
        assert "choices" not in now or set(now["choices"]) >= set(was["choices"])


@pytest.mark.parametrize("command, flags", stored("flags.json").items())
def test_a_command_keeps_its_flags(command, flags):
    assert set(re.findall(r"^  (?:-\w,)?(--[\w-]+)", run(*command.split(), "--help").stdout, re.M)) >= set(flags)


def typed_keys(value, path=""):
    """Each key at any depth, with the kind of its value. The facts may change."""
    kind = "number" if type(value) in (int, float) else type(value).__name__
    if isinstance(value, list):
        return {(path, kind)}.union(*(typed_keys(item, path + "[]") for item in value))
    if isinstance(value, dict) and path != ".facts":
        return {(path, kind)}.union(*(typed_keys(item, f"{path}.{key}") for key, item in value.items()))
    return {(path, kind)}


def fields_of(answer):
    fields = [{} for _ in answer["generators"]]
    for field, generator in zip(fields, answer["generators"]):
        for term in generator["terms"]:
            summand = f" + ({term['coefficient']:.17f})*{term['function']}"
            field[term["direction"]] = field.get(term["direction"], "0") + summand
    return fields


@pytest.mark.parametrize("name", STORED_COMMANDS)
def test_a_result_keeps_its_keys_and_its_answer(name):
    old, new = stored(f"results/{name}.json"), result(*STORED_COMMANDS[name])
    sentences = {(f".{key}[]", "str") for key in ("warnings", "remarks", "generators[].marks")}
    assert typed_keys(old) - sentences <= typed_keys(new)
    for key in "format", "question", "independent", "dependent", "points":
        assert new[key] == old[key]
    assert old["verdict"] in (new["verdict"], "ambiguous")
    if name == "verify":
        assert [guess["outcome"] for guess in new["guesses"]] == ["holds", "fails"]
    else:
        assert sine(new, fields_of(old)) < 1e-6


def test_a_stored_result_moves_data(tmp_path):
    run("transform", *HEAT_FLAGS, "--result", RELEASE / "results/solution.json", "--amount", 0.5,
        "--output", tmp_path / "moved.csv")
    before, after = (np.genfromtxt(file, delimiter=",", names=True) for file in (HEAT, tmp_path / "moved.csv"))
    for name, power in ("t", 2), ("x", 1), ("u", -1):
        assert after[name] == pytest.approx(before[name] * np.exp(0.5 * power), rel=1e-6, abs=1e-9)


def test_a_stored_batch_folder_resumes_under_the_same_ids(tmp_path):
    folder = shutil.copytree(RELEASE / "batch", tmp_path / "batch")
    run("batch", folder / "batch.json", "--out", folder / "out")
    old, new = (list(csv.DictReader((batch / "out/summary.csv").read_text(encoding="utf-8").splitlines()))
                for batch in (RELEASE / "batch", folder))
    for key in "id", "status", "method", "seed", "cause", "question", "points", "verdict", "generators":
        assert [row[key] for row in new] == [row[key] for row in old]
    assert sorted(file.stem for file in (folder / "out/runs").iterdir()) == sorted(row["id"] for row in old)


def test_the_pipeline_and_batch_files_are_valid(sources):
    for file in (sources / "pipelines").glob("*.json"):
        assert "valid" in run("check", file).stdout
        assert "valid" in run("check", file.stem).stdout
    for file in (sources / "pipelines/batches").glob("*.json"):
        assert run("batch", file, "--dry-run").stdout and run("batch", file.stem, "--dry-run").stdout


@pytest.mark.parametrize("name, flags, truth, tolerance", [
    ("default", HEAT_FLAGS, SCALING, 1e-8),
    ("published", [*HEAT_FLAGS, "--count", 1], SCALING, 0.05),
    ("fill-distance", [*HEAT_FLAGS, "--count", 1, "--order", 0], SCALING, 0.05),
    ("study", ["--method", "of-equation", *DECAY], [{"t": "1"}, {"u": "u"}], 1e-8),
    ("equation", ["--equation", "u_t = -u", "--independent", "t"], [{"t": "1"}, {"u": "u"}], 1e-8)])
def test_a_pipeline_file_finds_its_answer(sources, name, flags, truth, tolerance):
    flags = ["--data", *flags] if flags[0] == HEAT else flags
    assert sine(result("run", sources / f"pipelines/{name}.json", *flags), truth) < tolerance


def test_the_pipeline_file_of_verify_tests_a_guess(sources):
    answer = result("run", sources / "pipelines/verify.json", "--data", *STORED_COMMANDS["verify"][1:])
    assert [guess["outcome"] for guess in answer["guesses"]] == ["holds", "fails"]


def test_the_template_builds_and_passes_its_test(sources, prefix, tmp_path):
    built = build_project(sources / "plugins/template", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "100% tests passed" in call("ctest", "--output-on-failure", cwd=built)


def test_the_library_example_builds_and_runs(sources, prefix, tmp_path):
    built = build_project(sources / "tests/library_use", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert call(built / "library_use") == "∂x + u ∂u\n"


def compile_plugin(*arguments):
    call("c++", "-std=c++20", "-fPIC", "-fvisibility=hidden", "-DEIGEN_MAX_ALIGN_BYTES=64",
         "-DEIGEN_MALLOC_ALREADY_ALIGNED=0", "-DEIGEN_MAX_STATIC_ALIGN_BYTES=64",
         *call("pkg-config", "--cflags", "eigen3").split(), *arguments)


def test_the_shipped_plugins_compile(sources, prefix):
    compile_plugin("-fsyntax-only", f"-I{prefix}/include", *(sources / "plugins/fourier").glob("*.cpp"),
                   *(sources / "plugins/fill_distance").glob("*.cpp"))


@pytest.fixture(scope="module")
def old_binary(sources):
    """A plugin as that release's users have it: compiled with its headers, and asking for libjetflow.so.1."""
    library, plugin = sources / "libjetflow.so.1", sources / "copies.so"
    call("c++", "-shared", "-x", "c++", "/dev/null", f"-Wl,-soname,{library.name}", "-o", library)
    compile_plugin("-shared", f"-I{sources}/framework/include", f"-I{sources}/stages/include", "-o", plugin,
                   Path(__file__).parent / "copies.cpp", "-Wl,--no-as-needed", library)
    return plugin


def with_copies(folder, plugin, method, ports):
    copies = [{"type": f"copy_{port.split('.')[1]}", "intercepts": port, "inputs": {"in": port}} for port in ports]
    return write_json(folder / "copies.json", {"plugins": [str(plugin)], "stages": [{"include": method}, *copies]})


@pytest.mark.parametrize("method, ports", [
    ("published", ["read.cloud", "near.stencils", "refine.frames", "normals.normals", "explain.symmetries"]),
    ("default", ["read.cloud", "ansatz.ansatz", "explain.symmetries"])])
def test_a_plugin_binary_passes_payloads_on_unharmed(old_binary, tmp_path, method, ports):
    edited = result("discover", *HEAT_FLAGS, "--count", 1, "--pipeline",
                    with_copies(tmp_path, old_binary, method, ports))
    assert edited == result("discover", *HEAT_FLAGS, "--count", 1, "--pipeline", method)


def test_a_plugin_binary_that_guessed_a_private_payload_is_told_to_rebuild(old_binary, tmp_path):
    message = refusal("check", with_copies(tmp_path, old_binary, "published", ["assemble.conditions"]))
    assert "copies.so" in message and '"copy_conditions.out"' in message and "rebuild" in message
