"""Amounts and dates, which are alike when they are close.

A quantity's features are itself and the buckets that hold it, at several widths and two offsets.
The closer two are, the more they share.
"""

import re
from collections.abc import Sequence
from datetime import datetime
from decimal import MAX_PREC, Context, Decimal
from math import floor, inf, log
from statistics import median
from typing import Literal
from unicodedata import category

from hdcdash.matching.fields.grams import whole
from hdcdash.table import Column
from hdcdash.values.alike import Reading, read_alike
from hdcdash.values.notations import Quantity

Measure = Literal["date", "amount", "measurement"]

_WIDTHS = {  # the widths of the buckets: in days, or as shares on a log scale
    "date": (4, 16, 64),
    "amount": (0.05, 0.1, 0.2, 0.4),
    "measurement": (0.0001, 0.001, 0.01, 0.04, 0.16, 0.64),  # such as a latitude
}
_FINE = Decimal("0.001")
_EXACT = Context(MAX_PREC)
_NAMES_OF_MONEY = re.compile(
    "amount|amt|price|total|cost|paid|pay|balance|salary|revenue|debit|credit|fee|sum\\b|value"
    "|betrag|preis|montant|prix|importe"
)


def measured(
    names: Sequence[str], a: Column, b: Column
) -> tuple[Measure, Sequence[Reading]] | None:
    """The kind of quantity that two columns hold and each one's reading, or None for text.

    Whole numbers such as postcodes and years stay text, unless they seem to be money.
    """
    if not (found := read_alike(a.domain, b.domain)):
        return None
    if found[0] == "date":
        return "date", found[1]
    read = [[x if _is_ordinary(x) else None for x in reading] for reading in found[1]]
    signs = {category(letter) for column in (a, b) for letter in "".join(column.values[:20])}
    if "Sc" in signs or _NAMES_OF_MONEY.search(" ".join(names).lower()):
        return "amount", read
    decimals = [_decimals(x) for reading in read for x in reading if x is not None]
    if not any(decimals):
        return None
    return "measurement" if median(decimals) > 2 else "amount", read


def buckets(quantity: Quantity, measure: Measure) -> list[str]:
    sign, at = _place(quantity)
    held = (f"{sign}{w} {i} {floor(at / w + i / 2)}" for w in _WIDTHS[measure] for i in (0, 1))
    return [*map(whole, [spelt(quantity), *held])]


def gap(a: Quantity, b: Quantity) -> float:
    """The distance between two quantities: in days for dates, and on a log scale for numbers.

    It is 0 if one number is the other, rounded to three decimals or more.
    """
    if isinstance(a, Decimal) and isinstance(b, Decimal) and abs(a - b) < _FINE:
        decimals = min(_decimals(a), _decimals(b))
        if decimals > 2 and abs(a - b) < Decimal(10) ** -decimals:
            return 0
    (sign, at), (other_sign, other_at) = _place(a), _place(b)
    return abs(at - other_at) if sign == other_sign else inf


def spelt(quantity: Quantity) -> str:
    """A quantity as text in brackets, which is the same for equal quantities."""
    if isinstance(quantity, datetime):
        return f"[{quantity}]"
    return f"[{quantity.normalize(_EXACT)}]"


def _is_ordinary(number: Decimal | None) -> bool:
    return number is not None and number.is_finite() and abs(number.adjusted()) < 25


def _decimals(number: Decimal) -> int:
    return max(0, -int(number.normalize(_EXACT).as_tuple().exponent))


def _place(quantity: Quantity) -> tuple[str, float]:
    """A quantity's sign and position: in days for a date, and on a log scale for a number."""
    if isinstance(quantity, datetime):
        return "", (quantity - datetime.min).total_seconds() / 86400
    if not quantity:
        return "0", 0
    return "+" if quantity > 0 else "-", log(abs(quantity))
