"""Runs the jetflow program as a user would."""
import json
import os
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("JETFLOW_BUILD", SOURCE / "build")).resolve()
PROGRAM = BUILD / "bin" / "jetflow"
TEST_PLUGINS = BUILD / "test-plugins"
HEAT = SOURCE / "pipelines" / "examples" / "heat.csv"
PUBLIC_DATA = Path(os.environ.get("JETFLOW_PUBLIC_DATA", SOURCE.parent / "shared" / "data"))


def run(*arguments, status=0, **options):
    """The finished process, which must have exited with `status`."""
    process = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, encoding="utf-8",
                             errors="replace", timeout=600, **options)
    assert process.returncode == status, process.stderr
    return process


def result(*arguments, **options):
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
