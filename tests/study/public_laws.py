#!/usr/bin/python3
"""Runs `discover --of equation` on the public Burgers, KdV and Kuramoto-Sivashinsky runs with added noise.

    public_laws.py --noise 0,0.1,0.2,0.5 --seeds 10
"""
import argparse
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import scipy.io

sys.path.append(str(Path(__file__).resolve().parents[1] / "end_to_end"))
from program import PUBLIC_DATA, result  # noqa: E402  (needs the path above)
from score import sine  # noqa: E402

GALILEAN = [{"t": "1"}, {"x": "1"}, {"x": "t", "u": "1"}]
RUNS = {
    "burgers": ("t", "usol", [*GALILEAN, {"t": "2*t", "x": "x", "u": "-u"}]),
    "kdv": ("tt", "uu", [*GALILEAN, {"t": "3*t", "x": "x", "u": "-2*u"}]),
    "kuramoto_sivashinsky": ("tt", "uu", GALILEAN),
}
LARGEST_RIGHT_SINE = 0.1


def study(name: str, noise: float, seeds: int, path: Path) -> str:
    times, field, truth = RUNS[name]
    arrays = scipy.io.loadmat(PUBLIC_DATA / f"{name}.mat")
    exact = arrays[field].real.T
    outcomes: Counter[str] = Counter()
    errors, seconds = [], []
    for seed in range(seeds if noise else 1):
        np.savez(path, t=arrays[times].ravel(), x=arrays["x"].ravel(),
                 u=np.random.default_rng(seed).normal(exact, noise * exact.std()))
        start = time.perf_counter()
        found = result("discover", path, "--independent", "t,x", "--of", "equation")
        seconds.append(time.perf_counter() - start)
        errors.append(sine(found, truth))
        decided = "right" if errors[-1] < LARGEST_RIGHT_SINE else "wrong"
        outcomes["undecided" if found["verdict"] == "ambiguous" else decided] += 1
    return f"{dict(outcomes)}, median error {np.median(errors):.0e}, {np.median(seconds):.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--noise", default="0,0.1,0.2,0.5", help="shares of the field's standard deviation")
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in RUNS:
            for noise in map(float, options.noise.split(",")):
                print(f"{name}, noise {noise}: {study(name, noise, options.seeds, Path(folder) / 'run.npz')}",
                      flush=True)


if __name__ == "__main__":
    main()
