"""The small changes that the builder makes to a predicate."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from hdcdash.evaluation.workloads import from_random_row
from hdcdash.predicate import Condition, Equals, OneOf, Predicate, Range, RowName, Similar
from hdcdash.predicate.conditions import Bound, Bounded, Like, Outside
from hdcdash.predicate.patterns import clean_pattern, contained, containing
from hdcdash.queries.listing import readable
from hdcdash.table import Column, Domain, Table
from hdcdash.text import clean
from hdcdash.values.notations import NOTATIONS, read_all
from hdcdash.values.scales import decide, is_finite, is_read, kind_of, scale_of
from hdcdash.values.vectors import vector_dim

_FOR_TEXT = ["=", "≠", "in", "not in"]
CONTAINS, MEANS = "contains", "~ means"
_OUTSIDE = "not between"
# For each operator, whether its lower and its upper bound are closed. None means no such bound.
_RANGES = {
    "<": (None, False),
    "≤": (None, True),
    ">": (False, None),
    "≥": (True, None),
    "between": (True, True),
    _OUTSIDE: (True, True),
}
_SAMPLE = 2000  # about this many of a column's values are read to suggest a range's bounds
_TYPED_ONLY = {"> and ≤": (False, True), "≥ and <": (True, False), "> and <": (False, False)}


def operator_of(condition: Condition) -> str:
    if isinstance(condition, Similar):
        return MEANS
    if isinstance(condition, Like):
        is_plain = condition.ignores_case and contained(condition.pattern) is not None
        operator = "ilike" if condition.ignores_case else "like"
        if condition.negated:
            return f"not {operator}"
        return CONTAINS if is_plain else operator
    if isinstance(condition, Outside):
        return _OUTSIDE
    if isinstance(condition, Range):
        form = tuple(bound and bound.is_closed for bound in (condition.low, condition.high))
        return next(name for name, ends in (_RANGES | _TYPED_ONLY).items() if ends == form)
    plain, negated = _FOR_TEXT[2:] if isinstance(condition, OneOf) else _FOR_TEXT[:2]
    return negated if condition.negated else plain


def operators_for(condition: Condition, column: Column) -> list[str]:
    if vector_dim(column):
        return list(dict.fromkeys([MEANS, operator_of(condition)]))
    ranges = _RANGES if kind_of(column.domain) else ()
    return list(dict.fromkeys([*_FOR_TEXT, *ranges, CONTAINS, MEANS, operator_of(condition)]))


def typed_text(condition: Like | Similar) -> str:
    """The text that the builder's input box shows for a pattern or a `~` condition."""
    if isinstance(condition, Similar):
        return str(condition.to)
    is_plain = operator_of(condition) == CONTAINS
    return (contained(condition.pattern) or "") if is_plain else condition.pattern


def with_text(condition: Condition, text: str) -> Condition:
    if isinstance(condition, Similar) and (text := clean(text)):
        row = re.fullmatch(r"row\s+([0-9]{1,18})", text, re.IGNORECASE)
        return replace(condition, to=RowName(row[1]) if row else text)
    if isinstance(condition, Like):
        text = clean_pattern(text)
        return replace(
            condition, pattern=containing(text) if operator_of(condition) == CONTAINS else text
        )
    return condition


def with_operator(condition: Condition, operator: str, column: Column) -> Condition:
    """The condition with another operator, keeping what it can of the value, list or bounds."""
    name, domain = condition.column, column.domain
    if operator in (CONTAINS, MEANS):
        texts = (
            [typed_text(condition)] if isinstance(condition, Like | Similar) else condition.values
        )
        text = next(filter(None, (*texts, *domain.values[:2])), "")
        return (
            Like(name, containing(text), True)
            if operator == CONTAINS
            else Similar(name, text or RowName.numbered(1))
        )
    if operator in _FOR_TEXT or not (kind := kind_of(domain)):
        values = condition.values or (next((value for value in domain.values if value), ""),)
        is_negated = operator in ("≠", "not in")
        return (
            OneOf(name, values, is_negated)
            if "in" in operator
            else Equals(name, values[0], is_negated)
        )
    if len(domain.values) > _SAMPLE and not is_read(domain, None):  # reading them all is slow
        some = slice(None, None, len(domain.values) // _SAMPLE)
        domain = Domain(domain.values[some], domain.counts[some], domain.is_typed)
    chosen = condition.notation if isinstance(condition, Bounded) else None
    notation = chosen or decide(domain, kind).notation or next(iter(NOTATIONS[kind]))
    scale = scale_of(domain, kind, notation)
    finite = [i for i, x in enumerate(scale.quantities) if is_finite(x)]
    if not finite:
        return condition
    reached = np.cumsum(domain.counts[scale.codes[finite]])
    low, middle, high = (
        scale.quantities[finite[i]]
        for i in np.searchsorted(reached, reached[-1] * np.array([0.25, 0.5, 0.75]))
    )
    given: list[Any] = read_all(condition.values[:1], notation)
    given += [bound.at for bound in condition.bounds] if isinstance(condition, Bounded) else []
    ends = [x for x in given if x is not None and is_finite(x)] or [middle]
    is_low_closed, is_high_closed = (_RANGES | _TYPED_ONLY)[operator]
    if None not in (is_low_closed, is_high_closed) and len(ends) == 1:
        ends = [ends[0], high] if ends[0] < high else [low, ends[0]]
    form = Outside if operator == _OUTSIDE else Range
    return form(
        name,
        None if is_low_closed is None else Bound(ends[0], is_low_closed),
        None if is_high_closed is None else Bound(ends[-1], is_high_closed),
        chosen,
    )


def with_value(condition: Equals | OneOf, value: str) -> Condition:
    """The condition after the user picks a value.

    An equality takes the value in place of its own. A list gains the value, or loses it if the list
    already has it and others.
    """
    if isinstance(condition, Equals):
        return replace(condition, value=value)
    others = tuple(each for each in condition.values if each != value)
    return replace(
        condition, values=others if value in condition.values and others else (*others, value)
    )


def opening_condition(table: Table, name: str, others: list[Condition]) -> Equals:
    """The equality that a new condition on the column `name` starts as.

    Its value is the commonest but the empty one, in the rows that the other conditions leave.
    """
    column = table.column(name)
    rows = Predicate(tuple(others)).truth(table) if others else slice(None)
    counts = np.bincount(column.codes[rows], minlength=len(column.values)) + 1
    if "" in column.domain.code_of:
        counts[column.domain.code_of[""]] = 0
    return Equals(name, column.values[counts.argmax()])


def like_a_random_row(where: Predicate, table: Table) -> Predicate:
    """A predicate made from a random row's readable cells, with as many conditions as `where`.

    All of its conditions are equalities.
    """
    table = readable(table, where)
    return from_random_row(table, min(len(where), table.n_columns), 0, np.random.default_rng())
