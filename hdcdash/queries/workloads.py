"""Predicates drawn from a table, as the paper draws them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hdcdash.predicate import Condition, Predicate
from hdcdash.table import Table

_TRIES = 30  # draws allowed for each predicate wanted


def from_random_row(
    table: Table, n_equal: int, n_unequal: int, rng: np.random.Generator
) -> Predicate:
    """Conditions on random columns of a random row.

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
    conditions = where.resolve(table.columns).conditions
    form = {table.columns.index(condition.column): condition.negated for condition in conditions}
    return _distinct(lambda: _filled(table, form, *rng.integers(table.n_rows, size=2)), count)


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
        conditions[i] = replace(conditions[i], value=pool[rng.integers(len(pool))])
        where = Predicate(tuple(conditions))
        return None if where.matches(table).any() else where

    return _distinct(draw, count)


def near_miss(table: Table, n: int, rng: np.random.Generator) -> Predicate:
    """A zero-match predicate. Where every combination occurs, one value is made up."""
    if found := zero_match(table, n, 1, rng):
        return found[0]
    *kept, last = from_random_row(table, n, 0, rng).conditions
    while table.column(last.column).count(last.value):
        last = replace(last, value=last.value + "?")
    return Predicate((*kept, last))


def near_miss_of(where: Predicate, table: Table) -> Predicate:
    """`where` if it matches nothing, else with one value changed so that it does, if one will."""
    if not where.matches(table).any():
        return where
    for i, condition in reversed(list(enumerate(where.conditions))):
        others = where.conditions[:i] + where.conditions[i + 1 :]
        if others and not condition.negated:
            column = table.column(condition.column)
            seen = column.codes[Predicate(others).matches(table)]
            if len(unseen := np.setdiff1d(np.arange(len(column.values)), seen)):
                swapped = replace(condition, value=column.values[unseen[0]])
                return Predicate((*others[:i], swapped, *others[i:]))
    return near_miss(table, min(max(len(where), 2), table.n_columns), np.random.default_rng(0))


def opening_predicate(table: Table) -> Predicate:
    """Something worth seeing on an unknown table: a typical row, on two category-like columns."""

    def unlike_a_category(j: int) -> tuple[bool, float]:
        column = table.cells[j]
        is_dull = len(column.values) == 1 or column.values[0] == ""
        return is_dull, abs(np.log(len(column.values) / 12))

    rows, conditions = np.ones(table.n_rows, bool), []
    for j in sorted(sorted(range(table.n_columns), key=unlike_a_category)[:2]):
        column = table.cells[j]
        value = column.values[np.bincount(column.codes[rows]).argmax()]
        rows &= column.equals(value)
        conditions.append(Condition(table.columns[j], value))
    return Predicate(tuple(conditions))


def _filled(table: Table, form: dict[int, bool], row: int, other: int) -> Predicate:
    """`form` says of each column whether it is negated. If so, its value is the other row's."""
    values = {False: table.row(row), True: table.row(other)}
    return Predicate(
        tuple(Condition(table.columns[j], values[neg][j], neg) for j, neg in form.items())
    )


def _distinct(draw: Callable[[], Predicate | None], count: int) -> list[Predicate]:
    found: dict[Predicate, None] = {}
    for _ in range(_TRIES * max(count, 5)):
        if where := draw():
            found[where] = None
        if len(found) == count:
            break
    return list(found)
