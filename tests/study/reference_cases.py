#!/usr/bin/python3
"""Prints the default pipeline's error on the paper's cases and their noisy variants: the median of five seeds."""
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "end_to_end"))
from cases import CASES, write  # noqa: E402  (these need the path above)
from program import result  # noqa: E402
from score import sine  # noqa: E402

ROWS = [("exp", 320, 0), ("cycle", 320, 0), ("heat", 3136, 0), ("heat", 25600, 0), ("transport", 3136, 0),
        ("exp-family", 10000, 0), ("stuart-landau", 50000, 0), ("wide-heat", 25600, 0.001), ("wide-heat", 25600, 0.01),
        ("wide-heat", 25600, 0.05), ("no-symmetry", 25600, 0), ("no-symmetry", 25600, 0.01)]


def table_row(name: str, points: int, noise: float, path: Path) -> str:
    errors, answers = [], set()
    for seed in range(5):
        rng = np.random.default_rng(seed)
        case = CASES[name](points, rng)
        answer = result("discover", path, *write(case, path, noise, rng))
        errors.append(sine(answer, case.generators))
        answers.add(f"`{answer['verdict']}`, {len(answer['generators'])}")
    error = f"{np.median(errors):.1e}" if case.generators else ""
    return f"| {name} | {points:,} | {100 * noise:g}% | {' or '.join(sorted(answers))} | {error} |"


if __name__ == "__main__":
    print("| case | points | noise | verdict, generators | ‖sin Θ‖₂ |\n|---|--:|--:|---|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for row in ROWS:
            print(table_row(*row, Path(folder) / "case.npy"), flush=True)
