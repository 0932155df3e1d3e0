"""Measures what a call from Python adds to the analysis: the call's time, less that in the pipeline's stages."""
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "build" / "python"))

import jetflow  # noqa: E402
from jetflow import _native  # noqa: E402

REPEATS = 100
analysis_seconds: list[float] = []


def timed(method: Callable[..., Any]) -> Callable[..., Any]:
    def wrapper(*arguments: Any) -> Any:
        start = time.perf_counter()
        value = method(*arguments)
        analysis_seconds.append(time.perf_counter() - start)
        return value

    return wrapper


def measure(title: str, call: Callable[[], object]) -> None:
    inside, added = [], []
    for _ in range(REPEATS):
        analysis_seconds.clear()
        start = time.perf_counter()
        call()
        added.append(time.perf_counter() - start - sum(analysis_seconds))
        inside.append(sum(analysis_seconds))
    print(f"| {title} | {1e3 * min(inside):.0f} | {1e3 * min(added):.1f} |")


def main() -> None:
    import pandas
    import xarray

    warnings.simplefilter("ignore", jetflow.AnalysisWarning)
    for name in ("execute", "render"):
        setattr(_native.Run, name, timed(getattr(_native.Run, name)))
    t, x = np.linspace(1, 2, 30), np.linspace(-2, 2, 50)
    u = np.exp(-x**2 / (4 * t[:, None])) / np.sqrt(t[:, None])
    field = xarray.DataArray(u, coords={"t": t, "x": x}, name="u")
    frame = pandas.DataFrame(field.to_dataframe().reset_index())
    print("| call | analysis, ms | added, ms |\n|---|---|---|")
    measure("`discover`, a dict", lambda: jetflow.discover({"t": t, "x": x, "u": u}, independent="t,x"))
    measure("`discover` of the equation, xarray", lambda: jetflow.discover(field, of="equation"))
    measure("`transform`, a DataFrame", lambda: jetflow.transform(frame, "d_x", independent="t,x"))
    measure("`equation`, degree 2", lambda: jetflow.equation("u_t + u*u_x = u_xx", ansatz_degree=2))


if __name__ == "__main__":
    main()
