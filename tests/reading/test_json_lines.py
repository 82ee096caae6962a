import gzip

import pytest

from hdcdash import Predicate, TableError, read_table
from tests.reading.test_kinds import zipped
from tests.support import cells

LINES = (
    '{"id": 123456789012345678901234567890, "v": [0.10, -2E3], "n": 1.250, "ok": true}\n'
    "\n"
    '{"more": {"a": [1.0, "]}"], "b": "caf\\u00e9"}, "id": "007", "n": null, "v": [1, 2] }\n'
    '{"id": "a\u2028b\\ud83d"}\n'
)


@pytest.mark.parametrize(
    "data",
    [
        LINES.encode(),
        LINES.replace("\n", "\r\n").encode("utf-8-sig"),
        LINES.encode("utf-16"),
        gzip.compress(LINES.encode()),
        zipped("rows.json", LINES),
    ],
    ids=["plain", "windows", "utf-16", "gzip", "zip"],
)
def test_keys_are_columns_and_values_keep_their_spelling(data):
    table = read_table(data)
    assert cells(table) == [
        ["id", "v", "n", "ok", "more"],
        ["123456789012345678901234567890", "[0.10, -2E3]", "1.250", "true", ""],
        ["007", "[1, 2]", "", "", '{"a": [1.0, "]}"], "b": "café"}'],
        ["a\u2028b\ufffd", "", "", "", ""],
    ]
    assert "Left 6 cells empty, where a line lacks a key." in table.notes


def test_a_point_in_a_number_is_a_decimal_point():
    table = read_table(b'{"n": 1.250}\n{"n": 3.500}')
    assert Predicate.parse("n < 2").matches(table).tolist() == [True, False]


def test_one_line_is_one_row():
    assert cells(read_table(b'{"id": 1, "v": [1, 2]}')) == [["id", "v"], ["1", "[1, 2]"]]


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b'{"a": 1}\n\n{"a": }\n', "Line 3 is no valid JSON .* at character 7"),
        (b'{"a": 1\n{"a": 2}\n', "Line 1 is no valid JSON"),
        (b'{"a": 1}\r\n[1]\r\n', "Line 2 .* is no JSON object"),
        (b'{"a": 1}\n{"a": 1, "a": 2}', "Line 2 has the key “a” twice"),
        (b'{"a": 1}\n{"a": ' + b"[" * 100_000, "Line 2 is nested too deeply"),
        (b"{}\n{}", "no columns"),
        (b'{"rows": [{"a": 1}, {"a": 2}]}', "This is JSON"),
        (b'{"rows": [\n{"a": 1}\n]}', "This is JSON"),
        (b'{"a": {"0": 1, "1": 2}}', "This is JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_line_is_named(data, says):
    with pytest.raises(TableError, match=says):
        read_table(data)
