"""Runs `jetflow conserve` on noisy runs of classic ODEs, and prints how often the count of first integrals is right."""
import resource
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "end_to_end"))
from dynamical_systems import CONSERVATIVE, DISSIPATIVE, pendulum, write_runs  # noqa: E402
from program import result  # noqa: E402

SEEDS = range(100, 120)
WEAK = {f"pendulum, damping {damping}": pendulum(damping) for damping in (1e-3, 3e-4, 1e-4)}


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    print("| system | first integrals | right | undecided | wrong | seconds |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, system in {**CONSERVATIVE, **DISSIPATIVE, **WEAK}.items():
            outcomes: Counter[str] = Counter()
            start = processor_time()
            for seed in SEEDS:
                answer = result("conserve", *write_runs(system, Path(folder) / "runs.csv", seed), "--threads", 1)
                is_right = len(answer["laws"]) == len(system.integrals)
                outcomes["undecided" if answer["verdict"] == "ambiguous" else "right" if is_right else "wrong"] += 1
            print(f"| {name} | {len(system.integrals)} | {outcomes['right']} | {outcomes['undecided']} | "
                  f"{outcomes['wrong']} | {(processor_time() - start) / len(SEEDS):.1f} |", flush=True)


if __name__ == "__main__":
    main()
