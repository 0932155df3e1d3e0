"""Files that are read in blocks and thinned. A small budget stands in for a small machine."""
import h5py
import numpy as np
import pytest

from program import result
from reading import read, refused, saved
from test_arrays import TX, matlab_73, netcdf, npy, npz, packed_npz

pytestmark = pytest.mark.sanitize

T, X = np.linspace(1, 2, 61), np.linspace(-2, 2, 83)
TT, XX = np.meshgrid(T, X, indexing="ij")
U = np.exp(-XX**2 / (4 * TT)) / np.sqrt(TT)
ROWS = np.column_stack([TT.ravel(), XX.ravel(), U.ravel()])
BUDGET = ("--point-memory", 0.03)  # A quarter of the points.
THIN = (*BUDGET, "--set", "all-rows=false")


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
    _, rows, said = read(FILES[kind](path), *TX, *THIN, "--where", "t>1.8 and u>0.5")
    assert (sorted(rows.tolist()), said) == (ROWS[(ROWS[:, 0] > 1.8) & (ROWS[:, 2] > 0.5)].tolist(), "")


@pytest.mark.parametrize("kind", FILES)
def test_rows_past_the_budget_are_thinned_evenly_and_counted(path, kind):
    _, rows, said = read(FILES[kind](path), *TX, *THIN)
    expected = ROWS.reshape(61, 83, 3)[::2, ::3].reshape(-1, 3) if kind in GRIDS else ROWS[::5]
    assert sorted(rows.tolist()) == expected.tolist() and rows.nbytes <= 30000
    assert f"the 5063 rows would take 122 kB of memory, so one in {round(len(ROWS) / len(rows))} was kept" in said


def test_the_answer_says_that_rows_were_left_out(path):
    answer = result("discover", GRIDS["HDF5"](path), *TX, *BUDGET)
    assert [generator["text"] for generator in answer["generators"]] == ["2t ∂t + x ∂x − u ∂u"]
    assert any("says nothing of the others" in warning for warning in answer["warnings"])
    assert result("discover", path, *TX, *BUDGET, "--all-rows")["points"] == len(ROWS)


def test_a_large_file_that_is_cut_short_is_refused(path):
    assert "cut short" in refused(saved(path.parent, records(path).read_bytes()[:-100]), *TX, *BUDGET)
