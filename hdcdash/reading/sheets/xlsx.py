"""Mending an .xlsx workbook's XML before calamine reads it, where it would lose data or fail.

Calamine gives no number formats, turns errors such as #N/A into blanks and long ids into floats,
and sets aside memory for the whole rectangle that a sheet's cells span.
"""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from xml.etree import ElementTree

from hdcdash.reading import limits
from hdcdash.reading.kinds import part_name
from hdcdash.text import as_text, in_hours

_CELL = re.compile(
    rb"<(?P<tag>(?:\w+:)?c)(?P<attributes> [^>]*?)?(?<!/)>(?P<body>.*?)</(?P=tag)>", re.DOTALL
)
_VALUE = re.compile(rb"<((?:\w+:)?v)>([^<]*)</")
_UNSAVED = re.compile(
    rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?</"
)
# Excel's own formats for dates and for times of day, by their numbers.
_BUILT_IN = {str(n): "ymd" for n in (*range(14, 18), 22, *range(27, 37), *range(50, 59))}
_BUILT_IN |= {str(n): "hms" for n in (*range(18, 22), 45, 47)}
_LAST_DAY = 2_958_465  # 9999-12-31
_STRINGS, _STYLES = "xl/sharedStrings.xml", "xl/styles.xml"

_NOTES = {
    "unsaved": (
        "The sheet has formulas with no saved result, which read as empty. "
        "Open it in a spreadsheet program and save it again."
    ),
    "early": (
        "Some dates are out of Excel's range, before 1900 or 1904. "
        "They were counted back from the start of the workbook's calendar."
    ),
    "late": (
        "Some cells are formatted as dates but are out of range for one. They were read as numbers."
    ),
    "strings": "The workbook's list of texts is missing, so the cells that used it read as empty.",
    "styles": "The workbook's styles are unreadable, so dates may read as numbers.",
}


@dataclass
class _Formats:
    """The workbook's number formats that need mending, keyed by a cell's style number."""

    # For each style that pads with zeros, as for postcodes: the number of digits.
    padded: dict[bytes, int] = field(default_factory=dict)
    dates: set[bytes] = field(default_factory=set)
    times: set[bytes] = field(default_factory=set)
    durations: set[bytes] = field(default_factory=set)
    is_1904: bool = False  # whether dates count from 1904, when Excel allows negative times


def mended(archive: zipfile.ZipFile, sheet: str) -> tuple[dict[str, bytes], list[str]]:
    """The workbook's parts that are needed to read this sheet, mended, and notes on the sheet."""
    parts = {part_name(name): name for name in archive.namelist()}
    files = {x: archive.read(parts[x]) for x in parts if not re.search("/(worksheets|media)/", x)}
    faults: set[str] = set()
    try:
        formats = _formats(files.get(_STYLES, b"<none/>"))
    except (ElementTree.ParseError, ValueError):
        formats = _Formats()
        faults.add("styles")
        del files[_STYLES]
    formats.is_1904 = bool(re.search(rb'date1904="(1|true)"', files["xl/workbook.xml"]))
    if strings := next((x for x in files if re.search(r"sharedstrings\d*\.xml$", x)), None):
        files[_STRINGS] = files.pop(strings)
    if path := _path_of(sheet, files):
        _check_xlsx(xml := archive.read(parts[part_name(path)]))
        files[path] = _mended_sheet(xml, formats, bool(strings), faults)
    return files, [note for fault, note in _NOTES.items() if fault in faults]


def _elements(xml: bytes | ElementTree.Element, name: str) -> list[ElementTree.Element]:
    """The XML elements of this name in any namespace, since Strict Open XML has its own."""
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
        elif letters := _letters(code) or _BUILT_IN.get(number, ""):
            (formats.dates if re.search("[dy]|^m+$", letters) else formats.times).add(key)
    return formats


def _letters(code: str) -> str:
    """The letters of a number format that stand for parts of a date or a time."""
    return re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].|[^dmyhs]', "", code.lower())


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
    if timed := b"|".join(formats.dates | formats.times | formats.durations):
        signs.append(rb's="(?:%s)"[^>]*>(?:<[^v]*f>)?<(?:\w+:)?v>(?:-|\d{7}|[\d.]+[eE])' % timed)
    pieces, done = [], 0
    for start in sorted(_cells_with(xml, [rb't="e"', rb"v>-?\d{16,}<", *signs])):
        if start >= done and (cell := _CELL.match(xml, start)):
            pieces += [xml[done:start], mend(cell)]
            done = cell.end()
    return b"".join([*pieces, xml[done:]])


def _cells_with(xml: bytes, signs: list[bytes]) -> Iterator[int]:
    """The offset in the XML of each cell that matches one of the patterns in `signs`.

    The other cells are never parsed, and so cost next to nothing.
    """
    opening = found[0] if (found := re.search(rb"<(\w+:)?c(?=[ >])", xml)) else b"<c"
    for sign in signs:
        for match in re.finditer(sign, xml):
            yield max(0, xml.rfind(opening, 0, match.start()))


def _number(value: bytes, style: bytes, formats: _Formats, faults: set[str]) -> bytes | None:
    """The text of a numeric cell, where calamine would get it wrong, or else None."""
    try:
        number = float(value)
    except ValueError:
        return None
    if style in formats.dates | formats.times | formats.durations:
        if not -693_000 < number < _LAST_DAY + 1:
            faults.add("late")
            return value
        if number >= 0:
            return None
        span = timedelta(seconds=round(number * 86400))
        if style not in formats.dates:
            return in_hours(span).encode()
        faults.add("early")
        start = datetime(1904, 1, 1) if formats.is_1904 else datetime(1899, 12, 30)
        return as_text(start + span).encode()
    if re.fullmatch(rb"-?\d+(\.0*)?", value):
        return value.partition(b".")[0].zfill(formats.padded.get(style, 0))
    return None


def _check_xlsx(xml: bytes) -> None:
    """Refuse a sheet whose cells span too large a rectangle.

    Most sheets are plainly small enough. Only the others have their filled cells counted.
    """
    last_row = max(map(int, re.findall(rb'row r="(\d+)"', xml)), default=None)
    is_narrow = not re.search(rb'r="(?:[A-Z]{2}|[A-Z]\d{8})', xml)
    if is_narrow and last_row and 26 * last_row < max(limits.SPAN, len(xml)):
        return
    filled = re.findall(rb'c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)', xml)
    if filled:
        letters = max({letters for letters, _ in filled}, key=lambda x: (len(x), x))
        n_columns = sum((c - 64) * 26**i for i, c in enumerate(reversed(letters)))
        limits.check_span(max(int(row) for _, row in filled), n_columns, len(filled))
