"""The three kinds of condition. Each names a set of its column's values."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, time

import numpy as np

from hdcdash.table import Column, Domain, Mask
from hdcdash.text import listed, quoted
from hdcdash.values.notations import Kind, Quantity
from hdcdash.values.scales import Scale, decide, kind_of, plain, scale_of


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
        return f"{_name(self.column)} {'!=' if self.negated else '='} {_text(self.value)}"


@dataclass(frozen=True)
class OneOf:
    column: str
    values: tuple[str, ...]
    negated: bool = False

    def __str__(self) -> str:
        operator = "not in" if self.negated else "in"
        return f"{_name(self.column)} {operator} ({', '.join(map(_text, self.values))})"


@dataclass(frozen=True)
class Bound:
    at: Quantity
    is_closed: bool
    is_midnight: bool = False  # written with the time 00:00. Without one, a date is its whole day

    def at_days_end(self) -> "Bound":
        """The last moment of a date that has no time of day. Any other bound stays as it is."""
        if isinstance(self.at, datetime) and self.at.time() == time.min and not self.is_midnight:
            return Bound(datetime.combine(self.at, time.max), self.is_closed)
        return self

    @property
    def text(self) -> str:
        return str(self.at) if self.is_midnight else plain(self.at)

    def __str__(self) -> str:
        return _text(self.text) if " " in self.text else self.text


@dataclass(frozen=True)
class Range:
    column: str
    low: Bound | None
    high: Bound | None
    notation: str | None = None  # how to read the column, where its cells don't say

    # As the other kinds have them: it lists no value, and is never a complement.
    values = ()
    negated = False

    @property
    def bounds(self) -> list[Bound]:
        return [bound for bound in (self.low, self.high) if bound]

    @property
    def comparisons(self) -> list[tuple[str, Bound]]:
        """Each bound, with its operator."""
        ends = ((">", self.low), ("<", self.high))
        return [(f"{sign}=" if end.is_closed else sign, end) for sign, end in ends if end]

    @property
    def exact(self) -> "Range":
        """With bounds to compare as they stand: `<= day` takes that day in, and `> day` not."""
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
        """That the column is of this range's kind. It is quick, even for a large one."""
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
        """None where it has to be chosen."""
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

    def __str__(self) -> str:
        name, low, high = _name(self.column), self.low, self.high
        text = " and ".join(f"{name} {operator} {bound}" for operator, bound in self.comparisons)
        if low and high and low.is_closed and high.is_closed:
            text = f"{name} between {low} and {high}"
        return f"{text} using {self.notation}" if self.notation else text


Condition = Equals | OneOf | Range


def named(condition: Condition, domain: Domain) -> Mask:
    """One bool a value: is it in the list or the range? A negated condition wants the others."""
    is_named = np.zeros(len(domain.values), bool)
    if isinstance(condition, Range):
        low, high = condition.exact.low, condition.exact.high
        closed = (bool(low and low.is_closed), bool(high and high.is_closed))
        is_named[
            condition.scale(domain).between(
                low.at if low else None, high.at if high else None, closed
            )
        ] = True
    else:
        is_named[[domain.code_of[v] for v in condition.values if v in domain.code_of]] = True
    return is_named


def satisfying(condition: Condition, column: Column) -> Mask:
    """One bool a row."""
    if isinstance(condition, Equals):
        return np.not_equal(column.equals(condition.value), condition.negated)
    return np.not_equal(named(condition, column.domain), condition.negated)[column.codes]


def absent(condition: Condition, domain: Domain) -> list[str]:
    """The listed values that no row has."""
    return [value for value in condition.values if value not in domain.code_of]


def n_values_by_side(condition: Condition, domain: Domain) -> tuple[int, int]:
    """How many values satisfy it and how many don't, of the column's own and the listed ones."""
    n_present = int(np.count_nonzero(named(condition, domain)))
    n_named, n_others = n_present + len(absent(condition, domain)), len(domain.values) - n_present
    return (n_others, n_named) if condition.negated else (n_named, n_others)


def joined(earlier: Condition, later: Condition, position: int | None = None) -> Range:
    """Bounds on one column are one range. Any other two conditions on it are an error."""
    name = quoted(later.column)
    if not (isinstance(earlier, Range) and isinstance(later, Range)):
        hint = f"For several values, write {OneOf(later.column, ('a', 'b'), later.negated)}."
        raise PredicateError(f"{name} appears twice. A column has one condition. {hint}", position)
    if earlier.kind != later.kind or len({earlier.notation, later.notation} - {None}) > 1:
        raise PredicateError(f"The bounds on {name} must be read in the same way.", position)

    def as_low(bound: Bound) -> tuple[Quantity, bool]:
        return (bound if bound.is_closed else bound.at_days_end()).at, not bound.is_closed

    def as_high(bound: Bound) -> tuple[Quantity, bool]:
        return (bound.at_days_end() if bound.is_closed else bound).at, bound.is_closed

    return replace(
        earlier,
        low=max(filter(None, (earlier.low, later.low)), key=as_low, default=None),
        high=min(filter(None, (earlier.high, later.high)), key=as_high, default=None),
        notation=earlier.notation or later.notation,
    )


def _name(column: str) -> str:
    is_bare = re.fullmatch(r"[^\W\d]\w*", column) and column.lower() != "and"
    return column if is_bare else '"' + column.replace('"', '""') + '"'


def _text(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"
