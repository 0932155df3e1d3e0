"""Array files, written by NumPy, SciPy, h5py and netCDF4, and `jetflow inspect`."""
import gzip
import os
import shlex
import struct
import subprocess
import sys
import zlib

import h5py
import netCDF4
import numpy as np
import pytest
import scipy.io

from program import HEAT, PROGRAM, PUBLIC_DATA, result, run
from reading import read, refused, saved

T, X = np.linspace(1, 2, 5), np.linspace(-1, 3, 7)
TT, XX = np.meshgrid(T, X, indexing="ij")
U = np.sin(TT + 2 * XX)
ROWS = np.column_stack([TT.ravel(), XX.ravel(), U.ravel()])
TX = ("--independent", "t,x")
COLUMNS = ("--columns", "t,x,u")


def npy(path, array):
    with path.open("wb") as file:
        np.save(file, array)
    return path


def npz(path, **arrays):
    with path.open("wb") as file:
        np.savez(file, **arrays)
    return path


def packed_npz(path, **arrays):
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays)
    return path


def matlab(path, **arrays):
    scipy.io.savemat(path, arrays, appendmat=False)
    return path


def matlab_structure(path, **arrays):
    scipy.io.savemat(path, {"note": "text", "run": {"grid": arrays}}, appendmat=False, do_compression=True)
    return path


def cells(items):
    items = list(items)
    array = np.empty(len(items), object)
    for i, item in enumerate(items):
        array[i] = item
    return array


def matlab_73(path, **arrays):
    def store(file, name, array):
        stored, kind = np.atleast_2d(array).T, "double"
        if isinstance(array, str):
            stored, kind = np.array([[ord(letter)] for letter in array], "u2"), "char"
        elif array.dtype == object:
            references = [[store(file, f"#refs#/{name}{i}", item).ref] for i, item in enumerate(array)]
            stored, kind = np.array(references, h5py.ref_dtype), "cell"
        elif np.iscomplexobj(array):
            stored = np.rec.fromarrays([stored.real, stored.imag], names="real,imag")
        file.create_dataset(name, data=stored).attrs["MATLAB_class"] = np.bytes_(kind)
        return file[name]

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            store(file, name, array)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def hdf5(path, **arrays):
    with h5py.File(path, "w") as file:
        file["note"] = "text"
        for name, array in arrays.items():
            file.create_dataset(f"results/{name}", data=array, compression="gzip")
    return path


def netcdf(path, version, t=T, x=X, u=U, axes=("t", "x"), fill=None, part=slice(None), **attributes):
    with netCDF4.Dataset(path, "w", format=version) as file:
        file.title = "text"
        for name, values in (("t", t), ("x", x)):
            file.createDimension(name, None if name == axes[0] else len(values))
            file.createVariable(name, "f8", (name,))[:] = values
        field = file.createVariable("u", u.dtype, axes, fill_value=fill)
        field.set_auto_maskandscale(False)
        field.setncatts(attributes)
        field[part] = u
    return path


WRITERS = [npz, packed_npz, matlab, matlab_structure, matlab_73, hdf5]
NETCDF = ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]
LAYOUTS = {
    "vectors": dict(t=T, x=X, u=U),
    "transposed": dict(t=T[:, None], x=X[None, :], u=U.T, dt=np.array([0.25]), start=U[0]),
    "meshgrid": dict(t=TT.T, x=XX.T, u=U.T),
    "vectors beside a meshgrid": dict(t=T, x=X, T=TT, X=XX, u=np.asfortranarray(U)),
    "points": dict(zip("txu", ROWS.T)),
    "complex by round-off": dict(t=T, x=X, u=U + 1e-12j),
}


@pytest.fixture
def path(tmp_path):
    """Without a telling extension: formats are known by their content."""
    return tmp_path / "data.bin"


def assert_rows(path, *flags, expected=ROWS):
    names, rows, said = read(path, *TX, *flags)
    assert (names[:3], rows.tolist(), said) == (["t", "x", "u"], expected.tolist(), "")


