"""One sheet of an .xlsx, .xls or .ods workbook, read as its CSV export would be."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from hdcdash.reading import limits
from hdcdash.reading.assemble import assemble, no_header_at, titles_note
from hdcdash.reading.kinds import damaged, part_name
from hdcdash.reading.margins import SAMPLE_SIZE, find_first_row, find_header
from hdcdash.reading.records import Header, Record
from hdcdash.reading.sheets import ods, xlsx
from hdcdash.table import Column, ListColumn, Table, TableError
from hdcdash.text import as_text, counted, in_hours, listed, quoted

_NOTES_TAB = re.compile(
    r"(?i)\W*(notes?|read ?me|about|cover|info(rmation)?|instructions?|contents?"
    r"|index|metadata|legend)\W*"
)


class _Sheet(NamedTuple):
    title: str
    rows: list[list[str]]  # from the sheet's first row, and all of one length
    merged: list[ods.Merged]
    notes: list[str]
    typed: set[str]  # the texts of the cells that the sheet holds as numbers


def sheet_names(data: bytes) -> list[str]:
    """The names of the workbook's sheets: the visible ones, then the hidden ones."""
    return list(_visibilities(data))


def read_workbook(data: bytes, title: str | None, header: Header, keep_footer: bool) -> Table:
    """The table in the sheet `title`, or without a title in the first sheet that holds a table."""
    names = list(visibilities := _visibilities(data))
    titles = listed([quoted(name) for name in names] or ["none"], most=10)
    if title is not None and title not in names:
        raise TableError(f"There is no sheet {quoted(title)}. The sheets are {titles}.")
    sheet = _sheet(data, title) if title else _default_sheet(data, visibilities)
    if not (sheet and (rows := sheet.rows)):
        raise TableError(
            f"The sheet {quoted(title)} is empty." if title else "The workbook is empty."
        )

    def records(first: int) -> Iterator[Record]:
        return (Record(line, rows[line - 1]) for line in range(first, len(rows) + 1))

    start = next(record.line for record in records(1) if record.filled)
    if isinstance(header, int):
        if header > len(rows) or not Record(header, rows[header - 1]).filled:
            raise no_header_at(header)
        start = header
    elif found := (find_header if header else find_first_row)(
        [*islice(records(start), SAMPLE_SIZE)]
    ):
        start = found.line
    if header and len(rows[0]) > limits.MAX_COLUMNS >= Record(start, rows[start - 1]).extent:
        raise limits.too_wide(limits.sheet_extent(len(rows), len(rows[0])))
    notes = [f"Read the sheet {quoted(sheet.title)}, of {titles}."] if len(names) > 1 else []
    notes += sheet.notes + titles_note([*islice(records(1), start - 1)])
    notes += _fill_down(sheet, first_row=start - (header is None))
    n_unnamed = len(rows[0]) if header is None else None
    table = assemble(records(start), n_unnamed=n_unnamed, keep_footer=keep_footer, notes=notes)
    return replace(table, cells=tuple(_marked(column, sheet.typed) for column in table.cells))


def _marked(column: Column, typed: set[str]) -> Column:
    """The column, marked `is_typed` if most of its values with a point or a comma were numbers.

    `typed` has the texts of the cells that the sheet held as numbers and not as text.
    """
    if isinstance(column, ListColumn):
        return column
    marked = [value for value in column.values if "." in value or "," in value]
    is_typed = 2 * sum(value in typed for value in marked) > len(marked)
    return replace(column, domain=replace(column.domain, is_typed=is_typed))


