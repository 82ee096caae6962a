"""What counts as right: the predicate itself, another one, the user's marks, or nothing."""

from dataclasses import replace
from typing import Literal

from hdcdash.predicate import Condition, Equals, Predicate
from hdcdash.table import Table

# "other" is another predicate that the user has yet to type.
Truth = Predicate | Literal["itself", "other", "marks", "none"]


def true_conditions(where: Predicate, truth: Truth) -> tuple[Condition, ...] | None:
    """The conditions that the right rows meet, or None if no predicate defines the right rows.

    In a search by meaning (~) they include the search's filters, so a row that those leave out
    doesn't count as missed.
    """
    if isinstance(truth, Predicate):
        return (*truth.conditions, *where.filters) if where.similar else truth.conditions
    return where.conditions if truth == "itself" and not where.similar else None


def subject(where: Predicate) -> object:
    """The part of a predicate that a ground truth or a mark belongs to.

    That is the ~ condition of a search by meaning, whatever its filters, or else the whole
    predicate.
    """
    return where.similar or where


def unknown_value(where: Predicate, table: Table) -> Equals | None:
    """The first condition whose value no row has."""
    equalities = (c for c in where.conditions if isinstance(c, Equals))
    return next((c for c in equalities if not table.column(c.column).count(c.value)), None)


def as_meant(where: Predicate, table: Table, meant: str | None) -> Truth:
    """The ground truth that is `where` with the value `meant` in place of its unknown value.

    It is "itself" if `meant` is None, if no value is unknown, or if the search is by meaning.
    """
    if meant is None or where.similar or not (unknown := unknown_value(where, table)):
        return "itself"
    known = replace(unknown, value=meant)
    return Predicate(tuple(known if c is unknown else c for c in where.conditions))
