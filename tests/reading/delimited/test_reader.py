import codecs
import gzip
import io

import pytest

from hdcdash import TableError, read_table
from tests.support import cells

CLEAN = "name,city,age\nAnn,Oslo,31\nBob,New York,007\nCy,,5\n"
TABLE = [line.split(",") for line in CLEAN.splitlines()]


def test_a_clean_file_has_no_notes_from_any_source(tmp_path):
    path = tmp_path / "any.name"
    path.write_bytes(data := CLEAN.encode())
    for source in (path, str(path), data, io.BytesIO(data), gzip.compress(data)):
        table = read_table(source)
        assert (cells(table), table.notes) == (TABLE, ())


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (CLEAN.replace("\n", "\r\n"), None),
        (CLEAN.replace("\n", "\r"), None),
        (CLEAN.replace("\n", "\r\r\n"), "blank row"),
        (CLEAN.rstrip(), None),
        (CLEAN + "\n\n\x1a", None),
        ("\ufeff" + CLEAN, None),
        (CLEAN.replace(",", ";"), "semicolon"),
        (CLEAN.replace(",", "\t"), "tab"),
        (CLEAN.replace(",", "|"), "pipe"),
        ("sep=:\n" + CLEAN.replace(",", ":"), "names the delimiter"),
        (CLEAN.replace(",", " , ").replace("Oslo", '"Oslo"'), "spaces"),
        ("\n\n" + CLEAN, None),
        ("People\n" + CLEAN, "“People”"),
        ("Our people,,\n,,\n" + CLEAN, "“Our people”"),
        ("Made on Monday, 3 June\n" + CLEAN, "above the header"),
        ('"Our" people\n\n' + CLEAN, "above the header"),
        ("# by: me\n# a, b, c, d\n" + CLEAN, "2 lines"),
        ("Sales, by city\n\n" + CLEAN.replace(",", ";"), "above the header"),
        ("```csv\n" + CLEAN + "```\n", "below the table"),
        (CLEAN.replace("Bob", "\n,,\nBob"), "2 blank rows (the first on line 3)"),
        (CLEAN + "\nSource: a, b, c, d\n", "below the table"),
        (CLEAN + ",,\nAll ages are in years,,\n", "“All ages are in years”"),
        (CLEAN + "\nSumme: 3\n", "“Summe: 3”"),
        (CLEAN + "(3 rows)\n", "below the table"),
        (CLEAN.replace("\n", ",\n"), "no name and no values"),
        (CLEAN.replace("\n", ",\n").replace("age,", "age"), "delimiter at the end of 3 rows"),
        (CLEAN.replace("age", "age,"), "no name and no values"),
        ("".join(f",{line}\n" for line in CLEAN.splitlines()), "no name and no values"),
    ],
)
def test_it_reads_as_the_clean_copy_does(text, note):
    table = read_table(text.encode())
    assert cells(table) == TABLE
    assert note in " ".join(table.notes) if note else table.notes == ()


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("a;b\n1,5;2,5\n3,5;4\n", [["a", "b"], ["1,5", "2,5"], ["3,5", "4"]], "semicolon"),
        ("a,x;b\n1,5;2\n", [["a,x", "b"], ["1,5", "2"]], "commas fit too"),
        ('c,"a;b"\n1,"x;y"\n', [["c", "a;b"], ["1", "x;y"]], None),
        ('a,b\n"x\r\ny",6" nail\n', [["a", "b"], ["x\ny", '6" nail']], None),
        ("price\n1,5\n2,5\n", [["price"], ["1,5"], ["2,5"]], "one column"),
        ("name\nLee, Ann\nLi, Bo\n", [["name"], ["Lee, Ann"], ["Li, Bo"]], "one column"),
        ('a\nx\n""\n  \nNA\n', [["a"], ["x"], [""], ["NA"]], "1 blank row"),
        ("Staff report\n\nname\nAnn\n", [["name"], ["Ann"]], "“Staff report”"),
        (
            "a,b,c\n1,2\n3,4,5\n6\n",
            [list("abc"), ["1", "2", ""], list("345"), ["6", "", ""]],
            "2 short",
        ),
        (",name\n0,Ann\n1,Bo\n", [["column 1", "name"], ["0", "Ann"], ["1", "Bo"]], "column 1"),
        ("#id,n\n#1,2\n#2,\n", [["#id", "n"], ["#1", "2"], ["#2", ""]], None),
        (
            "t,n\nUp,1\nThe Lord of the Rings,\n",
            [["t", "n"], ["Up", "1"], ["The Lord of the Rings", ""]],
            None,
        ),
        (
            "Birth rates\nland,2019,2020\nX,1,2\n",
            [["land", "2019", "2020"], ["X", "1", "2"]],
            "above",
        ),
        ('a,b,c\nx,",2\ny,",3\n', [list("abc"), ["x", ",2\ny,", "3"]], "between two quotes"),
        ('What is your age\n23\n""\n31\n', [["What is your age"], ["23"], [""], ["31"]], None),
        ("Their full name\nAl\n\nBo\n", [["Their full name"], ["Al"], ["Bo"]], "blank row"),
        ("t,n\nUp,1\nNotes from Here,\n", [["t", "n"], ["Up", "1"], ["Notes from Here", ""]], None),
        ("t,n\nUp,1\nSource: me,\n", [["t", "n"], ["Up", "1"]], "below the table"),
        ("a b,\nAl,x\nBo,y\n", [["a b", "column 2"], ["Al", "x"], ["Bo", "y"]], "column 2"),
        ("a b\nAl|x\nBo|y\n", [["a b"], ["Al|x"], ["Bo|y"]], "one column"),
        ("a,\nx,\ny,z\nw,\n", [["a", "column 2"], ["x", ""], ["y", "z"], ["w", ""]], "pushed"),
        ("\ufeffa,b\n1,2\n\ufeffa,b\n", [["a", "b"], ["1", "2"], ["a", "b"]], "repeats"),
        ("word,2019\nthe,1\nof,2\n", [["word", "2019"], ["the", "1"], ["of", "2"]], None),
        ("1,2\n3,4\n", [["1", "2"], ["3", "4"]], "looks like data"),
        ("a,b\n1,2\na,b\n", [["a", "b"], ["1", "2"], ["a", "b"]], "repeats the header"),
        ("a,b\nx,2\nTotal,2\n", [["a", "b"], ["x", "2"], ["Total", "2"]], "kept as a row"),
        ("w\nkg\n1\n2\n3\n", [["w"], ["kg"], ["1"], ["2"], ["3"]], "units"),
    ],
)
def test_values_stay_whole_and_doubts_are_noted(text, expected, note):
    table = read_table(text.encode())
    assert cells(table) == expected
    assert note in " ".join(table.notes) if note else table.notes == ()


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('a,b\n"1\n1",2\n3,4,5\n', "Line 4 has 3 fields but the header, on line 1, has 2"),
        ("a,b\n1,2,3\n4,5,6\n", "Line 2 has 3 fields"),
        ("a,b,c\n1,x,\n2,y,z,\n3,w,\n", "Line 3 has 4 fields"),
        ("a,b\n" + "1,2\n" * 40_000 + "1,2,3\n4,5\n", "Line 40,002 has 3 fields"),
        ('a,b\n1,2\n3,"x\n4,5\n', "line 3 is never closed"),
        ('a,b\n1,"x\n2,"y"\n', "line 2 isn't closed"),
        ("", "empty"),
        ("\n , \n", "empty"),
        ("a,b\n", "header .* but no rows"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_line_and_the_cause(text, says):
    with pytest.raises(TableError, match=says):
        read_table(text.encode())


@pytest.mark.parametrize(
    ("encoding", "rows"),
    [
        ("cp1252", "José,Málaga\nSøren,Århus\nZoë,£5"),
        ("cp1252", "Peña,Logroño"),
        ("cp1252", "Price (£),Area m³"),
        ("cp1250", "Łukasz,Łódź\nMałgorzata,Gdańsk"),
        ("cp1250", "Dvořák,Plzeň\nČapek,Přerov"),
        ("cp1251", "Иван,Москва\nОльга,Казань"),
        ("cp932", "田中,東京\nさとう,表示"),
        ("cp932", "Ann,交倣表コザグゲ"),
        ("cp1252", "è,x"),
        pytest.param("cp1252", "Müller," + "x" * 3000, id="early in a long line"),
        pytest.param("cp1252", "x" * 3000 + ",Müller", id="late in a long line"),
        ("cp1251", "Олексій,Київ"),
        ("cp949", "김민준,서울특별시\n이서연,부산광역시"),
        ("cp950", "陳志明,臺北市\n林淑芬,高雄市"),
        ("cp1254", "Ayşe,İstanbul\nÇağla,Muğla"),
        ("cp1253", "Γιώργος,Αθήνα\nΜαρία,Πάτρα"),
        ("mac-roman", "José,Málaga\nHélène,Besançon"),
        ("cp1252", "José,Málaga\nSøren,Århus\nFrançois,Besançon\nJoão,São Paulo\nJürgen,Köln"),
        ("gbk", "张伟,北京\n王芳,上海"),
        *((name, "张伟,上海") for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
    ],
)
@pytest.mark.parametrize("n_plain_rows", [0, 20_000])
def test_encodings_are_detected_and_noted(encoding, rows, n_plain_rows):
    text = "name,city\n" + "Ann,Oslo\n" * n_plain_rows + rows
    table = read_table(text.encode(encoding))
    assert table.fingerprint == read_table(text.encode()).fingerprint
    assert table.notes


def test_damaged_utf8_is_not_taken_for_a_code_page():
    with pytest.raises(TableError, match="Line 3 is not valid UTF-8"):
        read_table("a\nMüller né Köln\nZürich né ".encode() + b"caf\xe9\n")
    with pytest.raises(TableError, match="not valid UTF-16"):
        read_table(codecs.BOM_UTF16_LE + b"a\0\n\0b")


def test_overrides():
    data = "x|y;z\nè|1;2\nb|3;4\n\nSource: me\n".encode("cp1252")
    table = read_table(data, encoding="cp1250", delimiter="|", header=2, keep_footer=True)
    assert cells(table) == [["č", "1;2"], ["b", "3;4"], ["Source: me", ""]]
    assert cells(read_table(b"1,2\n3,4", header=None)) == [
        ["column 1", "column 2"],
        ["1", "2"],
        ["3", "4"],
    ]


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "nope"},
        {"encoding": "hex"},
        {"encoding": "undefined"},
        {"delimiter": '"'},
        {"quoting": "odd"},
        {"drop_rows": [4]},
        {"drop_rows": [1, 2, 3]},
        {"header": 0},
        {"header": 9},
        {"header": 10**30},
    ],
)
def test_bad_overrides_are_refused(options):
    with pytest.raises(TableError):
        read_table(CLEAN.encode(), **options)


@pytest.mark.parametrize(
    ("encoding", "old", "new"),
    [
        ("cp1252", "Françoise Müller,Besançon", "Zoë Ødegård,Tromsø"),
        ("cp1251", "Иван Петров,Москва", "Ольга Ли,Тверь"),
    ],
)
def test_lines_in_two_encodings_are_each_read_in_their_own(encoding, old, new):
    table = read_table(f"name,town\n{new}\n".encode() + f"{old}\n".encode(encoding))
    assert cells(table)[1:] == [new.split(","), old.split(",")]
    assert "mixes encodings" in table.notes[0]


def test_a_surveys_row_of_options_is_pointed_out_though_they_recur_as_answers():
    rows = [
        "Id,Pets?,,Why?",
        ",Cat,Dog,Open-Ended Response",
        *(f"90{i},Cat,Dog," for i in range(9)),
    ]
    assert [doubt.rows for doubt in read_table("\n".join(rows).encode()).doubts] == [(1,)]
