"""Records -> Table. No cell shifts to another column, and no row is left out without a note."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hdcdash.reading import limits
from hdcdash.reading.doubts import TOTAL, doubted_rows, header_notes
from hdcdash.reading.margins import MAX_FOOTER, find_footer
from hdcdash.reading.records import Record
from hdcdash.reading.wide import Fold, folds_for, sample_of
from hdcdash.table import Column, ListColumn, Table, TableError
from hdcdash.table.dimensions import N_SAMPLED, folding_note
from hdcdash.text import counted, listed, quoted

_BATCH_CELLS, _LONG = 100_000, 20_000
_COMMENT = re.compile(r"#(?:[# ]|[^,]*$)")  # doesn't match "#ff0000,red", which is a short row


@dataclass
class _Tally:
    """A count of lines of one kind, such as blank ones, and the number of the first."""

    count: int = 0
    first: int = 0

    def add(self, line: int) -> None:
        self.count += 1
        self.first = self.first or line

    def __add__(self, later: "_Tally") -> "_Tally":
        return _Tally(self.count + later.count, self.first or later.first)

    def of(self, noun: str) -> str:
        where = "on" if self.count == 1 else "the first on"
        return f"{counted(self.count, noun)} ({where} line {self.first:,})"


@dataclass
class _Body:
    """The rows under a header, which go into Arrow a batch at a time."""

    names: Record
    delimiter: str
    folds: list[Fold]
    n_rows: int = 0
    blank: _Tally = field(default_factory=_Tally)
    short: _Tally = field(default_factory=_Tally)
    comments: list[Record] = field(default_factory=list)
    totals: list[Record] = field(default_factory=list)  # totals with too many fields to be rows
    # The rows that end in extra, empty fields, counted by their number of fields.
    lengths: Counter[int] = field(default_factory=Counter)
    examples: dict[int, Record] = field(default_factory=dict)  # the first row of each length

    def __post_init__(self) -> None:
        self.width = len(self.names.fields)
        self.n_named = self.names.extent or self.width
        folded = {place for fold in self.folds for place in fold.run.places}
        self.chunks: dict[int, list[pa.Array]] = {
            place: [] for place in range(self.width) if place not in folded
        }
        self.has_spaces = False

    def add(self, records: Sequence[Record]) -> None:
        self.n_rows += len(records)
        limits.check_unfolded_shape(self.n_rows, self.n_named)
        rows = [r.fields if len(r.fields) == self.width else self._evened(r) for r in records]
        for fold in self.folds:
            fold.add(rows)
        if self.folds:
            rows = [[row[place] for place in self.chunks] for row in rows]
        for chunks, texts in zip(self.chunks.values(), zip(*rows, strict=True), strict=False):
            chunks.append(pa.array(texts, pa.string()))

    def add_parsed(self, rows: pa.Table) -> None:
        self.n_rows += rows.num_rows
        limits.check_unfolded_shape(self.n_rows, self.n_named)
        for chunks, column in zip(self.chunks.values(), rows.columns, strict=True):
            chunks += column.chunks

    def columns(self) -> tuple[list[str], list[Column]]:
        """The table's names and columns. A folded run is one column, placed where the run began."""
        with ThreadPoolExecutor(2) as pool:  # Arrow frees the GIL, which pays on long columns
            apply = pool.map if self.n_rows > _LONG else map
            cells = dict(zip(self.chunks, apply(self._column, self.chunks.values()), strict=True))
        # A trailing delimiter would be on every row. On only a few rows, the extra field may be an
        # empty last cell that a stray delimiter pushed out.
        odd = [self.examples[n] for n, count in self.lengths.items() if 2 * count <= self.n_rows]
        if odd and (last := cells.get(self.width - 1)) and "" in last.values:
            raise self._too_long(min(odd))
        names = dict(enumerate(self.names.fields))
        for fold in self.folds:
            place = min(fold.run.places)
            names[place], cells[place] = fold.run.name, fold.column()
        places = sorted(cells)
        return [names[place] for place in places], [cells[place] for place in places]

    def notes(self) -> Iterator[str]:
        if self.blank.count:
            yield f"Skipped {self.blank.of('blank row')}."
        if self.short.count:
            yield f"Padded {self.short.of('short row')} with empty cells at the end."
        if self.lengths:
            extra = _Tally(self.lengths.total(), min(self.examples.values()).line)
            yield f"Ignored a delimiter at the end of {extra.of('row')}."
        if self.comments:
            yield f"Left out the comments between the rows: {_describe(self.comments)}."
        if self.totals:
            yield (
                f"Left out the totals, which have more fields than the header: "
                f"{_describe(self.totals)}."
            )
        if self.has_spaces:
            yield "Removed spaces around values."
        yield from (folding_note(fold.run) for fold in self.folds)

    def _column(self, chunks: list[pa.Array]) -> Column:
        texts = pa.chunked_array(chunks, pa.string())
        chunks.clear()
        column = Column.from_arrow(texts)
        if _has_spaces(texts, column):
            self.has_spaces = True
        return column

    def _evened(self, record: Record) -> list[str]:
        n = len(record.fields)
        if n < self.n_named:
            self.short.add(record.line)
        elif n > self.width:
            if record.extent > self.width:
                raise self._too_long(record)
            self.lengths[n] += 1
            self.examples.setdefault(n, record)
        return record.fields[: self.width] + [""] * (self.width - n)

    def _too_long(self, record: Record) -> TableError:
        return TableError(
            f"Line {record.line:,} has {len(record.fields):,} fields but the header, on line "
            f"{self.names.line:,}, has {self.width:,}. If a value contains {self.delimiter}, "
            "put it in quotes. If that isn't the header, choose its line."
        )


