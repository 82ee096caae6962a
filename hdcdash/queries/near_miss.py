"""A predicate that no row matches, one value away from a given one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hdcdash.predicate import Condition, Equals, OneOf, Predicate
from hdcdash.predicate.conditions import Bound, Bounded, Outside
from hdcdash.queries.workloads import near_miss
from hdcdash.table import Mask, Table
from hdcdash.values.scales import is_finite

_CHOICES = 5  # of the commonest values that would do: a common one makes the nearest miss


def near_miss_of(where: Predicate, table: Table, rng: np.random.Generator) -> Predicate:
    """`where` with one value changed. Only if no such change will do, a random near miss."""
    everywhere = np.ones(table.n_rows, bool)
    for may_be_absent in (False, True):
        for i, condition in reversed(list(enumerate(where.conditions))):
            others = where.conditions[:i] + where.conditions[i + 1 :]
            rows = Predicate(others).truth(table) if others else everywhere
            for changed in _excluding(condition, rows, table, rng, may_be_absent):
                if changed != condition:
                    return Predicate((*others[:i], changed, *others[i:]))
    return near_miss(table, min(max(len(where), 2), table.n_columns), rng)


def _excluding(
    condition: Condition, rows: Mask, table: Table, rng: np.random.Generator, may_be_absent: bool
) -> Iterator[Condition]:
    """Changes of one value after which none of these rows satisfies the condition."""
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
    if may_be_absent:
        lacking = [v for v in table.values if v and not column.count(v)]
        is_numeric = column.values[0][:1].isdigit()  # so that an age doesn't become a name
        unseen = sorted(lacking, key=lambda v: v[0].isdigit() != is_numeric)[:_CHOICES]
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