@pytest.mark.sanitize
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", ["f2", "f4", "f8", "g", "c8", "c16", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"])
def test_npy_types(path, order, code):
    values = 4 * ROWS + (0 if code[0] in "fgci" else 230)
    stored = values.astype(order + code)
    assert_rows(npy(path, stored), *COLUMNS, expected=stored.real.astype(float))


@pytest.mark.parametrize("array", [np.asfortranarray(ROWS), ROWS.T.copy(), ROWS[None], np.stack([TT, XX, U]),
                                   np.stack([TT, XX, U], axis=-1)], ids=lambda array: str(array.shape))
def test_npy_layouts(path, array):
    assert_rows(npy(path, array), *COLUMNS)


@pytest.mark.parametrize("write", [npy, lambda path, array: hdf5(path, table=array)])
def test_records_have_their_own_names(path, write):
    kind = np.dtype([("note", "S3"), ("t", "f4"), ("x", ">f8"), ("u", "f8")], align=True)
    assert_rows(write(path, np.array([("abc", *row) for row in ROWS], kind)))


@pytest.mark.parametrize("write", WRITERS)
def test_a_matrix_among_other_arrays_takes_column_names(path, write):
    assert_rows(write(path, data=ROWS, other=np.ones(4)), *COLUMNS)


@pytest.mark.sanitize
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("write", WRITERS)
def test_every_format_and_layout_gives_the_same_rows(path, write, layout):
    assert_rows(write(path, **LAYOUTS[layout]))


@pytest.mark.parametrize("write", [npz, matlab, hdf5])
def test_gzip_and_standard_input(path, write):
    packed = saved(path.parent, gzip.compress(write(path, t=T, x=X, u=U).read_bytes()))
    with packed.open("rb") as file:
        assert read("-", *TX, stdin=file)[1].tolist() == ROWS.tolist()


@pytest.mark.parametrize("write", WRITERS)
def test_complex_fields_become_two(path, write):
    names, rows, _ = read(write(path, t=T, x=X, psi=U + 1j * U**2), *TX, "--dependent", "u=psi", "--where", "u_im<2")
    assert names == ["t", "x", "u_re", "u_im"] and rows[:, 2:].tolist() == [[u, u * u] for u in U.ravel()]


def test_a_field_that_is_complex_in_one_file_is_so_in_all(path):
    names, rows, _ = read(npz(path, t=T, x=X, u=U), npz(path.with_name("b"), t=T, x=X, u=1j * U), *TX)
    assert names == ["t", "x", "u_re", "u_im", "run"] and rows[:, 3].tolist() == [0] * U.size + U.ravel().tolist()


@pytest.mark.parametrize("write", [npz, matlab, matlab_73])
def test_equal_lengths_need_axes(path, write):
    write(path, t=T, x=X[:5], u=U[:, :5].T)
    assert "--axes t,x" in refused(path, *TX)
    assert "numbers solutions" in refused(path, *TX, "--axes", "y,t")
    assert_rows(path, "--axes", "x,t", expected=ROWS[ROWS[:, 1] < X[5]])


def test_a_leading_axis_numbers_solutions(path):
    expected = np.vstack([np.column_stack([ROWS * [1, 1, k + 1], np.full(U.size, k)]) for k in range(3)])
    fields = np.stack([U, 2 * U, 3 * U])
    assert_rows(npz(path, t=T, x=X, u=fields), expected=expected)
    assert_rows(npz(path, t=TT, x=XX, u=fields), expected=expected)
    assert_rows(npz(path, t=T, x=X, u=fields, name=["a", "b", "c"]), "--by", "name", expected=expected)
    assert "--axes" in refused(npz(path, t=T, x=X, u=fields.T), *TX)
    assert_rows(path, "--axes", "x,t,run", expected=expected)


