"""One sheet of an .xlsx workbook, read as its CSV export would be."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from hdcdash.reading import limits
from hdcdash.reading.assemble import assemble, no_header_at, titles_note
from hdcdash.reading.kinds import damaged
from hdcdash.reading.margins import SAMPLE_SIZE, find_header
from hdcdash.reading.records import Header, Record
from hdcdash.table import Table, TableError
from hdcdash.text import as_text, listed, quoted

_COVER_CELLS = 5


def sheet_names(data: bytes) -> list[str]:
    with _sheets(data) as sheets:
        return list(sheets)


def read_workbook(data: bytes, sheet: str | None, header: Header, keep_footer: bool) -> Table:
    """The named sheet, or else the first that holds a table."""
    with _sheets(data) as sheets:
        titles = listed([quoted(title) for title in sheets] or ["none"], most=10)
        if sheet is not None and sheet not in sheets:
            raise TableError(f"There is no sheet {quoted(sheet)}. The sheets are {titles}.")
        title, rows = (sheet, _rows(sheets[sheet])) if sheet else _first_table(sheets)
    if not rows:
        raise TableError(
            f"The sheet {quoted(title)} is empty." if title else "The workbook is empty."
        )

    notes = [f"Read the sheet {quoted(title)}, of {titles}."] if len(sheets) > 1 else []
    if _has_uncalculated_formulas(data):
        notes.append(
            "The workbook has formulas with no saved result, which read as empty. "
            "Open it in a spreadsheet program and save it again."
        )
    width = max(map(len, rows))
    limits.check_shape(len(rows), width)

    def records(first: int, last: int = len(rows)) -> Iterator[Record]:
        for line, fields in enumerate(rows[first - 1 : last], first):
            yield Record(line, fields + [""] * (width - len(fields)))

    start = next(line for line, fields in enumerate(rows, 1) if fields)
    if isinstance(header, int):
        if header > len(rows) or not rows[header - 1]:
            raise no_header_at(header)
        start = header
    elif header and (found := find_header(list(records(start, start + SAMPLE_SIZE)))):
        start = found.line
    notes += titles_note(list(records(1, start - 1)))
    n_unnamed = width if header is None else None
    return assemble(records(start), n_unnamed=n_unnamed, keep_footer=keep_footer, notes=notes)


@contextmanager
def _sheets(data: bytes) -> Iterator[dict[str, Any]]:
    """The visible sheets, then the hidden ones."""
    from openpyxl import load_workbook  # slow to import

    # It warns of styles and extensions that it would lose on saving, which we never do.
    warnings.filterwarnings("ignore", module="openpyxl")
    with (
        damaged("workbook"),
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as workbook,
    ):
        sheets = sorted(workbook.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        yield {sheet.title: sheet for sheet in sheets}


def _first_table(sheets: dict[str, Any]) -> tuple[str, list[list[str]]]:
    """Passing over empty sheets, and a cover of a few lines if a table follows it."""
    cover: tuple[str, list[list[str]]] = ("", [])
    for title, sheet in sheets.items():
        rows = _rows(sheet)
        if sum(map(len, rows)) > _COVER_CELLS or any(len(row) > 1 for row in rows[1:]):
            return title, rows
        if rows and not cover[1]:
            cover = title, rows
    return cover


def _rows(sheet: Any) -> list[list[str]]:
    """Without the empty cells that end a row, or the empty rows that end the sheet."""
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    rows = []
    for cells in sheet.iter_rows():
        fields = [_text(cell) for cell in cells]
        while fields and not fields[-1].strip():
            fields.pop()
        rows.append(fields)
        limits.check_shape(len(rows), len(fields))
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _text(cell: Any) -> str:
    if isinstance(cell.value, str):  # openpyxl leaves Excel's escapes of control characters in
        return re.sub("_x(00[01][0-9A-F])_", lambda match: chr(int(match[1], 16)), cell.value)
    if isinstance(cell.value, bool):
        return str(cell.value).upper()
    if isinstance(cell.value, float):
        return f"{cell.value:.15g}"  # Excel shows 15 digits, and so 0.3 for 0.1 + 0.2
    if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # postcodes and the like
    return as_text(cell.value)


def _has_uncalculated_formulas(data: bytes) -> bool:
    with damaged("workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (archive.read(name) for name in archive.namelist() if "/worksheets/" in name)
        pattern = rb'<c (?![^>]*t="str")[^>]*><f>[^<]*</f>(<v ?/>|<v></v>|</c>)'
        return any(b"</f>" in part and re.search(pattern, part) for part in parts)
