"""Paired columns as fields: each cell's plain text, what it is identical to, and its features."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

import numpy as np
from scipy.sparse import csr_array

from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.fields.acronyms import spelt_out
from hdcdash.matching.fields.grams import gram_matrix, terms_of
from hdcdash.matching.fields.quantities import Measure, buckets, measured, spelt
from hdcdash.matching.fields.spelling import Spelling, key_of
from hdcdash.table import Codes, Column, Table
from hdcdash.values.alike import Reading
from hdcdash.values.notations import Quantity
from hdcdash.values.placeholders import is_placeholder

ColumnPair = tuple[str, str]
# A field's left columns and its right ones, such as name against first_name and last_name.
Group = tuple[tuple[str, ...], tuple[str, ...]]
Value = str | Quantity


@dataclass(frozen=True, eq=False)
class Field:
    """A group of paired columns, whose cells are compared as one value.

    Cells of either table that are identical, but for their spelling, are one entry.
    """

    columns: Group
    codes: tuple[Codes, Codes]  # each row's entry, for the left table and the right
    keys: list[str]  # each entry's key, sorted. The first is the empty one
    values: list[Value]  # each entry's amount or date, or one of its plain spellings
    grams: list[str]
    has: "csr_array[np.float32]"  # (entries × grams), with a 1 where an entry has a gram
    measure: Measure | None  # the kind of quantity that the field holds, or None for text

    @property
    def name(self) -> str:
        return " + ".join(self.columns[0])

    @cached_property
    def counts(self) -> np.typing.NDArray[np.intp]:
        return np.bincount(np.concatenate(self.codes), minlength=len(self.keys))

    @cached_property
    def words_of_both(self) -> set[str]:
        """The words that both tables use in this field."""
        left, right = (
            set(" ".join([str(self.values[entry]) for entry in set(codes.tolist())]).split())
            for codes in self.codes
        )
        return left & right

    @cached_property
    def n_holders(self) -> Floats:
        """For each gram, how many rows of the two tables have it in this field."""
        return np.asarray(self.has.T @ self.counts.astype(float))

    @property
    def nbytes(self) -> int:
        texts = sum(2 * len(key) + 150 for key in self.keys) + 60 * len(self.grams)
        return 8 * self.has.nnz + texts + sum(codes.nbytes for codes in self.codes)

    def value(self, side: int, row: int) -> Value:
        return self.values[int(self.codes[side][row])]


def grouped(columns: Sequence[ColumnPair]) -> list[Group]:
    """The column pairs in groups, one for each field. Pairs that share a column are one group."""
    groups: list[list[ColumnPair]] = []
    for a, b in columns:
        linked = [group for group in groups if any(a == x or b == y for x, y in group)]
        place = groups.index(linked[0]) if linked else len(groups)
        groups = [group for group in groups if group not in linked]
        groups.insert(place, [*(pair for group in linked for pair in group), (a, b)])
    return [
        (tuple(dict.fromkeys(a for a, _ in group)), tuple(dict.fromkeys(b for _, b in group)))
        for group in groups
    ]


def cell(table: Table, names: Sequence[str], row: int) -> str:
    """One row's cells in these columns, joined into one text for a user to read."""
    texts = (table.column(name).texts(slice(row, row + 1))[0] for name in names)
    return " ".join(filter(None, texts))


def field_of(left: Table, right: Table, group: Group) -> Field:
    columns = [_joined(table, names) for table, names in zip((left, right), group, strict=True)]
    spelling = Spelling.of(*(column.values for column in columns))
    measure, readings = measured([*group[0], *group[1]], *columns) or (None, ([], []))
    values = [_values(*each, spelling) for each in zip(columns, readings, strict=True)]
    keys = [[key_of(x) if isinstance(x, str) else spelt(x) for x in side] for side in values]
    # Of one entry's spellings, the one with the most words stands for all.
    spellings = sorted(
        zip([*keys[0], *keys[1]], [*values[0], *values[1]], strict=True),
        key=lambda entry: (entry[0], str(entry[1]).count(" "), str(entry[1])),
    )
    entries: dict[str, Value] = {"": ""}
    entries |= {key: value for key, value in spellings if key}
    places = {key: i for i, key in enumerate(entries)}
    left_codes, right_codes = (
        np.array([places[key] for key in side], np.int32)[column.codes]
        for side, column in zip(keys, columns, strict=True)
    )
    texts = [[x for x in side if isinstance(x, str)] for side in values]
    meant = spelt_out(*texts) | spelt_out(*reversed(texts))

    def terms(value: Value) -> list[str]:
        if measure and not isinstance(value, str):
            return buckets(value, measure)
        return terms_of(meant.get(str(value), str(value)))

    grams, has = gram_matrix(map(terms, entries.values()))
    codes = left_codes, right_codes
    return Field(group, codes, [*entries], [*entries.values()], grams, has, measure)


def _values(column: Column, reading: Reading, spelling: Spelling) -> list[Value]:
    return [
        spelling.plain(text) if quantity is None or is_placeholder(text) else quantity
        for text, quantity in zip_longest(column.values, reading)
    ]


def _joined(table: Table, names: Sequence[str]) -> Column:
    if len(names) == 1:
        return table.column(names[0])
    rows = zip(*(table.column(name).texts(slice(None)) for name in names), strict=True)
    return Column.from_texts(" ".join(x for x in row if not is_placeholder(x)) for row in rows)
