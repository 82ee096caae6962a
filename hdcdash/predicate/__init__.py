"""A predicate: conditions joined by `and`, with its text form and its ground truth."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from hdcdash.predicate.conditions import (
    ONE_MEANING,
    Condition,
    Equals,
    OneOf,
    PredicateError,
    Range,
    RowName,
    Similar,
    range_doubts,
    satisfying,
)
from hdcdash.predicate.hints import hints
from hdcdash.predicate.joining import one_a_column
from hdcdash.predicate.parameters import Parameters
from hdcdash.predicate.syntax import parse_conditions
from hdcdash.table import DataWarning, Domain, Mask, Table, TableLike, as_table
from hdcdash.text import clean, listed, quoted

__all__ = [
    "Condition",
    "Equals",
    "OneOf",
    "Predicate",
    "PredicateError",
    "PredicateLike",
    "Range",
    "RowName",
    "Similar",
    "as_predicate",
    "find_column",
    "passing",
]


@dataclass(frozen=True)
class Predicate:
    """One or more conditions that must all hold.

    Each column has at most one condition, as the theory assumes. There may be one ~ besides.
    """

    conditions: tuple[Condition, ...]

    def __post_init__(self) -> None:
        if isinstance(self.conditions, str):
            raise TypeError("To make a predicate from its text, use Predicate.parse.")
        if not self.conditions:
            raise PredicateError("A predicate needs at least one condition.")
        names = [condition.column for condition in self.filters]
        if len(set(names)) < len(names):
            raise PredicateError(
                f"The column {quoted(max(names, key=names.count))} appears twice. "
                "Give each column one condition."
            )
        if len(self) - len(names) > 1:
            raise PredicateError(ONE_MEANING)

    @classmethod
    def parse(cls, text: str, params: Iterable[object] | None = None) -> Self:
        """The predicate that the text spells.

        With `params`, each ? that stands for a value takes the next of them, which needs no
        escaping.
        """
        if not isinstance(text, str):
            raise TypeError(f"Expected a predicate's text, not {type(text).__name__}.")
        return cls(parse_conditions(text, None if params is None else Parameters.of(params)))

    def __str__(self) -> str:
        return " and ".join(map(str, self.conditions))

    def __len__(self) -> int:
        return len(self.conditions)

    @property
    def columns(self) -> list[str]:
        return [condition.column for condition in self.conditions]

    @property
    def similar(self) -> Similar | None:
        return next((c for c in self.conditions if isinstance(c, Similar)), None)

    @property
    def filters(self) -> tuple[Condition, ...]:
        """The conditions that a row's cells can decide: all but a ~."""
        return tuple(c for c in self.conditions if not isinstance(c, Similar))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of plain conditions and of negated ones."""
        n_unequal = sum(condition.negated for condition in self.conditions)
        return len(self) - n_unequal, n_unequal

    @property
    def has_sets(self) -> bool:
        """Has the predicate a list, a range or a pattern? The paper's predicates don't."""
        return not all(isinstance(condition, Equals) for condition in self.filters)

    def resolve(self, columns: Sequence[str]) -> Self:
        """This predicate with its columns spelt as in `columns`."""
        if all(condition.column in columns for condition in self.conditions):
            return self
        renamed = (replace(c, column=find_column(c.column, columns)) for c in self.conditions)
        return type(self)(one_a_column((condition, None) for condition in renamed))

    def matches(self, table: TableLike) -> Mask:
        """The ground truth: for each row, whether it satisfies every condition."""
        table = as_table(table)
        self.warn(table.select(self.resolve(table.columns).columns).domains)
        return self.truth(table)

    def truth(self, table: Table) -> Mask:
        """The ground truth as `matches` gives it, without warnings, for predicates we made up."""
        return np.equal(self.n_satisfied(table), len(self.resolve(table.columns)))

    def warn(self, domains: Mapping[str, Domain]) -> None:
        """Warn of cells that the ranges can't read, and of values that are spelt otherwise."""
        for condition in self.resolve(list(domains)).filters:
            domain = domains[condition.column]
            said = [hint.text for hint in hints(condition, domain)]
            for text in (*range_doubts(condition, domain), *said):
                warnings.warn(text, DataWarning, stacklevel=3)

    def n_satisfied(self, table: Table) -> NDArray[np.int16]:
        """How many of the conditions each row satisfies."""
        total = np.zeros(table.n_rows, np.int16)
        for condition in self.resolve(table.columns).conditions:
            total += satisfying(condition, table.column(condition.column))
        return total


def passing(conditions: Iterable[Condition], table: Table) -> Mask:
    """For each row, whether it satisfies all the conditions. With no condition, every row does."""
    passes = np.ones(table.n_rows, bool)
    for condition in conditions:
        passes &= satisfying(condition, table.column(condition.column))
    return passes


PredicateLike = Predicate | str


def as_predicate(given: PredicateLike, columns: Sequence[str]) -> Predicate:
    """The given predicate or its text as a `Predicate`, with its columns spelt as in `columns`.

    The public calls use this to take a predicate's text wherever they take a predicate.
    """
    if not isinstance(given, Predicate | str):
        raise TypeError(f"Expected a Predicate or its text, not {type(given).__name__}.")
    return (Predicate.parse(given) if isinstance(given, str) else given).resolve(columns)


def find_column(name: str, columns: Sequence[str]) -> str:
    """The column with this name. The letter case may differ, if only one column then fits."""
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
