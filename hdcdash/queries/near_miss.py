"""A predicate that no row matches, one value away from a given one."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hdcdash.evaluation.workloads import made_up, zero_match
from hdcdash.predicate import Condition, Equals, OneOf, Predicate, passing
from hdcdash.predicate.conditions import Bound, Bounded, Outside, absent
from hdcdash.table import Mask, Table
from hdcdash.values.scales import is_finite

# A new value is drawn from this many of the commonest that would do, because a common one makes the
# nearest miss.
_CHOICES = 5
# The most conditions in a near miss that has nothing in common with the given predicate, unless
# that predicate has more.
_MOST_CONDITIONS = 4


class NearMiss(NamedTuple):
    where: Predicate
    is_real: bool  # whether each value occurs in its column. If not, one had to be made up


def near_miss_of(
    where: Predicate, table: Table, rng: np.random.Generator | None = None
) -> NearMiss:
    """A predicate that no row matches, as close to `where` as can be found.

    It is `where` with one value changed, or else with one more condition, or else any near miss. If
    there is none, a value is made up.
    """
    rng = rng or np.random.default_rng()
    if real := one_value_away(where, table, rng) or _with_one_more(where, table, rng):
        return NearMiss(real, is_real=True)
    for n in range(2, min(table.n_columns, max(len(where), _MOST_CONDITIONS)) + 1):
        if found := zero_match(table, n, 1, rng):
            return NearMiss(found[0], is_real=True)
    *kept, last = where.conditions
    unknown = Equals(last.column, made_up(table.column(last.column)))
    return NearMiss(Predicate((*kept, unknown)), is_real=False)


def one_value_away(where: Predicate, table: Table, rng: np.random.Generator) -> Predicate | None:
    """`where` with one value changed to another of its column, so that no row matches."""
    if any(absent(c, table.column(c.column).domain) for c in where.conditions):
        where = Predicate(tuple(_with_real_values(c, table) for c in where.conditions))
    for i, condition in reversed(list(enumerate(where.conditions))):
        others = where.conditions[:i] + where.conditions[i + 1 :]
        for changed in _excluding(condition, passing(others, table), table, rng):
            if changed != condition:
                return Predicate((*others[:i], changed, *others[i:]))
    return None


def _with_real_values(condition: Condition, table: Table) -> Condition:
    """The condition, with its column's commonest value if it is an equality on an absent value."""
    column = table.column(condition.column)
    if isinstance(condition, Equals) and not column.count(condition.value):
        return replace(condition, value=column.values[0])
    return condition


def _with_one_more(where: Predicate, table: Table, rng: np.random.Generator) -> Predicate | None:
    """`where` with one more equality, on a value that none of its matching rows has, or None.

    The other columns are tried in turn, starting from the one with the fewest values.
    """
    if not (rows := where.truth(table)).any():
        return None
    free = (name for name in table.columns if name not in where.columns)
    for name in sorted(free, key=lambda name: len(table.column(name).values)):
        for more in _excluding(Equals(name, ""), rows, table, rng):
            return Predicate((*where.conditions, more))
    return None


def _excluding(
    condition: Condition, rows: Mask, table: Table, rng: np.random.Generator
) -> Iterator[Condition]:
    """Versions of the condition, each with one value changed, that none of these rows satisfies."""
    column = table.column(condition.column)
    is_seen = np.bincount(column.codes[rows], minlength=len(column.values)) > 0
    if isinstance(condition, Bounded):
        scale = condition.scale(column.domain)
        seen = (
            [scale.quantities[i] for i in np.flatnonzero(is_seen[scale.codes])[[0, -1]]]
            if is_seen[scale.codes].any()
            else []
        )
        seen = seen if all(map(is_finite, seen)) else []
        if seen and isinstance(condition, Outside):
            low, high = (bound.at for bound in condition.bounds)
            if low <= seen[0]:
                yield replace(condition, high=Bound(seen[-1], is_closed=True))
            elif high >= seen[-1]:
                yield replace(condition, low=Bound(seen[0], is_closed=True))
        elif seen and condition.low and (not condition.high or seen[-1] < condition.high.at):
            yield replace(condition, low=Bound(seen[-1], is_closed=False))
        elif seen and condition.high and (not condition.low or seen[0] > condition.low.at):
            yield replace(condition, high=Bound(seen[0], is_closed=False))
        return
    if not isinstance(condition, Equals | OneOf):
        return
    seen_values = [column.values[code] for code in np.flatnonzero(is_seen)[:2]]
    if condition.negated:
        if isinstance(condition, Equals) and len(seen_values) == 1:
            yield replace(condition, value=seen_values[0])
        return
    unseen = [column.values[code] for code in np.flatnonzero(~is_seen)[:_CHOICES]]
    codes = column.domain.code_of
    hits = [value for value in condition.values if value in codes and is_seen[codes[value]]]
    for j in rng.permutation(len(unseen)) if len(hits) <= 1 else ():
        if unseen[j] and unseen[j] not in condition.values:
            if isinstance(condition, OneOf):
                old = (hits or condition.values)[0]
                yield replace(
                    condition, values=tuple(unseen[j] if v == old else v for v in condition.values)
                )
            else:
                yield replace(condition, value=unseen[j])
