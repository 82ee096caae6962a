"""What R, Spark, loggers and survey tools write."""

import gzip

import pytest

from hdcdash import TableError, read_table
from tests.reading.test_kinds import zipped
from tests.support import cells, workbook

TABLE = [["name", "city", "age"], ["Ann", "Oslo", "31"], ["Bob", "New York", "007"]]
CLEAN = "name,city,age\nAnn,Oslo,31\nBob,New York,007\n"


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        (
            "name  city      age\nAnn   Oslo      31\nBob   New York  007\n",
            {},
            "two or more spaces",
        ),
        (' name city age \n Ann Oslo  31\n Bob "New York" 007', {}, "run of spaces"),
        ("'name','city','age'\n'Ann','Oslo',31\n'Bob','New York','007'\n", {}, "single quotes"),
        (CLEAN.replace("007", '="007"').replace("31", '"=""31"""'), {}, '="007"'),
        (CLEAN.replace("Bob", "# a note, and more\n#\nBob"), {}, "comments between the rows"),
        (CLEAN.replace("Oslo", "Oslo\0\0\0").replace("Bob", "\0" * 500 + "Bob"), {}, "503 NUL"),
        (CLEAN.replace(",", "\0,"), {}, "6 NUL"),
        (CLEAN.replace("Ann", ",,38,Grand total\nAnn"), {}, "Left out the totals"),
        (CLEAN.replace(",", "::"), {"delimiter": "::"}, None),
        ('name city age\nAnn Oslo 31\nBob "New York" 007', {"delimiter": " "}, None),
        ("".join(f'"{line}"\r\n' for line in CLEAN.splitlines()), {"quoting": "line"}, None),
        (
            CLEAN.replace("Ann", "-,-,years\nAnn") + "Total,,38\n",
            {"drop_rows": [1, 4]},
            "rows 1 and 4",
        ),
    ],
)
def test_it_reads_as_the_clean_copy_does(text, options, note):
    table = read_table(text.encode(), **options)
    assert (cells(table), table.fingerprint) == (TABLE, read_table(CLEAN.encode()).fingerprint)
    assert [note in each for each in table.notes] == [True] if note else table.notes == ()


@pytest.mark.parametrize(
    ("text", "options", "last_row", "note"),
    [
        ('"a" "b"\n"1" "x y" 2\n"2" "z" 3\n', {}, ["2", "z", "3"], "row names"),
        (
            "mpg\tcyl\nFiat 128\t32.4\t4\nValiant\t18.1\t6\n",
            {},
            ["Valiant", "18.1", "6"],
            "row names",
        ),
        ("a,b\n1,x,2\n2,z,3\n", {}, ["2", "z", "3"], "row names"),
        (
            "Our report;2024\nname;city;age\nAnn;Oslo;3\n",
            {},
            ["Ann", "Oslo", "3"],
            "above the header",
        ),
        ('id\ttitle\n1\t"Up" and away\n', {}, ["1", '"Up" and away'], "plain characters"),
        ('id\ttitle\n1\t"Up\n2\tx\n3\t6"\n', {}, ["3", '6"'], "plain characters"),
        ('a,b\n1,"C:\\x \\"y\\", z\\\\"\n', {}, ["1", 'C:\\x "y", z\\'], "backslash"),
        ('a,b\n1,"C:\\"\n', {}, ["1", "C:\\"], None),
        ("'a','b'\n'1','it\\'s, so'\n", {}, ["1", "it's, so"], "backslash"),
        ("a,b\n1,x\n2,y\n3,'Lee, Ann'\n", {}, ["3", "Lee, Ann"], "single quotes"),
        ("a,b\n1,2\n# so, then\n3,4\n", {}, ["3", "4"], "looks like a comment"),
        ("a,b\nO'Hara,'tis\nD'Arcy,rock 'n' roll\n", {}, ["D'Arcy", "rock 'n' roll"], None),
        ('a,b\n1,"x"\n', {"quoting": "none"}, ["1", '"x"'], None),
        ("a b c\n1  3\n4 5 6\n7  9\n", {"delimiter": " "}, ["7", "", "9"], None),
        ('a||b\n1||"x||y"\n', {"delimiter": "||"}, ["1", "x||y"], None),
        ("a,b,c\nx,1,2\n#ff0000,red\ny,3,4\n", {}, ["y", "3", "4"], "short row"),
        ("# made; by me\n1;x\n2;y\n", {"header": None}, ["2", "y"], "made"),
        ("full name\nAnn Lee\nBo Lind\n", {}, ["Bo Lind"], "choose spaces"),
        ("id::title\n1::Up, Up\n", {}, ["1::Up, Up"], "holds “::”"),
        ('"a,b"\n"1,2"\n', {}, ["1,2"], "all in quotes"),
        ("Ann,a@x.org\nBo,b@y.org\n", {}, ["Bo", "b@y.org"], "no header"),
        ("7,Ann,Oslo,gold\n8,Bo,Rome,tin\n", {}, ["8", "Bo", "Rome", "tin"], "no header"),
        (
            "Name,Address,\n,Town,County\nAl,Hull,Yorks\nBo,Bath,Avon\n",
            {},
            ["Bo", "Bath", "Avon"],
            "more of the header",
        ),
    ],
)
def test_values_stay_whole_and_doubts_are_noted(text, options, last_row, note):
    table = read_table(text.encode(), **options)
    assert cells(table)[-1] == last_row
    assert note in " ".join(table.notes) if note else table.notes == ()


def test_a_header_of_three_rows_is_pointed_out_row_by_row():
    text = "Q1,Q2\nYour team?,Years here?\nid:1,id:2\n" + "Sales,1\nOps,2\n" * 3
    assert [doubt.rows for doubt in read_table(text.encode()).doubts] == [(1,), (2,)]
    assert len(read_table(text.encode(), drop_rows=[1, 2]).notes) == 1


@pytest.mark.parametrize("inside", [CLEAN.encode(), workbook(a=TABLE)], ids=["text", "workbook"])
def test_one_table_in_a_zip_is_read(inside):
    data = zipped("data/t", inside, "__MACOSX/data/._t", "README.txt")
    for packed in (data, gzip.compress(data)):
        assert cells(table := read_table(packed)) == TABLE
    assert table.notes == ("Read “data/t”, from inside the zip.",)
    with pytest.raises(TableError, match="holds “a” and “b”"):
        read_table(zipped("a", inside, "b"))
