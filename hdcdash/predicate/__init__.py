"""A predicate: conditions joined by `and`, with its text form and its ground truth."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from hdcdash.predicate.conditions import (
    Condition,
    Equals,
    OneOf,
    PredicateError,
    Range,
    joined,
    satisfying,
)
from hdcdash.predicate.syntax import parse_conditions
from hdcdash.reading import TableLike, as_table
from hdcdash.table import DataWarning, Domain, Mask, Table
from hdcdash.text import clean, listed, quoted
from hdcdash.values.accounts import doubts

__all__ = [
    "Condition",
    "Equals",
    "OneOf",
    "Predicate",
    "PredicateError",
    "PredicateLike",
    "Range",
    "as_predicate",
    "find_column",
]


@dataclass(frozen=True)
class Predicate:
    """At least one condition, and at most one a column, as the theory assumes."""

    conditions: tuple[Condition, ...]

    def __post_init__(self) -> None:
        if isinstance(self.conditions, str):
            raise TypeError("To make a predicate from its text, use Predicate.parse.")
        if not self.conditions:
            raise PredicateError("A predicate needs at least one condition.")
        if len(set(self.columns)) < len(self):
            raise PredicateError(
                f"{quoted(max(self.columns, key=self.columns.count))} appears twice."
            )

    @classmethod
    def parse(cls, text: str) -> Self:
        if not isinstance(text, str):
            raise TypeError(f"Expected a predicate's text, not {type(text).__name__}.")
        return cls(parse_conditions(text))

    def __str__(self) -> str:
        return " and ".join(map(str, self.conditions))

    def __len__(self) -> int:
        return len(self.conditions)

    @property
    def columns(self) -> list[str]:
        return [condition.column for condition in self.conditions]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of plain conditions and of negated ones."""
        n_unequal = sum(condition.negated for condition in self.conditions)
        return len(self) - n_unequal, n_unequal

    @property
    def has_sets(self) -> bool:
        """Has it a list or a range? The paper's predicates don't."""
        return not all(isinstance(condition, Equals) for condition in self.conditions)

    def resolve(self, columns: Sequence[str]) -> Self:
        """This predicate with its columns spelt as in `columns`."""
        if all(condition.column in columns for condition in self.conditions):
            return self
        found: dict[str, Condition] = {}
        for condition in self.conditions:
            if (name := find_column(condition.column, columns)) != condition.column:
                condition = replace(condition, column=name)
            found[name] = joined(found[name], condition) if name in found else condition
        return type(self)(tuple(found.values()))

    def matches(self, table: TableLike) -> Mask:
        """The ground truth: one bool a row."""
        table = as_table(table)
        self.warn(table.domains)
        return self.truth(table)

    def truth(self, table: Table) -> Mask:
        """The same without a warning, for predicates that we made up."""
        return np.equal(self.n_satisfied(table), len(self.resolve(table.columns)))

    def warn(self, domains: Mapping[str, Domain]) -> None:
        """Of whatever its ranges can't read, or had to guess."""
        for condition in self.resolve(list(domains)).conditions:
            if isinstance(condition, Range):
                name, domain = condition.column, domains[condition.column]
                for doubt in doubts(name, domain, condition.scale(domain)):
                    warnings.warn(doubt, DataWarning, stacklevel=3)

    def n_satisfied(self, table: Table) -> NDArray[np.int16]:
        """How many of the conditions each row satisfies."""
        total = np.zeros(table.n_rows, np.int16)
        for condition in self.resolve(table.columns).conditions:
            total += satisfying(condition, table.column(condition.column))
        return total


PredicateLike = Predicate | str


def as_predicate(given: PredicateLike, columns: Sequence[str]) -> Predicate:
    """For the public calls, which take a predicate's text wherever they take a predicate."""
    if not isinstance(given, Predicate | str):
        raise TypeError(f"Expected a Predicate or its text, not {type(given).__name__}.")
    return (Predicate.parse(given) if isinstance(given, str) else given).resolve(columns)


def find_column(name: str, columns: Sequence[str]) -> str:
    """The column of that name, in any letter case where only one fits."""
    if not isinstance(name, str):
        raise TypeError(f"Expected a column's name, not {type(name).__name__}.")
    if name in columns:
        return name
    fits = [column for column in columns if column.casefold() == clean(name).casefold()]
    if len(fits) == 1:
        return fits[0]
    names = listed([quoted(column) for column in fits or columns], most=15)
    if fits:
        raise PredicateError(f"{quoted(name)} fits the columns {names}. Match the letter case.")
    raise PredicateError(f"There is no column {quoted(name)}. The columns are {names}.")
