"""Tell what a file is from its content, and say so when it isn't a table."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from hdcdash.reading import limits
from hdcdash.table import TableError
from hdcdash.text import shortened

Kind = Literal["text", "workbook", "parquet"]

_SIGNATURES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "an image",
    rb"\xd0\xcf\x11\xe0": "an old Office file (.xls) or a workbook with a password",
    rb"SQLite format 3": "an SQLite database",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x8b": "a packed archive",
    rb"ARROW1\0": "an Arrow file",
    rb"\x93NUMPY": "a NumPy array",
    rb"\{\\rtf": "a rich-text document",
}
_MARKUP = {
    rb'\s*(\{\s*("|\})|\[\s*(\{\s*"|\[|\]\s*\Z|("[^"]*"|\d+)\s*,))': "JSON",
    rb"(?i)\s*<(!doctype html|html|head>|body|table[ >])": "a web page (HTML)",
    rb"\s*<\?xml": "XML",
}
_ZIPPED = {
    "word/document.xml": "a Word document",
    "content.xml": "an OpenDocument file",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
}


def unpack(data: bytes) -> tuple[Kind, bytes]:
    """The file's kind, and its bytes with any gzip layer taken off."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise TableError("This gzip file is damaged or cut short.") from error
        limits.check_bytes(len(data), " once decompressed")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        _check_workbook(data)
        return "workbook", data
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:1000]):
        return "parquet", data
    _refuse(data, _SIGNATURES)
    return "text", data


def refuse_markup(utf8: bytes) -> None:
    _refuse(utf8, _MARKUP)


def other_kind(what: str) -> TableError:
    return TableError(
        f"This is {what}, not a table that we read. Save it as CSV, .xlsx or Parquet."
    )


@contextmanager
def damaged(what: str) -> Iterator[None]:
    """The libraries raise a dozen kinds of error for a broken file. All mean the same to a user."""
    try:
        yield
    except TableError:
        raise
    except Exception as error:
        detail = shortened(str(error), 120)
        raise TableError(f"This {what} is damaged or cut short ({detail}).") from error


def _refuse(data: bytes, patterns: dict[bytes, str]) -> None:
    for pattern, what in patterns.items():
        if re.match(pattern, data[:4096]):
            raise other_kind(what)


def _check_workbook(data: bytes) -> None:
    with damaged("zip or .xlsx file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
    if "xl/workbook.xml" not in sizes:
        found = (what for name, what in _ZIPPED.items() if name in sizes)
        raise other_kind(next(found, "a zip archive"))
    limits.check_bytes(sum(sizes.values()), " once decompressed")
