"""The kinds of condition. Each but `~` names a set of its column's values."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from functools import reduce
from typing import Literal, Self, SupportsInt

import numpy as np

from hdcdash.predicate.patterns import compiled
from hdcdash.table import Column, Domain, Mask, Rows
from hdcdash.text import listed, quoted
from hdcdash.values.accounts import doubts
from hdcdash.values.notations import Kind, Quantity
from hdcdash.values.scales import Scale, decide, kind_of, plain, scale_of

ONE_MEANING = "A predicate has one ~ at most."


class PredicateError(ValueError):
    """A predicate is malformed, or doesn't fit the table. `position` indexes its text, if any."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message if position is None else f"Character {position + 1}: {message}")
        self.position = position


@dataclass(frozen=True)
class Equals:
    column: str
    value: str
    negated: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.negated else 1

    @property
    def values(self) -> tuple[str, ...]:
        return (self.value,)

    def __str__(self) -> str:
        return f"{_name(self.column)} {'!=' if self.negated else '='} {literal(self.value)}"


@dataclass(frozen=True)
class OneOf:
    column: str
    values: tuple[str, ...]
    negated: bool = False

    def __str__(self) -> str:
        operator = "not in" if self.negated else "in"
        return f"{_name(self.column)} {operator} ({', '.join(map(literal, self.values))})"


@dataclass(frozen=True)
class Bound:
    at: Quantity
    is_closed: bool
    # Whether the bound was written with the time 00:00. A date with no time means its whole day.
    is_midnight: bool = False

    def at_days_end(self) -> "Bound":
        """The bound moved to the last moment of its day, if it is a date with no time of day.

        Any other bound stays as it is.
        """
        if isinstance(self.at, datetime) and self.at.time() == time.min and not self.is_midnight:
            return Bound(datetime.combine(self.at, time.max), self.is_closed)
        return self

    @property
    def text(self) -> str:
        return str(self.at) if self.is_midnight else plain(self.at)

    def __str__(self) -> str:
        return literal(self.text) if " " in self.text else self.text


@dataclass(frozen=True)
class Bounded:
    """A condition that reads its column as numbers or dates, and holds for no other cell."""

    column: str
    low: Bound | None
    high: Bound | None
    notation: str | None = None  # how to read the column, where its cells don't say

    # The other kinds of condition have these too. This kind lists no value, and is never negated.
    values = ()
    negated = False

    @property
    def bounds(self) -> list[Bound]:
        return [bound for bound in (self.low, self.high) if bound]

    @property
    def exact(self) -> Self:
        """This condition with bounds that can be compared directly with a cell's date and time.

        A date with no time moves to the end of its day where needed, so that `<= day` includes all
        of that day, and `> day` none of it.
        """
        low, high = self.low, self.high
        if low and not low.is_closed:
            low = low.at_days_end()
        if high and high.is_closed:
            high = high.at_days_end()
        return replace(self, low=low, high=high)

    @property
    def kind(self) -> Kind:
        return "date" if isinstance(self.bounds[0].at, datetime) else "number"

    def check(self, domain: Domain) -> None:
        """Raise a `PredicateError` unless the column holds this range's kind: numbers or dates.

        The check is quick, even for a large column.
        """
        name, kind = quoted(self.column), kind_of(domain)
        if kind is None:
            example = quoted(next((value for value in domain.values if value), ""))
            raise PredicateError(
                f"A range needs numbers or dates, and {name} holds text, such as {example}. "
                "Use =, != or in."
            )
        if kind != self.kind:
            like = "2024-03-31" if kind == "date" else "12.5"
            raise PredicateError(f"{name} holds {kind}s, so write its bounds like {like}.")

    def notation_in(self, domain: Domain) -> str | None:
        """The notation in which this range reads the column, or None if it must be chosen."""
        self.check(domain)
        return self.notation or decide(domain, self.kind).notation

    def scale(self, domain: Domain) -> Scale:
        if not (notation := self.notation_in(domain)):
            name, decision = quoted(self.column), decide(domain, self.kind)
            ways = "two" if len(decision.choices) == 2 else "three"
            choices = " or ".join(f"“using {choice}”" for choice in decision.choices)
            raise PredicateError(
                f"{name} can be read in {ways} ways, and its cells, such as "
                f"{listed([*map(quoted, decision.telling)])}, don't say which. "
                f"After the range, add {choices}."
            )
        return scale_of(domain, self.kind, notation)

    def _with_notation(self, text: str) -> str:
        return f"{text} using {self.notation}" if self.notation else text


