"""What calamine loses or can't survive in a zipped workbook, mended in its XML before it reads.

It gives no number formats, turns errors such as #N/A into blanks and long ids into floats, and
sets aside memory for the whole rectangle that a sheet's cells span.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from xml.etree import ElementTree

from hdcdash.reading import limits
from hdcdash.table import TableError
from hdcdash.text import as_text

_CELL = re.compile(
    rb"<(?P<tag>(?:\w+:)?c)(?P<attributes> [^>]*?)?(?<!/)>(?P<body>.*?)</(?P=tag)>", re.DOTALL
)
_VALUE = re.compile(rb"<((?:\w+:)?v)>([^<]*)</")
_UNSAVED = re.compile(
    rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?</"
)
_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)}  # built into Excel
_LAST_DAY = 2_958_465  # 9999-12-31
_SPAN = 4_000_000  # cells of a rectangle that is always worth its memory
_STRINGS, _STYLES = "xl/sharedStrings.xml", "xl/styles.xml"

_NOTES = {
    "unsaved": (
        "The sheet has formulas with no saved result, which read as empty. "
        "Open it in a spreadsheet program and save it again."
    ),
    "early": "Some dates are out of Excel's range, before 1900. They were counted back from there.",
    "late": (
        "Some cells are formatted as dates but are out of range for one. They were read as numbers."
    ),
    "strings": "The workbook's list of texts is missing, so the cells that used it read as empty.",
    "styles": "The workbook's styles are unreadable, so dates may read as numbers.",
}


@dataclass
class _Formats:
    """By a cell's style number."""

    padded: dict[bytes, int] = field(default_factory=dict)  # to so many digits, as postcodes are
    dates: set[bytes] = field(default_factory=set)
    durations: set[bytes] = field(default_factory=set)


def mended(data: bytes, sheet: str) -> tuple[bytes, list[str]]:
    """The workbook, ready for this sheet to be read, and notes on that sheet."""
    if not data.startswith(b"PK"):
        return data, []  # an .xls sheet is at most 65,536 × 256
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name.replace("\\", "/"): name for name in archive.namelist()}
        if "xl/workbook.xml" not in parts:
            _check_ods(archive.read("content.xml"))
            return data, []
        files = {
            name: archive.read(parts[name])
            for name in parts
            if not re.search("/(worksheets|media)/", name)
        }
        faults: set[str] = set()
        try:
            formats = _formats(files.get(_STYLES, b"<none/>"))
        except (ElementTree.ParseError, ValueError):
            formats = _Formats()
            faults.add("styles")
            del files[_STYLES]
        if strings := next(
            (name for name in files if re.search(r"(?i)sharedstrings\d*\.xml$", name)), None
        ):
            files[_STRINGS] = files.pop(strings)
        if path := _path_of(sheet, files):
            _check_xlsx(xml := archive.read(parts[path]))
            files[path] = _mended_sheet(xml, formats, bool(strings), faults)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name, content in files.items():
            copy.writestr(name, content)
    return buffer.getvalue(), [note for fault, note in _NOTES.items() if fault in faults]


def _elements(xml: bytes | ElementTree.Element, name: str) -> list[ElementTree.Element]:
    """In any namespace: Strict Open XML has its own."""
    root = ElementTree.fromstring(xml) if isinstance(xml, bytes) else xml
    return root.findall(f".//{{*}}{name}")


def _path_of(sheet: str, files: dict[str, bytes]) -> str | None:
    found = [
        each for each in _elements(files["xl/workbook.xml"], "sheet") if each.get("name") == sheet
    ]
    ids = [value for each in found for key, value in each.items() if key.endswith("}id")]
    for link in _elements(files["xl/_rels/workbook.xml.rels"], "Relationship"):
        if link.get("Id") in ids:
            target = link.get("Target", "")
            return target[1:] if target.startswith("/") else "xl/" + target.removeprefix("xl/")
    return None


