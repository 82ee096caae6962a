"""Hints on what to type where `=`, `in` or `is null` misses cells that were most likely meant."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from hdcdash.predicate.conditions import (
    Condition,
    Equals,
    OneOf,
    Outside,
    Range,
    leaves,
    literal,
    named,
)
from hdcdash.predicate.days import has_time, may_miss_dates, ranges_for
from hdcdash.table import Domain, Mask
from hdcdash.text import counted, listed, quoted
from hdcdash.values.lookalikes import other_spellings, written_as_missing

_MOST_HINTS = 3  # for one condition
_MOST_SPELLINGS = 10  # suggested for one value


@dataclass(frozen=True)
class Hint:
    """A sentence for a warning or a page, with the change that it advises."""

    text: str
    value: str  # the value that the hint is about, as the condition has it
    meant: tuple[str, ...] = ()  # the values to list in its place
    instead: Range | Outside | None = None  # or else the range to use in its place


def hints(condition: Condition, domain: Domain) -> list[Hint]:
    """A hint for each of the condition's first few values that the column also writes otherwise.

    A value that is simply absent gets none. Nor does a value that some cell spells exactly, unless
    it is the empty one, or a date.
    """
    found: list[Hint] = []
    held = cache(lambda: named(condition, domain) != condition.negated)
    for leaf in leaves(condition) if domain.values else ():
        for value in leaf.values:
            if hint := _hint(leaf, value, domain, held):
                found.append(hint)
            if len(found) == _MOST_HINTS:
                return found
    return found


def respelt(condition: Equals | OneOf, value: str, meant: tuple[str, ...]) -> Equals | OneOf:
    """The condition with the values `meant` in place of `value`."""
    parts = (meant if each == value else (each,) for each in condition.values)
    values = tuple(dict.fromkeys(each for part in parts for each in part))
    if isinstance(condition, Equals) and len(values) == 1:
        return Equals(condition.column, values[0], condition.negated)
    return OneOf(condition.column, values, condition.negated)


def _hint(leaf: Condition, value: str, domain: Domain, held: Callable[[], Mask]) -> Hint | None:
    """The hint for one value that `leaf` lists, or None. `leaf` may be part of a larger condition.

    `held()` says for each of the column's values whether that whole condition holds for it.
    """
    assert isinstance(leaf, Equals | OneOf), "no other kind lists values"

    def missed(codes: Iterable[int]) -> list[int]:
        """Those of the codes whose values no other part of the condition deals with."""
        return [c for c in codes if domain.values[c] != value and held()[c] == leaf.negated]

    if not value:
        codes = missed(written_as_missing(domain))
        return _of_nulls(leaf, codes, domain) if codes else None
    if may_miss_dates(value, domain):
        for meant in ranges_for(leaf.column, value, domain):
            if codes := missed(named(meant, domain).nonzero()[0].tolist()):
                if has_time(value):
                    return _of_spelling(leaf, value, codes, domain)
                return _of_dates(leaf, value, meant, codes, domain)
    if value not in domain.code_of and (codes := missed(other_spellings(value, domain))):
        return _of_spelling(leaf, value, codes, domain)
    return None


def _of_spelling(leaf: Equals | OneOf, value: str, codes: list[int], domain: Domain) -> Hint:
    meant = tuple(domain.values[code] for code in codes[:_MOST_SPELLINGS])
    text = (
        f"{quoted(leaf.column)} spells {quoted(value)} as {_examples(codes, domain)}, in "
        f"{_rows(codes, domain)}. Cells are compared as text, so {_advice(leaf, value, meant)}."
    )
    return Hint(text, value, meant)


def _of_nulls(leaf: Equals | OneOf, codes: list[int], domain: Domain) -> Hint:
    meant = tuple(domain.values[code] for code in codes[:_MOST_SPELLINGS])
    if "" in domain.code_of:
        meant = ("", *meant)
    text = (
        f"{quoted(leaf.column)} has {_examples(codes, domain)} in {_rows(codes, domain)}, and only "
        f"an empty cell is null. To count such cells as missing, {_advice(leaf, '', meant)}."
    )
    return Hint(text, "", meant)


def _of_dates(
    leaf: Equals | OneOf, value: str, meant: Range, codes: list[int], domain: Domain
) -> Hint:
    instead: Range | Outside = meant
    if leaf.negated:
        instead = Outside(meant.column, meant.low, meant.high, meant.notation)
    text = (
        f"{quoted(leaf.column)} writes the date {quoted(value)} otherwise in "
        f"{_rows(codes, domain)}, such as {quoted(domain.values[codes[0]])}. Cells are compared as "
        f"text, so for this date write: {instead}."
    )
    return Hint(text, value, instead=instead)


def _advice(leaf: Equals | OneOf, value: str, meant: tuple[str, ...]) -> str:
    if len(leaf.values) == 1:
        return f"write: {respelt(leaf, value, meant)}"
    return f"list: {', '.join(map(literal, meant))}"


def _examples(codes: list[int], domain: Domain) -> str:
    return listed([quoted(domain.values[code]) for code in codes], most=3)


def _rows(codes: list[int], domain: Domain) -> str:
    return counted(int(domain.counts[codes].sum()), "row")
