"""Tell what a file is from its content, and say so when it isn't a table."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from hdcdash.reading import archives, limits
from hdcdash.table import TableError
from hdcdash.text import quoted, shortened

Kind = Literal["text", "workbook", "parquet", "npy", "json lines"]

_SIGNATURES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "an image",
    rb"PARE.*\0": "an encrypted Parquet file",
    rb"SQLite format 3": "an SQLite database",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x8b": "a packed archive",
    rb"ARROW1\0": "an Arrow file",
    rb"\x80[\x04\x05]\x95.{0,7}\0": "a Python pickle",
    rb"\{\\rtf": "a rich-text document",
}
_MARKUP = {
    rb'\s*(\{\s*("|\})|\[\s*(\{\s*"|\[|\]\s*\Z|("[^"]*"|\d+)\s*,))': "JSON",
    rb"(?i)\s*<(!doctype html|html|head>|body|table[ >])": "a web page (HTML)",
    rb"\s*<\?xml": "XML",
}
_ZIPPED = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a presentation",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
}
_OLD_OFFICE = {"EncryptedPackage": "a file with a password", "WordDocument": "a Word document"}
_JSON_OBJECT = re.compile(rb'(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*\{\s*["}]')
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_UNSUPPORTED = re.compile(
    r"(?i)not (yet )?(implemented|supported|built)|unsupported|password|encrypt"
)


def unpack(data: bytes) -> tuple[Kind, bytes, list[str]]:
    """The file's kind, its bytes out of any gzip, zip or tar, and a note of that."""
    notes = []
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise TableError("This gzip file is damaged or cut short.") from error
        limits.check_bytes(len(data), " once decompressed")
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        with damaged("tar archive"):
            name, data = archives.from_tar(data)
        notes = [f"Read {quoted(name)}, from inside the tar archive."]
    elif data.startswith(_ZIP) and not _is_workbook(data):
        with damaged("zip file"):
            name, data = archives.from_zip(data)
        notes = [f"Read {quoted(name)}, from inside the zip."]
    if data.startswith(_ZIP):
        if not _is_workbook(data):
            raise other_kind("a zip inside an archive")
        return "workbook", data, notes
    if data.startswith(b"\xd0\xcf\x11\xe0"):  # Office's old container, which names its parts
        for part, what in _OLD_OFFICE.items():
            if part.encode("utf-16-le") in data:
                raise other_kind(what)
        return "workbook", data, notes
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:1000]):
        return "parquet", data, notes
    if data.startswith(b"\x93NUMPY"):
        return "npy", data, notes
    _refuse(data, _SIGNATURES)
    if _JSON_OBJECT.match(data[:4096].replace(b"\0", b"")):  # UTF-16 has a NUL beside each of these
        return "json lines", data, notes
    return "text", data, notes


def part_name(name: str) -> str:
    """The name of a workbook's part in a form to compare: lower case, with forward slashes."""
    return name.replace("\\", "/").lower()


def refuse_markup(utf8: bytes) -> None:
    _refuse(utf8, _MARKUP)


def other_kind(what: str) -> TableError:
    return TableError(
        f"This is {what}, not a table that we read. Save it as CSV, .xlsx, Parquet or JSON Lines."
    )


@contextmanager
def damaged(what: str) -> Iterator[None]:
    """Turn a library's error on reading a file into a `TableError`. `what` names the kind of file.

    The libraries raise a dozen kinds of error for a broken file.
    """
    try:
        yield
    except (TableError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust doesn't derive from Exception
        detail = shortened(str(error), 120)
        if isinstance(error, NotImplementedError | OverflowError) or _UNSUPPORTED.search(detail):
            raise TableError(
                f"This {what} uses something that we can't read ({detail}). Save it as CSV."
            ) from error
        raise TableError(f"This {what} is damaged or cut short ({detail}).") from error


def _refuse(data: bytes, patterns: dict[bytes, str]) -> None:
    for pattern, what in patterns.items():
        if re.match(pattern, data[:4096]):
            raise other_kind(what)


def _is_workbook(data: bytes) -> bool:
    with damaged("zip or .xlsx file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {part_name(member.filename): member.file_size for member in archive.infolist()}
    for name, what in _ZIPPED.items():
        if name in sizes:
            raise other_kind(what)
    if "content.xml" in sizes and b"opendocument.text" in data[:200]:
        raise other_kind("a text document")
    if is_workbook := bool(sizes.keys() & {"xl/workbook.xml", "content.xml"}):
        limits.check_bytes(sum(sizes.values()), " once decompressed")
    return is_workbook
