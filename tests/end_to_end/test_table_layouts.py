"""Tables that are not one plain row for each point, and times in all their spellings."""
import gzip
from datetime import datetime, timedelta

import numpy as np
import pytest

from program import result
from reading import read, refused, saved

pytestmark = pytest.mark.sanitize

T, X = np.linspace(1, 2, 5), np.linspace(-2, 2, 9)
TT, XX = np.meshgrid(T, X, indexing="ij")
U = np.sin(TT + 2 * XX)
ROWS = np.column_stack([TT.ravel(), XX.ravel(), U.ravel()])
S = np.linspace(0.1, 2, 12)
RUNS = [np.column_stack([S, size * np.exp(-S)]) for size in (1, 2, 3)]
LABELLED = [[*row, run] for run, rows in enumerate(RUNS) for row in rows.tolist()]
TX, JUST_T = ("--independent", "t,x"), ("--independent", "t")
START = datetime(2024, 2, 27, 9)


def lines(rows, delimiter=",", form="{!r}", start=""):
    return "".join(start + delimiter.join(map(form.format, row)) + "\n" for row in np.asarray(rows).tolist())


def quiet(folder, content, *flags):
    """The names and rows of a table that gives no cause for a warning."""
    names, rows, said = read(saved(folder, content), *flags)
    assert said == ""
    return names, rows.tolist()


def runs_called(*labels):
    return "run,t,u\n" + "".join(lines(rows, start=f"{label},") for label, rows in zip(labels, RUNS))


@pytest.mark.parametrize("labels", [("ref", "#1", "#2"), ("#1", "#2", "ref")])
def test_a_label_may_start_with_a_number_sign(tmp_path, labels):
    assert quiet(tmp_path, runs_called(*labels), *JUST_T, "--by", "run")[1] == LABELLED


@pytest.mark.parametrize("sign", ["#", "%", "!", "//"])
def test_comments_that_could_be_rows_are_counted(tmp_path, sign):
    _, rows, said = read(saved(tmp_path, runs_called("a", "b", sign + "c")), *JUST_T, "--by", "run")
    assert rows.tolist() == LABELLED[:24] and "left out 12 comments with the shape of a row, from line 26" in said
    assert quiet(tmp_path, runs_called("a", "b", f'"{sign}c"'), *JUST_T, "--by", "run")[1] == LABELLED


@pytest.mark.parametrize("between, warning", [("\n\n# next\n", "two empty lines come before line 17"),
                                              ("t u\n", "the header comes again on line 14")])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_blocks_can_be_solutions(tmp_path, between, warning, end):
    content = ("t u\n" + between.join(lines(rows, " ") for rows in RUNS) + "\n\n").replace("\n", end)
    names, _, said = read(saved(tmp_path, content), *JUST_T)
    assert names == ["t", "u"] and warning in said and "--by block" in said
    assert quiet(tmp_path, content, *JUST_T, "--by", "block")[1] == LABELLED


def test_points_that_group_thousands_are_told_by_any_cell(tmp_path):
    values = [[1000 + i, 2000 + 7 * i % 900, 1_000_000 if i == 0 else 999_000 - i] for i in range(2000)]
    content = "t;x;u\n" + lines(values, ";", "{:,}").replace(",", ".")
    assert quiet(tmp_path, content, *TX)[1] == values


def test_a_line_of_sizes_is_noticed(tmp_path):
    path = saved(tmp_path, "21 41 1\n" + lines(ROWS, " "))
    assert "give --skip 1" in read(path, *TX, "--columns", "t,x,u")[2]
    assert quiet(tmp_path, "t,u\n0,1\n" + lines(RUNS[0]), *JUST_T)[1][0] == [0, 1]


def test_settings_as_wide_as_the_table_are_passed(tmp_path):
    content = "nt,nx,nu\n5,9,0.1\n\nt,x,u\n" + lines(ROWS)
    assert quiet(tmp_path, content, *TX)[1] == ROWS.tolist()
    assert result("inspect", saved(tmp_path, content))["points"] == len(ROWS)


def test_numbers_may_touch(tmp_path):
    assert quiet(tmp_path, "t x u\n" + lines(ROWS, "", "{:9.6f}"), *TX)[1] == ROWS.round(6).tolist()


def test_a_wide_table_in_fortran_s_spelling(tmp_path):
    values = np.arange(1., 61).reshape(3, 20)
    content = "t," + ",".join(f"u{i}" for i in range(19)) + "\n" + lines(values, form="{:.3E}").replace("E", "D")
    assert quiet(tmp_path, content, *JUST_T)[1] == values.tolist()


