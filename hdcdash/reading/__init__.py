"""Bytes -> Table."""

import csv
import gzip
import io
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from hdcdash.table import Column, Table, TableError


def read_table(source: str | PathLike[str] | bytes | BinaryIO) -> Table:
    """Read a UTF-8 CSV file, gzipped or not."""
    if isinstance(source, str | PathLike):
        source = Path(source).read_bytes()
    data = source if isinstance(source, bytes) else source.read()
    try:
        text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig")
        header, *rows = filter(None, csv.reader(io.StringIO(text, newline=""), strict=True))
        columns = list(zip(header, *rows, strict=True))
    except (ValueError, OSError, EOFError, csv.Error) as error:
        raise TableError(f"This is not a UTF-8 CSV file with even rows: {error}") from error
    return Table.from_columns(header, [Column.from_texts(column[1:]) for column in columns])
