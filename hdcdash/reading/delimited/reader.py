"""Reading CSV and other delimited text: deciding the delimiter, the quoting and the header."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, dropwhile, islice

from hdcdash.reading import limits
from hdcdash.reading.assemble import assemble, no_header_at, titles_note
from hdcdash.reading.delimited import quotes
from hdcdash.reading.delimited.dialects import (
    DELIMITERS,
    NO_DELIMITER,
    QUOTINGS,
    SPACES,
    Dialect,
    count_of,
)
from hdcdash.reading.delimited.encoding import to_utf8
from hdcdash.reading.doubts import swallowed_rows
from hdcdash.reading.kinds import refuse_markup
from hdcdash.reading.margins import (
    MAX_FOOTER,
    SAMPLE_SIZE,
    above_row_names,
    find_first_row,
    find_header,
    is_number,
)
from hdcdash.reading.records import Header, Record
from hdcdash.table import Table, TableError
from hdcdash.text import quoted

_SAMPLE_BYTES = 2**20
_NAMES = DELIMITERS | SPACES
# Rarer delimiters, which a note may suggest but which we never guess.
_RARER = re.compile(r"[^\w\s\"']{2,3}|[~^:\x01\x1f]")


@dataclass(frozen=True)
class _Reading:
    """The top of the file, as one dialect reads it."""

    dialect: Dialect
    sample: list[Record]
    start: Record | None  # the header, or the first row if there is none
    has_row_names: bool = False

    @property
    def width(self) -> int:
        return len(self.start.fields) + self.has_row_names if self.start else 0

    @property
    def rows(self) -> list[Record]:
        """The sampled records below `start`, without blank lines and comments."""
        below = (r for r in self.sample if self.start and r.line > self.start.line and r.filled)
        return [r for r in below if len(r.fields) == self.width or not r.text.startswith("#")]

    @property
    def is_even(self) -> bool:
        return all(len(record.fields) == self.width for record in self.rows)

    @property
    def merit(self) -> tuple[float, int]:
        """How well the dialect fits the file, where higher is better.

        The share of lines as wide as the header counts first. Fewer quotes left inside fields break
        a tie.
        """
        assert self.start
        records = [record for record in self.sample if record.filled] or [self.start]
        slack = self.start.extent < len(self.start.fields)
        n_even = sum(
            r is self.start or r.extent <= self.width <= len(r.fields) + slack for r in records
        )
        return n_even / len(records), -sum('"' in field for r in records for field in r.fields)


def read_delimited(
    data: bytes,
    encoding: str | None,
    delimiter: str | None,
    quoting: str | None,
    header: Header,
    keep_footer: bool,
) -> Table:
    delimiter = "\t" if delimiter == r"\t" else delimiter  # as it is typed in a shell
    if delimiter is not None and not re.fullmatch(r'[^"\r\n]{1,10}', delimiter):
        raise TableError(
            f"The delimiter must be a character or a few, such as “;”, not {delimiter!r}."
        )
    if quoting not in (None, *QUOTINGS):
        raise TableError(f"quoting must be one of {', '.join(QUOTINGS)}, not {quoting!r}.")
    text, notes = to_utf8(data, encoding)
    refuse_markup(text)
    first_line = 1
    if hint := re.match(rb'"?sep=([^\w\r\n" \x80-\xff])"?[,;\t]*(?:[\r\n]|\Z)', text, re.I):
        first_line, delimiter = 2, delimiter or hint[1].decode()
        notes.append("Line 1 names the delimiter, as Excel writes it, and isn't part of the table.")
    if isinstance(header, int):
        first_line = header
        if header > 1:
            notes.append(f"Left out what is above line {header:,}, the header that you chose.")

    def read(text: bytes, quoting: str, remarks: list[str]) -> tuple[Table, _Reading]:
        reading, more = _choose(text, delimiter, quoting, first_line, header)
        return _table(text, reading, header, keep_footer, [*notes, *remarks, *more]), reading

    ways = quotes.ways_to_read(text, quoting)
    try:
        table, reading = read(*next(ways))
        swallowed = (
            [*swallowed_rows(table.without_lists.cells, reading.dialect.delimiter)]
            if b'"' in text
            else []
        )
        first: Table | TableError = replace(table, notes=(*table.notes, *swallowed))
        if not swallowed:
            return table
    except TableError as error:
        first = error
    for way in ways:
        with suppress(TableError):
            table, reading = read(*way)
            # Quotes as plain text are usual with tabs and pipes, but no row may come out short.
            if way.quoting == "none":
                is_whole = not any(note.startswith("Padded") for note in table.notes)
                if is_whole and reading.dialect.delimiter in ("\t", "|"):
                    return table
            elif isinstance(first, TableError):
                return table
    if isinstance(first, TableError):
        raise first
    return first


def _table(
    text: bytes, reading: _Reading, header: Header, keep_footer: bool, notes: list[str]
) -> Table:
    if reading.start is None:
        raise no_header_at(header) if isinstance(header, int) else TableError("The file is empty.")
    start, dialect = reading.start.line, reading.dialect
    notes = notes + titles_note([record for record in reading.sample if record.line < start])
    _check_size(text, dialect, reading.start)
    n_unnamed = (
        max(len(r.fields) for r in (reading.start, *reading.rows)) if header is None else None
    )
    records = dialect.records(text, start, strict=True)
    first = next(records)
    if reading.has_row_names:
        first = first._replace(fields=["", *first.fields])
        notes.append(
            "The header is one name short, as R writes it, so the first column is taken for row "
            "names."
        )
    rest: Iterator[Record] = records
    second = next((record.line for record in reading.sample if record.line > start), None)
    width, parsed = n_unnamed or reading.width, None
    if second and len(first.fields) == width and (fast := dialect.parse_fast(text, second, width)):
        parsed, rest = fast[0], iter(fast[1])
    return assemble(
        chain([first], rest),
        n_unnamed=n_unnamed,
        keep_footer=keep_footer,
        notes=notes,
        delimiter=f"a {_NAMES[dialect.delimiter]}"
        if dialect.delimiter in _NAMES
        else quoted(dialect.delimiter),
        parsed=parsed,
    )


def _try(text: bytes, dialect: Dialect, first_line: int, header: Header) -> _Reading:
    # A header far down the file needs the lines above it, as well as a sample below.
    head = text if first_line > 2 else text[:_SAMPLE_BYTES]
    records = dialect.records(head, first_line, strict=False)
    sample = list(islice(dropwhile(lambda record: not record.filled, records), SAMPLE_SIZE))
    if len(head) < len(text) and 2 < len(sample) < SAMPLE_SIZE:
        sample.pop()  # the last record was cut short where `head` ends
    if header is None:
        return _Reading(dialect, sample, find_first_row(sample))
    is_plain_csv = dialect.delimiter == "," and not head.startswith(b'"')
    if (names := above_row_names(sample, is_plain_csv=is_plain_csv)) and header in (
        "auto",
        names.line,
    ):
        return _Reading(dialect, sample, names, has_row_names=True)
    if header == "auto":
        return _Reading(dialect, sample, find_header(sample))
    return _Reading(dialect, sample, sample[0] if sample and sample[0].line == header else None)


def _choose(
    text: bytes, named: str | None, quoting: str, first_line: int, header: Header
) -> tuple[_Reading, list[str]]:
    def tried(delimiter: str, *, merges_spaces: bool = True) -> _Reading:
        return _try(text, Dialect(delimiter, quoting, merges_spaces), first_line, header)

    def by_spaces() -> list[_Reading]:
        return [
            r
            for r in (tried(" "), tried(" ", merges_spaces=False), tried("  "))
            if r.width > 1 and r.is_even
        ]

    if named:
        return next(iter(by_spaces() if named == " " else ()), None) or tried(named), []
    readings = [tried(delimiter) for delimiter in DELIMITERS]
    if splitting := [reading for reading in readings if reading.width > 1]:
        best, *rivals = sorted(splitting, key=lambda reading: reading.merit, reverse=True)
        name = DELIMITERS[best.dialect.delimiter]
        if rivals and rivals[0].merit == best.merit:
            rival = DELIMITERS[rivals[0].dialect.delimiter]
            return best, [
                f"Split at each {name}, though {rival}s fit too. If wrong, choose the {rival}."
            ]
        return best, [] if name == "comma" else [f"Split at each {name}."]
    spaced = by_spaces()
    for reading in spaced:
        if _has_columns(reading, text[:_SAMPLE_BYTES]):
            return reading, [f"Split at each {_NAMES[reading.dialect.delimiter]}."]
    whole = replace(readings[-1], dialect=Dialect(NO_DELIMITER, quoting))
    return whole, [f"Read as one column{why}" for why in islice(_near_splits(readings, spaced), 1)]


def _has_columns(spaced: _Reading, head: bytes) -> bool:
    """Do the spaces really separate columns?

    Names contain spaces too, so it takes a column of numbers, alignment, or quoted fields.
    """
    columns = zip(*(record.fields for record in spaced.rows), strict=True)
    has_numbers = any(all(map(is_number, column)) for column in columns)
    return bool(spaced.rows) and (
        has_numbers or b'" "' in head or head.count(b"  ") >= len(spaced.rows)
    )


def _near_splits(readings: list[_Reading], spaced: list[_Reading]) -> Iterator[str]:
    comma = readings[-1]
    lines = [",".join(record.fields) for record in (comma.start, *comma.rows) if record]
    for mark in dict.fromkeys([*_RARER.findall(lines[0]), *DELIMITERS]) if len(lines) > 1 else ():
        if all(line.count(mark) >= lines[0].count(mark) > 0 for line in lines):
            if mark in DELIMITERS:
                yield (
                    f": each line is all in quotes. "
                    f"To split it at each {DELIMITERS[mark]}, choose that quoting."
                )
            else:
                yield (
                    f", though every line holds “{mark}”. "
                    f"If that separates columns, choose it as the delimiter."
                )
    for reading in readings:
        if any(len(record.fields) > 1 for record in reading.sample):
            yield (
                f": some lines hold a {DELIMITERS[reading.dialect.delimiter]}, "
                f"but the header doesn't."
            )
    if spaced and len(spaced[0].rows) > 1:
        yield (
            ", though every line has as many words as the header. "
            "If they are columns, choose spaces as the delimiter."
        )


def _check_size(text: bytes, dialect: Dialect, header: Record) -> None:
    """Refuse a table that is over a limit, before any of its rows is kept.

    The rows are counted only if the file has enough lines to exceed a limit.
    """
    width = header.extent
    limits.check_unfolded_shape(0, width)
    most_rows = min(limits.MAX_ROWS, limits.MAX_CELLS // width) + MAX_FOOTER
    if max(count_of(end, text, 0, len(text)) for end in (b"\n", b"\r")) <= most_rows:
        return
    n_rows = 0
    for n_lines, record in enumerate(dialect.records(text, header.line + 1, strict=False)):
        n_rows += any(record.fields)
        if n_rows > most_rows:
            limits.check_unfolded_shape(n_rows - MAX_FOOTER, width)
        if n_lines > 3 * limits.MAX_ROWS:  # blank lines cost time too
            limits.check_unfolded_shape(n_lines, width)