def assemble(
    records: Iterator[Record],
    *,
    n_unnamed: int | None,
    keep_footer: bool,
    notes: Sequence[str],
    delimiter: str = "the delimiter",
    parsed: pa.Table | None = None,
) -> Table:
    """Build a table from the records, with notes on what was changed or left out.

    The first record is the header, unless `n_unnamed` is given: then there is no header, and that
    many columns. Rows that are already `parsed` come right after the first record.
    """
    first = next(records)
    if n_unnamed is None:
        names = first
    else:
        limits.check_unfolded_shape(0, n_unnamed)
        names = Record(first.line, [f"column {j + 1}" for j in range(n_unnamed)])
        records = chain([first], records)
    width, folds = max(names.extent, n_unnamed or 0), []
    if width > limits.MAX_COLUMNS:
        top = [*islice(records, N_SAMPLED)]
        records = chain(top, records)
        folds = folds_for(names.fields[:width], sample_of([record.fields for record in top]))
    # A spreadsheet can pad every line with thousands of delimiters.
    fields = names.fields[: max(width, limits.MAX_COLUMNS)]
    body = _Body(names._replace(fields=fields), delimiter, folds)
    if parsed is not None:
        body.add([] if n_unnamed is None else [next(records)])
        body.add_parsed(parsed)
    footer = _read_rows(records, body, keep_footer)
    header, cells = body.columns()
    notes = [*notes, *body.notes()]
    if footer:
        notes.append(f"Left out {_describe(footer)} below the table.")
    if n_unnamed is not None:
        return Table.from_columns(header, cells, notes)

    used = [j for j, column in enumerate(cells) if header[j].strip() or any(column.values)] or [0]
    kept = slice(used[0], used[-1] + 1)
    if n_dropped := len(cells) - len(cells[kept]):
        notes.append(f"Left out {counted(n_dropped, 'column')} with no name and no values.")
    notes += header_notes(*_unfolded(header, cells))
    table = Table.from_columns(header[kept], cells[kept], notes)
    header, cells = _unfolded(header[kept], cells[kept])
    return replace(table, doubts=tuple(doubted_rows(header, cells)) if cells else ())


def no_header_at(line: int) -> TableError:
    return TableError(f"Line {line:,} is blank or past the end, so it can't be the header.")


def titles_note(above: Sequence[Record]) -> list[str]:
    titles = [record for record in above if record.filled]
    return [f"Left out {_describe(titles)} above the header."] if titles else []


def _unfolded(header: list[str], cells: list[Column]) -> tuple[list[str], list[Column]]:
    """The names and columns without the vectors, whose text is slow to spell."""
    places = [j for j, column in enumerate(cells) if not isinstance(column, ListColumn)]
    return [header[j] for j in places], [cells[j] for j in places]


def _has_spaces(texts: pa.ChunkedArray, column: Column) -> bool:
    """Did any of the texts have spaces around it before it was cleaned into `column`?

    Cleaning shortens few texts, so they are looked at only if their total length has changed.
    """
    lengths = np.fromiter(map(len, column.values), np.intp, len(column.values))
    if (pc.sum(pc.utf8_length(texts)).as_py() or 0) == lengths @ column.counts:
        return False
    return any(text != text.strip() for text in pc.unique(texts).to_pylist())


def _describe(records: Sequence[Record]) -> str:
    texts = listed(
        [quoted(record.text) for record in records[:3]] + [""] * (len(records) - 3), most=3
    )
    return f"{counted(len(records), 'line')} ({texts})"


def _read_rows(records: Iterable[Record], body: _Body, keep_footer: bool) -> list[Record]:
    """Add the rows to `body`, and return the footer.

    The last rows are held back until the end, since they may be the footer.
    """
    waiting: list[Record] = []
    blanks = _Tally()  # the blank lines since the last row
    has_empty_rows = False
    after_gap: set[int] = set()
    batch = MAX_FOOTER + max(1, _BATCH_CELLS // body.width)
    for record in records:
        # A lone "" is how an empty value is written in a file of one column.
        if not any(map(str.strip, record.fields)) and (body.width > 1 or record.fields != [""]):
            blanks.add(record.line)
            has_empty_rows |= len(record.fields) > 1
            continue
        if len(record.fields) != body.width and not keep_footer:
            if body.width > 1 and _COMMENT.match(record.fields[0] + "," * (len(record.fields) > 1)):
                body.comments.append(record)
                continue
            if record.extent > body.width and any(map(TOTAL.fullmatch, record.filled)):
                body.totals.append(record)
                continue
        if blanks.count:
            body.blank += blanks
            blanks = _Tally()
            after_gap.add(record.line)
        waiting.append(record)
        if len(waiting) == batch:
            body.add(waiting[:-MAX_FOOTER])
            del waiting[:-MAX_FOOTER]
            after_gap &= {held.line for held in waiting}
    if has_empty_rows:  # empty lines at the very end aren't rows, but ",," may be
        body.blank += blanks
    body.add(waiting[:-MAX_FOOTER])
    tail = waiting[-MAX_FOOTER:]
    if len(tail) > 2 and after_gap.issuperset(record.line for record in tail):
        after_gap.clear()  # the file is double-spaced
    end = len(tail) if keep_footer else find_footer(tail, body.width, after_gap)
    body.add(tail[:end])
    return tail[end:]
