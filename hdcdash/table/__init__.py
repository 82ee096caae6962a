"""An immutable table of text cells, dictionary-coded by column."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from itertools import chain, count
from os import PathLike
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hdcdash.table.dimensions import (
    MAX_COLUMNS,
    N_SAMPLED,
    Run,
    as_numbers,
    embedding_runs,
    folding_note,
    layout,
)
from hdcdash.table.lists import are_vectors, as_lists, holds_matrices, holds_number_lists
from hdcdash.text import as_text, clean, listed, quoted

Codes = NDArray[np.int32]
Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]

_BLANKS = "".join(filter(str.isspace, map(chr, range(128))))


class TableError(ValueError):
    """The input can't be read as a table. The message says why, and what to do."""


class DataWarning(UserWarning):
    """A warning that the data leaves a result in doubt. A page shows its text beside the result."""


@dataclass(frozen=True, eq=False)
class Domain:
    """A column's distinct values, without its rows."""

    values: tuple[str, ...]
    counts: NDArray[np.intp]
    is_typed: bool = False  # we spelt its numbers ourselves, so a point is a decimal point
    whole: "Domain | None" = None  # for a sample, the domain of the whole column

    @cached_property
    def code_of(self) -> dict[str, int]:
        return {value: code for code, value in enumerate(self.values)}

    @cached_property
    def n_characters(self) -> tuple[int, int]:
        """The number of characters in the distinct values, and the number in all the rows.

        At most 1,000 characters of each value are counted.
        """
        lengths = np.minimum(np.fromiter(map(len, self.values), np.intp), 1000)
        return int(lengths.sum()), int(lengths @ self.counts)

    def count(self, value: str) -> int:
        return int(self.counts[self.code_of[value]]) if value in self.code_of else 0


@dataclass(frozen=True, eq=False)
class Column:
    """One column's cells: row i holds `values[codes[i]]`.

    The values are distinct, and the most frequent comes first.
    """

    domain: Domain
    codes: Codes

    @classmethod
    def from_codes(cls, spellings: Iterable[str], codes: Codes, *, is_typed: bool = False) -> Self:
        """The column whose row i holds `spellings[codes[i]]`.

        The spellings are cleaned. Those that are then equal are merged, and unused ones dropped.
        """
        values, merged = numbered(map(clean, spellings))
        return cls._ordered(np.array(values, object), merged[codes], is_typed)

    @classmethod
    def from_texts(cls, texts: Iterable[str], *, is_typed: bool = False) -> Self:
        return cls.from_codes(*numbered(texts), is_typed=is_typed)

    @classmethod
    def from_arrow(cls, texts: pa.ChunkedArray) -> Self:
        """The column of these Arrow strings, which must have no nulls.

        The result is that of `from_texts`, but Python cleans only the strings that may need it.
        """
        coded = pc.dictionary_encode(texts.cast(pa.large_string())).combine_chunks()
        codes, spellings = coded.indices.to_numpy(), coded.dictionary
        is_plain = pc.and_(
            pc.string_is_ascii(spellings), pc.equal(pc.ascii_trim(spellings, _BLANKS), spellings)
        )
        # NumPy looks through the bytes many times as fast as Arrow looks through the strings.
        if ord("\r") in np.frombuffer(spellings.buffers()[2] or b"", np.uint8):
            is_plain = pc.and_not(is_plain, pc.match_substring(spellings, "\r"))
        values = spellings.to_numpy(zero_copy_only=False)
        if all(clean(text) == text for text in values[~is_plain.to_numpy(zero_copy_only=False)]):
            return cls._ordered(values, codes, is_typed=False)
        return cls.from_codes(values, codes)

    @classmethod
    def _ordered(cls, values: NDArray[np.object_], codes: Codes, is_typed: bool) -> Self:
        counts = np.bincount(codes, minlength=len(values))
        first_row = np.full(len(values), len(codes))
        np.minimum.at(first_row, codes, np.arange(len(codes)))
        order = np.lexsort((first_row, -counts))
        places = np.empty(len(order), np.int32)
        places[order] = np.arange(len(order))
        codes = places.take(codes)
        codes.flags.writeable = False
        used = order[: np.count_nonzero(counts)]
        return cls(Domain(tuple(values[used].tolist()), counts[used], is_typed), codes)

    @property
    def values(self) -> tuple[str, ...]:
        return self.domain.values

    @property
    def counts(self) -> NDArray[np.intp]:
        return self.domain.counts

    @property
    def n_rows(self) -> int:
        return len(self.codes)

    @property
    def nbytes(self) -> int:
        per_value = 150  # a str object, and its places in `values` and `code_of`
        return self.codes.nbytes + sum(map(len, self.values)) + per_value * len(self.values)

    def count(self, value: str) -> int:
        return self.domain.count(value)

    def equals(self, value: str) -> Mask:
        return np.equal(self.codes, self.domain.code_of.get(value, -1))

    def texts(self, rows: Rows | slice) -> list[str]:
        return [*map(self.values.__getitem__, self.codes[rows].tolist())]

    def take(self, rows: Rows) -> Self:
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        part = self.from_codes((self.values[i] for i in used.tolist()), codes.astype(np.int32))
        return replace(part, domain=replace(part.domain, whole=self.domain.whole or self.domain))