def test_stacked_lists_of_random_points_are_solutions(path):
    stack = np.random.default_rng(0).random((6, 50, 3))
    assert read(npy(path, stack), *TX, *COLUMNS)[1][:, 3].tolist() == np.repeat(range(6), 50).tolist()


def test_a_curved_mesh_is_one_solution(path):
    assert read(npz(path, t=TT * np.cos(XX), x=TT * np.sin(XX), u=U), *TX)[0] == ["t", "x", "u"]


def test_an_axis_may_hold_components_or_a_parameter(path):
    npz(path, t=X, y=U[:2])
    assert "--axes component,t" in read(path, "--independent", "t")[2]
    names, rows, _ = read(path, "--independent", "t", "--axes", "component,t")
    assert names == ["t", "y1", "y2"] and rows[:, 1:].tolist() == U[:2].T.tolist()
    names, rows, _ = read(npz(path, t=T, c=X, u=U), "--independent", "t", "--parameters", "c")
    assert names == ["t", "u", "c"] and rows.tolist() == ROWS[:, [0, 2, 1]].tolist()


@pytest.mark.sanitize
@pytest.mark.parametrize("kind, seconds", [("<M8[m]", [60] * 4), (">M8[ns]", [1e-9] * 4), ("M8[10ms]", [0.01] * 4),
                                           ("M8[M]", np.array([31, 29, 31, 30]) * 86400)])
def test_numpy_times_are_seconds_since_the_earliest(path, kind, seconds):
    times = (np.datetime64("2024-01").astype(kind).astype("i8") + np.arange(5)).astype(kind)
    found = read(npz(path, t=times, u=T, month=np.timedelta64(1, "M")), "--independent", "t")[1][:, 0]
    assert found[0] == 0 and np.diff(found) == pytest.approx(seconds, rel=1e-6, abs=0)


@pytest.mark.sanitize
@pytest.mark.parametrize("write", [npy, lambda path, array: hdf5(path, table=array)])
def test_records_may_hold_arrays_and_records(path, write):
    table = np.zeros(len(T), [("clock", [("step", "i4"), ("t", "f8")]), ("x", "f8", len(X)), ("u", "f8", len(X))])
    table["clock"]["t"], table["x"], table["u"] = T, X, U
    assert_rows(write(path, table))


def test_fields_may_have_titles(path):
    assert_rows(npy(path, np.array([tuple(row) for row in ROWS], [((f"The {name}", name), "f8") for name in "txu"])))


@pytest.mark.sanitize
@pytest.mark.parametrize("write", [matlab, matlab_73])
@pytest.mark.parametrize("lengths", [(7, 7, 7), (5, 7, 6)])
def test_a_cell_array_holds_a_solution_in_each_cell(path, write, lengths):
    runs = [np.column_stack([X, U[k], U[k + 1], np.full(7, k)])[:length] for k, length in enumerate(lengths)]
    write(path, t=cells(run[:, :1] for run in runs), u=cells(run[:, 1:2] for run in runs), name=cells(["a", "b", "a"]))
    expected = np.vstack(runs)
    assert read(path, "--independent", "t")[1].tolist() == expected[:, [0, 1, 3]].tolist()
    assert read(path, "--independent", "t", "--by", "name")[1][:, 2].tolist() == (expected[:, 3] % 2).tolist()
    write(path, t=cells(run[:, :1] for run in runs), y=cells(run[:, 1:3] for run in runs))
    assert read(path, "--independent", "t", "--axes", "run,t,component")[1].tolist() == expected.tolist()


@pytest.mark.parametrize("write", [matlab, matlab_73])
def test_unlike_cells_are_arrays_of_their_own(path, write):
    names, rows, _ = read(write(path, c=cells([T, X, U])), "--independent", "t=c_1,x=c_2")
    assert names == ["t", "x", "c_3"] and rows.tolist() == ROWS.tolist()


def test_the_axes_that_are_suggested_fit(path):
    assert "--axes t,component," in refused(matlab(path, t=X[:, None], y=U[:2].T), "--independent", "t")


