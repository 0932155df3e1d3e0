#!/usr/bin/python3
"""Runs `jetflow discover`, with no flag but the variables, on seeded problems, and prints how often it was right.

    study.py --first 1000 --count 240
"""
import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from problems import KINDS, Field, Problem, sites

ALL_KINDS = [(group, name, kind) for group, kinds in KINDS.items() for name, kind in kinds.items()]
SAMPLINGS = ["random", "grid", "unequal grid", "clusters", "holes"]
POINTS = {1: (200, 4000), 2: (2500, 20000), 3: (8000, 30000)}

# Generators further than this from the truth are wrong, even in the right number.
WRONG_SINE = 0.2


@dataclass
class Outcome:
    seed: int
    group: str
    description: str
    noisy: bool
    verdict: str
    right: bool
    errors: list[tuple[float, float]]  # for each generator of a right count: stated and true

    @property
    def decided(self) -> bool:
        return self.verdict != "ambiguous"

    @property
    def honest(self) -> list[bool]:
        return [10 * stated >= true for stated, true in self.errors]


def spoil(problem: Problem, rng: np.random.Generator) -> tuple[float, str]:
    """Adds noise to half of the problems, and to some single solutions a few gross outliers."""
    noise = 10 ** rng.uniform(-6, -1.5) if rng.random() < 0.5 else 0.0
    outliers = rng.random() < 0.15 and bool(problem.inputs)
    for name, value in problem.values.items():
        errors = noise * rng.standard_normal(len(value))
        if outliers:
            errors += (rng.random(len(value)) < 0.003) * rng.normal(0, 1, len(value))
        problem.values[name] = value + value.std() * errors
    return noise, f"noise {noise:.0e}" + ", outliers" * outliers


def true_errors(found: list[Field], truth: list[Field]) -> list[float]:
    """The sine of the angle from each found generator to the true space."""
    keys = sorted({key for field in found + truth for key in field})
    a, b = (np.array([[field.get(key, 0.0) for field in fields] for key in keys]) for fields in (found, truth))
    basis = np.linalg.qr(b)[0]
    return list(np.linalg.norm(a - basis @ (basis.T @ a), axis=0) / np.linalg.norm(a, axis=0))


def solve(seed: int, program: Path, folder: Path) -> Outcome:
    rng = np.random.default_rng(seed)
    group, name, kind = ALL_KINDS[seed % len(ALL_KINDS)]
    sampling = rng.choice(SAMPLINGS)
    problem = kind(rng, lambda box: sites(rng, int(np.exp(rng.uniform(*np.log(POINTS[len(box)])))), box, sampling))
    noise, spoilt = spoil(problem, rng)
    columns = {**problem.inputs, **problem.values}
    flags = ["--columns", ",".join(columns), "--dependent", ",".join(problem.values), *problem.flags]
    table = np.column_stack(list(columns.values()))
    np.save(folder / "problem.npy", table)
    command = [str(program), "discover", str(folder / "problem.npy"), *flags, "--json"]
    process = subprocess.run(command, stdout=subprocess.PIPE, timeout=600)
    result = json.loads(process.stdout) if process.returncode != 2 else {"verdict": "ambiguous", "generators": []}

    found = [{(t["direction"], t["function"]): t["coefficient"] for t in g["terms"]} for g in result["generators"]]
    same_count = len(found) == len(problem.generators)
    true = true_errors(found, problem.generators) if same_count and found else []
    return Outcome(seed, group, f"{name}, {len(table)} points, {sampling}, {spoilt}", noise > 0, result["verdict"],
                   same_count and max(true, default=0) < WRONG_SINE,
                   [(g["error"], error) for g, error in zip(result["generators"], true)])


def table_row(title: str, outcomes: list[Outcome]) -> str:
    right = sum(o.right and o.decided for o in outcomes)
    wrong = sum(not o.right and o.decided for o in outcomes)
    honest = [h for o in outcomes for h in o.honest]
    cells = [title, len(outcomes), right, len(outcomes) - right - wrong, wrong, f"{sum(honest)} of {len(honest)}"]
    return "| " + " | ".join(map(str, cells)) + " |"


def print_table(outcomes: list[Outcome]) -> None:
    print("| problems | number | right and decided | `ambiguous` | wrong and decided | `error` ≥ true error / 10 |")
    print("|---|--:|--:|--:|--:|--:|")
    for noisy, label in (False, "noise-free"), (True, "noisy"):
        for group in KINDS:
            print(table_row(f"{group}, {label}", [o for o in outcomes if o.group == group and o.noisy == noisy]))
    print(table_row("**all noise-free**", [o for o in outcomes if not o.noisy]))
    print(table_row("**all**", outcomes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--program", type=Path, default=Path(__file__).parents[2] / "build/bin/jetflow")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=10 * len(ALL_KINDS))
    parser.add_argument("--all", action="store_true", help="list every problem, not only those that went badly")
    arguments = parser.parse_args()
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first, arguments.first + arguments.count):
            outcomes.append(o := solve(seed, arguments.program, Path(folder)))
            if arguments.all or not (o.right and o.decided and all(o.honest)):
                errors = " ".join(f"{stated:.0e}/{true:.0e}" for stated, true in o.errors)
                print(f"{seed}: {o.description}: {o.verdict}, {'right' if o.right else 'WRONG'} {errors}", flush=True)
    print_table(outcomes)


if __name__ == "__main__":
    main()
