"""Data in memory are read as the same data in a file are."""
import h5py
import jetflow
import meshio
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from program import result
from samples import SCALING, heat_columns, heat_field, heat_grid, heat_kernel, output_of_script


def read(data, direction="t", **keywords):
    """The points as the pipelines get them."""
    return jetflow.transform(data, generator=f"d_{direction}", amount=0, **keywords)


def assert_same(table, expected):
    assert list(table) == list(expected)
    for name in expected:
        np.testing.assert_array_equal(table[name], expected[name])


def test_each_kind_of_data_gives_the_result_of_the_file():
    np.savez("heat.npz", **heat_grid())
    expected = result("discover", "heat.npz", "--independent", "t,x")
    frame = pd.DataFrame(heat_columns())
    for data in [heat_grid(), heat_columns(), np.load("heat.npz"), frame, frame.set_index(["t", "x"]),
                 frame.set_index(["t", "x"]).u, frame.to_records(index=False), heat_field(), heat_field().T,
                 heat_field().to_dataset(), {name: list(column) for name, column in heat_columns().items()}]:
        assert jetflow.discover(data, independent=["t", "x"]).to_dict() == expected, type(data)
    for matrix in [frame.to_numpy(), pd.DataFrame(frame.to_numpy())]:
        assert jetflow.discover(matrix, columns="t,x,u", independent=["t", "x"]).to_dict() == expected
    assert expected["generators"][0]["text"] == SCALING


@pytest.mark.parametrize("seed", range(30))
def test_any_type_and_layout_is_read_as_numpy_reads_it(seed):
    random = np.random.default_rng(seed)
    kind = random.choice(["<f8", ">f8", "<f4", "<f2", "<i8", ">i2", "u1", "longdouble"])
    base = random.uniform(0, 100, (12, 14)).astype(kind, order=random.choice(["C", "F"]))
    u = base[tuple(slice(None, None, random.choice([1, 2, -1, -2])) for _ in range(2))]
    u.flags.writeable = False
    t, x = np.arange(u.shape[0])[::-1], np.arange(u.shape[1]) / 4
    grids = np.meshgrid(t, x, indexing="ij", copy=False)
    table = read(dict(zip("txu", [*(grids if seed % 2 else (t, x)), u])), independent="t,x")
    assert_same(table, {"t": grids[0].ravel(), "x": grids[1].ravel(), "u": u.ravel().astype(float)})


def test_a_complex_field_becomes_two():
    t = np.linspace(0, 1, 9)
    assert_same(read({"t": t, "z": np.exp(1j * t)}, independent="t"),
                {"t": t, "z_re": np.exp(1j * t).real, "z_im": np.exp(1j * t).imag})


@pytest.mark.parametrize("u", [
    np.ma.masked_equal([1, 2, 9, 4, 5], 9), [1, 2, None, 4, 5], pd.Series([1, 2, None, 4, 5], dtype="Int64"),
    pd.Series([1, 2, None, 4, 5], dtype="Float64"), [1, 2, np.nan, 4, 5]])
def test_missing_values_are_left_out_with_a_warning(u):
    with pytest.warns(jetflow.AnalysisWarning, match="1 "):
        assert_same(read({"t": np.arange(5), "u": u}, independent="t"), {"t": [0, 1, 3, 4], "u": [1, 2, 4, 5]})


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_dates_become_seconds(zone):
    times = pd.date_range("2024-03-31", periods=5, freq="60min", tz=zone, name="t")
    frame = pd.DataFrame({"u": np.arange(5.0)}, index=times)
    for data in [frame, frame.reset_index()]:
        assert list(read(data, independent="t")["t"]) == [0, 3600, 7200, 10800, 14400]


@pytest.mark.parametrize("kind", [object, "category", "string"])
def test_text_labels_runs_and_is_otherwise_left_alone(kind):
    frame = pd.DataFrame({"t": [0, 1, 2] * 2, "u": np.arange(6.0), "site": pd.Series([*"äääbbb"], dtype=kind),
                          "notes": [{}] * 6})
    assert list(read(frame, independent="t", by="site")["run"]) == [0, 0, 0, 1, 1, 1]
    assert list(read(frame, independent="t")) == ["t", "u"]


def test_a_list_is_several_runs_of_any_kind():
    np.savez("heat.npz", **heat_grid())
    table = read([heat_grid(), "heat.npz", pd.DataFrame(heat_columns()), heat_field()], independent="t,x")
    assert_same(table, {**{name: np.tile(column, 4) for name, column in heat_columns().items()},
                        "run": np.repeat(range(4), 1200)})


