"""Times the default method on files larger than the memory that it may use, beside a plain read of each."""
import argparse
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from measure import Command, fastest, measure

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "bin" / "jetflow"
BLOCK = 1 << 20


def heat_kernel(t: Any, x: Any) -> Any:
    return np.exp(-x * x / (4 * t)) / np.sqrt(t)


def write_npy(path: Path, size: float) -> None:
    """Random points, one a row."""
    blocks = round(size / 24 / BLOCK)
    random = np.random.default_rng(0)
    with path.open("wb") as file:
        header = {"descr": [(name, "<f8") for name in "txu"], "fortran_order": False, "shape": (blocks * BLOCK,)}
        np.lib.format.write_array_header_1_0(file, header)  # type: ignore[no-untyped-call]
        for _ in range(blocks):
            t, x = random.uniform(1, 2, BLOCK), random.uniform(-2, 2, BLOCK)
            np.column_stack([t, x, heat_kernel(t, x)]).tofile(file)


def write_hdf5(path: Path, size: float) -> None:
    """A field on a grid, one time step a chunk."""
    side = round((size / 8)**0.5)
    t, x = np.linspace(1, 2, side), np.linspace(-2, 2, side + 1)
    with h5py.File(path, "w") as file:
        file["t"], file["x"] = t, x
        field = file.create_dataset("u", (len(t), len(x)), "f8", chunks=(1, len(x)))
        for step, time in enumerate(t):
            field[step] = heat_kernel(time, x)


def forget(path: Path) -> None:
    """Takes the file out of the system's cache, where one that is larger than memory cannot be."""
    with path.open("rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def seconds_from_disk(command: Command, path: Path) -> float:
    forget(path)
    return measure(command).seconds


def table_rows(size: float, address_space: int, repeats: int) -> Iterator[str]:
    limited: Command = [shutil.which("prlimit"), f"--as={address_space}"]
    for name, write in (("npy", write_npy), ("HDF5", write_hdf5)):
        with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
            path = Path(folder) / "data"
            write(path, size)
            commands: list[Command] = [[*limited, PROGRAM, "discover", path, "--independent", "t,x", "--json"],
                                       ["/bin/sh", "-c", 'cat "$0" > /dev/null && echo {}', path]]
            rounds = [[seconds_from_disk(command, path) for command in commands] for _ in range(repeats)]
            cold, cold_plain = map(min, zip(*rounds))
            run, plain = fastest(commands, repeats)
            found = ", ".join(generator["text"] for generator in run.result["generators"])
            yield (f"| {name}, {path.stat().st_size / 1e9:.1f} GB | {run.result['points']:,} "
                   f"| {cold:.1f} s; {cold_plain:.1f} s | {run.seconds:.1f} s; {plain.seconds:.1f} s "
                   f"| {run.peak_bytes / 1e6:.0f} MB | {found} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=4e9, help="of each file, in bytes")
    parser.add_argument("--address-space", type=int, default=1_500_000, help="in kB, as for ulimit -v")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print("| file | points | from disk; `cat` | from the cache; `cat` | peak memory | answer |\n" + "|---" * 6 + "|")
    for row in table_rows(arguments.size, 1024 * arguments.address_space, arguments.repeats):
        print(row, flush=True)


if __name__ == "__main__":
    main()
