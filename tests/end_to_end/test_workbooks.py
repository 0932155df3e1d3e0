"""Excel workbooks, as openpyxl writes them and in the other forms that the standard allows."""
import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from program import HEAT, result
from reading import read, refused

pytestmark = pytest.mark.sanitize

ROWS = [[i / 8, round(float(np.exp(-i / 8)), 12)] for i in range(20)]
TABLE = [["t", "u"], *ROWS]
JUST_T = ("--independent", "t")
MOMENTS = [datetime(2024, 2, 27) + timedelta(hours=8 * i) for i in range(20)]


@pytest.fixture
def path(tmp_path):
    """Workbooks are often saved under the old format's ending."""
    return tmp_path / "data.xls"


def workbook(path, change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(path)
    return path


def with_sheet_data(path, rows):
    """A workbook whose one sheet has these rows, in XML."""
    with zipfile.ZipFile(workbook(path, data=TABLE)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.xml"] = f'<x:worksheet xmlns:x="x"><x:sheetData>{rows}</x:sheetData></x:worksheet>'
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("rows", [
    TABLE, [["Run 5"], [], [None, "t (s)", "u", "note"], *([None, *row] for row in ROWS)],
    [["t", "u", "note"], *([*row, 'a\t"b"\nc' if i % 3 else None] for i, row in enumerate(ROWS))],
    [["t", "u"], *([t, str(u)] for t, u in ROWS)]])
def test_a_sheet_is_a_table(path, rows):
    names, found, said = read(workbook(path, data=rows), *JUST_T)
    assert (names, found.tolist(), said) == (["t", "u"], ROWS, "")


def test_a_workbook_gives_the_answer_of_its_csv(path):
    rows = np.loadtxt(HEAT, delimiter=",", skiprows=1).tolist()
    answer = result("discover", workbook(path, heat=[["t", "x", "u"], *rows]), "--independent", "t,x")
    assert [generator["text"] for generator in answer["generators"]] == ["2t ∂t + x ∂x − u ∂u"]


def test_empty_cells_and_errors_are_missing_and_messages_give_the_row(path):
    _, rows, said = read(workbook(path, data=[*TABLE, [3], [4, "#DIV/0!"]]), *JUST_T)
    assert rows.tolist() == ROWS and "left out 2 rows" in said
    assert 'line 23, column "u": "oops"' in refused(workbook(path, data=[*TABLE, [], [3, "oops"]]), *JUST_T)


def test_the_sheet_is_the_one_with_the_names_or_is_asked_for(path):
    doubled = [["t", "u"], *([t, 2 * u] for t, u in ROWS)]
    workbook(path, notes=[["Made in", 2024]], other=[["a", "b"], *ROWS[:5]], data=TABLE)
    assert read(path, *JUST_T)[1].tolist() == ROWS
    workbook(path, first=TABLE, second=doubled)
    assert '"first", "second" each hold a table; choose one with --sheet' in refused(path, *JUST_T)
    assert read(path, *JUST_T, "--sheet", "Second")[1].tolist() == doubled[1:]
    assert "--sheet second" in result("inspect", path, "--sheet", "second")["command"]
    assert 'there are "first", "second"' in refused(path, *JUST_T, "--sheet", "third")
    workbook(path, lambda book: setattr(book["second"], "sheet_state", "hidden"), first=TABLE, second=doubled)
    assert read(path, *JUST_T)[1].tolist() == ROWS
    assert "--sheet is for Excel workbooks" in refused(HEAT, *JUST_T, "--sheet", "first")


@pytest.mark.parametrize("change", [lambda book: None, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904),
                                    lambda book: setattr(book, "iso_dates", True)])
def test_dates_share_the_clock_of_other_files(path, change):
    table = path.with_name("start.csv")
    table.write_text("t,u\n2024-02-26,1\n2024-02-27,2\n2024-02-28,3\n")
    workbook(path, change, data=[["t", "u"], *([moment, i] for i, moment in enumerate(MOMENTS))])
    assert read(table, path, *JUST_T)[1][3:, 0].tolist() == [86400 + 8 * 3600 * i for i in range(20)]


@pytest.mark.parametrize("header, cells", [
    (["day", "t"], lambda moment: [moment.date(), time(moment.hour)]), (["t"], lambda moment: [moment - MOMENTS[0]])])
def test_times_of_day_and_durations(path, header, cells):
    workbook(path, data=[[*header, "u"], *([*cells(moment), i] for i, moment in enumerate(MOMENTS))])
    assert read(path, *JUST_T)[1][:, 0].tolist() == [8 * 3600 * i for i in range(20)]


@pytest.mark.parametrize("code, unit", [("0.00", 1), ('0.0 "days"', 1), ("[Red]0.0E+00", 1), (r"General\ \m", 1),
                                        ("[$-409]d-mmm-yy", 86400), ("[h]:mm", 86400), ("mm-dd-yy", 86400)])
def test_only_a_format_of_dates_makes_a_date(path, code, unit):
    def set_format(book):
        for cell in book["data"]["A"]:
            cell.number_format = code

    workbook(path, set_format, data=[["t", "u"], *([100 + i, i * i] for i in range(5))])
    assert np.diff(read(path, *JUST_T)[1][:, 0]).tolist() == [unit] * 4


def test_inline_text_formulas_and_cells_without_references(path):
    names = ('<x:c t="inlineStr"><x:is><x:r><x:t>ti</x:t></x:r><x:r><x:t>me</x:t></x:r><x:rPh><x:t>x</x:t></x:rPh>'
             '</x:is></x:c><x:c t="str"><x:f>"u"</x:f><x:v>u</x:v></x:c>')
    cells = [names, *(f"<x:c><x:v>{t}</x:v></x:c><x:c><x:f>EXP(-A2)</x:f><x:v>{u:.16E}</x:v></x:c>" for t, u in ROWS)]
    found = read(with_sheet_data(path, "".join(f"<x:row>{row}</x:row>" for row in cells)), "--independent", "t=time")
    assert (found[0], found[1].tolist()) == (["t", "u"], ROWS)


@pytest.mark.parametrize("rows, cause", [
    ("<x:row>", "damaged: mismatched tag"), ('<x:row r="99999999999"/>', "out of place"),
    ('<x:row><x:c t="s"><x:v>77</x:v></x:c></x:row>', "unknown text"),
    ('<x:row><x:c r="XFD1"><x:v>1</x:v></x:c></x:row>', "limit of 10000 columns"), ("", "no rows")])
def test_a_damaged_sheet_is_refused(path, rows, cause):
    assert cause in refused(with_sheet_data(path, rows), *JUST_T)
