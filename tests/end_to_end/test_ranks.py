"""One data set under mpirun."""
import json

import numpy as np
import pytest
from program import HEAT, PROGRAM, result, run
from ranks import mpirun, needs_mpi
from test_arrays import TX, npz
from test_large_files import fine_grid, kernel

pytestmark = needs_mpi

PUBLISHED = ("--pipeline", "published")


def on_ranks(count, *arguments):
    """The result, which is no JSON unless it is printed just once."""
    process = mpirun("-n", count, PROGRAM, *arguments, "--json", "--threads", 1)
    assert (process.returncode, process.stderr) == (0, "")
    return json.loads(process.stdout)


def heat(path, count):
    t, x = np.random.default_rng(0).uniform(1, 2, (2, count))
    return [npz(path, t=t, x=x, u=kernel(t, x)), *TX]


def decays(path, label):
    """80 runs, each with its constant."""
    rng = np.random.default_rng(1)
    size, t = np.broadcast_arrays(rng.uniform(1, 2, (80, 1)), rng.uniform(0, 1, (80, 120)))
    return [npz(path, C=size.ravel(), t=t.ravel(), u=(size * np.exp(-t)).ravel()), "--independent", "t", label, "C"]


def circle(path):
    angle = np.random.default_rng(2).uniform(0, 2 * np.pi, 5000)
    return [npz(path, x=np.cos(angle), y=np.sin(angle)), "--dimension", 1, "--order", 0]


CELLS = {
    "one solution": lambda path: [*heat(path, 12_000), "--order", 2],
    "labelled runs": lambda path: decays(path, "--by"),
    "a parameter": lambda path: decays(path, "--parameters"),
    "a bare cloud": circle,
}


@pytest.mark.parametrize("count", [2, 3, 4])
@pytest.mark.parametrize("kind", CELLS)
def test_cells_with_halos_give_the_stencils_of_the_whole(tmp_path, kind, count):
    flags = ["discover", *CELLS[kind](tmp_path / "data"), *PUBLISHED]
    alone, shared = result(*flags), on_ranks(count, *flags)
    for key in "points", "verdict", "warnings", "question":
        assert shared[key] == alone[key]
    assert [field["text"] for field in shared["generators"]] == [field["text"] for field in alone["generators"]]
    # The least of these measure the error of the fits, and so would show any stencil that lacks a point.
    assert shared["singular_values"] == pytest.approx(alone["singular_values"], rel=1e-3, abs=1e-13)


@pytest.mark.parametrize("count", [2, 4])
def test_the_default_method_draws_the_same_sample(tmp_path, count):
    flags = ["discover", *heat(tmp_path / "data", 450_000)]
    assert on_ranks(count, *flags) == result(*flags)


def test_ranks_share_the_blocks_of_a_large_grid(tmp_path):
    flags = ["discover", fine_grid(tmp_path / "data"), *TX, "--point-memory", 0.2]
    assert on_ranks(3, *flags) == result(*flags)


@pytest.mark.parametrize("flags", [("discover", HEAT, *TX, *PUBLISHED), ("discover", HEAT, *TX, "--of", "equation"),
                                   ("equation", "u_t = u_xx", *TX)], ids=["few rows", "a law", "no data"])
def test_what_is_not_split_is_answered_once(flags):
    assert on_ranks(2, *flags) == result(*flags)


def test_a_stage_that_needs_all_rows_gets_them(tmp_path):
    flags = ["discover", *heat(tmp_path / "data", 5000), *PUBLISHED, "--save-jets"]
    run(*flags, tmp_path / "alone.csv")
    assert 'works alone, as the stage "save_jets"' in on_ranks(2, *flags, tmp_path / "shared.csv")["warnings"][0]
    assert (tmp_path / "shared.csv").read_bytes() == (tmp_path / "alone.csv").read_bytes()


def test_a_fault_that_all_ranks_meet_is_told_once():
    process = mpirun("-n", 3, PROGRAM, "discover", HEAT, "--independent", "t,y")
    assert (process.returncode, process.stdout, process.stderr.count('no column is called "y"')) == (2, "", 1)


def test_a_fault_in_one_cell_ends_the_run(tmp_path):
    t, x = np.random.default_rng(0).uniform(1, 2, (2, 6000))
    t[3000:] += 10
    x[3000:] = 1.5
    process = mpirun("-n", 2, PROGRAM, "discover", npz(tmp_path / "data", t=t, x=x, u=kernel(t, x)), *TX, *PUBLISHED,
                     "--ansatz-functions", "1,t,x,u,log(5-t)")
    assert (process.returncode, process.stdout) == (2, "") and "rank 1 of 2: " in process.stderr


def test_a_rank_that_is_killed_ends_the_run(tmp_path):
    command = [PROGRAM, "discover", *heat(tmp_path / "data", 1_000_000), *PUBLISHED, "--order", 2, "--threads", 1]
    process = mpirun("-n", 1, *command, ":", "-n", 1, "prlimit", "--cpu=1", *command)
    assert process.returncode != 0 and process.stdout == "" and "rank 1" in process.stderr


def test_ranks_with_different_commands_each_work_alone():
    command = ["-n", 1, PROGRAM, "discover", HEAT, *TX]
    assert mpirun(*command, ":", *command, "--order", 1).stdout.count("Verdict") == 2