@dataclass(frozen=True)
class Range(Bounded):
    """The numbers or dates within its bounds."""

    @property
    def comparisons(self) -> list[tuple[str, Bound]]:
        """Each bound, with its operator."""
        ends = ((">", self.low), ("<", self.high))
        return [(f"{sign}=" if end.is_closed else sign, end) for sign, end in ends if end]

    @property
    def is_two_comparisons(self) -> bool:
        """Has the range two bounds that `between` can't spell, because one or both are open?"""
        return len(self.bounds) == 2 and not all(bound.is_closed for bound in self.bounds)

    def __str__(self) -> str:
        name = _name(self.column)
        text = " and ".join(f"{name} {operator} {bound}" for operator, bound in self.comparisons)
        if self.low and self.high and not self.is_two_comparisons:
            text = f"{name} between {self.low} and {self.high}"
        return self._with_notation(text)


@dataclass(frozen=True)
class Outside(Bounded):
    """`not between`: the numbers or dates that lie outside two closed bounds."""

    def __str__(self) -> str:
        return self._with_notation(f"{_name(self.column)} not between {self.low} and {self.high}")


@dataclass(frozen=True)
class Like:
    column: str
    pattern: str
    ignores_case: bool = False
    negated: bool = False

    values = ()

    def __str__(self) -> str:
        operator = "ilike" if self.ignores_case else "like"
        if self.negated:
            operator = f"not {operator}"
        return f"{_name(self.column)} {operator} {literal(self.pattern)}"


@dataclass(frozen=True)
class Combined:
    """Conditions on one column, joined by `and` or `or`, that don't reduce to one list or range."""

    column: str
    word: Literal["and", "or"]
    parts: tuple["Condition", ...]

    values = ()
    negated = False

    def __str__(self) -> str:
        texts = [str(replace(part, column=self.column)) for part in self.parts]
        for i, part in enumerate(self.parts):
            # Without brackets, the two comparisons would be read back as two parts.
            if i and self.word == "and" and isinstance(part, Range) and part.is_two_comparisons:
                texts[i] = f"({texts[i]})"
        return "(" + f" {self.word} ".join(texts) + ")"


@dataclass(frozen=True)
class RowName:
    """The row that a `~` searches by: its number in a table, or its key in a store, as written."""

    text: str

    @classmethod
    def numbered(cls, number: SupportsInt) -> Self:
        return cls(str(int(number)))

    @property
    def number(self) -> int | None:
        """The row's number, or None for a key that can't be a row number in any table."""
        return int(self.text) if re.fullmatch("[0-9]{1,18}", self.text) else None

    def __str__(self) -> str:
        return f"row {self.text if re.fullmatch('[0-9]+', self.text) else literal(self.text)}"


@dataclass(frozen=True)
class Similar:
    """A search by meaning. No cell says whether it holds."""

    column: str
    to: str | RowName  # a text, which may spell a vector, or a row
    # For a parameter, its type says whether it is a text or a vector, whatever it spells.
    given_as: Literal["text", "vector"] | None = field(default=None, compare=False)

    values = ()
    negated = False

    def __str__(self) -> str:
        to = self.to if isinstance(self.to, RowName) else literal(self.to)
        return f"{_name(self.column)} ~ {to}"


Condition = Equals | OneOf | Range | Outside | Like | Combined | Similar


