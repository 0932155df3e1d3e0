#!/usr/bin/python3
"""Runs `jetflow collapse` on seeded tables that collapse and on tables that do not, and prints how it fared.

    collapses.py --first 1000 --count 200
"""
import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "end_to_end"))
from scaling_tables import Table, misses, seeded  # noqa: E402  (needs the path above)

# The relative size of the break in the tables that do not collapse. The noise is 0.2% to 2%.
DRIFT = 0.1


def analyse(table: Table, program: Path, folder: Path) -> dict[str, Any]:
    command = [str(program), "collapse", str(table.save(folder / "table.csv")), *table.flags(), "--json"]
    answer: dict[str, Any] = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return answer


def outcome(answer: dict[str, Any]) -> str:
    return "clear in a range" if answer["collapse"]["range"] else str(answer["verdict"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--first", type=int, default=1000)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--program", type=Path, default=Path(__file__).resolve().parents[2] / "build/bin/jetflow")
    options = parser.parse_args()
    true: Counter[str] = Counter()
    false: Counter[str] = Counter()
    errors: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(options.first, options.first + options.count):
            table = seeded(seed)
            answer = analyse(table, options.program, Path(folder))
            off = misses(answer, table)
            errors += off or []
            label = outcome(answer) + (", another form" if off is None else "")
            true[label] += 1
            if label != "clear" or max(np.abs(off or [0])) > 4:
                print(f"{seed}: {label}: {answer['collapse']['text']}; true: {table.constants}")
            label = outcome(analyse(seeded(seed, DRIFT), options.program, Path(folder)))
            false[label] += 1
            if label == "clear":
                print(f"{seed}: clear, although it does not collapse")
    print(f"tables that collapse: {dict(true)}")
    print(f"two standard errors cover {np.mean(np.abs(errors) < 2):.1%} of {len(errors)} constants")
    print(f"tables that do not: {dict(false)}")


if __name__ == "__main__":
    main()
