"""Rows that were read as they stand, but may not be data. Each gets a note, and none is dropped."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from hdcdash.reading.margins import is_number, numbers_in_header
from hdcdash.table import Column
from hdcdash.text import clean, counted, quoted


def doubts(header: Sequence[str], cells: Sequence[Column]) -> Iterator[str]:
    named = [
        (clean(name), column) for name, column in zip(header, cells, strict=True) if clean(name)
    ]
    if not named or not len(cells[0].codes):
        return
    names = [name for name, _ in named]
    repeats = np.logical_and.reduce([column.equals(name) for name, column in named])
    n_like_data = len(
        {*numbers_in_header(names), *(n for n, column in named if n in column.values)}
    )
    if repeats.any():
        yield f"Row {repeats.argmax() + 1:,} repeats the header. It was kept as a row."
    elif n_like_data >= max(len(named) / 2, min(2, len(named))):
        text = quoted(", ".join(names))
        yield f"The header ({text}) looks like data. If it is, say that there is no header."
    if _starts_with_units(cells):
        yield "Row 1 has text where the other rows have numbers: units, perhaps. It was kept."
    if (
        not clean(header[-1])
        and 0 < len(filled := np.flatnonzero(~cells[-1].equals(""))) < len(repeats) / 2
    ):
        yield (
            f"Only {counted(len(filled), 'row')} (first row {filled[0] + 1:,}) reached the last, "
            "unnamed column. A delimiter inside a value may have pushed them along."
        )
    [last] = cells[0].texts(slice(-1, None))
    if re.fullmatch(r"(?i)(grand )?totals?:?", last) and cells[0].count(last) == 1:
        yield f"The last row starts with {quoted(last)}. It was kept as a row."


def swallowed_rows(cells: Sequence[Column], delimiter: str) -> Iterator[str]:
    """Two stray quotes are valid CSV, and turn the rows between them into one value."""
    for column in cells if len(cells) > 1 else ():
        for value in column.values:
            n_breaks = value.count("\n")
            if n_breaks and value.count(delimiter) == n_breaks * (len(cells) - 1):
                yield (
                    f"Row {column.equals(value).argmax() + 1:,} holds {n_breaks + 1:,} lines that "
                    f"look like rows, between two quotes ({quoted(value)}). If the quotes are "
                    "text, remove them or quote them."
                )
                return


def _starts_with_units(cells: Sequence[Column]) -> bool:
    tops = [column.texts(slice(20)) for column in cells]
    over_numbers = [
        (first, column)
        for (first, *rest), column in zip(tops, cells, strict=True)
        if len(rest) > 2 and any(rest) and all(is_number(text) for text in rest if text)
    ]
    filled = [(first, column) for first, column in over_numbers if first]
    return bool(filled) and all(not is_number(t) and c.count(t) == 1 for t, c in filled)
