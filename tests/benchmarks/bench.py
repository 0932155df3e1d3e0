"""Runs jetflow beside baseline.py on the same files and threads, and prints the figures as Markdown."""
import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "end_to_end"))

import cases  # noqa: E402
import program  # noqa: E402
import score  # noqa: E402
from measure import Command, Measurement, fastest, measure  # noqa: E402

Table = list[tuple[str, ...]]

THREADS = 2

# The paper's order, neighbours and degree.
SETTINGS = {"heat": (2, 40, 4), "transport": (1, 20, 3), "cycle": (1, 10, 3)}


class Problem:
    """A case, saved as npy."""

    def __init__(self, name: str, size: int, folder: Path) -> None:
        rng = np.random.default_rng(0)
        case = cases.CASES[name](size, rng)
        self.title = f"{name}, {size:,} points"
        self.path = folder / f"{name}-{size}.npy"
        self.flags = cases.write(case, self.path, 0, rng)
        self.variables, self.truth = list(case.columns), case.generators
        self.independent = len(case.independent.split(","))
        order, neighbors, degree = SETTINGS[name]
        self.settings = ["--order", order, "--neighbors", neighbors, "--degree", degree]

    def default(self, *flags: object, threads: int = THREADS) -> Command:
        return [program.PROGRAM, "discover", self.path, *self.flags, *flags, "--threads", threads, "--json",
                "--timings"]

    def published(self, threads: int = THREADS) -> Command:
        return self.default("--pipeline", "published", *self.settings, "--count", len(self.truth), threads=threads)

    def baseline(self) -> Command:
        return [sys.executable, HERE / "baseline.py", self.path, "--independent", self.independent, *self.settings,
                "--threads", THREADS]

    def error(self, run: Measurement) -> float:
        if "generators" in run.result:
            return score.sine(run.result, self.truth)
        ansatz = [{"direction": v, "function": f} for v in self.variables for f in ["1", *self.variables]]
        generators = [{"terms": [{**term, "coefficient": c} for term, c in zip(ansatz, vector)]}
                      for vector in run.result["vectors"][-len(self.truth):]]
        return score.sine({"generators": generators}, self.truth)


class Bench:
    """Each public method measures some rows of the table."""

    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats
        self.targets: Table = [("Measure", "Target", "Measured")]
        self.runs: Table = [("Run", "Time", "Peak memory", "‖sin Θ‖₂", "Time in each stage (ms)")]
        self.kernels: Table = [("Kernel on one core, 25,600 points", "3 coordinates", "5 coordinates", "8 coordinates")]

    def _problem(self, name: str, size: int = 160**2) -> Problem:
        return Problem(name, size, self.folder)

    def _compare(self, entries: list[tuple[str, Problem, Command]]) -> list[Measurement]:
        """Measures (label, problem, command) entries side by side."""
        measured = fastest([command for _, _, command in entries], self.repeats)
        for (label, problem, _), run in zip(entries, measured):
            stages = ", ".join(f"{name} {1e3 * seconds:.0f}" for name, seconds in run.stages.items()
                               if seconds > run.seconds / 100)
            self.runs.append((f"{label}: {problem.title}", f"{run.seconds:.3f} s", f"{run.peak_bytes / 1e6:.0f} MB",
                              f"{problem.error(run):.1e}", stages))
        return measured

    def published(self) -> None:
        for problem in (self._problem("heat"), self._problem("transport"), self._problem("cycle", 40_960)):
            ours, theirs = self._compare([("`published`", problem, problem.published()),
                                          ("baseline", problem, problem.baseline())])
            self.targets.append((f"`published` against the baseline: {problem.title}", "10 times as fast",
                                 f"{theirs.seconds / ours.seconds:.1f} times"))

    def default(self) -> None:
        heat = self._problem("heat")
        ours, theirs = self._compare([("default at order 2", heat, heat.default("--order", 2)),
                                      ("baseline", heat, heat.baseline())])
        self.targets.append((f"the default against the baseline: {heat.title}, order 2",
                             "20 times as fast, 1,000 times as accurate",
                             f"{theirs.seconds / ours.seconds:.1f} times as fast, "
                             f"{heat.error(theirs) / heat.error(ours):,.0f} times as accurate"))

    def threads(self) -> None:
        heat = self._problem("heat")
        # A run on one thread is lucky more often than one that needs two free cores, so best times would mislead.
        ratios = [measure(heat.published(threads=1)).seconds / measure(heat.published(threads=2)).seconds
                  for _ in range(5 * self.repeats)]
        self.targets.append((f"`published`, 2 threads against 1: {heat.title}", "1.8 times",
                             f"{np.median(ratios):.2f} times"))

    def scaling(self) -> None:
        problems = [self._problem("heat", size) for size in (10**5, 10**6)]
        small, large = self._compare([("`published`", problem, problem.published()) for problem in problems])
        self.targets.append(("`published`, from 100 thousand to 1 million points",
                             "at most 12 times the time, under 600 bytes a point",
                             f"{large.seconds / small.seconds:.1f} times, {large.peak_bytes / 10**6:.0f} bytes"))

    def large(self) -> None:
        heat = self._problem("heat", 10**7)
        run, = self._compare([("default", heat, heat.default())])
        self.targets.append(("the default on 10 million points from npy", "under 10 s, under 3 times the file's size",
                             f"{run.seconds:.1f} s, {run.peak_bytes / heat.path.stat().st_size:.1f} times"))

    def kernel(self) -> None:
        output = subprocess.run([program.BUILD / "bin" / "jetflow_benchmarks", "--benchmark_format=json",
                                 "--benchmark_min_time=0.2", f"--benchmark_repetitions={self.repeats}"],
                                capture_output=True, check=True).stdout
        runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]
        best = {run["name"]: run for run in sorted(runs, key=lambda run: -run["cpu_time"])}

        def at_each_order(name: str) -> list[dict[str, Any]]:
            return [best[f"{name}/{coordinates}"] for coordinates in (3, 5, 8)]

        peak = best["fma_peak"]
        shares = ", ".join(f"{run['flops'] / peak['flops']:.0%}" for run in at_each_order("fit"))
        self.targets.append(("fit kernel, in 3, 5 and 8 coordinates", "40% of FMA peak",
                             f"{shares} of {peak['flops'] / 1e9:.1f} GFLOP/s ({peak['label']})"))
        for name in ("search", "search_with_nanoflann", "svd_frame", "fit"):
            self.kernels.append((f"`{name}`", *(f"{run['cpu_time']:.1f} ms" for run in at_each_order(name))))


ROWS = [name for name in vars(Bench) if not name.startswith("_")]


def markdown(table: Table) -> str:
    header, *rows = table
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS, help="measure only these")
    parser.add_argument("--repeats", type=int, default=3, help="take the best of this many runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.repeats)
        for row in arguments.rows:
            print(f"measuring: {row}", file=sys.stderr)
            getattr(bench, row)()
    print("\n\n".join(markdown(table) for table in (bench.targets, bench.runs, bench.kernels) if len(table) > 1))


if __name__ == "__main__":
    main()