@pytest.mark.parametrize("opening, closing", [("*****\n$$SOE\n", "$$EOE\n*****\n"), ("BEGIN\n", "END DATA\n"),
                                              ("=========\n", "=========\n")])
def test_a_table_between_markers(tmp_path, opening, closing):
    content = f"An orbit\n*****\n  t,  x,  u,\n{opening}{lines(ROWS)}{closing}Notes, with 86400.0, 2 or 3.5, follow.\n"
    _, rows, said = read(saved(tmp_path, content), *TX)
    assert rows.tolist() == ROWS.tolist() and "left out the text" in said


@pytest.mark.parametrize("header, row, names", [
    ("# t a b c w", "{} ({} {} {}) {}", "t a b c w"), ("# t U w", "{}\t({} {} {})\t{}", "t U1 U2 U3 w"),
    ("t,U (m/s),w", '{},"[{}, {}, {}]",{}', "t U1 U2 U3 w"), ("t,U,V", "{},[{} {}],[{} {}]", "t U1 U2 V1 V2"),
    ("t F", "{} (({} {}) ({} {}))", "t F1 F2 F3 F4")])
def test_vectors_have_a_column_for_each_component(tmp_path, header, row, names):
    values = np.column_stack([S, np.sin(S), np.cos(S), S**2, -S]).tolist()
    content = header + "\n" + "".join(row.format(*numbers) + "\n" for numbers in values)
    assert quiet(tmp_path, content, *JUST_T) == (names.split(), values)


def test_probes_without_a_header(tmp_path):
    content = "# Probe 0 (0 0 0)\n# Time\n" + "".join(f"{s!r}   ({2 * s!r} {-s!r} 0)\n" for s in S)
    listed = result("inspect", saved(tmp_path, content))["variables"]
    assert [(entry["name"], entry["maximum"]) for entry in listed] == [
        ("column1", 2), ("column2", 4), ("column3", -0.1), ("column4", 0)]


@pytest.mark.parametrize("form", ["{0}", "{0.real!r}{0.imag:+}i", "{0.real:.17e} + {0.imag:.17e}im"])
def test_complex_cells_become_two_columns(tmp_path, form):
    values = np.exp((2j - 0.1) * S)
    content = "t,z\n" + "".join(f"{s!r},{form.format(complex(z))}\n" for s, z in zip(S, values))
    expected = np.column_stack([S, values.real, values.imag]).tolist()
    assert quiet(tmp_path, content, *JUST_T) == (["t", "z_re", "z_im"], expected)
    assert "line 14" in refused(saved(tmp_path, content + "3,oops\n"), *JUST_T)


def wide(corner, heading, delimiter=",", fields=(U,)):
    columns = [X, *(field[i] for i in range(len(T)) for field in fields)]
    return delimiter.join([corner, *map(heading.format, T)]) + "\n" + lines(np.column_stack(columns), delimiter)


@pytest.mark.parametrize("content", [
    wide("x", "{:g}"), wide("x\\t", "{:g}"), wide("x (m)", "{:g} s"), wide("x", "t={:g}"), wide("x", "u(t={:g})"),
    wide("x", "{:g}", ";").replace(".", ","), wide("# x", "{:g}", " "),
    "% Dimension: 1\n" + wide("% x", "u (K) @ t={:g}", " "), wide("% x", "u (K) @ t={:g} s", "   ")])
def test_a_column_for_each_time(tmp_path, content):
    assert quiet(tmp_path, content, *TX) == (["t", "x", "u"], ROWS.tolist())
    assert result("inspect", saved(tmp_path, content))["points"] == len(ROWS)


def test_several_fields_for_each_time(tmp_path):
    content = wide("x", "u @ t={0:g},v @ t={0:g}", fields=(U, 2 * U))
    assert quiet(tmp_path, content, *TX) == (["t", "x", "u", "v"], np.column_stack([ROWS, 2 * U.ravel()]).tolist())
    assert quiet(tmp_path, content, "--independent", "x", "--dependent", "t=column2")[1] == np.c_[X, U[0]].tolist()


def test_headings_take_the_names_that_are_asked_for(tmp_path):
    content = "t,1,2,3\n" + lines(np.column_stack([S, *(rows[:, 1] for rows in RUNS)]))
    assert quiet(tmp_path, content, *JUST_T, "--by", "trial", "--dependent", "y") == (["t", "y", "run"], LABELLED)
    assert "or to --by if each column is a solution" in refused(saved(tmp_path, content), *JUST_T)
    assert quiet(tmp_path, wide("", "{:g}"), "--independent", "t,x=column1")[1] == ROWS.tolist()


