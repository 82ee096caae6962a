"""CSV and its kin. Python's csv module parses; this decides the delimiter and the header."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import dropwhile, islice

from hdcdash.reading import limits
from hdcdash.reading.assemble import assemble, no_header_at, titles_note
from hdcdash.reading.doubts import swallowed_rows
from hdcdash.reading.encoding import to_utf8
from hdcdash.reading.kinds import refuse_markup
from hdcdash.reading.margins import MAX_FOOTER, SAMPLE_SIZE, find_header
from hdcdash.reading.records import Header, Record
from hdcdash.table import Table, TableError
from hdcdash.text import quoted

# In order of preference where two fit equally: commas are the likeliest to be part of a value.
DELIMITERS = {"\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma"}
_ONE_COLUMN = "\uffff"  # a noncharacter, so no text holds it
_SAMPLE_BYTES = 2**20

csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_BYTES))


class _QuoteError(TableError):
    pass


@dataclass(frozen=True)
class _Reading:
    """The top of the file, split at one delimiter."""

    delimiter: str
    sample: list[Record]
    start: Record | None  # the header, or the first row if there is none

    @property
    def splits(self) -> bool:
        return self.start is not None and len(self.start.fields) > 1

    @property
    def merit(self) -> tuple[float, int]:
        """The share of lines as wide as the header, then how few quotes are left in fields."""
        assert self.start
        records = [record for record in self.sample if record.filled] or [self.start]
        width = len(self.start.fields)
        n_even = sum(
            r.extent <= width <= len(r.fields) + (self.start.extent < width) for r in records
        )
        return n_even / len(records), -sum('"' in field for r in records for field in r.fields)


def read_delimited(
    data: bytes, encoding: str | None, delimiter: str | None, header: Header, keep_footer: bool
) -> Table:
    delimiter = "\t" if delimiter == r"\t" else delimiter  # as it is typed in a shell
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n '):
        raise TableError(f"The delimiter must be one character, such as “;”, not {delimiter!r}.")
    text, notes = to_utf8(data, encoding)
    refuse_markup(text)
    first_line = 1
    if hint := re.match(rb'"?sep=([^\w\r\n" \x80-\xff])"?[,;\t]*(?:[\r\n]|\Z)', text, re.I):
        first_line, delimiter = 2, delimiter or hint[1].decode()
        notes.append("Line 1 names the delimiter, as Excel writes it, and isn't part of the table.")
    if isinstance(header, int):
        first_line = header

    readings = [_try(text, d, first_line, header) for d in delimiter or DELIMITERS]
    reading, remarks = (readings[0], []) if delimiter else _choose(readings)
    if reading.start is None:
        if isinstance(header, int):
            raise no_header_at(header)
        raise TableError("The file is empty.")
    start, split_at = reading.start.line, reading.delimiter
    if isinstance(header, int) and header > 1:
        notes.append(f"Left out what is above line {header:,}, the header that you chose.")
    notes += remarks + titles_note([r for r in reading.sample if r.line < start])
    _check_size(text, split_at, reading.start)

    def read(text: bytes) -> Table:
        return assemble(
            _records(text, split_at, start, strict=True),
            n_unnamed=max(len(r.fields) for r in reading.sample) if header is None else None,
            keep_footer=keep_footer,
            notes=notes,
            delimiter=f"a {DELIMITERS[split_at]}" if split_at in DELIMITERS else quoted(split_at),
        )

    try:
        table = read(text)
    except _QuoteError:
        table = read(_without_spaces_after_quotes(text, split_at))
    return replace(table, notes=(*table.notes, *swallowed_rows(table.cells, split_at)))


def _records(text: bytes, delimiter: str, first_line: int, *, strict: bool) -> Iterator[Record]:
    lines = io.TextIOWrapper(io.BytesIO(text), "utf-8", "ignore", newline="")
    reader = csv.reader(
        islice(lines, first_line - 1, None),
        delimiter=delimiter,
        skipinitialspace=delimiter != _ONE_COLUMN,
        strict=strict,
    )
    line = first_line
    try:
        for fields in reader:
            yield Record(line, fields)
            line = first_line + reader.line_num
    except csv.Error as error:
        fault = "is never closed"
        if "end of data" not in str(error):
            fault = "isn't closed where its value ends"
        raise _QuoteError(
            f"A quote in the row that starts on line {line:,} {fault}. Close it, and write a quote "
            'inside a quoted value twice: "6"" nail".'
        ) from error


def _try(text: bytes, delimiter: str, first_line: int, header: Header) -> _Reading:
    # A header far down the file needs the lines above it, as well as a sample below.
    head = text if first_line > 2 else text[:_SAMPLE_BYTES]
    records = _records(head, delimiter, first_line, strict=False)
    sample = list(islice(dropwhile(lambda record: not record.filled, records), SAMPLE_SIZE))
    if header == "auto":
        return _Reading(delimiter, sample, find_header(sample))
    is_found = sample and header in (None, sample[0].line)
    return _Reading(delimiter, sample, sample[0] if is_found else None)


def _choose(readings: list[_Reading]) -> tuple[_Reading, list[str]]:
    splitting = [reading for reading in readings if reading.splits]
    if not splitting:
        comma = readings[-1]
        inside = [r.delimiter for r in readings if any(len(x.fields) > 1 for x in r.sample)]
        notes = [
            f"Read as one column: some lines hold a {DELIMITERS[d]}, but the header doesn't."
            for d in inside[:1]
        ]
        return _Reading(_ONE_COLUMN, comma.sample, comma.start), notes
    best, *rivals = sorted(splitting, key=lambda reading: reading.merit, reverse=True)
    name = DELIMITERS[best.delimiter]
    if rivals and rivals[0].merit == best.merit:
        rival = DELIMITERS[rivals[0].delimiter]
        return best, [
            f"Split at each {name}, though {rival}s fit too. If wrong, choose the {rival}."
        ]
    return best, [] if name == "comma" else [f"Split at each {name}."]


def _check_size(text: bytes, delimiter: str, header: Record) -> None:
    """If the file has lines enough to pass a limit, count its rows before any is kept."""
    width = header.extent
    limits.check_shape(0, width)
    most_rows = min(limits.MAX_ROWS, limits.MAX_CELLS // width) + MAX_FOOTER
    if max(text.count(b"\n"), text.count(b"\r")) <= most_rows:
        return
    n_rows = 0
    for n_lines, record in enumerate(_records(text, delimiter, header.line + 1, strict=False)):
        n_rows += any(record.fields)
        if n_rows > most_rows:
            limits.check_shape(n_rows - MAX_FOOTER, width)
        if n_lines > 3 * limits.MAX_ROWS:  # blank lines cost time too
            limits.check_shape(n_lines, width)


def _without_spaces_after_quotes(text: bytes, delimiter: str) -> bytes:
    """`"a" , b` is common in typed files, and is all that strict parsing needlessly refuses."""
    end = b"[\r\n]|" + re.escape(delimiter.encode())
    quoted_field = rb'((?:\A|%s) *+"(?:[^"]++|"")*+") *+(?=%s|\Z)' % (end, end)
    return re.sub(quoted_field, rb"\1", text)
