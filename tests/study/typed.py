"""Runs `jetflow equation` on the equations of the tests, and prints how many answers are right and their times."""
import json
import re
import resource
import statistics
import sys
from pathlib import Path
from typing import Any

CASES = Path(__file__).resolve().parents[1] / "end_to_end"
sys.path.insert(0, str(CASES))
from program import result  # noqa: E402

Case = tuple[str, list[str], str]  # The name, the arguments and the true dimension.


def textbook() -> list[Case]:
    return [(case["name"], [case["equation"], "--independent", case["independent"], "--dependent", case["dependent"]],
             str(case["dimension"])) for case in json.loads((CASES / "textbook.json").read_text(encoding="utf-8"))]


def literature() -> list[Case]:
    lines = (CASES / "literature.txt").read_text(encoding="utf-8").splitlines()
    cases = []
    for source, dimension, equation in (line.split(" | ") for line in lines if not line.startswith("#")):
        constants = ",".join(sorted(set(re.findall(r"(?<![a-z])[a-dnpqr](?![a-z])", equation))))
        cases.append((source, [equation, *(["--constants", constants] if constants else [])], dimension))
    return cases


def timed(*arguments: str) -> tuple[Any, float]:
    """The result, and the processor time of the whole process."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    answer = result("equation", *arguments, "--threads", 1)
    return answer, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def report(title: str, cases: list[Case]) -> None:
    right = complete = 0
    times: dict[str, list[tuple[float, str]]] = {}
    for name, arguments, dimension in cases:
        answer, seconds = timed(*arguments, "--all")
        right += str(answer["algebra"]["dimension"]) == dimension
        complete += answer["algebra"]["complete"]
        is_small = len(answer["dependent"]) == 1 and len(answer["independent"]) <= 2
        times.setdefault("--all, scalar in up to 2 variables" if is_small else "--all, larger", []).append(
            (seconds, name))
        if is_small and "constants" not in answer:
            extra = timed(*arguments)[1] - timed(*arguments, "--budget", "0")[1]
            times.setdefault("the dimension alone", []).append((extra, name))
    print(f"{title}: {len(cases)} equations, {right} with the right dimension, {complete} shown whole")
    for kind, values in times.items():
        longest, name = max(values)
        print(f"  {kind}: median {statistics.median(v for v, _ in values):.2f} s, at most {longest:.2f} s ({name})")


if __name__ == "__main__":
    report("textbook", textbook())
    report("literature", literature())
