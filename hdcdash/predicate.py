"""Conjunctions of `=` and `!=` conditions: their text form and their ground truth.

The text form quotes as SQL does:  carrier = 'UA' and "dep time" != '517'
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from hdcdash.table import Mask, Table
from hdcdash.text import clean, listed, quoted


class PredicateError(ValueError):
    """A predicate is malformed, or doesn't fit the table. `position` indexes its text, if any."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message if position is None else f"Character {position + 1}: {message}")
        self.position = position


@dataclass(frozen=True)
class Condition:
    column: str
    value: str
    negated: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.negated else 1

    def __str__(self) -> str:
        is_bare = re.fullmatch(r"[^\W\d]\w*", self.column) and self.column.lower() != "and"
        column = self.column if is_bare else _quote(self.column, '"')
        return " ".join([column, "!=" if self.negated else "=", _quote(self.value, "'")])


@dataclass(frozen=True)
class Predicate:
    """At least one condition, and at most one a column, as the theory assumes."""

    conditions: tuple[Condition, ...]

    def __post_init__(self) -> None:
        if not self.conditions:
            raise PredicateError("A predicate needs at least one condition.")
        if len(set(self.columns)) < len(self):
            raise _repeated(max(self.columns, key=self.columns.count))

    @classmethod
    def parse(cls, text: str) -> Self:
        return cls(tuple(_conditions(text)))

    def __str__(self) -> str:
        return " and ".join(map(str, self.conditions))

    def __len__(self) -> int:
        return len(self.conditions)

    @property
    def columns(self) -> list[str]:
        return [condition.column for condition in self.conditions]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of equalities and of inequalities."""
        n_unequal = sum(condition.negated for condition in self.conditions)
        return len(self) - n_unequal, n_unequal

    def resolve(self, columns: Sequence[str]) -> Self:
        """This predicate with its columns spelt as in `columns`."""
        conditions = (replace(c, column=find_column(c.column, columns)) for c in self.conditions)
        return type(self)(tuple(conditions))

    def matches(self, table: Table) -> Mask:
        """The ground truth: one bool a row."""
        return np.equal(self.n_satisfied(table), len(self))

    def n_satisfied(self, table: Table) -> NDArray[np.int16]:
        """How many of the conditions each row satisfies."""
        total = np.zeros(table.n_rows, np.int16)
        for condition in self.resolve(table.columns).conditions:
            total += table.column(condition.column).equals(condition.value) != condition.negated
        return total


def find_column(name: str, columns: Sequence[str]) -> str:
    """The column of that name, in any letter case where only one fits."""
    if name in columns:
        return name
    fits = [column for column in columns if column.casefold() == clean(name).casefold()]
    if len(fits) == 1:
        return fits[0]
    names = listed([quoted(column) for column in fits or columns], most=15)
    if fits:
        raise PredicateError(f"{quoted(name)} fits the columns {names}. Match the letter case.")
    raise PredicateError(f"There is no column {quoted(name)}. The columns are {names}.")


_TOKEN = re.compile(
    r"""\s*(?: (?P<single>'(?:[^']|'')*+') | (?P<double>"(?:[^"]|"")*+")
             | (?P<equal>==?) | (?P<unequal>!=|<>|≠) | (?P<and>(?i:and)(?=[\s"]|\Z))
             | (?P<word>[^\s'"=!<>≠‘’“”()]+) | (?P<end>\Z) | (?P<other>.) )""",
    re.VERBOSE,
)


def _conditions(text: str) -> Iterator[Condition]:
    tokens = _TOKEN.finditer(text)

    def expect(wanted: str, *kinds: str) -> tuple[str, str, int]:
        token = next(tokens)
        kind = str(token.lastgroup)
        found, position = token[kind], token.start(kind)
        if kind in ("single", "double") and kind in kinds:
            return kind, clean(found[1:-1].replace(2 * found[0], found[0])), position
        if kind in kinds:
            return kind, clean(found), position
        if found in ("'", '"'):
            raise PredicateError("this quote is never closed.", position)
        if found in ("‘", "’", "“", "”"):
            raise PredicateError(f"use a straight quote in place of {found}.", position)
        if found.lower() in ("or", "not", "in", "like", "<", ">", "(", ")"):
            hint = "A predicate has only = and != conditions, joined by “and”."
            raise PredicateError(f"{quoted(found)} isn't supported. {hint}", position)
        saw = "the text ends" if kind == "end" else f"found {quoted(found)}"
        raise PredicateError(f"expected {wanted}, but {saw}.", position)

    seen = set()
    while True:
        _, column, position = expect('a column, such as dest or "dep time"', "word", "double")
        if column in seen:
            raise _repeated(column, position)
        seen.add(column)
        operator, _, _ = expect('= or != (a name with spaces needs "quotes")', "equal", "unequal")
        _, value, _ = expect("a value, such as 'UA'", "single", "double", "word")
        yield Condition(column, value, negated=operator == "unequal")
        if expect("“and” (a value with spaces needs 'quotes')", "and", "end")[0] == "end":
            return


def _repeated(column: str, position: int | None = None) -> PredicateError:
    message = f"{quoted(column)} appears twice. A predicate has one condition a column."
    return PredicateError(message, position)


def _quote(text: str, mark: str) -> str:
    return mark + text.replace(mark, 2 * mark) + mark
