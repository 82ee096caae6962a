import datetime as dt
import io
import re
import zipfile

import pandas as pd
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from openpyxl import Workbook, load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from hdcdash import Predicate, TableError, read_table
from tests.support import cells, workbook

TABLE = [["item", "qty"], ["bolt", "4"], ["nut", "7"]]
ROWS = [["item", "qty"], ["bolt", 4], ["nut", 7]]


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def rewritten(data, change):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(buffer := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            if (content := change(name, old.read(name))) is not None:
                new.writestr(name, content)
    return buffer.getvalue()


def ods():
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(
        buffer := io.BytesIO(), engine="odf", index=False
    )
    return buffer.getvalue()


def test_xls_and_ods():
    sheet = (book := xlwt.Workbook()).add_sheet("a")
    for i, row in enumerate(ROWS):
        for j, value in enumerate(row):
            sheet.write(i + 2, j + 1, value)
    assert cells(read_table(saved(book))) == cells(read_table(ods())) == TABLE


@pytest.mark.parametrize(
    "change",
    [
        lambda name, xml: xml.replace(
            b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
        ),
        lambda name, xml: xml[:200] if "styles" in name else xml,
        lambda name, xml: xml.replace(b"<fill>", b'<fill odd="1"><what/>'),
        lambda name, xml: xml.replace(b"worksheets/sheet1", b"Worksheets/SHEET1"),
    ],
    ids=["strict", "broken styles", "an odd style", "a part in other letters"],
)
def test_odd_workbooks_are_read(change):
    assert cells(read_table(rewritten(workbook(a=ROWS), change))) == TABLE


@pytest.mark.parametrize(
    ("stored", "number_format", "text", "note"),
    [
        (b"1.5625", "[h]:mm:ss", "37:30:00", None),
        (b"-0.5", "[h]:mm", "-12:00:00", None),
        (b"45000.5", "yyyy-mm-dd hh:mm", "2023-03-15 12:00:00", None),
        (b"3000000", "yyyy-mm-dd", "3000000", "out of range"),
        (b"1E+12", "[h]:mm", "1E+12", "out of range"),
        (b"-5", "mm-dd-yy", "1899-12-25", "before 1900"),
        (b"12345678901234567891", "0", "12345678901234567891", None),
        (b"1.234567890123457E+15", "0", "1234567890123457", None),
        (b"501", "00000", "00501", None),
    ],
)
def test_what_a_number_stands_for(stored, number_format, text, note):
    sheet = (book := Workbook()).active
    sheet["A1"], sheet["A2"] = "x", 77
    sheet["A2"].number_format = number_format
    table = read_table(
        rewritten(saved(book), lambda name, xml: xml.replace(b">77<", b">%s<" % stored))
    )
    assert table.row(0) == [text]
    assert note in table.notes[0] if note else table.notes == ()


def test_cells_merged_down_repeat_their_value():
    sheet = (book := Workbook()).active
    for row in (["region", "day"], ["North", dt.date(2024, 1, 1)], [None, "x"], ["South", "y"]):
        sheet.append(row)
    sheet.merge_cells("A2:A3")
    table = read_table(saved(book))
    assert table.to_frame()["region"].tolist() == ["North", "North", "South"]
    assert "1 merged cell" in table.notes[0]


@pytest.mark.parametrize(
    "first",
    [
        {"Sheet1": [["These figures were collected in the spring."]] * 9},
        {"Read me": [["By", "Al"], ["On", "Monday"]]},
    ],
)
def test_a_notes_tab_is_passed_over(first):
    assert cells(read_table(workbook(**first, data=ROWS))) == TABLE


@pytest.mark.parametrize(
    ("place", "says"), [("XFD1048576", "1,000 columns"), ("ALL200000", "far from the table")]
)
def test_one_far_cell_is_refused_before_its_rectangle_is_made(place, says):
    sheet = (book := Workbook()).active
    for row in ROWS:
        sheet.append(row)
    sheet[place].number_format = "0.0"
    assert cells(read_table(saved(book))) == TABLE
    sheet[place] = "x"
    with pytest.raises(TableError, match=says):
        read_table(saved(book))


def test_a_row_that_repeats_for_ever_is_refused():
    endless = b'<table:table-row table:number-rows-repeated="90000000">'
    with pytest.raises(TableError, match="2,000,000 rows"):
        read_table(rewritten(ods(), lambda name, xml: xml.replace(b"<table:table-row>", endless)))


def test_shared_strings_are_found_under_another_name_and_missed_with_a_note():
    def shared(name, xml):
        return re.sub(rb't="inlineStr"><is><t>bolt</t></is>', b't="s"><v>0</v>', xml)

    without = rewritten(workbook(a=ROWS), shared)
    with zipfile.ZipFile(buffer := io.BytesIO(without), "a") as archive:
        archive.writestr("xl/SharedStrings1.xml", "<sst><si><t>screw</t></si></sst>")
    assert read_table(buffer.getvalue()).row(0) == ["screw", "4"]
    assert read_table(without).row(0) == ["", "4"]
    assert "list of texts is missing" in read_table(without).notes[0]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_not_the_default(state):
    book = load_workbook(io.BytesIO(workbook(lookup=ROWS * 3, shown=[["a"], ["x"]])))
    book["lookup"].sheet_state, book.active = state, 1
    assert cells(read_table(saved(book))) == [["a"], ["x"]]


@pytest.mark.parametrize(
    ("number_format", "text"),
    [("h:mm", "-36:00:00"), ("[h]:mm", "-36:00:00"), ("yyyy-mm-dd", "1903-12-30 12:00:00")],
)
def test_a_negative_time_in_a_1904_workbook(number_format, text):
    sheet = (book := Workbook()).active
    book.epoch, sheet["A1"], sheet["A2"] = CALENDAR_MAC_1904, "x", -1.5
    sheet["A2"].number_format = number_format
    assert read_table(saved(book)).row(0) == [text]


def test_numeric_cells_are_typed_and_text_cells_are_not():
    table = read_table(workbook(a=[["number", "text"], [1.125, "1.250"], [2.375, "2.500"]]))
    assert Predicate.parse("number < 2").matches(table).tolist() == [True, False]
    with pytest.raises(ValueError, match="two ways"):
        Predicate.parse("text < 2").matches(table)


def test_merged_cells_and_durations_in_ods():
    def text(value, **more):
        return TableCell(valuetype="string", stringvalue=value, **more)

    def time(value):
        return TableCell(valuetype="time", timevalue=value)

    book, sheet = OpenDocumentSpreadsheet(), Table(name="R&D")
    for line in (
        [text("hours"), text("team")],
        [time("PT37H30M00S"), text("Red", numberrowsspanned=2)],
        [time("-PT01H15M00S"), CoveredTableCell()],
        [time("PT08H00M00S"), text("Blue")],
    ):
        sheet.addElement(row := TableRow())
        for cell in line:
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.write(buffer := io.BytesIO())
    rows = [["37:30:00", "Red"], ["-1:15:00", "Red"], ["08:00:00", "Blue"]]
    assert cells(read_table(buffer.getvalue()))[1:] == rows
