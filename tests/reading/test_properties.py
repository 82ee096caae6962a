import csv
import gzip
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from hdcdash import Table, TableError, read_table
from hdcdash.text import clean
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
    told = read_table(data, encoding=encoding, delimiter=delimiter, header=1, keep_footer=True)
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