class ListColumn(Column):
    """A column of lists of numbers, such as embeddings.

    Writing the lists as text is slow, so it is done only when the text is asked for.
    """

    lists: pa.ChunkedArray
    spell: Callable[[Rows], list[str]]

    def __init__(self, lists: pa.ChunkedArray, spell: Callable[[Rows], list[str]]) -> None:
        vars(self).update(lists=lists, spell=spell)

    @classmethod
    def from_matrix(cls, matrix: NDArray[Any]) -> Self:
        """The column with a list for each row of the matrix. A cell's text is its list as JSON."""
        numbers = pa.array(np.ascontiguousarray(matrix).reshape(-1))
        lists = pa.FixedSizeListArray.from_arrays(numbers, matrix.shape[1])
        held = numbers.to_numpy().reshape(matrix.shape)

        def spell(rows: Rows) -> list[str]:
            return [f"[{', '.join(map(str, held[i]))}]" for i in rows.tolist()]

        return cls(pa.chunked_array([lists]), spell)

    @cached_property
    def _spelt(self) -> Column:
        return Column.from_texts(self.texts(slice(None)))

    @property
    def domain(self) -> Domain:
        return self._spelt.domain

    @property
    def codes(self) -> Codes:
        return self._spelt.codes

    @property
    def n_rows(self) -> int:
        return len(self.lists)

    @property
    def nbytes(self) -> int:
        return int(self.lists.nbytes)

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(str(self.lists.type).encode())
        for chunk in self.lists.chunks:
            digest.update(pc.list_value_length(chunk).fill_null(-1).to_numpy())
            digest.update(chunk.flatten().to_numpy(zero_copy_only=False))
        return digest.hexdigest()

    def texts(self, rows: Rows | slice) -> list[str]:
        return self.spell(np.arange(self.n_rows)[rows])

    def take(self, rows: Rows) -> Self:
        spell = self.spell
        return type(self)(self.lists.take(rows), lambda some: spell(rows[some]))

    def __repr__(self) -> str:
        return f"<ListColumn of {self.n_rows:,} rows>"


