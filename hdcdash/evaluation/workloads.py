"""Predicates drawn from a table, as the paper draws them."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import numpy as np

from hdcdash.predicate import Condition, Equals, OneOf, Predicate, Range
from hdcdash.predicate.conditions import Bound, Bounded
from hdcdash.table import Column, Table
from hdcdash.values.notations import Kind
from hdcdash.values.scales import decide, kind_of

_TRIES = 30  # draws allowed for each predicate wanted


def from_random_row(
    table: Table, n_equal: int, n_unequal: int, rng: np.random.Generator
) -> Predicate:
    """A predicate whose conditions take their values from random columns of a random row.

    In a mixed predicate the inequalities come from a second row, so that the first can match.
    """
    row, other = rng.integers(table.n_rows, size=2)
    chosen = rng.choice(table.n_columns, n_equal + n_unequal, replace=False).tolist()
    return _filled(table, {j: j in chosen[:n_unequal] for j in sorted(chosen)}, row, other)


def sampled(
    table: Table, n_equal: int, n_unequal: int, count: int, rng: np.random.Generator
) -> list[Predicate]:
    """Up to `count` distinct predicates of one shape: a small table may have fewer."""
    return _distinct(lambda: from_random_row(table, n_equal, n_unequal, rng), count)


def like(where: Predicate, table: Table, count: int, rng: np.random.Generator) -> list[Predicate]:
    """Up to `count` distinct predicates with the same columns and operators, on random rows."""
    conditions = sorted(
        where.resolve(table.columns).conditions, key=lambda c: table.columns.index(c.column)
    )

    def draw() -> Predicate:
        rows = rng.integers(table.n_rows, size=2)
        return Predicate(tuple(_redrawn(c, table, rows[int(c.negated)], rng) for c in conditions))

    return _distinct(draw, count)


def form_of(where: Predicate) -> Hashable:
    """A predicate's columns and operators without its values: the part that `like` keeps."""
    return tuple(map(_form, where.conditions))


def _form(c: Condition) -> Hashable:
    if isinstance(c, Bounded):
        return c.column, type(c).__name__, c.notation, *(b and b.is_closed for b in (c.low, c.high))
    return (c.column, type(c).__name__, c.negated, len(c.values)) if c.values else c


def range_kinds(table: Table) -> dict[str, Kind]:
    """The columns that a range can read without being told their notation."""
    return {
        name: kind
        for name, domain in table.domains.items()
        if (kind := kind_of(domain)) and decide(domain, kind).notation
    }


def ranges(table: Table, n: int, count: int, rng: np.random.Generator) -> list[Predicate]:
    """Up to `count` predicates of n ranges, on columns of numbers or dates, that match some row."""
    kinds = range_kinds(table)
    if len(names := list(kinds)) < n:
        return []

    def form(name: str) -> Range:
        end = Bound(datetime.min if kinds[name] == "date" else Decimal(0), is_closed=True)
        return Range(name, *[(end, None), (None, end), (end, end)][rng.integers(3)])

    def draw() -> Predicate | None:
        forms = [form(names[j]) for j in rng.choice(len(names), n, replace=False)]
        where = Predicate(tuple(_redrawn(each, table, 0, rng) for each in forms))
        return where if where.truth(table).any() else None

    return _distinct(draw, count)


def zero_match(
    table: Table, n: int, count: int, rng: np.random.Generator, donor: Table | None = None
) -> list[Predicate]:
    """Up to `count` distinct near misses, each verified to match no row.

    One of a row's n values is swapped for another row's. A single condition would then always
    match, so its value comes from any column of `donor`, by default the table itself.
    """

    def draw() -> Predicate | None:
        conditions = list(from_random_row(table, n, 0, rng).conditions)
        i = int(rng.integers(n))
        pool = (donor or table).values if n == 1 else table.column(conditions[i].column).values
        conditions[i] = Equals(conditions[i].column, pool[rng.integers(len(pool))])
        where = Predicate(tuple(conditions))
        return None if where.truth(table).any() else where

    return _distinct(draw, count)


def opening_predicate(table: Table) -> Predicate:
    """The first predicate to show for a new table: common values of two category-like columns."""

    def unlike_a_category(j: int) -> tuple[bool, float]:
        column = table.cells[j]
        is_dull = len(column.values) == 1 or column.values[0] == ""
        return is_dull, abs(np.log(len(column.values) / 12))

    rows, conditions = np.ones(table.n_rows, bool), []
    for j in sorted(sorted(range(table.n_columns), key=unlike_a_category)[:2]):
        column = table.cells[j]
        value = column.values[np.bincount(column.codes[rows]).argmax()]
        rows &= column.equals(value)
        conditions.append(Equals(table.columns[j], value))
    return Predicate(tuple(conditions))


def _redrawn(condition: Condition, table: Table, row: int, rng: np.random.Generator) -> Condition:
    """A condition of the same kind, with new values or bounds drawn from the table.

    The first value is that of `row`, and any others come from random rows. Bounds are random.
    """
    column = table.column(condition.column)
    if not isinstance(condition, Equals | OneOf | Bounded):
        return condition
    if not isinstance(condition, Bounded):
        rows = np.append(row, rng.integers(table.n_rows, size=len(condition.values) - 1))
        values = tuple(dict.fromkeys(column.texts(rows)))
        return (
            replace(condition, value=values[0])
            if isinstance(condition, Equals)
            else replace(condition, values=values)
        )
    scale = condition.scale(column.domain)
    if not len(counts := column.counts[scale.codes]):
        return condition
    at = np.sort(rng.choice(len(counts), len(condition.bounds), p=counts / counts.sum()))
    return replace(
        condition,
        low=condition.low and replace(condition.low, at=scale.quantities[at[0]]),
        high=condition.high and replace(condition.high, at=scale.quantities[at[-1]]),
    )


def made_up(column: Column) -> str:
    """A value like the column's commonest, which no row has."""
    value = column.values[0] + "?"
    while column.count(value):
        value += "?"
    return value


def _filled(table: Table, form: dict[int, bool], row: int, other: int) -> Predicate:
    """A predicate of = and != conditions, with values from two rows.

    `form` says of each column whether its condition is negated. A negated condition takes its value
    from the row `other`, and the rest take theirs from `row`.
    """
    values = {False: table.row(row), True: table.row(other)}
    return Predicate(
        tuple(Equals(table.columns[j], values[neg][j], neg) for j, neg in form.items())
    )


def _distinct(draw: Callable[[], Predicate | None], count: int) -> list[Predicate]:
    found: dict[Predicate, None] = {}
    for _ in range(_TRIES * max(count, 5)):
        if where := draw():
            found[where] = None
        if len(found) == count:
            break
    return list(found)