def _formats(styles: bytes) -> _Formats:
    root, formats = ElementTree.fromstring(styles), _Formats()
    codes = {
        each.get("numFmtId"): each.get("formatCode", "")
        for each in _elements(root, "numFmts/{*}numFmt")
    }
    for i, style in enumerate(_elements(root, "cellXfs/{*}xf")):
        number, key = style.get("numFmtId", "0"), b"%d" % i
        code = codes.get(number, "")
        if re.fullmatch("00+", code):
            formats.padded[key] = len(code)
        elif number == "46" or re.search(r"(?i)\[(h+|m+|s+)\]", code):
            formats.durations.add(key)
        elif (
            re.search("(?i)[dmyhs]", re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", code))
            if code
            else number.isdecimal() and int(number) in _DATE_FORMATS
        ):
            formats.dates.add(key)
    return formats


def _mended_sheet(xml: bytes, formats: _Formats, has_strings: bool, faults: set[str]) -> bytes:
    for found in _UNSAVED.finditer(xml) if b"f>" in xml or b"<f " in xml else ():
        if b't="str"' not in xml[xml.rfind(b"c r=", 0, found.start()) : found.start()]:
            faults.add("unsaved")
            break

    def mend(cell: re.Match[bytes]) -> bytes:
        attributes = dict(re.findall(rb'(\w+)="([^"]*)"', cell["attributes"] or b""))
        kind, value = attributes.get(b"t", b"n"), _VALUE.search(cell["body"])
        if not value:
            return cell[0]
        text = None
        if kind == b"s" and not has_strings:
            faults.add("strings")
            text = b""
        elif kind == b"e":
            text = value[2]
        elif kind == b"n":
            text = _number(value[2], attributes.get(b"s", b"0"), formats, faults)
        if text is None:
            return cell[0]
        tag, place = cell["tag"], b' r="%s"' % attributes[b"r"] if b"r" in attributes else b""
        return b'<%s%s t="str"><%s>%s</%s></%s>' % (tag, place, value[1], text, value[1], tag)

    signs = [rb's="%s"' % style for style in formats.padded]
    if not has_strings:
        signs.append(rb't="s"')
    if timed := b"|".join(formats.dates | formats.durations):
        signs.append(rb's="(?:%s)"[^>]*>(?:<[^v]*f>)?<(?:\w+:)?v>(?:-|\d{7}|[\d.]+[eE])' % timed)
    pieces, done = [], 0
    for start in sorted(_cells_with(xml, [rb't="e"', rb"v>-?\d{16,}<", *signs])):
        if start >= done and (cell := _CELL.match(xml, start)):
            pieces += [xml[done:start], mend(cell)]
            done = cell.end()
    return b"".join([*pieces, xml[done:]])


def _cells_with(xml: bytes, signs: list[bytes]) -> Iterator[int]:
    """Where the cells start that show one of these signs. The rest cost next to nothing."""
    opening = found[0] if (found := re.search(rb"<(\w+:)?c(?=[ >])", xml)) else b"<c"
    for sign in signs:
        for match in re.finditer(sign, xml):
            yield max(0, xml.rfind(opening, 0, match.start()))


def _number(value: bytes, style: bytes, formats: _Formats, faults: set[str]) -> bytes | None:
    """Its text, where calamine's would be wrong."""
    try:
        number = float(value)
    except ValueError:
        return None
    if style in formats.dates and -693_000 < number < 0:
        faults.add("early")
        return as_text(datetime(1899, 12, 30) + timedelta(seconds=round(number * 86400))).encode()
    if style in formats.dates | formats.durations:
        if abs(number) >= _LAST_DAY + 1 or (number < 0 and style in formats.dates):
            faults.add("late")
            return value
        return None
    if re.fullmatch(rb"-?\d+(\.0*)?", value):
        return value.partition(b".")[0].zfill(formats.padded.get(style, 0))
    return None


def _check_xlsx(xml: bytes) -> None:
    """Most sheets are plainly small enough. Only the others have their filled cells counted."""
    last_row = max(map(int, re.findall(rb'row r="(\d+)"', xml)), default=None)
    is_narrow = not re.search(rb'r="(?:[A-Z]{2}|[A-Z]\d{8})', xml)
    if is_narrow and last_row and 26 * last_row < max(_SPAN, len(xml)):
        return
    filled = re.findall(rb'c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)', xml)
    if filled:
        letters = max({letters for letters, _ in filled}, key=lambda x: (len(x), x))
        n_columns = sum((c - 64) * 26**i for i, c in enumerate(reversed(letters)))
        _check_span(max(int(row) for _, row in filled), n_columns, len(filled))


def _check_ods(xml: bytes) -> None:
    """Its rows and cells can say that they repeat, a million times in a few bytes."""

    def repeats(tag: bytes) -> int:
        return int(found[1]) if (found := re.search(rb'-repeated="(\d+)"', tag)) else 1

    for sheet in re.split(rb"<table:table[ >]", xml):
        n_rows = n_columns = n_filled = row = 0
        for line in sheet.split(b"<table:table-row")[1:]:
            row += repeats(line[: line.find(b">")])
            if (end := line.rfind(b"value-type=")) > 0:
                cells = re.findall(
                    rb"<table:(?:covered-)?table-cell[^>]*", line[: line.find(b">", end)]
                )
                n_rows, n_filled = row, n_filled + len(cells)
                n_columns = max(n_columns, sum(map(repeats, cells)))
        _check_span(n_rows, n_columns, n_filled)


def _check_span(n_rows: int, n_columns: int, n_filled: int) -> None:
    where = f"The sheet has values as far as row {n_rows:,} and column {n_columns:,}."
    try:
        limits.check_shape(n_rows, n_columns)
    except TableError as error:
        raise TableError(f"{where} {error}") from None
    if n_rows * n_columns > max(5 * _SPAN, 20 * n_filled):
        raise TableError(
            f"{where} Nearly all of that is empty: delete the cells that lie far from the table."
        )
