"""JSON Lines: an object on each line is a row, and its keys are columns."""

import json
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

import numpy as np

from hdcdash.reading import limits
from hdcdash.reading.delimited.encoding import to_utf8
from hdcdash.reading.kinds import other_kind
from hdcdash.reading.wide import folds_for, sample_of
from hdcdash.table import Column, Table, TableError
from hdcdash.table.dimensions import N_SAMPLED, folding_note
from hdcdash.text import counted, quoted

# The decoder gives a number as the bytes of its spelling, which tells it from a string, and an
# object as a tuple of pairs.
_DECODER = json.JSONDecoder(
    parse_float=str.encode, parse_int=str.encode, parse_constant=str.encode, object_pairs_hook=tuple
)
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"')
_KEY = re.compile(rf"\s*[{{,]\s*{_STRING.pattern}\s*:\s*")
_LINE = re.compile(rb"([^\r\n]*)(?:\r\n?|\n|\Z)")
_SURROGATE = re.compile("[\ud800-\udfff]")
_WORDS = {None: "", True: "true", False: "false"}

Row = dict[str, str | bytes]


@dataclass
class _Cells:
    """One key's values, in the rows that have it."""

    code_of: dict[str | bytes, int] = field(default_factory=lambda: {"": 0})
    rows: "array[int]" = field(default_factory=lambda: array("i"))
    codes: "array[int]" = field(default_factory=lambda: array("i"))

    def add(self, row: int, value: str | bytes) -> None:
        self.rows.append(row)
        self.codes.append(self.code_of.setdefault(value, len(self.code_of)))

    def column(self, n_rows: int) -> Column:
        codes = np.zeros(n_rows, np.int32)
        codes[self.rows] = self.codes
        n_numbers = sum(isinstance(value, bytes) for value in self.code_of)
        is_typed = 2 * n_numbers >= len(self.code_of)
        return Column.from_codes(map(_text, self.code_of), codes, is_typed=is_typed)


def read_json_lines(data: bytes, encoding: str | None) -> Table:
    text, notes = to_utf8(data, encoding)
    if _is_one_document(text):
        raise other_kind("JSON")
    rows = (_row(number, line) for number, line in _lines(text))
    top = [*islice(rows, N_SAMPLED)]
    keys = [*dict.fromkeys(chain.from_iterable(top))]
    folds = folds_for(keys, sample_of([_in_order(row, keys) for row in top]))
    folded = {keys[place] for fold in folds for place in fold.run.places}
    cells: dict[str, _Cells] = {}
    n_rows = n_held = 0
    for row in chain(top, rows):
        for fold in folds:
            fold.add([_in_order(row, keys)])
        for key, value in row.items():
            if key not in folded:
                if key not in cells:
                    limits.check_shape(0, len(cells) + len(folds) + 1)
                    cells[key] = _Cells()
                cells[key].add(n_rows, value)
        n_rows, n_held = n_rows + 1, n_held + len(row)
        limits.check_unfolded_shape(n_rows, len(cells) + len(folded))
    if n_missing := n_rows * (len(cells) + len(folded)) - n_held:
        notes.append(f"Left {counted(n_missing, 'cell')} empty, where a line lacks a key.")
    return Table.from_columns(
        [*map(_text, cells), *(fold.run.name for fold in folds)],
        [*(held.column(n_rows) for held in cells.values()), *(fold.column() for fold in folds)],
        [*notes, *(folding_note(fold.run) for fold in folds)],
    )


def _lines(text: bytes) -> Iterator[tuple[int, str]]:
    """The lines that aren't blank, with their numbers. Joined files may each bring a BOM."""
    for number, found in enumerate(_LINE.finditer(text), 1):
        if line := found[1].decode("utf-8", "replace").removeprefix("\ufeff").rstrip():
            yield number, line


def _is_one_document(text: bytes) -> bool:
    """Is the text one JSON document, and not JSON Lines?

    A document is one object that is spread over several lines, or wrapped around its rows.
    """
    lines = [line for _, line in islice(_lines(text), 2)]
    try:
        values = [value for _, value in _DECODER.decode(lines[0])]
    except (ValueError, RecursionError, IndexError):
        return len(lines) < 2 or not lines[1].startswith("{") or lines[0].endswith(("[", ","))
    if len(lines) > 1:
        return False
    has_rows = any(isinstance(x, list) and x and isinstance(x[0], list | tuple) for x in values)
    return has_rows or all(isinstance(value, tuple) for value in values)


def _row(number: int, line: str) -> Row:
    try:
        pairs = _DECODER.decode(line)
    except json.JSONDecodeError as error:
        fault = (
            f"is no valid JSON ({error.msg.removesuffix(' at')}, at character {error.pos + 1:,})"
        )
        raise _bad_line(number, fault) from None
    except RecursionError:
        raise _bad_line(number, "is nested too deeply") from None
    if not isinstance(pairs, tuple):
        raise _bad_line(number, f"({quoted(line)}) is no JSON object")
    row: dict[str, Any] = {}
    sources = _sources(line, pairs) if any(isinstance(x, list | tuple) for _, x in pairs) else []
    for place, (key, value) in enumerate(pairs):
        if key in row:
            raise _bad_line(number, f"has the key {quoted(_text(key))} twice")
        if isinstance(value, list | tuple):
            row[key] = sources[place]
        else:
            row[key] = value if isinstance(value, str | bytes) else _WORDS[value]
    return row


def _sources(line: str, pairs: tuple[tuple[str, Any], ...]) -> list[str]:
    """Each value as the line spells it, but with letters in place of escapes such as \\u00e9."""
    sources, end = [], 0
    for place, (_, value) in enumerate(pairs, 1):
        key = _KEY.match(line, end)
        assert key, "the line has been decoded"
        if place == len(pairs):
            end = len(line) - 1
        elif isinstance(value, list) and all(type(item) is bytes for item in value):
            end = line.index("]", key.end()) + 1  # this avoids decoding a vector twice
        else:
            end = _DECODER.raw_decode(line, key.end())[1]
        source = line[key.end() : end]
        sources.append(_STRING.sub(_unescaped, source) if "\\u" in source else source)
    return sources


def _unescaped(string: re.Match[str]) -> str:
    return json.dumps(json.loads(string[0]), ensure_ascii=False)


def _in_order(row: Row, keys: list[str]) -> list[str]:
    return [_text(row.get(key, "")) for key in keys]


def _text(value: str | bytes) -> str:
    if isinstance(value, bytes):
        return value.decode()
    return value if value.isascii() else _SURROGATE.sub("\ufffd", value)


def _bad_line(number: int, fault: str) -> TableError:
    return TableError(
        f"Line {number:,} {fault}. In JSON Lines, each line is one object, such as "
        '{"id": 1}. Mend or delete that line.'
    )
