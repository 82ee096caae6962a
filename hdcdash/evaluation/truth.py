"""What counts as right: the predicate itself, another one, the user's marks, or nothing."""

from dataclasses import replace
from typing import Literal

from hdcdash.predicate import Condition, Equals, Predicate
from hdcdash.table import Table

# "other" is another predicate that the user has yet to type.
Truth = Predicate | Literal["itself", "other", "marks", "none"]


def true_conditions(where: Predicate, truth: Truth) -> tuple[Condition, ...] | None:
    """None if no predicate says. Beside a ~, a row that the filters leave out isn't missed."""
    if isinstance(truth, Predicate):
        return (*truth.conditions, *where.filters) if where.similar else truth.conditions
    return where.conditions if truth == "itself" and not where.similar else None


def subject(where: Predicate) -> object:
    """What a truth or a mark is about. A search by meaning stays the same under any filters."""
    return where.similar or where


def unknown_value(where: Predicate, table: Table) -> Equals | None:
    """The first condition whose value no row has."""
    equalities = (c for c in where.conditions if isinstance(c, Equals))
    return next((c for c in equalities if not table.column(c.column).count(c.value)), None)


def as_meant(where: Predicate, table: Table, meant: str | None) -> Truth:
    """With this value in place of the unknown one."""
    if meant is None or where.similar or not (unknown := unknown_value(where, table)):
        return "itself"
    known = replace(unknown, value=meant)
    return Predicate(tuple(known if c is unknown else c for c in where.conditions))
