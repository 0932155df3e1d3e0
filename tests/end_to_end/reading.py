"""Shows what jetflow reads from a file, by moving the points nowhere and writing them out."""
import io

import numpy as np

from program import refusal, run

COPY = ("--amount", "0", "--generator")


def read(*arguments, variable="t", **options):
    """The names, the rows and what was said on standard error. `variable` is any one of the names."""
    process = run("transform", *arguments, *COPY, f"d_{variable}", **options)
    names = process.stdout.partition("\n")[0].split(",")
    return names, np.loadtxt(io.StringIO(process.stdout), delimiter=",", skiprows=1, ndmin=2), process.stderr


def refused(path, *arguments):
    """The message, which must name the file."""
    message = refusal("transform", path, *arguments, *COPY, "d_t")
    assert path.name in message
    return message


def saved(folder, content, name="data.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
