"""Times whole processes, and reads their results."""
import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

Command = list[object]

# A child inherits its parent's peak memory, so each command is started by an interpreter that has loaded nothing.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss * 1024, file=sys.stderr)
sys.exit(status != 0)
"""

# The baseline runs threads of its own, which those of its BLAS would only get in the way of.
ENVIRONMENT = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


@dataclass
class Measurement:
    seconds: float
    peak_bytes: float
    result: dict[str, Any]
    stages: dict[str, float]  # seconds by stage, with the levels of a repeated stage added up


def measure(command: Command) -> Measurement:
    process = subprocess.run([sys.executable, "-S", "-c", LAUNCHER, *map(str, command)], capture_output=True,
                             encoding="utf-8", env=ENVIRONMENT)
    if process.returncode:
        raise SystemExit(f"{command[0]} failed:\n{process.stderr}")
    stages: dict[str, float] = defaultdict(float)
    for seconds, name in re.findall(r"^ *([\d.]+) s +(\S+)", process.stderr, re.MULTILINE):
        stages[name.rstrip("0123456789")] += float(seconds)
    seconds, peak_bytes = map(float, process.stderr.splitlines()[-1].split())
    result = json.loads(process.stdout)
    # A peer reports its own compute time, which leaves out Python's start and the imports.
    return Measurement(result.get("seconds", seconds), peak_bytes, result, stages)


def fastest(commands: list[Command], repeats: int) -> list[Measurement]:
    """Each command's best run. They take turns, so that a busy spell of the machine slows all alike."""
    rounds = [[measure(command) for command in commands] for _ in range(repeats)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds)]
