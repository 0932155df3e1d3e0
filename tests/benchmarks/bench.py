"""Runs jetflow beside its peers on the same files, and prints the figures as Markdown."""
import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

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

# The names of time and of the field in each public run.
PUBLIC_RUNS = {"burgers": ("t", "usol"), "kdv": ("tt", "uu"), "kuramoto_sivashinsky": ("tt", "uu")}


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

    def baseline(self, python: object) -> Command:
        return [python, HERE / "baseline.py", self.path, "--independent", self.independent, *self.settings,
                "--threads", THREADS]

    def error(self, run: Measurement) -> float:
        if "generators" in run.result:
            return score.sine(run.result, self.truth)
        ansatz = [{"direction": v, "function": f} for v in self.variables for f in ["1", *self.variables]]
        generators = [{"terms": [{**term, "coefficient": c} for term, c in zip(ansatz, vector)]}
                      for vector in run.result["vectors"][-len(self.truth):]]
        return score.sine({"generators": generators}, self.truth)


def noisy_run(name: str, folder: Path) -> Path:
    """A public run with 10% noise."""
    times, field = PUBLIC_RUNS[name]
    arrays = scipy.io.loadmat(program.PUBLIC_DATA / f"{name}.mat")
    exact, path = arrays[field].real, folder / f"{name}.npz"
    np.savez(path, t=arrays[times].ravel().astype(float), x=arrays["x"].ravel().astype(float),
             u=np.random.default_rng(1).normal(exact, 0.1 * exact.std()))
    return path


def law_search(path: Path, threads: int = THREADS) -> Command:
    return [program.PROGRAM, "discover", path, "--independent", "t,x", "--of", "equation", "--threads", threads,
            "--json"]


class Bench:
    """Each public method measures some rows of the table."""

    def __init__(self, folder: Path, repeats: int, peer: Path | None) -> None:
        self.folder, self.repeats, self.peer = folder, repeats, peer
        self.peers: Table = [("Work", "jetflow", "Peer", "Ratio")]
        self.threading: Table = [("Work", "Two threads against one", "Two separate runs against one")]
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

    def _against_peer(self, work: str, ours: Measurement, theirs: Measurement) -> None:
        self.peers.append((work, f"{ours.seconds:.3f} s", f"{theirs.seconds:.2f} s",
                           f"{theirs.seconds / ours.seconds:.1f}"))

    def _on_two_cores(self, work: str, one_thread: Command, two_threads: Command) -> None:
        def gains() -> tuple[float, float]:
            alone = measure(one_thread).seconds
            with ThreadPoolExecutor(2) as pool:
                side_by_side = max(run.seconds for run in pool.map(measure, [one_thread] * 2))
            return alone / measure(two_threads).seconds, 2 * alone / side_by_side

        # A run on one thread is lucky more often than one that needs two free cores, so best times would mislead.
        medians = np.median([gains() for _ in range(5 * self.repeats)], axis=0)
        self.threading.append((work, *(f"{gain:.2f}" for gain in medians)))

    def published(self) -> None:
        for problem in (self._problem("heat"), self._problem("transport"), self._problem("cycle", 40_960)):
            runs = self._compare([("`published`", problem, problem.published()),
                                  ("NumPy", problem, problem.baseline(self.peer or sys.executable))])
            self._against_peer(f"`published` against NumPy: {problem.title}", *runs)

    def laws(self) -> None:
        if not self.peer or not program.PUBLIC_DATA.is_dir():
            print("skipped: it needs --peer and the public data", file=sys.stderr)
            return
        for name in PUBLIC_RUNS:
            path = noisy_run(name, self.folder)
            ours, theirs = fastest([law_search(path), [self.peer, HERE / "weak_sindy.py", path]], self.repeats)
            self._against_peer(f"`--of equation` against PySINDy: {name} ({ours.result['verdict']})", ours, theirs)

    def threads(self) -> None:
        heat = self._problem("heat")
        self._on_two_cores(f"`published`: {heat.title}", heat.published(threads=1), heat.published(threads=2))
        if program.PUBLIC_DATA.is_dir():
            path = noisy_run("kuramoto_sivashinsky", self.folder)
            self._on_two_cores(f"`--of equation`: {path.stem}", law_search(path, 1), law_search(path, 2))

    def scaling(self) -> None:
        problems = [self._problem("heat", size) for size in (10**5, 10**6)]
        self._compare([("`published`", problem, problem.published()) for problem in problems])

    def default(self) -> None:
        problems = [self._problem("heat", size) for size in (160**2, 10**7)]
        self._compare([("default", problem, problem.default()) for problem in problems])

    def kernel(self) -> None:
        output = subprocess.run([program.BUILD / "bin" / "jetflow_benchmarks", "--benchmark_format=json",
                                 "--benchmark_min_time=0.2", f"--benchmark_repetitions={self.repeats}"],
                                capture_output=True, check=True).stdout
        runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]
        best = {run["name"]: run for run in sorted(runs, key=lambda run: -run["cpu_time"])}

        def at_each_order(name: str) -> list[dict[str, Any]]:
            return [best[f"{name}/{coordinates}"] for coordinates in (3, 5, 8)]

        for name in ("search", "search_with_nanoflann", "svd_frame", "fit"):
            self.kernels.append((f"`{name}`", *(f"{run['cpu_time']:.1f} ms" for run in at_each_order(name))))
        peak = best["fma_peak"]
        self.kernels.append((f"`fit`, as a share of {peak['flops'] / 1e9:.1f} GFLOP/s ({peak['label']})",
                             *(f"{run['flops'] / peak['flops']:.0%}" for run in at_each_order("fit"))))


ROWS = [name for name in vars(Bench) if not name.startswith("_")]


def markdown(table: Table) -> str:
    header, *rows = table
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS, help="measure only these")
    parser.add_argument("--repeats", type=int, default=3, help="take the best of this many runs")
    parser.add_argument("--peer", type=Path, help="a Python that has PySINDy, and NumPy with OpenBLAS")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.repeats, arguments.peer)
        for row in arguments.rows:
            print(f"measuring: {row}", file=sys.stderr)
            getattr(bench, row)()
    tables = (bench.peers, bench.threading, bench.runs, bench.kernels)
    print("\n\n".join(markdown(table) for table in tables if len(table) > 1))


if __name__ == "__main__":
    main()
