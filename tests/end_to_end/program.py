"""Runs the jetflow program as a user would."""
import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("JETFLOW_BUILD", SOURCE / "build")).resolve()
PROGRAM = BUILD / "bin" / "jetflow"
TEST_PLUGINS = BUILD / "test-plugins"
HEAT = SOURCE / "pipelines" / "examples" / "heat.csv"
PERCOLATION = HEAT.with_name("percolation.csv")
PUBLIC_DATA = Path(os.environ.get("JETFLOW_PUBLIC_DATA", SOURCE.parent / "shared" / "data"))


def run(*arguments: object, status: int = 0, **options: Any) -> subprocess.CompletedProcess[str]:
    """The finished process, which must have exited with `status`."""
    process = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, encoding="utf-8",
                             errors="replace", timeout=600, **options)
    assert process.returncode == status, process.stderr
    return process


def result(*arguments: object, **options: Any) -> Any:
    """The result JSON of a command."""
    return json.loads(run(*arguments, "--json", **options).stdout)


def refusal(*arguments, **options):
    """The message with which a command is refused as the user's fault."""
    process = run(*arguments, status=2, **options)
    assert process.stdout == ""
    return process.stderr


def write_json(path, value):
    path.write_text(json.dumps(value), encoding="utf-8")
    return path


def edited_pipeline(folder, plugin, *edits, base="default"):
    """A pipeline file that loads tests/plugins/`plugin`.cpp, and adds the stage entries `edits` to `base`."""
    return write_json(folder / "edited.json",
                      {"plugins": [str(TEST_PLUGINS / f"{plugin}.so")], "stages": [{"include": base}, *edits]})


def call(*command, cwd=None, env=None, status=0):
    """All that another program prints, which must exit with `status`."""
    process = subprocess.run(list(map(str, command)), cwd=cwd, env=env, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT, encoding="utf-8")
    assert process.returncode == status, process.stdout
    return process.stdout


def install(folder):
    """An install that has been moved."""
    call("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def build_project(source, folder, *options):
    """Builds a copy of a CMake project, and gives its build folder."""
    shutil.copytree(source, folder / "source")
    call("cmake", "-S", folder / "source", "-B", folder / "build", "-G", "Ninja", *options)
    call("cmake", "--build", folder / "build")
    return folder / "build"
