"""Amounts and dates, which are alike when they are close.

A quantity's features are itself and the buckets that hold it, at several widths and two offsets.
The closer two are, the more they share.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import MAX_PREC, Context, Decimal
from math import floor, log
from statistics import median
from typing import Any
from unicodedata import category

from hdcdash.matching.grams import whole
from hdcdash.table import Column
from hdcdash.values.notations import Quantity
from hdcdash.values.scales import decide, decided_scale, kind_of

_WIDTHS = {  # in days, or as shares on a log scale
    "date": (4, 16, 64),
    "amount": (0.05, 0.1, 0.2, 0.4),
    "measurement": (0.0001, 0.001, 0.01, 0.04, 0.16, 0.64),  # such as a latitude
}
_CLOSE_DAYS, _CLOSE_SHARE = 31, 0.1
_EXACT = Context(MAX_PREC)
_NAMES_OF_MONEY = re.compile(
    "amount|amt|price|total|cost|paid|pay|balance|salary|revenue|debit|credit|fee|sum\\b|value"
    "|betrag|preis|montant|prix|importe"
)


@dataclass(frozen=True)
class Measure:
    """How a field's quantities are compared."""

    widths: tuple[float, ...]
    is_money: bool = False  # which fees and rates move a little, where a dose must be exact

    def buckets(self, quantity: Quantity) -> list[str]:
        sign, at = _place(quantity)
        held = (f"{sign}{w} {i} {floor(at / w + i / 2)}" for w in self.widths for i in (0, 1))
        return [*map(whole, [spelt(quantity), *held])]

    def agree(self, a: Quantity, b: Quantity) -> bool:
        """Dates and money if they are close, and other numbers if one is the other, rounded."""
        (sign, at), (other_sign, other_at) = _place(a), _place(b)
        if isinstance(a, datetime) or isinstance(b, datetime):
            return abs(at - other_at) <= _CLOSE_DAYS
        if self.is_money:
            return sign == other_sign and abs(at - other_at) <= _CLOSE_SHARE
        decimals = min(_decimals(a), _decimals(b))
        return a == b or (decimals > 2 and abs(a - b) < Decimal(10) ** -decimals)


def measure_of(names: Sequence[str], columns: Sequence[Column]) -> Measure | None:
    """If all of these columns hold dates, or all amounts.

    Whole numbers such as postcodes and years stay text, unless they seem to be money.
    """
    kind = kind_of(columns[0].domain)
    if not kind or any(kind_of(column.domain) != kind for column in columns):
        return None
    if not all(decide(column.domain, kind).notation for column in columns):
        return None
    if kind == "date":
        return Measure(_WIDTHS["date"])
    signs = {category(letter) for column in columns for letter in "".join(column.values[:20])}
    if "Sc" in signs or _NAMES_OF_MONEY.search(" ".join(names).lower()):
        return Measure(_WIDTHS["amount"], is_money=True)
    decimals = [_decimals(x) for column in columns for x in quantities(column) if x is not None]
    if not any(decimals):
        return None
    return Measure(_WIDTHS["measurement" if median(decimals) > 2 else "amount"])


def quantities(column: Column) -> list[Any]:
    """Each value's number or date, or None. The column must have a measure."""
    scale = decided_scale(column.domain)
    pairs = zip(scale.codes.tolist(), scale.quantities, strict=True)
    by_code = {code: x for code, x in pairs if isinstance(x, datetime) or _is_ordinary(x)}
    return [*map(by_code.get, range(len(column.values)))]


def spelt(quantity: Quantity) -> str:
    """The same for equal quantities."""
    if isinstance(quantity, datetime):
        return f"[{quantity}]"
    return f"[{quantity.normalize(_EXACT)}]"


def _is_ordinary(number: Decimal) -> bool:
    return number.is_finite() and abs(number.adjusted()) < 25


def _decimals(number: Decimal) -> int:
    return max(0, -int(number.normalize(_EXACT).as_tuple().exponent))


def _place(quantity: Quantity) -> tuple[str, float]:
    """Its sign, and where it lies: in days, or on a log scale."""
    if isinstance(quantity, datetime):
        return "", (quantity - datetime.min).total_seconds() / 86400
    if not quantity:
        return "0", 0
    return "+" if quantity > 0 else "-", log(abs(quantity))
