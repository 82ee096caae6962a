import datetime as dt
import gzip
import io
import zipfile
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl import Workbook

from hdcdash import Table, TableError, read_table
from hdcdash.reading import limits
from hdcdash.reading.parquet import _interval
from tests.support import cells, workbook


def parquet(options=(), **columns):
    pq.write_table(pa.table(columns), buffer := io.BytesIO(), **dict(options))
    return buffer.getvalue()


def zipped(name, content="", *others):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
        for other in others:
            archive.writestr(other, "x")
    return buffer.getvalue()


def test_a_sheet_reads_as_its_csv_export_would():
    book = Workbook()
    for row in (
        ["Our title"],
        [],
        ["zip", "n", "day", "ok"],
        [501, 0.1 + 0.2, dt.date(2020, 1, 2), True],
        ["007", 7.0, "#N/A"],
    ):
        book.active.append(row)
    book.active["A4"].number_format = "00000"
    book.save(buffer := io.BytesIO())
    table = read_table(buffer.getvalue())
    assert cells(table) == [
        ["zip", "n", "day", "ok"],
        ["00501", "0.3", "2020-01-02", "TRUE"],
        ["007", "7", "#N/A", ""],
    ]
    assert table.notes == ("Left out 1 line (“Our title”) above the header.",)


def test_the_sheet_can_be_chosen():
    data = workbook(
        blank=[], cover=[["Exported"]], one=[["a", "b"], [1, 2]], two=[["c"], ["=1+1"], [3]]
    )
    assert read_table(data).columns == ("a", "b")
    assert "Read the sheet “one”" in read_table(data).notes[0]
    assert read_table(data, sheet="two").columns == ("c",)
    assert "formulas with no saved result" in read_table(data, sheet="two").notes[1]
    for sheet, says in (("blank", "is empty"), ("three", "no sheet “three”")):
        with pytest.raises(TableError, match=says):
            read_table(data, sheet=sheet)


def test_parquet_values_are_spelt_as_in_a_csv():
    data = parquet(
        s=["007", None],
        i=[2**60 + 1, None],
        f=pa.array([0.1, 7], pa.float32()),
        day=[dt.date(2020, 1, 2), None],
        nested=[["é"], None],
        nothing=[None, None],
    )
    assert cells(read_table(data))[1:] == [
        ["007", str(2**60 + 1), "0.1", "2020-01-02", '["é"]', ""],
        ["", "", "7", "", "", ""],
    ]


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n", "image"),
        (b"\xd0\xcf\x11\xe0\xa1", "workbook is damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b'[{"a": 1}]', "JSON"),
        ('{\n"a": 1\n}'.encode("utf-16"), "JSON"),
        (b"<!DOCTYPE html><p>", "web page"),
        (bytes(range(256)), "binary"),
        (zipped("a.pdf"), "zip archive holds no table"),
        (zipped("word/document.xml"), "Word"),
        (zipped("xl/workbook.xml"), "workbook is damaged"),
        (workbook(a=[]), "workbook is empty"),
        (workbook(a=[["x", "y"]]), "but no rows"),
        (gzip.compress(b"a\n1\n")[:-6], "gzip file is damaged"),
        (parquet(a=[1])[:-9], "Parquet file is damaged"),
        (parquet(a=pa.array([], pa.int8())), "but no rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_told_what_they_are(data, says):
    with pytest.raises(TableError, match=says):
        read_table(data)


def test_a_missing_file_is_a_table_error(tmp_path):
    with pytest.raises(TableError, match="Can't open"):
        read_table(tmp_path / "none.csv")


@pytest.mark.parametrize(
    ("limit", "value", "data", "says"),
    [
        ("MAX_BYTES", 2**20, b"a\n" * 2**20, "1 MB"),
        ("MAX_BYTES", 2**20, gzip.compress(b"a\n" * 2**20), "once decompressed"),
        ("MAX_BYTES", 2**20, zipped("xl/workbook.xml", "a" * 2**21), "once decompressed"),
        ("MAX_BYTES", 2**20, zipped("a.csv", "a" * 2**21), "once decompressed"),
        ("MAX_ROWS", 50, b"a\n" + b"1\n" * 51, "50 rows"),
        ("MAX_ROWS", 50, b"a\n" + b"1\n" * 500, "50 rows"),
        ("MAX_ROWS", 50, parquet(a=range(51)), "50 rows"),
        ("MAX_CELLS", 99, b"a,b,c,d\n" + b"1\n" * 25, "99 cells"),
        ("MAX_COLUMNS", 1000, (b"a," * 1000 + b"a\n") * 2, "1,000 columns"),
        ("MAX_COLUMNS", 1000, workbook(a=[["a"] * 1001]), "1,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(monkeypatch, limit, value, data, says):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(TableError, match=says):
        read_table(data)


def test_a_table_at_the_limits_is_read(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 50)
    table = read_table(b"\n".join([b"a," * 999 + b"a"] + [b"1," * 999 + b"1"] * 50))
    assert (table.n_rows, len(table.columns)) == (50, 1000)


def test_what_pandas_saves_reads_as_the_frame_does():
    months = pd.period_range("2020-01", periods=4, freq="M")
    frame = pd.DataFrame({"month": months, "n": range(4)}).iloc[[0, 1, 3]]
    assert cells(read_table(frame.to_parquet())) == cells(Table.from_frame(frame))


def test_excels_escaped_line_break_is_a_line_break():
    assert cells(read_table(workbook(a=[["a"], ["x_x000D_\ny"]]))) == [["a"], ["x\ny"]]


@pytest.mark.parametrize(
    ("values", "options", "texts"),
    [
        (
            ["ab", "ac"],
            {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"},
            ["ab", "ac"],
        ),
        (
            ["ab", None],
            {"use_dictionary": False, "column_encoding": "DELTA_LENGTH_BYTE_ARRAY"},
            ["ab", ""],
        ),
        (
            [dt.datetime(9999, 12, 31), dt.datetime(1, 1, 1)],
            {"flavor": "spark"},
            ["9999-12-31", "0001-01-01"],
        ),
        (pa.array([1], pa.timestamp("ns")), {"flavor": "spark"}, ["1970-01-01 00:00:00.000000001"]),
        (
            pa.array([253402300799_000000, 0], pa.timestamp("us", "Asia/Tokyo")),
            {},
            ["9999-12-31 23:59:59+00:00", "1970-01-01 09:00:00+09:00"],
        ),
        (pa.array([3_000_000], pa.date32()), {}, ["10183-09-21"]),
        (pa.array([2**31 - 1], pa.date32()), {}, ["infinity"]),
        (
            pa.array([*map(Decimal, ["0", "700", "-7.50"])], pa.decimal128(38, 18)),
            {},
            ["0", "700", "-7.5"],
        ),
    ],
)
def test_what_spark_and_duckdb_write(values, options, texts):
    assert read_table(parquet(options, x=values)).to_frame()["x"].tolist() == texts


def test_a_named_index_is_a_column():
    frame = pd.DataFrame({"a": ["x", "y"]}, index=pd.RangeIndex(101, 103, name="id"))
    assert cells(read_table(frame.to_parquet())) == [["a", "id"], ["x", "101"], ["y", "102"]]


def test_an_interval_is_spelt_out():
    """Arrow can't write one, so these are the bytes that DuckDB gives 37 hours, and 14 months."""
    assert _interval(b"\0" * 8 + b"\x80x\xf0\x07") == "37:00:00"
    assert _interval(b"\x0e" + b"\0" * 11) == "14 months"
