"""A column as numbers or dates, for ranges. Its notation is decided once, for all its cells."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any, Literal
from weakref import WeakKeyDictionary

import numpy as np

from hdcdash.table import Domain, Mask, Rows
from hdcdash.text import counted, listed, quoted
from hdcdash.values.dates import parse_date
from hdcdash.values.numbers import parse_number
from hdcdash.values.placeholders import is_missing

Kind = Literal["number", "date"]
Quantity = Decimal | datetime

NOTATIONS: dict[Kind, dict[str, Callable[[str], Quantity | None]]] = {
    "number": {
        "decimal point": partial(parse_number, decimal="."),
        "decimal comma": partial(parse_number, decimal=","),
    },
    "date": {
        "day first": partial(parse_date, is_day_first=True),
        "month first": partial(parse_date, is_day_first=False),
    },
}
_SAMPLE = 2000  # values that decide whether a column holds numbers, dates or text
# One notation wins if it alone explains so many times the values that the other does.
_OUTVOTED = 10


@dataclass(frozen=True, eq=False)
class Scale:
    """The values that are numbers, or dates, in their order."""

    kind: Kind
    notation: str
    quantities: list[Any]  # ascending
    codes: Rows  # of the value that spells each

    def between(
        self, low: Quantity | None, high: Quantity | None, closed: tuple[bool, bool]
    ) -> Rows:
        first, last = 0, len(self.codes)
        if low is not None:
            first = (bisect_left if closed[0] else bisect_right)(self.quantities, low)
        if high is not None:
            last = (bisect_right if closed[1] else bisect_left)(self.quantities, high)
        return self.codes[first:last]


@dataclass(frozen=True)
class Decision:
    """What a column's cells say about its notation."""

    notation: str | None  # None if they leave it open
    telling: tuple[str, ...]  # a value or two that the notations read differently


_known: WeakKeyDictionary[Domain, dict[object, Any]] = WeakKeyDictionary()


def kind_of(domain: Domain) -> Kind | None:
    """None for text: a column in which under half of what is filled in is a number or a date."""
    whole = domain.whole or domain

    def judge() -> Kind | None:
        codes = range(0, len(whole.values), -(-len(whole.values) // _SAMPLE))
        filled = [code for code in codes if not is_missing(whole.values[code])]
        for kind, notations in NOTATIONS.items():
            read = [
                c for c in filled if any(p(whole.values[c]) is not None for p in notations.values())
            ]
            is_most_rows = 2 * whole.counts[read].sum() > whole.counts[filled].sum()
            if is_most_rows or 2 * len(read) > len(filled):
                return kind
        return None

    kind: Kind | None = _once(whole, "kind", judge)
    return kind


def decide(domain: Domain, kind: Kind) -> Decision:
    """A sample of the rows is read as the whole column is."""
    whole = domain.whole or domain

    def judge() -> Decision:
        names, parsers = zip(*NOTATIONS[kind].items(), strict=True)
        only: tuple[list[str], list[str]] = ([], [])
        either: list[str] = []
        for value in whole.values:
            if not value.isdecimal() and (a := parsers[0](value)) != (b := parsers[1](value)):
                (only[0] if b is None else only[1] if a is None else either).append(value)
        if not (either or any(only)):
            return Decision(names[0], ())
        for i in (0, 1):
            if only[i] and len(only[i]) >= _OUTVOTED * len(only[1 - i]):
                return Decision(names[i], (only[i][0],))
        if whole.is_typed and kind == "number":
            return Decision(names[0], ())
        return Decision(None, (only[0][0], only[1][0]) if all(only) else (either[0],))

    decision: Decision = _once(whole, kind, judge)
    return decision


def scale_of(domain: Domain, kind: Kind, notation: str) -> Scale:
    def build() -> Scale:
        parsed: list[Any] = [*map(NOTATIONS[kind][notation], domain.values)]
        codes = sorted((i for i, x in enumerate(parsed) if x is not None), key=parsed.__getitem__)
        return Scale(kind, notation, [parsed[i] for i in codes], np.array(codes, np.intp))

    scale: Scale = _once(domain, notation, build)
    return scale


def is_finite(quantity: Quantity) -> bool:
    """So it can be typed as a bound."""
    return isinstance(quantity, datetime) or quantity.is_finite()


def plain(quantity: Quantity) -> str:
    """As it is typed in a bound."""
    if isinstance(quantity, datetime):
        return str(quantity).removesuffix(" 00:00:00")
    return f"{quantity:f}" if abs(quantity.adjusted()) < 25 else str(quantity)


def read_as(value: str, kind: Kind, notation: str) -> str:
    quantity = NOTATIONS[kind][notation](value)
    return f"{quoted(value)} is {f'no {kind}' if quantity is None else plain(quantity)}"


def account(name: str, domain: Domain, scale: Scale) -> str:
    """The decision, an example of it, and the cells that no range can hold."""
    telling = decide(domain, scale.kind).telling
    pairs = zip(scale.codes[:_SAMPLE].tolist(), scale.quantities, strict=False)
    unusual = (domain.values[code] for code, x in pairs if domain.values[code] != plain(x))
    example = next(unusual, None) or next(iter(telling), None)
    text = f"{quoted(name)} is read as {scale.kind}s" + f" ({scale.notation})" * bool(telling)
    text += f": {read_as(example, scale.kind, scale.notation)}." if example else "."
    is_other: Mask = np.ones(len(domain.values), bool)
    is_other[scale.codes] = False
    others = [code for code in np.flatnonzero(is_other).tolist() if domain.values[code]]
    outside = [counted(n, "empty cell")] if (n := domain.count("")) else []
    if others:
        cells = counted(int(domain.counts[others].sum()), "cell")
        outside.append(f"{cells} with no {scale.kind}, such as {quoted(domain.values[others[0]])}")
    return text + (f" In no range: {listed(outside)}." if outside else "")


def _once(domain: Domain, key: object, compute: Callable[[], Any]) -> Any:
    known = _known.setdefault(domain, {})
    if key not in known:
        known[key] = compute()
    return known[key]