@pytest.mark.sanitize
def test_hdf5_links_are_further_names(path):
    with h5py.File(path, "w") as file:
        file["t"], file["x"], file["raw/field"] = T, X, U
        file["u"], file["latest"] = h5py.SoftLink("/raw/field"), h5py.SoftLink("/raw")
        file["raw/same"], file["loop"] = file["raw/field"], h5py.SoftLink("/loop")
        file["away"] = h5py.ExternalLink(str(hdf5(path.with_name("other"), u=U)), "/results/u")
    assert_rows(path)
    for name in ("raw/field", "same", "latest/field"):
        assert_rows(path, "--dependent", f"u={name}")
    assert "leads out of the file" in refused(path, *TX, "--dependent", "away")


@pytest.mark.sanitize
def test_hdf5_filters_are_read_or_named(path):
    steps = np.repeat(U, 100, axis=1)
    with h5py.File(path, "w") as file:
        file["t"], file["x"] = T, np.arange(700)
        assert file.create_dataset("u", data=steps, compression="lzf", shuffle=True).id.get_storage_size() < 9000
        file.create_dataset("v", (5, 700), "f8", compression=32123, allow_unknown_filter=True)
    assert read(path, *TX, "--dependent", "u")[1][:, 2].tolist() == steps.ravel().tolist()
    assert "filter 32123" in refused(path, *TX, "--dependent", "v")


@pytest.mark.sanitize
@pytest.mark.parametrize("options, kept", [({}, 3), (dict(fillvalue=-1), 3), (dict(fillvalue=0), 5)])
def test_chunks_that_were_never_written_are_missing_unless_zero_was_chosen(path, options, kept):
    with h5py.File(path, "w") as file:
        file["t"], file["x"] = T, X
        file.create_dataset("u", U.shape, "f8", chunks=(1, 4), **options)[:3] = U[:3]
    _, rows, said = read(path, *TX)
    assert rows[:21].tolist() == ROWS[:21].tolist() and len(rows) == 7 * kept and ("14 rows" in said) == (kept == 3)


def test_values_in_other_files_are_refused(path):
    layout = h5py.VirtualLayout(U.shape, "f8")
    layout[:] = h5py.VirtualSource("absent.h5", "u", U.shape)
    with h5py.File(path, "w") as file:
        file["t"], file["x"] = T, X
        file.create_virtual_dataset("u", layout)
    assert "its values are in other files" in refused(path, *TX)


LABELS = ["left", "right", "left", "up", "right"]


@pytest.mark.sanitize
@pytest.mark.parametrize("kind", ["S5", h5py.string_dtype(), "NETCDF4", "NETCDF3_CLASSIC"])
def test_labels_may_be_text(path, kind):
    if kind in ("NETCDF4", "NETCDF3_CLASSIC"):
        with netCDF4.Dataset(netcdf(path, kind), "a") as file:
            file.createDimension("letter", 6)
            file.createVariable("side", "S1", ("t", "letter"))[:] = netCDF4.stringtochar(np.array(LABELS, "S6"))
    else:
        hdf5(path, t=T, x=X, u=U, side=np.array(LABELS, kind))
    assert read(path, *TX, "--by", "side")[1][::7, 3].tolist() == [0, 1, 0, 2, 1]


PACKED = np.round(30000 * (U + 1.05)).astype("u2")


@pytest.mark.sanitize
@pytest.mark.parametrize("version", NETCDF[:2])
@pytest.mark.parametrize("marks", [dict(fill=-1), dict(missing_value=np.int16(-1)),
                                   dict(valid_range=np.array([0, -6], "i2")), dict(valid_max=np.float32(31000))])
def test_netcdf_unsigned_values_and_their_gaps(path, version, marks):
    stored = PACKED.copy()
    stored[0, :2] = 65535
    netcdf(path, version, u=stored.view("i2"), _Unsigned="true", scale_factor=0.5, **marks)
    assert read(path, *TX)[1][:, 2].tolist() == (PACKED.ravel()[2:] / 2).tolist()


