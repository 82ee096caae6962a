"""A file of queries as a sample: which lines count, how often, and what is right for each."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from hdcdash.calibration.columns import Columns
from hdcdash.predicate import find_column
from hdcdash.table import Column, ListColumn, Rows, Table

MOST_QUERIES = 50_000  # if there are more queries, a random sample of this many is taken


@dataclass(frozen=True, eq=False)
class Sample:
    """The queries that a calibration counts. A query that was asked n times is here n times."""

    file: Table
    columns: Columns
    lines: Rows  # for each query, the position in the file of the first line that asks it
    answers: list[frozenset[str]] | None  # each query's right answers, or None without judgements
    n_in_file: int  # the number of queries before any random sample was drawn
    n_empty: int  # the number of lines that were left out, since they ask nothing

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def cache_key(self) -> Hashable:
        return self.file.key, self.columns, self.lines.tobytes()

    @property
    def nbytes(self) -> int:
        return 300 * len(self)

    @property
    def filter_values(self) -> list[tuple[str, ...]]:
        """For each query, its value of each filter."""
        names = (find_column(name, self.file.columns) for name in self.columns.filters)
        values = [self.file.column(name).texts(self.lines) for name in names]
        return list(zip(*values, strict=True)) if values else [()] * len(self)


def sample_of(file: Table, columns: Columns, size: int | None = None, seed: int = 0) -> Sample:
    """The sample of a file's queries: all of them up to `MOST_QUERIES`, or `size` at random.

    Lines with the same query and different answers are one query with several right answers. A line
    that is repeated counts again. A larger `size` with the same seed keeps the queries of a smaller
    one.
    """
    for name, number, least in (("sample", 1 if size is None else size, 1), ("seed", seed, 0)):
        if isinstance(number, bool) or not isinstance(number, Integral) or number < least:
            raise ValueError(f"{name} must be a whole number from {least}, not {number!r}.")
    asked = _identities(file.column(columns.query))
    filters = [file.column(find_column(x, file.columns)).codes.tolist() for x in columns.filters]
    answers = file.column(columns.answer[1]).texts(slice(None)) if columns.answer else None
    first_line: dict[Hashable, int] = {}
    given: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for line, query in enumerate(zip(asked, *filters, strict=True)):
        if query[0]:
            given[first_line.setdefault(query, line)][answers[line] if answers else ""] += 1
    counts = np.array([max(each.values()) for each in given.values()], np.intp)
    lines = np.repeat(np.array(list(given), np.intp), counts)
    drawn = np.random.default_rng(seed).permutation(len(lines))[:size][:MOST_QUERIES]
    kept = lines[np.sort(drawn)]
    right = [frozenset(given[line]) - {""} for line in kept.tolist()] if answers else None
    return Sample(file, columns, kept, right, len(lines), sum(not each for each in asked))


def every_line(file: Table, columns: Columns) -> Sample:
    """A sample of every line that has a query, in the file's order and with no answers."""
    lines = np.flatnonzero([*map(bool, _identities(file.column(columns.query)))])
    return Sample(file, columns, lines, None, len(lines), file.n_rows - len(lines))


def _identities(column: Column) -> list[str] | list[bytes]:
    """For each line, a key that tells its query from others, or an empty key if it has no query."""
    if isinstance(column, ListColumn):
        cells = (cell.values for cell in column.lists)
        return [b"" if x is None else x.to_numpy(zero_copy_only=False).tobytes() for x in cells]
    return column.texts(slice(None))