class Doubt(NamedTuple):
    """Rows that may not be data, numbered from 1 as the file has them under its header."""

    rows: tuple[int, ...]
    label: str
    note: str


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Named columns of text. An empty cell is the value "", so every row has every column."""

    columns: tuple[str, ...]
    cells: tuple[Column, ...]
    row_numbers: Rows  # counted from 1 in the table as it was read; a sample keeps them
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    respelt: tuple[str, ...] = ()  # columns that a data frame held as numbers or dates

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        """The data frame as a table of text, with "" for missing values. The index is left out.

        Past 1,000 columns, a run of numbered columns of numbers becomes one column of vectors.
        """
        if not isinstance(frame, pd.DataFrame):
            raise TypeError(f"Expected a pandas DataFrame, not {type(frame).__name__}.")
        table = cls.from_columns(*_parts_of(frame))
        respelt = [name for name, domain in table.without_lists.domains.items() if domain.is_typed]
        notes = [respelling_note(respelt)] if respelt else []
        return replace(table, notes=(*table.notes, *notes), respelt=tuple(respelt))

    @classmethod
    def from_columns(
        cls, names: Sequence[str], cells: Sequence[Column], notes: Sequence[str] = ()
    ) -> Self:
        if not cells:
            raise TableError("The table has no columns.")
        if not cells[0].n_rows:
            raise TableError(f"The table has a header ({quoted(', '.join(names))}) but no rows.")
        columns, renamings = _unique_names([clean(name) for name in names])
        return cls(columns, tuple(cells), np.arange(cells[0].n_rows) + 1, (*notes, *renamings))

    def to_frame(self) -> pd.DataFrame:
        """The table as a data frame of text, with "" for an empty cell."""
        return pd.DataFrame(self.texts(slice(None)), dtype=str)

    def texts(self, rows: Rows | slice) -> dict[str, list[str]]:
        return {name: c.texts(rows) for name, c in zip(self.columns, self.cells, strict=True)}

    @property
    def n_rows(self) -> int:
        return len(self.row_numbers)

    @property
    def n_columns(self) -> int:
        return len(self.columns)

    @property
    def n_pairs(self) -> int:
        """How many distinct (column, value) pairs there are."""
        return sum(len(column.values) for column in self.cells)

    @property
    def domains(self) -> dict[str, Domain]:
        return {name: column.domain for name, column in zip(self.columns, self.cells, strict=True)}

    @property
    def without_lists(self) -> Self:
        """The table without its columns of lists, which are slow to read as text."""
        pairs = zip(self.columns, self.cells, strict=True)
        names = [name for name, column in pairs if not isinstance(column, ListColumn)]
        return self if len(names) == self.n_columns else self.select(names)

    @cached_property
    def values(self) -> tuple[str, ...]:
        """The distinct values, whatever their column."""
        return tuple(dict.fromkeys(chain.from_iterable(column.values for column in self.cells)))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of every name, cell and row number.

        Saved studies hold it, so the way it is computed must never change.
        """
        digest = hashlib.sha256(self.row_numbers.astype("<i8").tobytes())
        for name, column in zip(self.columns, self.cells, strict=True):
            digest.update(json.dumps([name, column.values]).encode())
            digest.update(column.codes.astype("<i4").tobytes())
        return digest.hexdigest()

    @cached_property
    def key(self) -> str:
        """The table's key for caches.

        It is a hash of the names, cells and row numbers, and of all else that decides how a range
        reads a column.
        """
        plain = self.without_lists
        lists = [column.digest for column in self.cells if isinstance(column, ListColumn)]
        digest = hashlib.sha256(json.dumps([plain.fingerprint, self.columns, lists]).encode())
        for domain in plain.domains.values():
            whole = domain.whole or domain
            digest.update(json.dumps([whole.is_typed, domain.whole and whole.values]).encode())
        return digest.hexdigest()

    @property
    def cache_key(self) -> str:
        return self.key

    @cached_property
    def nbytes(self) -> int:
        return self.row_numbers.nbytes + sum(column.nbytes for column in self.cells)

    def column(self, name: str) -> Column:
        return self.cells[self.columns.index(name)]

    def row(self, index: int) -> list[str]:
        return [column.texts(np.array([index]))[0] for column in self.cells]

    def select(self, names: Sequence[str]) -> Self:
        return replace(self, columns=tuple(names), cells=tuple(map(self.column, names)))

    def take(self, rows: Rows) -> Self:
        cells = tuple(column.take(rows) for column in self.cells)
        return replace(self, cells=cells, row_numbers=self.row_numbers[rows])

    def sample(self, n_rows: int, seed: int) -> Self:
        """At most `n_rows` random rows, in their original order."""
        if n_rows >= self.n_rows:
            return self
        return self.take(self.random_rows(n_rows, seed))

    def random_rows(self, n_rows: int, seed: int) -> Rows:
        rng = np.random.default_rng(seed)
        return np.sort(rng.choice(self.n_rows, min(n_rows, self.n_rows), replace=False))

    def __repr__(self) -> str:
        return f"<Table of {self.n_rows:,} rows: {listed(list(self.columns), most=8)}>"


TableLike = Table | pd.DataFrame | str | PathLike[str]


def as_table(given: TableLike) -> Table:
    """The given table, data frame or path as a `Table`, for the public calls that take any."""
    if isinstance(given, Table):
        return given
    if isinstance(given, str | PathLike):
        read: Table = import_module("hdcdash.reading").read_table(given)  # which imports this file
        return read
    if isinstance(given, pd.DataFrame):
        return Table.from_frame(given)
    raise TypeError(f"Expected a Table, a pandas DataFrame or a path, not {type(given).__name__}.")


def respelling_note(names: Sequence[str]) -> str:
    return (
        f"The data frame held {listed([quoted(name) for name in names])} as numbers or dates, "
        "which may be spelt otherwise than in their file: 8.0 becomes 8, and 007 becomes 7. "
        "A value that is spelt differently gets a different vector. To keep a file's own "
        "spellings, use hdcdash.read_table."
    )


def numbered(texts: Iterable[str]) -> tuple[list[str], Codes]:
    """The distinct texts, and each text's place among them."""
    seen: defaultdict[str, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(seen.__getitem__, texts), np.int32)
    return list(seen), codes


