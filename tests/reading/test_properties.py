import csv
import gzip
import io

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from hdcdash import Table, TableError, read_table
from hdcdash.reading.delimited import dialects
from hdcdash.table import Column
from hdcdash.text import as_text, clean
from tests.support import cells, seeded, workbook

ALPHABETS = {
    "utf-8": "é张😎",
    "utf-8-sig": "é张",
    "utf-16": "é张😎",
    "utf-16-le": "é张",
    "utf-16-be": "é张",
    "cp1252": "éø€",
    "cp1250": "łř",
    "cp1251": "жЯ",
    "cp932": "表ソ",
    "gbk": "张億",
}


@st.composite
def files(draw):
    encoding = draw(st.sampled_from(list(ALPHABETS)))
    names = draw(
        st.lists(st.text("hijk", min_size=1, max_size=3), min_size=1, max_size=4, unique=True)
    )
    cell = st.text("ab07 .,;|\t\"'\n" + ALPHABETS[encoding], max_size=6).map(clean)
    row = st.lists(cell, min_size=len(names), max_size=len(names)).filter(any)
    rows = [names, *draw(st.lists(row, min_size=1, max_size=6))]
    delimiter = draw(st.sampled_from(",;\t|"))
    csv.writer(
        text := io.StringIO(),
        delimiter=delimiter,
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=csv.QUOTE_ALL
        if "\n" in "".join(map("".join, rows)) or draw(st.booleans())
        else csv.QUOTE_MINIMAL,
    ).writerows(rows)
    return rows, text.getvalue().encode(encoding), encoding, delimiter


@seeded
@given(files(), st.booleans())
def test_any_table_in_any_dialect_reads_back_equal(file, is_gzipped):
    rows, data, encoding, delimiter = file
    data = gzip.compress(data) if is_gzipped else data
    told = read_table(
        data, encoding=encoding, delimiter=delimiter, quoting="double", header=1, keep_footer=True
    )
    assert cells(told) == rows
    # A few random letters can't identify a code page. All the rest is detected.
    assert cells(read_table(data, encoding=None if "utf" in encoding else encoding)) == rows


STARTS = [b"", b"\x1f\x8b", b"PK\x03\x04", b"PAR1", b"\xff\xfe", b"sep=;\n", b"a,b\n"]
PIECES = [*(bytes([byte]) for byte in b'a1 ,;\t|"\n\r#\0\xe9'), b"Source: a b", b"\n\n"]


@seeded
@given(
    st.sampled_from(STARTS),
    st.binary(max_size=80) | st.lists(st.sampled_from(PIECES), max_size=40).map(b"".join),
    st.sampled_from(["auto", "auto", None, 2]),
)
def test_arbitrary_bytes_give_a_table_or_a_table_error(start, data, header):
    assert_table_or_error(start + data, header=header)


WORKBOOK = workbook(a=[["x", "y"], [1, "z"]])


@settings(seeded, max_examples=60)
@given(st.integers(0, len(WORKBOOK)), st.binary(min_size=1, max_size=4))
def test_a_damaged_workbook_gives_a_table_or_a_table_error(at, junk):
    assert_table_or_error(WORKBOOK[:at] + junk + WORKBOOK[at + len(junk) :])


def assert_table_or_error(data, **options):
    try:
        result = read_table(data, **options)
    except TableError as error:
        result = str(error)
    if isinstance(result, Table):
        assert result.to_frame().shape == (result.n_rows, len(set(result.columns)))
    else:
        assert result.endswith(".")


PLAIN = st.sampled_from(
    ["1", "22", "a b", "é", "", "x", '"p,q"', '"r""s"', '"t\nu"', '""', "#1", "v "]
)
ODD = st.sampled_from(
    [
        "",
        " ",
        ",,",
        "1,2",
        "1,2,3,4",
        "1,2,3,",
        "# c",
        ' "a",b,c',
        " a,b,c",
        '"a"b,c,d',
        'a"b,c,d',
        '"x,1,2',
        "h,i,j",
        "Source: me",
        "\ufeffa,b,c",
        "a\rb,c,d",
        '"a\r\nb",c,d',
    ]
)


def test_the_fast_path_gives_the_careful_ones_table_notes_and_fingerprint(monkeypatch):
    parse_fast, taken = dialects.Dialect.parse_fast, []
    monkeypatch.setattr(
        dialects.Dialect, "parse_fast", lambda *args: taken.append(parse_fast(*args)) or taken[-1]
    )

    def outcome(data, fast_from, header):
        monkeypatch.setattr(dialects, "FAST_FROM", fast_from)
        try:
            table = read_table(data, header=header)
        except TableError as error:
            return str(error)
        return table.fingerprint, table.notes, table.doubts

    @seeded
    @given(
        st.lists(
            st.lists(PLAIN, min_size=3, max_size=3).filter(any).map(",".join),
            min_size=1,
            max_size=4,
        ),
        st.lists(st.tuples(st.integers(0, 170), ODD), max_size=2),
        st.sampled_from(["\n", "\r\n"]),
        st.sampled_from(["auto", None, 1]),
    )
    def agree(rows, oddities, newline, header):
        lines = ["h,i,j", *(rows * 160)[:160]]
        for place, line in oddities:
            lines.insert(place, line)
        data = newline.join(lines).encode()
        assert outcome(data, 0, header) == outcome(data, 10**9, header)

    agree()
    assert sum(map(bool, taken)) > 80


@seeded
@given(
    st.lists(st.none() | st.text("a é\u0301\r\x1f", max_size=3), min_size=1).flatmap(
        lambda texts: st.sampled_from(
            [pd.Series(texts, dtype=kind) for kind in (object, "str", "category")]
        )
    )
    | st.lists(st.floats(width=32), min_size=1).flatmap(
        lambda xs: st.sampled_from([pd.Series(xs, dtype=kind) for kind in ("f4", "f8", "Float64")])
    )
    | st.lists(st.none() | st.integers(-3, 2**62), min_size=1).map(
        lambda xs: pd.Series(xs, dtype="Int64")
    )
    | st.lists(st.none() | st.booleans() | st.integers(0, 1) | st.datetimes(), min_size=1).map(
        pd.Series
    )
)
def test_a_frame_reads_as_if_each_cell_were_spelt_alone(series):
    by_cell = Table.from_columns(["x"], [Column.from_texts(map(as_text, series.array))])
    assert Table.from_frame(series.to_frame("x")).fingerprint == by_cell.fingerprint
