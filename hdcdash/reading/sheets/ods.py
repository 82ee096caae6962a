"""Mending what calamine loses or fails on in an .ods file: merged cells, durations, repeats."""

import re
from collections.abc import Iterator
from datetime import timedelta
from html import unescape

from hdcdash.reading import limits
from hdcdash.text import in_hours

Merged = tuple[tuple[int, int], tuple[int, int]]  # (row, column) of two corners, counted from 0

_TIME = re.compile(
    rb'office:time-value="(-?)P(?:(\d{1,6})D)?T?(?:(\d{1,7})H)?(?:(\d\d?)M)?(?:([\d.]{1,15})S)?"'
)


def with_durations(xml: bytes) -> bytes:
    """The XML with each duration written as text, unless it could be a time of day."""

    def spelt(found: re.Match[bytes]) -> bytes:
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        span = timedelta(days, seconds, minutes=minutes, hours=hours)
        if not found[1] and span < timedelta(1) and not found[2]:
            return found[0]
        return b'office:string-value="%s"' % in_hours(-span if found[1] else span).encode()

    return _TIME.sub(spelt, xml)


def merged_cells(xml: bytes, title: str) -> list[Merged]:
    """The cells of the sheet `title` that are merged down a column.

    The workbook is refused if the rows or cells of any of its sheets repeat too often.
    """
    merged = []
    for sheet in re.split(rb"<table:table(?=[ >])", xml)[1:]:
        name = re.search(rb'table:name="([^"]*)"', sheet)
        is_wanted = name and unescape(name[1].decode()) == title
        n_rows = n_columns = n_filled = 0
        for top, bottom, cells in _filled_rows(sheet):
            left = 0
            for cell in cells:
                if is_wanted and (height := _count(cell, b"rows-spanned")) > 1:
                    merged.append(((top, left), (top + height - 1, left)))
                left += _count(cell, b"repeated")
            n_rows, n_columns, n_filled = bottom, max(n_columns, left), n_filled + len(cells)
        limits.check_span(n_rows, n_columns, n_filled)
    return merged


def _filled_rows(sheet: bytes) -> Iterator[tuple[int, int, list[bytes]]]:
    """For each row that has a value: where it starts and stops, and the tags of its cells.

    A row may repeat, and so cover several. Its tags end at the last cell that has a value.
    """
    stop = 0
    for line in re.split(rb"<table:table-row(?=[ />])", sheet)[1:]:
        start, stop = stop, stop + _count(line[: line.find(b">")], b"repeated")
        if (end := line.rfind(b"value-type=")) > 0:
            filled = line[: line.find(b">", end)]
            yield start, stop, re.findall(rb"<table:(?:covered-)?table-cell[^>]*", filled)


def _count(tag: bytes, what: bytes) -> int:
    return int(found[1]) if what in tag and (found := re.search(rb'%s="(\d+)"' % what, tag)) else 1
