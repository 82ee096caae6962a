"""Bytes -> Table. Every guess and every change is written into the table's notes."""

from os import PathLike
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from hdcdash.reading import limits
from hdcdash.reading.delimited import read_delimited
from hdcdash.reading.kinds import unpack
from hdcdash.reading.parquet import read_parquet
from hdcdash.reading.records import Header
from hdcdash.reading.workbook import read_workbook
from hdcdash.table import Table, TableError

TableLike = Table | pd.DataFrame | str | PathLike[str]


def read_table(
    source: str | PathLike[str] | bytes | BinaryIO,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: Header = "auto",
    sheet: str | None = None,
    keep_footer: bool = False,
) -> Table:
    """Read delimited text (gzipped or not), an .xlsx workbook or Parquet, whatever its name.

    What isn't given is detected. `header` is the header's line number, from 1, or None if there
    is no header. `keep_footer` reads notes under the table as rows. Raises `TableError`.
    """
    if header not in ("auto", None) and not (
        isinstance(header, int) and 1 <= header <= limits.MAX_BYTES
    ):
        raise TableError(f'header must be a line number from 1, "auto" or None, not {header!r}.')
    kind, data = unpack(_load(source))
    if kind == "parquet":
        return read_parquet(data)
    if kind == "workbook":
        return read_workbook(data, sheet, header, keep_footer)
    return read_delimited(data, encoding, delimiter, header, keep_footer)


def as_table(given: TableLike) -> Table:
    """For the public calls, which take a data frame or a path wherever they take a table."""
    if isinstance(given, Table):
        return given
    if isinstance(given, pd.DataFrame):
        return Table.from_frame(given)
    if isinstance(given, str | PathLike):
        return read_table(given)
    raise TypeError(f"Expected a Table, a pandas DataFrame or a path, not {type(given).__name__}.")


def _load(source: str | PathLike[str] | bytes | BinaryIO) -> bytes:
    if isinstance(source, str | PathLike):
        try:
            limits.check_bytes(Path(source).stat().st_size)
            with Path(source).open("rb") as file:
                return _load(file)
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
