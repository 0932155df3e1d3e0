"""Tables as people save them: each gives the clean file's numbers, or a message with the line and the cure."""
import gzip
import io
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest

from program import HEAT, refusal, result
from reading import read, refused, saved

RANDOM = np.random.default_rng(5)
TRUTH = np.column_stack([np.arange(1, 31) / 8, RANDOM.uniform(-3000, 3000, 30).round(2), RANDOM.random(30).round(6)])
TX = ("--independent", "t,x")


def lines(delimiter=",", cell=repr, row="{}"):
    return "".join(row.format(delimiter.join(map(cell, values)), i) + "\n" for i, values in enumerate(TRUTH.tolist()))


def table(delimiter=",", cell=repr):
    return delimiter.join("txu") + "\n" + lines(delimiter, cell)


def comma(value):
    return repr(value).replace(".", ",")


def grouped(thousands, decimal):
    return lambda value: f"{value:,.6f}".translate({ord(","): thousands, ord("."): decimal})


def with_line(number, text):
    rows = CLEAN.splitlines()
    rows[number - 1] = text
    return "\n".join(rows) + "\n"


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


CLEAN = table()
UNITS = "t (µs),x [°C],u\n" + lines()
SPELLINGS = {
    "semicolons": table(";"),
    "tabs": table("\t"),
    "bars": table(" | "),
    "spaces": table(" "),
    "comma and space": table(", "),
    "aligned": "   t   x   u\n" + lines("", "{:16.6f}".format),
    "runs of tabs": "t\tx\tu\n" + "".join(line.replace(",", "\t" * (1 + i % 3)) + "\n"
                                          for i, line in enumerate(lines().splitlines())),
    "decimal commas": table(";", comma),
    "decimal commas and tabs": table("\t", comma),
    "decimal commas and spaces": table(" ", comma),
    "quoted decimal commas": table(",", lambda value: f'"{comma(value)}"'),
    "thousands": table("\t", grouped(",", ".")),
    "German thousands": table(";", grouped(".", ",")),
    "French thousands": table(";", grouped("\u202f", ",")),
    "Swiss thousands": table(";", grouped("'", ".")),
    "Fortran": table(" ", lambda value: f"{value:.8E}".replace("E", "D")),
    "Fortran without the letter": table(" ", lambda value: f"{value:.8E}".replace("E+", "+0").replace("E-", "-0")),
    "plus signs": table(",", "{:+}".format),
    "no leading zero": CLEAN.replace(",0.", ",."),
    "true minus": CLEAN.replace("-", "−"),
    "minus as brackets": table(",", lambda value: f"({-value})" if value < 0 else repr(value)),
    "minus at the end": table(",", lambda value: f"{-value}-" if value < 0 else repr(value)),
    "full width": CLEAN.translate({ord(c): ord(c) + 0xFEE0 for c in "0123456789.-"}),
    "percentages": table(",", "{:.4%}".format),
    "no-break spaces": table(",", "\u00a0{}\u00a0".format),
    "formulas": table(",", '="{}"'.format),
    "all quoted": '"t","x","u"\n' + lines(",", '"{}"'.format),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CRCRLF": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "DOS end mark": CLEAN + "\x1a",
    "delimiter at each end": CLEAN.replace("\n", ",\n"),
    "delimiter after data only": "t,x,u\n" + lines(row="{},"),
    "empty first column": ",t,x,u\n" + lines(row=",{}"),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "comments": "# made by hand, 3 columns\n" + CLEAN.replace("\n", "\n% 1,2,3\n// note\n"),
    "comments at line ends": "t x u\n" + lines(" ", row="{} # fine"),
    "title": "Heat kernel samples\n\n" + table(" "),
    "padded title": "Run 5,,\n2024-03-01,,\n,,\n" + CLEAN,
    "settings": "sep=;\nOperator;A. N. Other\nRate;1000\n" + table(";"),
    "grid size": "5 6\n" + table(" "),
    "units row": "t,x,u\ns,m,K\n" + lines(),
    "units row with 1": "t,x,u\n[s],-,1\n" + lines(),
    "units row of words": "t,x,u\nfortnights,furlongs,firkins\n" + lines(),
    "units in names": UNITS,
    "units in spaced names": "t (s) x (m) u (K)\n" + lines(" "),
    "units after a slash": "t / s,x/m,u / K\n" + lines(),
    "arguments in a name": "t,x,u(t,x)\n" + lines(),
    "other case": "T,X,u\n" + lines(),
    "line end in a name": '"t\n(s)",x,u\n' + lines(),
    "NumPy header": "# t x u\n" + lines(" "),
    "NumPy header with commas": "# t,x,u\n" + lines(" "),
    "labelled header": "# columns: t, x, u\n" + lines(" "),
    "pandas index": ",t,x,u\n" + lines(row="{1},{0}"),
    "pandas index read again": "Unnamed: 0,t,x,u\n" + lines(row="{1},{0}"),
    "R row names": '"t" "x" "u"\n' + lines(" ", row='"{1}" {0}'),
    "text column": "note,t,x,u\n" + lines(row='"a, ""b""\nc",{}'),
    "inch marks": "t,x,u,pipe\n" + lines(row='{},5" wide'),
    "notes on some rows": "t,x,u,note\n" + lines().replace("\n", ",odd\n", 1),
    "unused dates": "t,x,u,when\n" + lines(row="{},01/02/2024"),
    "zero byte in text": "t,x,u,note\n" + lines(row="{},ab").replace("b", "\0", 1),
    "stray byte": UNITS.encode() + b"# \xe9\n",
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    **{name: UNITS.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman")},
    "gzip": gzip.compress(CLEAN.encode()),
    "joined gzip": gzip.compress(CLEAN[:99].encode()) + gzip.compress(CLEAN[99:].encode()),
    "zip": zipped(table=CLEAN),
}


@pytest.mark.sanitize
@pytest.mark.parametrize("kind", SPELLINGS)
def test_spelling_gives_the_clean_numbers(tmp_path, kind):
    names, rows, said = read(saved(tmp_path, SPELLINGS[kind]), *TX)
    assert (names, rows.tolist(), said) == (["t", "x", "u"], TRUTH.tolist(), "")


FAULTS = {
    "stray text": (with_line(9, "1,oops,0.5"), 'line 9, column "x": "oops" is not a number'),
    "stray text in the first row": (with_line(2, "1,oops,0.5"), 'line 2, column "x"'),
    "stray text in a default column": (with_line(9, "1,2,<0.5"), 'line 9, column "u"'),
    "units in cells": ("t,x,u\n" + lines(row="{} K"), 'column "u" is taken for text'),
    "totals": (CLEAN + "Total,1,2\n", 'line 32, column "t"'),
    "short row": (with_line(9, "1,2"), "line 9 has 2 cells but the table has 3"),
    "short first row": (with_line(2, "1.5,2"), "line 2 has 2 cells"),
    "long row": (with_line(9, "1,2,345.5,0.5"), "line 9 has more than the table's 3 cells"),
    "cut short": (CLEAN + "4.0,12", "cut short"),
    "unquoted decimal commas": (table(",", comma), "line 1 has 3 names but the rows below have 6 cells"),
    "two decimal marks": (table(";") + "4.0;1,5;0.5\n", 'line 32, column "x": "1,5" has another decimal mark'),
    "decimals or thousands": ("t;x;u\n1;2;1,234\n2;5;1,567\n3;1;2,891\n4;4;3,000\n", "give --decimal"),
    "two tables": ("1,2\n3,4\n5,6\n" + CLEAN, "give --skip"),
    "no header": (lines(), "--columns"),
    "unknown name": ("time,x,u\n" + lines(), 'no column is called "t"; there are "time", "x", "u"'),
    "one name twice": ("t,x,x\n" + lines(), "x=column2"),
    "one name under two units": ("t,x,u (K),u (C)\n" + lines(row="{},1"), 'would be called "u"'),
    "constant column": ("t,x,u,nu\n" + lines(row="{},0.1"), '"nu" is constant: it is 0.1'),
    "nothing dependent": ("t,x,u\n1,2,\n3,4,\n5,7,\n", '"u" (3 empty)'),
    "too few points": ("t,x,u\n1,2,3\n4,5,6\n", "too few points: 2 rows"),
    "no complete row": ("t,x,u\n1,,3\n,5,6\n", "every row has a missing value"),
    "header only": ("t,x,u\n", "no rows of numbers"),
    "empty": ("", "the file is empty"),
    "too many columns": (",".join(["1"] * 20000), "limit of 10000 columns"),
    "too many variables": ("t,x" + "".join(f",u{i}" for i in range(40)) + "\n" + lines(row="{}" + ",1" * 39), "of 32"),
    "half a UTF-16 character": (CLEAN.encode("utf-16")[:-1], "cut short"),
    "binary": (RANDOM.bytes(5000), "neither a text table"),
    "Excel": (zipped(**{"[Content_Types].xml": "<Types/>"}), "damaged, or no workbook"),
    "OpenDocument": (zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet"), "save it as .xlsx"),
    "old Excel": (b"\xd0\xcf\x11\xe0" + bytes(600), "save the sheet as CSV"),
    "several zipped": (zipped(a=CLEAN, b=CLEAN), "holds 2 files"),
    "gzip cut short": (gzip.compress(CLEAN.encode())[:-20], "cut short"),
}


@pytest.mark.sanitize
@pytest.mark.parametrize("kind", FAULTS)
def test_fault_is_refused_with_its_cause(tmp_path, kind):
    content, cause = FAULTS[kind]
    assert cause in refused(saved(tmp_path, content), *TX)


def test_gzip_bomb_is_refused(tmp_path):
    assert "past the limit" in refused(saved(tmp_path, gzip.compress(bytes(1 << 22)) * 1000), *TX)


def test_missing_file_and_folder_are_refused(tmp_path):
    assert "No such file" in refused(tmp_path / "absent.csv", *TX)
    assert "folder" in refused(tmp_path, *TX)


def test_without_independent_variables_the_message_says_what_to_type():
    assert "--independent t,x" in refusal("discover", HEAT)


@pytest.mark.parametrize("gap", ["", "NaN", "NA", "n/a", "#N/A", "#DIV/0!", "-", "inf", "None", "*****", "-1.#IND"])
def test_rows_with_missing_values_are_counted(tmp_path, gap):
    content = f"t,x,u\n{gap},1.5,2.5\n{lines()}4.5,1.5,{gap}\n"
    _, rows, said = read(saved(tmp_path, content), *TX)
    assert rows.tolist() == TRUTH.tolist()
    assert "left out 2 rows with missing values, in t, u" in said


@pytest.mark.parametrize("content, warning", [
    (CLEAN + "End of data\nRows,30\n", "left out the text from line 32 on"),
    (with_line(9, CLEAN.splitlines()[8] + "\nt,x,u"), "the header comes again on line 10"),
    ("t,x,u,v\n" + lines(row="{},1.5 m"), 'column "v" is taken for text'),
])
def test_what_is_left_out_is_told(tmp_path, content, warning):
    _, rows, said = read(saved(tmp_path, content), *TX)
    assert rows.tolist() == TRUTH.tolist() and warning in said


def test_a_file_cut_within_its_last_number_is_noticed(tmp_path):
    assert "may be cut short" in read(saved(tmp_path, table(",", "{:.6e}".format)[:-5]), *TX)[2]


@pytest.mark.parametrize("content, flags", [
    (lines(), ["--columns", "t,x,u"]),
    ("a,b,c\n" + lines(), ["--columns", "t,x,u"]),
    ("0,1,2\n" + lines(), ["--columns", "t,x,u"]),
    (",0,1,2\n" + lines(row="{1},{0}"), ["--columns", "t,x,u"]),
    (table(":"), ["--delimiter", ":"]),
    ("1,2,3\n" + CLEAN, ["--skip", "1"]),
    (CLEAN.encode("cp500"), ["--encoding", "IBM500"]),
])
def test_options_settle_what_the_file_leaves_open(tmp_path, content, flags):
    assert read(saved(tmp_path, content), *TX, *flags)[1].tolist() == TRUTH.tolist()


@pytest.mark.parametrize("mark, first", [("comma", 1.234), ("point", 1234)])
def test_decimal_option(tmp_path, mark, first):
    path = saved(tmp_path, FAULTS["decimals or thousands"][0])
    assert read(path, *TX, "--decimal", mark)[1][0, 2] == first


@pytest.mark.parametrize("header, encoding, flags, names", [
    ("Time (s),x,wind speed [m/s]", "utf-8", ["time,x"], ["time", "x", "wind_speed"]),
    ("Time (s),x,u", "utf-8", ["t=Time (s),x", "--dependent", "v=U"], ["t", "x", "v"]),
    ("t,x,T", "utf-8", ["t,x"], ["t", "x", "T"]),
    ("t,x,Θ", "utf-8", ["t,x", "--dependent", "θ"], ["t", "x", "θ"]),
    ("t,x,θ", "cp1253", ["t,x", "--dependent", "θ"], ["t", "x", "θ"]),
    ("t,x,ток", "cp1251", ["t,x", "--encoding", "cp1251"], ["t", "x", "ток"]),
    ("t,x,Ho\u0308he", "utf-8", ["t,x", "--dependent", "höhe"], ["t", "x", "höhe"]),
    ("t,x,<b>u</b>", "utf-8", ["t,x"], ["t", "x", "b_u_b"]),
])
def test_names(tmp_path, header, encoding, flags, names):
    path = saved(tmp_path, (header + "\n" + lines()).encode(encoding))
    assert read(path, "--independent", *flags, variable="x")[0] == names


def test_a_guessed_code_page_is_told(tmp_path):
    assert "--encoding" in read(saved(tmp_path, ("t,x,θ\n" + lines()).encode("cp1253")), *TX)[2]


MOMENTS = [datetime(2024, 2, 27, 22, 30) + timedelta(hours=7 * i, seconds=i) for i in range(20)]


def dated(form, moments=MOMENTS, header="t"):
    return f"{header};u\n" + "".join(f"{moment:{form}};{i}.5\n" for i, moment in enumerate(moments))


@pytest.mark.parametrize("form", [
    "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S.%f", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S+05:30", "%Y%m%dT%H%M%S",
    "%Y/%m/%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%Y %H:%M:%S",
    "%B %d, %Y %H:%M:%S", "%Y-%m-%d;%H:%M:%S"])
def test_dates_become_seconds(tmp_path, form):
    path = saved(tmp_path, dated(form, header="day;t" if ";" in form else "t"))
    seconds = read(path, "--independent", "t")[1][:, 0]
    assert seconds.tolist() == [(moment - MOMENTS[0]).total_seconds() for moment in MOMENTS]


def test_date_and_time_split_by_the_delimiter(tmp_path):
    path = saved(tmp_path, dated("%Y-%m-%d %H:%M:%S").replace(";", " "))
    assert read(path, "--independent", "t")[1][1].tolist() == [7 * 3600 + 1, 1.5]


def test_zones_and_fractions_count(tmp_path):
    content = "t,u\n2024-03-31T01:59:59.75+01:00,1\n2024-03-31T03:00:00+02:00,2\n2024-03-31T01:00:01Z,4\n"
    assert read(saved(tmp_path, content), "--independent", "t")[1][:, 0].tolist() == [0, 0.25, 1.25]


def test_date_order_is_never_guessed(tmp_path):
    path = saved(tmp_path, "t,u\n01/02/2024,1\n01/03/2024,2\n01/04/2024,4\n")
    assert 'line 2, column "t": "01/02/2024" can be read in more than one way' in refused(path, "--independent", "t")
    for order, days in (("dmy", [0, 29, 60]), ("mdy", [0, 1, 2])):
        assert (read(path, "--independent", "t", "--date-order", order)[1][:, 0] / 86400).tolist() == days


@pytest.mark.parametrize("times, cause", [
    (["23:59:58", "23:59:59", "00:00:00"], "past midnight"),
    (["2023-02-27", "2023-02-28", "2023-02-29"], "is not a date"),
    (["2024-01-01 10:00", "2024-01-01 11:00", "2024-01-01 12:00Z"], "zone"),
])
def test_doubtful_times_are_refused(tmp_path, times, cause):
    path = saved(tmp_path, "t,u\n" + "".join(f"{t},{i}\n" for i, t in enumerate(times)))
    message = refused(path, "--independent", "t")
    assert "line 4" in message and cause in message


def test_several_files_are_runs_on_one_clock(tmp_path):
    early = saved(tmp_path, dated("%Y-%m-%d %H:%M:%S", MOMENTS[:10]), "early.csv")
    late = saved(tmp_path, dated("%Y-%m-%d %H:%M:%S", MOMENTS[10:]), "late.csv")
    _, rows, _ = read(early, late, "--independent", "t")
    assert rows[10].tolist() == [70 * 3600 + 10, 0.5, 1] and rows[:, 2].sum() == 10
    assert "other.csv: no column" in refusal("discover", early, saved(tmp_path, "t,v\n1,2\n", "other.csv"),
                                             "--independent", "t")


def test_labels_may_be_text_and_come_in_any_order(tmp_path):
    labels = [("left", 1), ("none", 1), ("left", 2)] * 10
    content = "side,take,t,x,u\n" + "".join(f"{a},{b},{row}\n" for (a, b), row in zip(labels, lines().splitlines()))
    assert read(saved(tmp_path, content), *TX, "--by", "side,take")[1][:, 3].tolist() == [0, 1, 2] * 10


def test_where_may_use_new_names_and_unused_columns(tmp_path):
    path = saved(tmp_path, "Time (s),x,u,Row\n" + lines(row="{},{}"))
    flags = ("--independent", "t=time,x", "--dependent", "u", "--where")
    wanted = TRUTH[(TRUTH[:, 0] > 0.5) & (abs(TRUTH[:, 1]) < 2000) & (np.arange(30) != 7)]
    assert read(path, *flags, "t>0.5 and abs(x)<2000 and row!=7")[1].tolist() == wanted.tolist()
    assert "0 rows after --where" in refused(path, *flags, "t>99")
    assert "--where" in refused(path, *flags, "speed>1")


def test_standard_input_gives_the_same_result():
    assert result("discover", "-", *TX, input=HEAT.read_text()) == result("discover", HEAT, *TX)


@pytest.mark.parametrize("note", ["7", "plain", '"two\nlines"'])
def test_a_table_of_many_chunks_keeps_its_rows_and_line_numbers(tmp_path, note):
    values = np.random.default_rng(1).random((30000, 3))
    content = "t,x,u,note\n" + "".join(f"{t!r},{x!r},{u!r},{note}\n\n" for t, x, u in values.tolist())
    assert np.array_equal(read(saved(tmp_path, content), *TX, "--dependent", "u")[1], values)
    last_line = content.count("\n") + 1
    assert f"line {last_line}," in refused(saved(tmp_path, content + "1,x,3,7\n"), *TX)
    assert f"line {last_line} has more" in refused(saved(tmp_path, content + "1,2,3,7,8\n"), *TX)
