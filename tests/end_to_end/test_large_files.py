"""Files that are read in blocks. A small budget stands in for a small machine."""
import os

import h5py
import numpy as np
import pytest

from program import refusal, result, run
from reading import COPY, read, refused, saved
from score import sine
from test_arrays import TX, matlab_73, netcdf, npy, npz, packed_npz

pytestmark = pytest.mark.sanitize


def kernel(t, x):
    return np.exp(-x * x / (4 * t)) / np.sqrt(t)


T, X = np.linspace(1, 2, 61), np.linspace(-2, 2, 83)
TT, XX = np.meshgrid(T, X, indexing="ij")
U = kernel(TT, XX)
ROWS = np.column_stack([TT.ravel(), XX.ravel(), U.ravel()])
BUDGET = ("--point-memory", 0.03)  # A quarter of the points.
REDUCED = (*BUDGET, "--set", "all-rows=false")


def hdf5(path, chunks=None, **arrays):
    with h5py.File(path, "w") as file:
        for name, array in arrays.items():
            file.create_dataset(name, data=array, chunks=chunks if array.ndim > 1 else None)
    return path


def records(path):
    """With 27 bytes a row, numbers straddle the blocks."""
    return npy(path, np.array([("abc", *row) for row in ROWS], [("note", "S3"), *((name, ">f8") for name in "txu")]))


GRIDS = {
    "npz": lambda path: npz(path, t=T, x=X, u=U),
    "Fortran meshgrid": lambda path: npz(path, **dict(zip("txu", map(np.asfortranarray, (TT, XX, U))))),
    "packed npz": lambda path: packed_npz(path, t=T, x=X, u=U),
    "HDF5": lambda path: hdf5(path, t=T, x=X, u=U.T),
    "HDF5 in small chunks": lambda path: hdf5(path, (4, 9), t=T, x=X, u=U),
    "HDF5 in tall chunks": lambda path: hdf5(path, (61, 2), t=T, x=X, u=U),
    "MATLAB 7.3": lambda path: matlab_73(path, t=T, x=X, u=U),
    "NetCDF-4": lambda path: netcdf(path, "NETCDF4", T, X, U),
    "classic NetCDF": lambda path: netcdf(path, "NETCDF3_CLASSIC", T, X, U),
}
LISTS = {
    "records": records,
    "HDF5 columns": lambda path: hdf5(path, **dict(zip("txu", ROWS.T))),
    "table": lambda path: saved(path.parent, "t,x,u\n" + "".join(f"{t!r},{x!r},{u!r}\n" for t, x, u in ROWS)),
}
FILES = {**GRIDS, **LISTS}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.bin"


@pytest.mark.parametrize("kind", FILES)
def test_blocks_give_every_row(path, kind):
    _, rows, said = read(FILES[kind](path), *TX, *BUDGET)
    assert (sorted(rows.tolist()), said) == (ROWS.tolist(), "")


def test_a_block_may_be_less_than_a_slice(path):
    field = np.random.default_rng(0).random((2, 61, 83))
    rows = read(hdf5(path, t=T, x=X, u=field), *TX, *BUDGET)[1]
    assert rows[:, 2].tolist() == field.ravel().tolist()


@pytest.mark.parametrize("kind", FILES)
def test_a_region_that_fits_is_read_in_full(path, kind):
    _, rows, said = read(FILES[kind](path), *TX, *REDUCED, "--where", "t>1.8 and u>0.5")
    assert (sorted(rows.tolist()), said) == (ROWS[(ROWS[:, 0] > 1.8) & (ROWS[:, 2] > 0.5)].tolist(), "")


@pytest.mark.parametrize("kind", FILES)
def test_any_format_gives_the_same_sample_of_true_rows(path, kind):
    _, rows, said = read(FILES[kind](path), *TX, *REDUCED)
    drawn = set(map(tuple, rows))
    assert drawn == set(map(tuple, read(records(path), *TX, *REDUCED)[1])) and drawn < set(map(tuple, ROWS))
    assert abs(len(rows) - 1250) < 4 * 1250**0.5
    assert f"the 5063 rows would take 122 kB of memory, so a random sample of {len(rows)} stands for them" in said


def fine_grid(path, change=lambda u: u, t=np.linspace(1, 2, 703), x=np.linspace(-1, 1, 712)):
    """Neither length is a whole number of blocks."""
    return hdf5(path, t=t, x=x, u=change(kernel(t[:, None], x)))


def averaged(path, *flags):
    """The rows that the default method is given for a grid."""
    pipeline = path.with_name("rows.json")
    pipeline.write_text("""{"stages": [{"include": "parts/read.json"},
        {"type": "sample_rows", "inputs": {"cloud": "read"}},
        {"type": "transform", "inputs": {"cloud": "sample_rows"}, "options": {"generator": "d_t", "amount": 0}}]}""")
    process = run("run", pipeline, "--data", path, *TX, "--point-memory", 0.2, *flags)
    rows = np.loadtxt(process.stdout.splitlines()[1:], delimiter=",")
    return rows[np.lexsort(rows.T[1::-1])], process.stderr


def test_block_averages_lie_on_the_solution(path):
    rows, said = averaged(fine_grid(path))
    assert said == "" and 3000 < len(rows) <= 0.2e6 / 24
    assert rows[:, 2] == pytest.approx(kernel(rows[:, 0], rows[:, 1]), abs=1e-12)


