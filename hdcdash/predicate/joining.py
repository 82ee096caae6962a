"""Several conditions on one column, joined into the one condition that names the same set.

A whole chain is joined at once, so that the work grows only as its length does.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

from hdcdash.predicate.conditions import (
    ONE_MEANING,
    Bound,
    Combined,
    Condition,
    Equals,
    OneOf,
    PredicateError,
    Range,
    Similar,
)
from hdcdash.text import quoted
from hdcdash.values.notations import Quantity

# A condition, and its position in the predicate's text if any.
Placed = tuple[Condition, int | None]


def one_a_column(chain: Iterable[Placed]) -> tuple[Condition, ...]:
    """Join conditions that must all hold into one for each column. A ~ stays separate."""
    groups: dict[tuple[str, bool], list[Placed]] = {}
    for condition, position in chain:
        key = (condition.column, isinstance(condition, Similar))
        if key in groups and isinstance(condition, Similar):
            raise PredicateError(ONE_MEANING, position)
        groups.setdefault(key, []).append((condition, position))
    return tuple(_all_of(group) if len(group) > 1 else group[0][0] for group in groups.values())


def any_of(chain: Sequence[Condition]) -> Condition:
    """Join conditions on one column with `or`. Those that list wanted values become one list."""
    column = chain[0].column
    parts = [part for condition in chain for part in _parts(condition, "or")]
    lists = [part for part in parts if part.values and not part.negated]
    if len(lists) > 1:
        values = tuple(dict.fromkeys(value for each in lists for value in each.values))
        others = [part for part in parts if part.negated or not part.values]
        parts = [OneOf(column, values), *others]
    return _combined(column, "or", parts)


def one_range(earlier: Range, later: Range, position: int | None) -> Range:
    """The range in which both of these ranges hold."""
    name = quoted(later.column)
    if earlier.kind != later.kind or len({earlier.notation, later.notation} - {None}) > 1:
        raise PredicateError(
            f"The bounds on {name} must be read in the same way: all as numbers or all as dates, "
            "and in one notation.",
            position,
        )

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


def _all_of(chain: Sequence[Placed]) -> Condition:
    """Join conditions on one column with `and`.

    Ranges at the start of the chain become one range, and its lists become as few as they can.
    """
    column = chain[0][0].column
    placed = [(part, position) for each, position in chain for part in _parts(each, "and")]
    lists = _fewest_lists([(part, position) for part, position in placed if part.values])
    parts: list[Condition] = []
    for part, position in placed:
        if part.values:
            parts += lists
            lists = []
        elif len(parts) == 1 and isinstance(parts[0], Range) and isinstance(part, Range):
            parts[0] = one_range(parts[0], part, position)
        else:
            parts.append(part)
    return _combined(column, "and", parts)


def _fewest_lists(chain: Sequence[Placed]) -> list[Condition]:
    """Reduce lists that must all hold to at most two: the values wanted and those left out."""
    if len(chain) < 2:
        return [condition for condition, _ in chain]
    column = chain[0][0].column
    unwanted = dict.fromkeys(v for c, _ in chain if c.negated for v in c.values)
    if not (wanted := _shared_values([(c, position) for c, position in chain if not c.negated])):
        return [_listing(column, tuple(unwanted), negated=True)]
    if not (kept := tuple(value for value in wanted if value not in unwanted)):
        raise PredicateError(
            f"{quoted(column)} appears twice, and no cell can satisfy both: {quoted(wanted[0])} is "
            "asked for, and also left out. Remove one of these conditions.",
            chain[-1][1],
        )
    found = [_listing(column, kept, negated=False)]
    # An unwanted value that removes no wanted one may be misspelt, such as 2.0 for 2. It is kept,
    # so that it gets its hint.
    idle = unwanted.keys() - {"", *wanted}
    if idle:
        found.append(_listing(column, tuple(v for v in unwanted if v in idle), negated=True))
    return found


def _shared_values(chain: Sequence[Placed]) -> tuple[str, ...]:
    """The values that all of these conditions list.

    If they share none, that is most likely a slip, and raises a `PredicateError`.
    """
    shared = chain[0][0].values if chain else ()
    for condition, position in chain[1:]:
        listed = set(condition.values)
        if not (shared := tuple(value for value in shared if value in listed)):
            hint = f"For several values, write {OneOf(condition.column, ('a', 'b'))}."
            raise PredicateError(f"{quoted(condition.column)} appears twice. {hint}", position)
    return shared


def _listing(column: str, values: tuple[str, ...], *, negated: bool) -> Condition:
    if len(values) == 1:
        return Equals(column, values[0], negated)
    return OneOf(column, values, negated)


def _parts(condition: Condition, word: Literal["and", "or"]) -> tuple[Condition, ...]:
    if isinstance(condition, Combined) and condition.word == word:
        return condition.parts
    return (condition,)


def _combined(column: str, word: Literal["and", "or"], parts: Sequence[Condition]) -> Condition:
    renamed = tuple(_on(column, part) for part in parts)
    return Combined(column, word, renamed) if len(renamed) > 1 else renamed[0]


def _on(column: str, condition: Condition) -> Condition:
    """The same condition, with its column's name spelt as `column` throughout."""
    if isinstance(condition, Combined):
        return _combined(column, condition.word, condition.parts)
    return condition if condition.column == column else replace(condition, column=column)
