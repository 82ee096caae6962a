"""Bytes -> Table. Every guess and every change is written into the table's notes."""

from collections.abc import Collection
from dataclasses import replace
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import BinaryIO

import numpy as np

from hdcdash.reading import limits
from hdcdash.reading.delimited.reader import read_delimited
from hdcdash.reading.json_lines import read_json_lines
from hdcdash.reading.kinds import unpack
from hdcdash.reading.npy import read_npy
from hdcdash.reading.parquet import read_parquet
from hdcdash.reading.records import Header
from hdcdash.reading.sheets.workbook import read_workbook
from hdcdash.table import Column, ListColumn, Table, TableError
from hdcdash.text import listed


def read_table(
    source: str | PathLike[str] | bytes | BinaryIO,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    quoting: str | None = None,
    header: Header = "auto",
    sheet: str | None = None,
    keep_footer: bool = False,
    drop_rows: Collection[int] = (),
) -> Table:
    """Read delimited text, a workbook, Parquet, JSON Lines or a .npy matrix.

    The content decides the format, and the file may be in a zip or gzip.
    What isn't given is detected. `header` is the header's line number, from 1, or None if there
    is no header. `keep_footer` reads footer and comment lines as rows. `drop_rows` leaves out
    rows by the numbers that the notes give. Raises `TableError`.
    """
    if header not in ("auto", None) and not (
        isinstance(header, int) and 1 <= header <= limits.MAX_BYTES
    ):
        raise TableError(f'header must be a line number from 1, "auto" or None, not {header!r}.')
    kind, data, notes = unpack(load(source))
    if kind == "parquet":
        table = read_parquet(data)
    elif kind == "npy":
        table = read_npy(data)
    elif kind == "json lines":
        table = read_json_lines(data, encoding)
    elif kind == "workbook":
        table = read_workbook(data, sheet, header, keep_footer)
    else:
        table = read_delimited(data, encoding, delimiter, quoting, header, keep_footer)
    doubted = [doubt.note for doubt in table.doubts if not set(doubt.rows) <= set(drop_rows)]
    table = replace(table, notes=(*notes, *table.notes, *doubted))
    return _without(table, drop_rows) if len(drop_rows) else table


def _without(table: Table, numbers: Collection[int]) -> Table:
    """The table without the rows of these numbers.

    The other rows are numbered afresh, as in a clean copy of the file.
    """
    if strays := [n for n in numbers if not (isinstance(n, Integral) and 1 <= n <= table.n_rows)]:
        raise TableError(
            f"There is no row {strays[0]!r} to leave out: the rows are 1 to {table.n_rows:,}."
        )
    kept = np.delete(np.arange(table.n_rows), np.array(list(numbers)) - 1)
    if not len(kept):
        raise TableError("You chose to leave out every row of the table. Keep at least one.")

    def rest(column: Column) -> Column:
        if isinstance(column, ListColumn):
            return column.take(kept)
        return Column.from_codes(column.values, column.codes[kept], is_typed=column.domain.is_typed)

    cells = tuple(map(rest, table.cells))
    which = listed([f"{n:,}" for n in sorted(set(numbers))])
    rows = "rows" if len(set(numbers)) > 1 else "row"
    notes = (*table.notes, f"Left out the file's {rows} {which}, as you chose.")
    return replace(table, cells=cells, row_numbers=np.arange(len(kept)) + 1, notes=notes)


def load(source: str | PathLike[str] | bytes | BinaryIO) -> bytes:
    if isinstance(source, str | PathLike):
        try:
            limits.check_bytes(Path(source).stat().st_size)
            with Path(source).open("rb") as file:
                return load(file)
        except TableError:
            raise
        except (OSError, ValueError) as error:
            raise TableError(
                f"Can't open {source}: {getattr(error, 'strerror', error)}."
            ) from error
    data = source.read(limits.MAX_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        raise TypeError(f"Expected a path, bytes or a binary file, not {type(source).__name__}.")
    limits.check_bytes(len(data))
    return bytes(data)