def test_dimensions_settle_the_axes_of_a_square_field():
    field = heat_field(25, 25)
    with pytest.raises(jetflow.UserError, match="axes="):
        read(heat_grid(25, 25), independent="t,x")
    for data in [field, field.T, field.rename(None)]:
        table = read(data, independent="t,x")
        assert np.allclose(table["u"], heat_kernel(table["t"], table["x"]))


def test_another_dimension_numbers_runs_wherever_it_stands():
    runs = xr.concat([heat_field(6, 6) * k for k in range(1, 7)], "member").transpose("t", "member", "x")
    for table in [read(runs), read(runs.assign_coords(member=list("abcdef"))),
                  read(runs.rename(t="time"), independent={"t": "time", "x": "x"})]:
        assert np.allclose(table["u"], (table["run"] + 1) * heat_kernel(table["t"], table["x"]))


def test_whole_numbers_are_not_taken_for_a_coordinate_unasked():
    assert jetflow.discover(heat_field()).independent == ("t", "x")
    runs = xr.concat([heat_field(), 2 * heat_field()], pd.Index([0, 1], name="seed"))
    with pytest.raises(jetflow.UserError, match="say which"):
        read(runs)
    assert list(read(runs, independent="t,x")) == ["t", "x", "u", "run"]


def test_a_mesh_gives_its_points_or_the_centres_of_its_cells():
    random = np.random.default_rng(1)
    points = np.column_stack([random.uniform(-1, 1, (900, 2)), np.zeros(900)])
    x, y, _ = points.T
    triangles = np.arange(900).reshape(-1, 3)
    meshio.Mesh(points, [("triangle", triangles)], cell_data={"p": [x[triangles].mean(axis=1) ** 2]},
                point_data={"T": np.exp(-x**2 - y**2), "U": np.column_stack([-y, x, 0 * x])}).write("disc.vtu")
    mesh = meshio.read("disc.vtu")
    assert_same(read(mesh, "x"), {"x": x, "y": y, "T": np.exp(-x**2 - y**2), "U1": -y, "U2": x})
    assert [generator.kind for generator in jetflow.discover(mesh, dependent="T").generators] == ["rotation"]
    cells = read(mesh, "x", dependent="p")
    assert len(cells["p"]) == 300 and np.allclose(cells["p"], cells["x"] ** 2)


@pytest.mark.parametrize("data, message", [
    (3, "<data> is of type int"), ([], "empty list"), ({}, "this dict is empty"), ([heat_grid(), None], r"<data\[1\]>"),
    ({"t": [], "x": [], "u": []}, "no numbers"), ({"t": range(5), "x": range(5), "u": range(6)}, "no numbers"),
    (pd.DataFrame({"t": [1, 2, 3], "x": list("abc"), "u": [1, 2, 4]}), '"x" holds no numbers'),
])
def test_data_that_cannot_be_read_are_refused(data, message):
    with pytest.raises(jetflow.UserError, match=message):
        jetflow.discover(data, independent="t,x")


def test_large_arrays_are_copied_once():
    growth, size = map(float, output_of_script("""
import re, jetflow, numpy as np
def peak():
    return int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) * 1024
data = {name: np.random.default_rng(seed).random(4_000_000) for seed, name in enumerate("txu")}
before = peak()
jetflow.run({"stages": [{"include": "parts/read.json"}]}, data, independent="t,x")
print(peak() - before, sum(column.nbytes for column in data.values()))
""").split())
    assert 0.9 * size < growth < 1.2 * size


def test_hdf5_files_are_read_beside_h5py():
    with h5py.File("heat.h5", "w") as file:
        for name, values in heat_grid().items():
            file.create_dataset(name, data=values, compression="lzf")
    with h5py.File("heat.h5") as file:
        assert_same(read("heat.h5", independent="t,x"), heat_columns())
        assert_same(read(file, independent="t,x"), heat_columns())
    with h5py.File("again.h5", "w") as file:
        assert file.create_dataset("u", data=np.zeros(999), compression="lzf").id.get_storage_size() < 999


def test_numpy_is_the_only_package_needed():
    assert output_of_script("""
import sys
sys.modules.update(dict.fromkeys(["sympy", "pandas", "xarray", "meshio", "scipy"]))
import jetflow, numpy as np
x = np.linspace(0, 1, 200)
generator, = jetflow.discover({"x": x, "u": np.exp(x)}, independent="x").generators
print(generator, generator._repr_latex_(), round(generator.flow(0, 1)[1], 5))
try:
    generator.sympy
except ImportError as error:
    print(error)
""") == "∂x + u ∂u None 2.71828\nthis needs SymPy: pip install sympy\n"
