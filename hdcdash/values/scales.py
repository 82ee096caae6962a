"""A column as numbers or dates, for ranges. Its notation is decided once, for all its cells."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hdcdash.table import Domain, Rows
from hdcdash.values.dates import may_be_date
from hdcdash.values.notations import (
    NOTATIONS,
    Decision,
    Kind,
    Progress,
    Quantity,
    quietly,
    read_all,
    vote,
)
from hdcdash.values.placeholders import is_missing

_SAMPLE = 2000  # values that decide whether a column holds numbers, dates or text


@dataclass(frozen=True, eq=False)
class Scale:
    """A column's values that are numbers, or dates, in ascending order."""

    kind: Kind
    notation: str
    quantities: list[Any]  # ascending
    codes: Rows  # for each quantity, the code of the value that spells it

    def between(
        self, low: Quantity | None, high: Quantity | None, closed: tuple[bool, bool]
    ) -> Rows:
        first, last = 0, len(self.codes)
        if low is not None:
            first = (bisect_left if closed[0] else bisect_right)(self.quantities, low)
        if high is not None:
            last = (bisect_right if closed[1] else bisect_left)(self.quantities, high)
        return self.codes[first:last]


_known: WeakKeyDictionary[Domain, dict[object, Any]] = WeakKeyDictionary()


def kind_of(domain: Domain) -> Kind | None:
    """Whether the column holds numbers or dates, or None if it holds text.

    A column is text unless over half of what is filled in reads as numbers, or as dates.
    """
    whole = domain.whole or domain

    def judge() -> Kind | None:
        codes = range(0, len(whole.values), -(-len(whole.values) // _SAMPLE))
        filled = [code for code in codes if not is_missing(whole.values[code])]

        def is_most(some: list[int]) -> bool:
            is_most_rows = 2 * whole.counts[some].sum() > whole.counts[filled].sum()
            return is_most_rows or 2 * len(some) > len(filled)

        for kind, notations in NOTATIONS.items():
            # The names of months take a while to load, and most columns of text can do without.
            if kind == "date" and not is_most([c for c in filled if may_be_date(whole.values[c])]):
                break
            unread = filled
            for notation in notations:
                found = read_all([whole.values[code] for code in unread], notation)
                unread = [code for code, x in zip(unread, found, strict=True) if x is None]
            if is_most(sorted(set(filled) - set(unread))):
                return kind
        return None

    kind: Kind | None = once(whole, "kind", judge)
    return kind


def decide(domain: Domain, kind: Kind, progress: Progress = quietly) -> Decision:
    """Decide the column's notation for numbers or dates.

    For a sample of the rows, the whole column decides, so that both are read alike.
    """
    whole = domain.whole or domain
    found: Decision = once(whole, kind, lambda: vote(whole.values, kind, whole.is_typed, progress))
    return found


def scale_of(domain: Domain, kind: Kind, notation: str, progress: Progress = quietly) -> Scale:
    def build() -> Scale:
        parsed = read_all(domain.values, notation, (domain.whole or domain).values, progress)
        codes = sorted((i for i, x in enumerate(parsed) if x is not None), key=parsed.__getitem__)
        return Scale(kind, notation, [parsed[i] for i in codes], np.array(codes, np.intp))

    scale: Scale = once(domain, notation, build)
    return scale


def decided_scale(domain: Domain) -> Scale:
    """The scale of a column whose cells settle both its kind and its notation."""
    kind = kind_of(domain)
    assert kind, "the column is text"
    notation = decide(domain, kind).notation
    assert notation, "its notation is open to doubt"
    return scale_of(domain, kind, notation)


def is_read(domain: Domain, notation: str | None) -> bool:
    """Has the column been read already, so that a range on it is quick?"""
    known = _known.get(domain, {})
    decided = _known.get(domain.whole or domain, {}).get(kind_of(domain))
    return decided is not None and (notation or decided.notation) in (None, *known)


def is_finite(quantity: Quantity) -> bool:
    """Is the quantity a date or a finite number? Only those can be typed as a bound."""
    return isinstance(quantity, datetime) or quantity.is_finite()


def plain(quantity: Quantity) -> str:
    """The number or date as it is typed in a range's bound."""
    if isinstance(quantity, datetime):
        return str(quantity).removesuffix(" 00:00:00")
    return f"{quantity:f}" if abs(quantity.adjusted()) < 25 else str(quantity)


def once(domain: Domain, key: object, compute: Callable[[], Any]) -> Any:
    known = _known.setdefault(domain, {})
    if key not in known:
        known[key] = compute()
    return known[key]
