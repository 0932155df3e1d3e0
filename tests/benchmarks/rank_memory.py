"""Measures each rank's peak memory under mpirun, and how far the generators move with the number of ranks."""
import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from large_file import PROGRAM, heat_kernel

# Runs one rank, and writes its peak memory to a file of its own.
WATCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ), 0)
open(f"{sys.argv[1]}/{os.getpid()}.peak", "w").write(str(usage.ru_maxrss * 1024))
sys.exit(status != 0)
"""

RUNS: dict[str, tuple[int, list[str]]] = {
    "published": (1_000_000, ["--pipeline", "published", "--order", "2"]), "default": (10_000_000, [])}


def on_ranks(count: int, arguments: list[str]) -> tuple[Any, float]:
    """The first generator, and the largest peak of any rank in bytes."""
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory() as folder:
        command = ["mpirun", *as_root, "--oversubscribe", "-n", str(count), sys.executable, "-S", "-c", WATCHER, folder,
                   str(PROGRAM), "discover", *arguments, "--json", "--threads", "1"]
        result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        return result["generators"][0], max(float(file.read_text()) for file in Path(folder).iterdir())


def direction(generator: Any) -> Any:
    coefficients = np.array([term["coefficient"] for term in generator["terms"]])
    return coefficients / np.linalg.norm(coefficients)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| run | 1 rank | 2 ranks | 4 ranks | largest change of the generator | its stated error |")
    print("|---" * 6 + "|")
    for name, (points, flags) in RUNS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = f"{folder}/heat.npy"
            t, x = np.random.default_rng(0).uniform(1, 2, (2, points))
            np.save(path, np.column_stack([t, x, heat_kernel(t, x)]))
            runs = [on_ranks(count, [path, "--columns", "t,x,u", "--independent", "t,x", *flags])
                    for count in (1, 2, 4)]
        alone = runs[0][0]
        change = max(float(np.linalg.norm(direction(generator) - direction(alone))) for generator, _ in runs)
        peaks = " | ".join(f"{peak / 1e6:.0f} MB" for _, peak in runs)
        print(f"| {name}, {points:,} points | {peaks} | {change:.1g} | {alone['error']:.1g} |", flush=True)


if __name__ == "__main__":
    main()