def _parts_of(frame: pd.DataFrame) -> tuple[list[str], list[Column], list[str]]:
    """The frame's names, columns and notes."""
    given, runs = [as_text(name) for name in frame.columns], []
    if len(given) > MAX_COLUMNS and len(frame):
        top = frame.iloc[:N_SAMPLED].to_numpy(object)
        runs = embedding_runs(given, lambda place: [*map(as_text, top[:, place])])
    names, cells = [], list[Column]()
    for part in layout(len(given), runs):
        if isinstance(part, Run):
            names.append(part.name)
            cells.append(_folded(frame, part))
        else:
            names.append(given[part])
            cells.append(_column_of(frame.iloc[:, part]))
    return names, cells, [*map(folding_note, runs)]


def _folded(frame: pd.DataFrame, run: Run) -> ListColumn:
    matrix = np.empty((len(frame), len(run.places)), np.float32)
    for k, place in enumerate(run.places):
        series = frame.iloc[:, place]
        if series.dtype.kind in "fiu":
            with np.errstate(over="ignore"):
                matrix[:, k] = series.to_numpy(float, na_value=np.nan)
        else:
            matrix[:, k] = as_numbers([*map(as_text, series.array)])
    return ListColumn.from_matrix(matrix)


def _column_of(series: "pd.Series[Any]") -> Column:
    """The series as a column of text, or of lists if it holds vectors.

    Each distinct value is spelt only once, wherever equal values are sure to be spelt alike.
    """
    if lists := _lists_of(series):
        return lists
    is_category = isinstance(series.dtype, pd.CategoricalDtype)
    kind = pd.api.types.infer_dtype(series.cat.categories if is_category else series)
    is_typed = kind not in ("string", "empty") and not series.isna().all()
    if kind == "string" and not is_category:
        with suppress(UnicodeError, pa.ArrowException):  # a lone surrogate raises these
            texts = pa.table([pa.array(series, from_pandas=True)], ["_"]).column(0)
            return Column.from_arrow(pc.fill_null(texts.cast(pa.large_string()), ""))
    if series.dtype.kind == "f":  # compare floats by their bits, since 0.0 equals -0.0
        codes = pd.factorize(series.to_numpy(float, na_value=np.nan).view(np.int64))[0]
    elif series.dtype.kind in "iubmM" or is_category:
        codes = pd.factorize(series, use_na_sentinel=False)[0]
    else:
        return Column.from_texts(map(as_text, series.array), is_typed=is_typed)
    examples = np.empty(codes.max(initial=-1) + 1, np.intp)
    examples[codes] = np.arange(len(codes))
    spellings = map(as_text, series.array.take(examples))
    return Column.from_codes(spellings, codes.astype(np.int32), is_typed=is_typed)


def _lists_of(series: "pd.Series[Any]") -> ListColumn | None:
    """The series as lists of numbers, if it holds such lists, or vectors in another form."""
    if series.dtype.kind != "O" or isinstance(series.dtype, pd.StringDtype | pd.CategoricalDtype):
        return None
    sample = list(series.array[np.flatnonzero(series.notna())[:N_SAMPLED]])
    lists = None
    if any(isinstance(cell, list | np.ndarray) for cell in sample):
        with suppress(pa.ArrowException, OverflowError):
            lists = pa.table([pa.array(series, from_pandas=True)], ["_"]).column(0)
    if lists is None or not holds_number_lists(lists.type):
        if not are_vectors(sample) or (lists is not None and holds_matrices(lists.type)):
            return None
        lists = as_lists(series.array)
    cells = series.array.copy()
    return ListColumn(lists, lambda rows: [clean(as_text(cells[i])) for i in rows.tolist()])


def _unique_names(names: list[str]) -> tuple[tuple[str, ...], list[str]]:
    """Name the blank columns and number the repeats, without taking a name that is in use."""
    taken, kept = set(names), set()
    unique, renamed = [], []
    for position, name in enumerate(names, 1):
        if name and name not in kept:
            kept.add(name)
            unique.append(name)
            continue
        stem = name or f"column {position}"
        candidates = chain([stem], (f"{stem} ({i})" for i in count(2)))
        unique.append(next(new for new in candidates if new not in taken))
        taken.add(unique[-1])
        renamed.append(quoted(unique[-1]))
    notes = [f"Blank or repeated column names became {listed(renamed)}."] if renamed else []
    return tuple(unique), notes