def times_in(folder, header, cells, *flags):
    content = header + ",u\n" + "".join(f"{cell},{i}.5\n" for i, cell in enumerate(cells))
    names, rows = quiet(folder, content, *(flags or JUST_T))
    assert names == ["t", "u"]
    return [row[0] for row in rows]


@pytest.mark.parametrize("form, hours", [
    ("%Y%m%d", 24), ("%Y%m%d%H%M", 7), ("%Y%m%d%H%M%S", 7), ("%Y%m%d %H%M", 7), ("%Y-%m-%dT%H", 7),
    ("%Y-%m-%d %H:%M:%S CET", 7), ("%a %b %d %H:%M:%S %Y", 7), ("A.D. %Y-%b-%d %H:%M:%S.0000", 7)])
def test_more_spellings_of_dates(tmp_path, form, hours):
    cells = [f"{START + timedelta(hours=hours * i):{form}}" for i in range(20)]
    assert times_in(tmp_path, "t", cells) == [3600 * hours * i for i in range(20)]


@pytest.mark.parametrize("cells, seconds", [
    (["00:00", "00:00.5", "00:01", "01:00"], [0, 0.5, 1, 60]), (["00:00", "00:01", "01:00"], [0, 60, 3600]),
    (["2024-01", "2024-02", "2024-03"], [0, 31 * 86400, 60 * 86400]),
    (["0 days 07:00:00", "1 days 01:00:00", "2 days 00:00:00"], [0, 18 * 3600, 41 * 3600]),
    (["2024-03-31 01:00 CET", "2024-03-31 03:00 CEST", "2024-03-31 04:00 CEST"], [0, 3600, 7200]),
    ([20240130, 20240131, 20240132], [20240130, 20240131, 20240132])])
def test_a_column_has_one_reading(tmp_path, cells, seconds):
    assert times_in(tmp_path, "t", cells) == seconds


@pytest.mark.parametrize("form, header", [("%Y-%m-%d,%H:%M", "day,clock"), ("%Y-%m-%d,A,%H:%M", "day,site,clock"),
                                          ("%H:%M,%Y%m%d", "clock,day")])
@pytest.mark.parametrize("named", ["day", "clock"])
def test_a_date_and_its_time_of_day_are_one(tmp_path, form, header, named):
    cells = [f"{START + timedelta(hours=7 * i):{form}}" for i in range(20)]
    assert times_in(tmp_path, header, cells, "--independent", f"t={named}") == [7 * 3600 * i for i in range(20)]


def test_a_measured_time_of_day_is_not_added_to_the_date(tmp_path):
    cells = ["2024-03-01,06:50", "2024-03-02,06:48", "2024-03-03,06:46"]
    assert times_in(tmp_path, "t,sunrise", cells) == [0, 86400, 2 * 86400]


def test_where_compares_an_unnamed_compact_date_as_written(tmp_path):
    cells = [f"{i},{START + timedelta(days=i):%Y%m%d}" for i in range(7)]
    assert times_in(tmp_path, "t,day", cells, *JUST_T, "--where", "day>20240301") == [4, 5, 6]


def test_the_date_order_overrules_points(tmp_path):
    cells = ["01.01.2000", "02.01.2000", "03.01.2000"]
    assert times_in(tmp_path, "t", cells) == [0, 86400, 2 * 86400]
    assert times_in(tmp_path, "t", cells, *JUST_T, "--date-order", "mdy") == [0, 31 * 86400, 60 * 86400]


def test_gzip_members_may_be_padded_and_stray_bytes_are_told(tmp_path):
    first, second = ("t,x,u\n" + lines(ROWS[:20])).encode(), lines(ROWS[20:]).encode()
    assert quiet(tmp_path, gzip.compress(first) + bytes(99) + gzip.compress(second) + bytes(5), *TX)[1] == ROWS.tolist()
    assert f"left out {len(second)} bytes" in read(saved(tmp_path, gzip.compress(first) + second), *TX)[2]


@pytest.mark.parametrize("start, name", [
    ("# vtk DataFile Version 3.0\n", "VTK"), ('<?xml version="1.0"?>\n<VTKFile type="ImageData">\n', "VTK"),
    ('TITLE = "a"\nVARIABLES = "t", "x", "u"\nZONE I=45\n', "Tecplot"), ("#!TDV112", "Tecplot"),
    ("/* banner */\nFoamFile\n{\n}\n", "OpenFOAM"), ("PAR1", "Parquet")])
def test_other_formats_are_named_with_the_way_in(tmp_path, start, name):
    message = refused(saved(tmp_path, start + lines(ROWS, " ")), *TX)
    assert name in message and "Python" in message and "plugin" in message