def _visibilities(data: bytes) -> dict[str, SheetVisibleEnum]:
    with damaged("workbook"):
        found = CalamineWorkbook.from_filelike(_mended(data, "")[0]).sheets_metadata
    sheets = [sheet for sheet in found if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return {sheet.name: sheet.visible for sheet in sheets}


def _default_sheet(data: bytes, visibilities: dict[str, SheetVisibleEnum]) -> _Sheet | None:
    """The sheet to read when none is named, or None if all are empty.

    A hidden sheet is taken only if the visible ones are empty. A "very hidden" sheet belongs to a
    program, and is never taken.
    """
    for kind in (SheetVisibleEnum.Visible, SheetVisibleEnum.Hidden):
        if sheet := _first_table(data, [name for name, x in visibilities.items() if x == kind]):
            return sheet
    return None


def _mended(data: bytes, title: str) -> tuple[io.BytesIO, list[ods.Merged], list[str]]:
    """The workbook mended for calamine to read this sheet, merged cells it misses, and notes."""
    if not data.startswith(b"PK"):
        return io.BytesIO(data), [], []  # an .xls sheet is at most 65,536 × 256
    merged: list[ods.Merged] = []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in map(part_name, archive.namelist()):
            files, notes = xlsx.mended(archive, title)
        else:
            files, notes = {name: archive.read(name) for name in archive.namelist()}, []
            merged = ods.merged_cells(files["content.xml"], title)
            files["content.xml"] = ods.with_durations(files["content.xml"])
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name, content in files.items():
            copy.writestr(name, content)
    buffer.seek(0)
    return buffer, merged, notes


def _first_table(data: bytes, names: list[str]) -> _Sheet | None:
    """The first of these sheets that holds a table, or else one that isn't empty, or None.

    Sheets of notes and covers are a last resort. They are known by their names, or by being one
    column of lines.
    """
    fallback = None
    for title in sorted(names, key=lambda name: bool(_NOTES_TAB.fullmatch(name))):
        sheet = _sheet(data, title)
        filled = [sum(map(bool, row)) for row in sheet.rows[:SAMPLE_SIZE] if any(row)]
        n_wide = sum(n > 1 for n in filled)
        words = [len(" ".join(row).split()) for row in sheet.rows[:SAMPLE_SIZE] if any(row)]
        is_a_list = len(filled) > 5 and sum(words) < 3 * len(words)
        if (n_wide > 1 and 3 * n_wide > len(filled)) or is_a_list or len(sheet.rows) > SAMPLE_SIZE:
            return sheet
        if not fallback or len(fallback.rows) < 2:
            fallback = sheet if sheet.rows else fallback
    return fallback


def _sheet(data: bytes, title: str) -> _Sheet:
    with damaged("workbook"):
        ready, merged, notes = _mended(data, title)
        sheet = CalamineWorkbook.from_filelike(ready).get_sheet_by_name(title)
        if not sheet.start or not sheet.end:
            return _Sheet(title, [], [], notes, set())
        limits.check_unfolded_shape(sheet.end[0] + 1, sheet.end[1] + 1)
        spelt, margin = _Spellings(), [""] * sheet.start[1]
        rows = [
            margin + [cell if type(cell) is str else spelt[type(cell), cell] for cell in row]
            for row in sheet.iter_rows()
        ]
        merged += sheet.merged_cell_ranges or []
    while rows and not any(map(str.strip, rows[-1])):
        rows.pop()
    width = len(rows[0]) if rows else 0
    while width and not any(row[width - 1].strip() for row in rows):
        width -= 1
    for row in rows if rows and width < len(rows[0]) else ():
        del row[width:]
    return _Sheet(
        title, rows, merged, notes, {x for (kind, _), x in spelt.items() if kind is float}
    )


class _Spellings(dict[tuple[type, object], str]):
    """A cache of each distinct value's text. The type is part of the key, since TRUE equals 1."""

    def __missing__(self, key: tuple[type, object]) -> str:
        text = self[key] = _text(key[1])
        return text


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e21:  # an id, whose every digit counts
            return f"{Decimal(repr(value)):.0f}".replace("-0", "0")
        return f"{value:.15g}"  # Excel shows 15 digits, and so 0.3 for 0.1 + 0.2
    if isinstance(value, timedelta):
        return in_hours(value)
    return as_text(value)


def _fill_down(sheet: _Sheet, first_row: int) -> list[str]:
    """Copy each cell that is merged down a column into every row that it covers.

    Only cells below the header are copied. Returns a note if any had a value.
    """
    n_filled = 0
    for (top, left), (bottom, _) in sheet.merged:
        if first_row <= top < min(bottom, len(sheet.rows)) and left < len(sheet.rows[0]):
            for row in sheet.rows[top + 1 : bottom + 1]:
                row[left] = sheet.rows[top][left]
            n_filled += bool(sheet.rows[top][left])
    note = (
        f"Repeated the value of {counted(n_filled, 'merged cell')} in every row that each covers."
    )
    return [note] if n_filled else []