def row_of(row: RowName, row_numbers: Rows) -> int:
    """The position of the named row, in a table whose rows have these numbers."""
    if row.number is None:
        raise PredicateError(
            f"There is no {row}: a table's rows are numbered from 1. Only a store has keys."
        )
    if len(found := np.flatnonzero(row_numbers == row.number)):
        return int(found[0])
    if row_numbers.max() > len(row_numbers):
        raise PredicateError(f"Row {row.number} isn't in this sample of the rows.")
    raise PredicateError(f"There is no row {row.number}: the rows are 1 to {len(row_numbers):,}.")


def leaves(condition: Condition) -> list[Condition]:
    """The simple conditions that a `Combined` is made of. Any other condition gives only itself."""
    if isinstance(condition, Combined):
        found = [each for part in condition.parts for each in leaves(part)]
        return [replace(each, column=condition.column) for each in found]
    return [condition]


def ranges_in(condition: Condition) -> list[Range | Outside]:
    return [each for each in leaves(condition) if isinstance(each, Bounded)]


def range_doubts(condition: Condition, domain: Domain) -> list[str]:
    """Warnings about what could make the condition's ranges select wrong rows, each given once."""
    each_ones = (doubts(each.column, domain, each.scale(domain)) for each in ranges_in(condition))
    return list(dict.fromkeys(doubt for found in each_ones for doubt in found))


def check(condition: Condition, column: Column) -> None:
    """Raise a `PredicateError` unless the condition's ranges fit the column.

    A range on its own may leave its notation open, since a page can then ask for it. A range inside
    a combined condition may not.
    """
    for each in ranges_in(condition):
        if each is condition:
            each.check(column.domain)
        else:
            each.scale(column.domain)


def named(condition: Condition, domain: Domain) -> Mask:
    """For each of the column's values, whether it is in the set that the condition names.

    A negated condition holds for the values outside that set.
    """
    is_named = np.zeros(len(domain.values), bool)
    if isinstance(condition, Similar):
        raise PredicateError(
            f"{quoted(str(condition))} is a search by meaning, so no cell says whether it holds, "
            "and HRR and EmbDI can't answer it. Score it with Hybrid or MiniLM."
        )
    if isinstance(condition, Bounded):
        low, high = condition.exact.low, condition.exact.high
        closed = (bool(low and low.is_closed), bool(high and high.is_closed))
        ends = (low.at if low else None, high.at if high else None)
        scale = condition.scale(domain)
        is_named[scale.between(*ends, closed)] = True
        if isinstance(condition, Outside):
            is_named[scale.codes] ^= True
    elif isinstance(condition, Like):
        pattern = compiled(condition.pattern, ignores_case=condition.ignores_case)
        is_named[:] = [pattern.fullmatch(value) is not None for value in domain.values]
    elif isinstance(condition, Combined):
        held = (named(part, domain) != part.negated for part in condition.parts)
        is_named[:] = reduce(np.logical_or if condition.word == "or" else np.logical_and, held)
    else:
        is_named[[domain.code_of[v] for v in condition.values if v in domain.code_of]] = True
    return is_named


def satisfying(condition: Condition, column: Column) -> Mask:
    """For each row, whether its cell in this column satisfies the condition."""
    if isinstance(condition, Equals):
        return np.not_equal(column.equals(condition.value), condition.negated)
    return np.not_equal(named(condition, column.domain), condition.negated)[column.codes]


def absent(condition: Condition, domain: Domain) -> list[str]:
    """The listed values that no row has."""
    return [value for value in condition.values if value not in domain.code_of]


def n_values_by_side(condition: Condition, domain: Domain) -> tuple[int, int]:
    """How many values satisfy the condition, and how many don't.

    The values are the column's own, and any others that the condition lists.
    """
    n_present = int(np.count_nonzero(named(condition, domain)))
    n_named, n_others = n_present + len(absent(condition, domain)), len(domain.values) - n_present
    return (n_others, n_named) if condition.negated else (n_named, n_others)


def _name(column: str) -> str:
    is_bare = re.fullmatch(r"[^\W\d]\w*", column) and column.lower() != "and"
    return column if is_bare else '"' + column.replace('"', '""') + '"'


def literal(value: str) -> str:
    """A value as it is typed in a predicate."""
    return "'" + value.replace("'", "''") + "'"