@pytest.mark.parametrize("version", NETCDF[:2])
@pytest.mark.parametrize("gap, mark", [(-999, "-999"), (1e20, np.float32(1e20)), (1e20, "1.e20f")])
def test_netcdf_attributes_of_other_types(path, version, gap, mark):
    stored = 2 * U
    stored[0, :2] = gap
    netcdf(path, version, u=stored, scale_factor="0.5", missing_value=mark)
    assert read(path, *TX)[1].tolist() == ROWS[2:].tolist()
    assert 'scale_factor is "half"' in refused(netcdf(path, version, scale_factor="half"), *TX)


def timed(path, version, times, **attributes):
    with netCDF4.Dataset(netcdf(path, version, t=times), "a") as file:
        file["t"].setncatts(attributes)
    return path


@pytest.mark.sanitize
@pytest.mark.parametrize("version", NETCDF[:2])
def test_netcdf_times_take_the_first_file_s_scale(path, version):
    first = timed(path, version, T, units="hours since 2024-01-01")
    second = timed(path.with_name("b"), version, 60 * (T + 24), units="minutes since 2023-12-31 0:0:0")
    assert read(first, second, *TX)[1][:, 0] == pytest.approx(np.tile(TT.ravel(), 2), rel=1e-14)
    assert result("inspect", first)["variables"][0]["units"] == "hours since 2024-01-01"
    timed(second, version, T, units="hours since 2023-01-01", calendar="360_day")
    assert "cannot be converted" in refused(second, first, *TX)
    netcdf(first, version, units="K"), netcdf(second, version, units="degC")
    assert '"u" is in "degC", but in "K"' in read(first, second, *TX)[2]


@pytest.mark.parametrize("version", NETCDF[:2])
def test_netcdf_variables_that_describe_another_are_not_dependent(path, version):
    with netCDF4.Dataset(netcdf(path, version, coordinates="lon", ancillary_variables="flag"), "a") as file:
        for name in ("lon", "flag"):
            file.createVariable(name, "f8", ("t", "x"))[:] = XX + TT * U
    assert read(path, *TX)[0] == ["t", "x", "u"] and result("inspect", path)["command"].endswith("--dependent u")
    assert read(path, "--independent", "t,lon")[0] == ["t", "lon", "u"]


@pytest.mark.parametrize("version", NETCDF[:2])
def test_netcdf_variables_may_lack_their_last_records(path, version):
    _, rows, said = read(netcdf(path, version, u=U[:4], part=slice(4)), *TX)
    assert rows.tolist() == ROWS[:28].tolist() and "left out 7 rows" in said


def test_a_netcdf_variable_may_have_a_dimension_s_name(path):
    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("t", len(T)), file.createDimension("x", len(X))
        for name, values in (("t", T), ("x", XX), ("u", U)):
            file.createVariable(name, "f8", ("t", "x")[:values.ndim])[:] = values
    assert_rows(path)


@pytest.mark.sanitize
@pytest.mark.parametrize("version", NETCDF)
def test_netcdf_names_its_axes(path, version):
    assert_rows(netcdf(path, version, x=X[:5], u=U[:, :5].T, axes=("x", "t")), expected=ROWS[ROWS[:, 1] < X[5]])


@pytest.mark.parametrize("version", NETCDF)
@pytest.mark.parametrize("kind, gap, marks", [
    ("i2", -999, dict(fill=-999)), ("i2", -32767, {}), ("f4", netCDF4.default_fillvals["f4"], {}),
    ("f4", 1e20, dict(missing_value=1e20)), ("i2", 5000, dict(valid_range=[-1000, 1000]))])
def test_netcdf_scale_offset_and_gaps(path, version, kind, gap, marks):
    stored = (1000 * U).astype(kind)
    stored[0, :2] = gap
    _, rows, said = read(netcdf(path, version, u=stored, scale_factor=0.25, add_offset=10.0, **marks), *TX)
    assert rows[:, 2].tolist() == (stored.astype(float).ravel()[2:] / 4 + 10).tolist() and "2 rows" in said