@pytest.mark.parametrize("node", [(0, 0), (1, 2), (350, 351), (702, 711), (701, 5)])
def test_any_single_row_moves_one_average(path, node):
    def spike(u):
        u[node] += 1e-5
        return u
    rows = averaged(fine_grid(path, spike))[0]
    assert np.count_nonzero(abs(rows[:, 2] - kernel(rows[:, 0], rows[:, 1])) > 1e-11) == 1


def test_averages_have_less_noise(path):
    rows = averaged(fine_grid(path, lambda u: u + np.random.default_rng(0).normal(0, 0.01, u.shape)))[0]
    # A quintic on 7 and on 9 nodes keeps 0.567 and 0.417 of the variance.
    assert 0.9 * 0.417 < np.std(rows[:, 2] - kernel(rows[:, 0], rows[:, 1])) / 0.01 < 1.1 * 0.567


def test_gaps_and_stand_ins_do_not_enter_an_average(path):
    def holes(u):
        u[100, 100], u[400, 300] = np.nan, -999
        return u
    rows, said = averaged(fine_grid(path, holes), "--where", "u != -999")
    assert rows[:, 2] == pytest.approx(kernel(rows[:, 0], rows[:, 1]), abs=1e-12)
    assert "only the middle row counts in 2 blocks" in said


def test_uneven_steps_are_not_averaged(path):
    t = np.sort(np.random.default_rng(0).uniform(1, 2, 703))
    rows = averaged(fine_grid(path, t=t))[0]
    assert rows[:, 2] == pytest.approx(kernel(rows[:, 0], rows[:, 1]), abs=1e-12)


def test_a_series_that_is_just_resolved_keeps_its_steps(path):
    t = 0.2 * np.arange(400_000)
    answer = result("discover", npz(path, t=t, u=np.sin(t), v=np.cos(t)), "--independent", "t", "--of", "equation",
                    "--point-memory", 0.2)
    assert sine(answer, [{"t": "1"}, {"u": "u", "v": "v"}, {"u": "v", "v": "-u"}]) < 1e-5
    assert any("says nothing of the others" in warning for warning in answer["warnings"])


def long_table(row, header="t,u", count=12_000):
    return "\n".join([header, *map(row, range(count))]) + "\n"


LONG_TABLES = {
    "title and footer": "A run\n\n" + long_table(lambda i: f"{i / 7!r},{np.sin(i):.6g}") + "End of data\n",
    "line ends of Windows": long_table(lambda i: f"{i / 7!r},{np.sin(i)!r}").replace("\n", "\r\n"),
    "decimal commas": long_table(lambda i: f"{i / 7:.8f};{np.sin(i):.8f}", "t;u").replace(".", ","),
    "notes over several lines": long_table(lambda i: f'{i},{np.sin(i)!r},"a\n{i},2,b\nc"', "t,u,note"),
    "vectors": long_table(lambda i: f"{i / 7!r} ({np.sin(i)!r} {np.cos(i)!r})", "# t u"),
    "complex numbers": long_table(lambda i: f"{i / 7!r},{np.exp(1j * i)}"),
    "gaps": long_table(lambda i: f"{i / 7!r},{np.sin(i) if i % 5000 != 4000 else 'NA'}"),
    "dates": long_table(lambda i: f"{np.datetime64('2024-01-01T00:00') + 7 * i},{np.sin(i)!r}"),
    "a column that starts late": long_table(lambda i: f"{i},{np.cos(i) if i > 9000 else ''},{np.sin(i)!r}", "t,v,u"),
    "a header that comes again": long_table(lambda i: f"{i / 7!r},{np.sin(i)!r}" if i != 9000 else "t,u"),
    "labels": long_table(lambda i: f"{'a#'[i > 11000]}{i // 1000} b,{i % 1000 / 7!r},{np.sin(i)!r}", "run,t,u"),
}


@pytest.mark.parametrize("kind", LONG_TABLES)
def test_a_table_in_pieces_reads_as_it_does_whole(tmp_path, kind):
    flags = [saved(tmp_path, LONG_TABLES[kind]), "--independent", "t", *(["--by", "run"] if kind == "labels" else [])]
    whole, pieces = (run("transform", *flags, *COPY, "d_t", *budget) for budget in ((), BUDGET))
    assert (pieces.stdout, pieces.stderr) == (whole.stdout, whole.stderr) and whole.stdout.count("\n") > 2900


@pytest.mark.parametrize("row, cause", [("1,oops", 'line 9002, column "u"'), ("1,2,3", "line 9002 has more than")])
def test_a_fault_in_a_later_piece_has_its_line(tmp_path, row, cause):
    table = long_table(lambda i: f"{i / 7!r},{np.sin(i)!r}" if i != 9000 else row)
    assert cause in refused(saved(tmp_path, table), "--independent", "t", *BUDGET)


def test_a_folder_for_scratch_files_that_is_absent_is_named(tmp_path):
    message = refusal("discover", saved(tmp_path, LONG_TABLES["gaps"]), "--independent", "t", *BUDGET,
                      env={**os.environ, "TMPDIR": str(tmp_path / "absent")})
    assert "absent" in message and "TMPDIR" in message


def test_a_large_file_that_is_cut_short_is_refused(path):
    assert "cut short" in refused(saved(path.parent, records(path).read_bytes()[:-100]), *TX, *BUDGET)