@pytest.mark.sanitize
@pytest.mark.parametrize("share", [0.02, 0.6, 0.95])
@pytest.mark.parametrize("write", [*WRITERS, lambda path, **_: npy(path, ROWS),
                                   lambda path, **_: netcdf(path, "NETCDF3_CLASSIC")])
def test_truncated_files_are_refused(path, write, share):
    content = write(path, t=T, x=X, u=U).read_bytes()
    assert "cut short" in refused(saved(path.parent, content[:max(20, int(share * len(content)))]), *TX)


@pytest.mark.parametrize("shape, cause", [(b"(99999999999, 3)", "cut short"), (b"(30, 3)", "but 840 follow"),
                                          (b"(-35, 3)", "damaged")])
def test_lying_npy_headers_are_refused(path, shape, cause):
    content = npy(path, ROWS).read_bytes().replace(b"(35, 3), }".ljust(20), (shape + b"}").ljust(20))
    assert cause in refused(saved(path.parent, content), *TX, *COLUMNS)


@pytest.mark.parametrize("write", [npz, packed_npz, matlab_structure])
def test_damage_within_packed_data_is_found(path, write):
    content = bytearray(write(path, t=T, x=np.arange(2000.), u=np.random.default_rng(0).random((5, 2000))).read_bytes())
    content[len(content) // 2] ^= 0x10
    assert "damaged" in refused(saved(path.parent, content), *TX)


@pytest.mark.sanitize
@pytest.mark.parametrize("is_packed", [False, True])
def test_lying_matlab_shapes_are_refused(path, is_packed):
    content = matlab(path, u=U).read_bytes().replace(struct.pack("<2i", 5, 7), struct.pack("<2i", 6, 7))
    packed = zlib.compress(content[128:])
    path.write_bytes(content[:128] + struct.pack("<2I", 15, len(packed)) + packed if is_packed else content)
    assert "claims 42 numbers" in refused(path, *TX)


def test_an_array_far_larger_than_its_file_is_refused(path):
    with h5py.File(path, "w") as file:
        for name in "txu":
            file.create_dataset(name, (10**11,), "f8", chunks=(100,))
    assert "past the limit" in refused(path, *TX)


@pytest.mark.parametrize("arrays, flags, cause", [
    (dict(t=T, x=X[:6], u=U), ["--dependent", "u"], '"x" (6) fits no axes of "u" (5×7)'),
    (dict(t=T, x=X, u=U, v=np.stack([U, 2 * U])), [], "choose with --dependent"),
    (dict(t=T, x=X + 1j, u=U), [], '"x" is complex'),
    (dict(t=T, x=X, u=np.array([{}])), ["--dependent", "u"], "pickled"),
    (dict(t=T, x=X, u=np.zeros((0, 7))), ["--dependent", "u"], "empty"),
    (dict(t=T, x=X, u=U), ["--axes", "t"], "--axes has 1 name"),
    (dict(t=T, x=X, u=U), ["--axes", "x,t"], "but it has 5 values"),
    (dict(u=np.ones((40, 50))), [], "together with its coordinates"),
    (dict(u=ROWS), ["--columns", "t,x"], "no matrix with that many columns"),
])
def test_arrays_that_do_not_fit_are_refused(path, arrays, flags, cause):
    assert cause in refused(npz(path, **arrays), *TX, *flags)


def peak_memory(*arguments):
    """In bytes. A small Python starts the program, since a child inherits its parent's peak."""
    script = "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
    return 1024 * int(subprocess.check_output([sys.executable, "-S", "-c", script, PROGRAM, *arguments]))


@pytest.mark.parametrize("where, share", [("t>-1", 1), ("t>0.5", 0.5)])
def test_reading_npy_takes_hardly_more_memory_than_the_points(path, where, share):
    pipeline = saved(path.parent, '{"stages": [{"include": "parts/read.json"}]}', "read.json")
    settings = [f"--set={entry}" for entry in (f"data={path}", "independent=t,x", "columns=t,x,u", f"where={where}")]
    peaks = []
    for rows in (100, 4_000_000):
        npy(path, np.random.default_rng(0).random((rows, 3)))
        peaks.append(peak_memory("run", pipeline, *settings))
    assert 0.8 * share < (peaks[1] - peaks[0]) / path.stat().st_size < share + 0.25


def test_inspect_lists_arrays(path):
    listing = result("inspect", npz(path, t=T, x=X, u=np.where(U > 0.9, np.nan, U).astype("f4"), note="text"))
    by_name = {variable["name"]: variable for variable in listing["variables"]}
    assert by_name["t"] == dict(name="t", type="float64", shape=[5], missing=0, minimum=1, maximum=2, mean=1.5)
    assert (by_name["u"]["type"], by_name["u"]["missing"]) == ("float32", (U > 0.9).sum())
    assert by_name["note"]["type"] == "text" and listing["points"] == (U <= 0.9).sum()


ORBITS = "run,t,x,y\n" + "".join(f"r{k},{t},{np.cos(t + k)},{np.sin(t + k)}\n" for k in range(3) for t in X)


@pytest.mark.parametrize("write, flags", [
    (lambda path: HEAT, "--independent t,x --dependent u"),
    (lambda path: saved(path.parent, ORBITS), "--independent t --dependent x,y --by run"),
    (lambda path: npy(path, ROWS), "--independent column1,column2 --dependent column3"),
    (lambda path: matlab(path, x=X, tt=T, uu=U.T), "--independent tt,x --dependent uu"),
    (lambda path: hdf5(path, X=XX, T=TT, U=U), "--independent T,X --dependent U"),
    (lambda path: npz(path, t=T, x=X[:5], u=U[:, :5]), "--independent t,x --dependent u --axes t,x"),
    (lambda path: npz(path, t=T, x=X, u=np.stack([U, 2 * U])), "--independent t,x --dependent u"),
    (lambda path: netcdf(path, "NETCDF4"), "--independent t,x --dependent u"),
])
def test_inspect_suggests_the_right_roles(path, write, flags):
    assert result("inspect", write(path))["command"].endswith(" " + flags)


def test_the_suggested_command_is_safe_and_works(tmp_path):
    name = "-it's $(touch hacked).csv"
    saved(tmp_path, "t (s),x,u;`touch hacked`\x1b[2J\n" + HEAT.read_text().partition("\n")[2], name)
    listing = run("inspect", f"./{name}", cwd=tmp_path).stdout
    assert "\x1b" not in listing
    command = listing.splitlines()[-1].strip()
    assert shlex.split(command)[2] == f"./{name}"
    output = subprocess.check_output(command, shell=True, cwd=tmp_path, text=True,
                                     env={**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"})
    assert "2t ∂t + x ∂x" in output and not (tmp_path / "hacked").exists()


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="needs the public data")
@pytest.mark.parametrize("name, time, field, names", [
    ("burgers", "t", "usol", ["u"]), ("kdv", "tt", "uu", ["u"]), ("kuramoto_sivashinsky", "tt", "uu", ["u"]),
    ("kdv_two_solitons", "t", "usol", ["u"]), ("schrodinger", "tt", "uu", ["u_re", "u_im"])])
def test_public_files_read_as_scipy_reads_them(name, time, field, names):
    file = PUBLIC_DATA / f"{name}.mat"
    arrays = scipy.io.loadmat(file)
    found, rows, _ = read(file, "--independent", f"t={time},x", "--dependent", f"u={field}",
                          "--where", f"t<={arrays[time].ravel()[9]!r}")
    assert found[2:] == names and np.array_equal(rows[:, 2], arrays[field].real.T[:10].ravel())
