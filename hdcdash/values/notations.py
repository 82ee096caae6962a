"""The ways to read numbers and dates, and which of them a column's cells point to."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import Any, Literal

from hdcdash.values.dates import ORDERS, Calendar, parse_date
from hdcdash.values.numbers import parse_number

Kind = Literal["number", "date"]
Quantity = Decimal | datetime
Progress = Callable[[float], object]

NOTATIONS: dict[Kind, list[str]] = {"number": ["decimal point", "decimal comma"], "date": [*ORDERS]}

_MAY_DIFFER = {
    "number": re.compile("[.,．，]"),
    "date": re.compile(r"(?<!\d)\d\d?[-/.] ?\d\d?[-/.]"),
}
# A notation loses to a rival if the values that only the rival reads are this many times as many as
# those that only it reads.
_OUTVOTED = 10
_LONGEST_GAP = timedelta(45)  # the most between neighbouring dates, if no month is left out
_VALUES_AT_ONCE = 5000


@dataclass(frozen=True)
class Decision:
    """What a column's cells say about its notation."""

    notation: str | None  # None if the cells leave it open
    telling: tuple[str, ...] = ()  # a value or two that the notations read differently
    # The notations that can read any value on which they differ. If undecided, only the fitting
    # ones.
    choices: tuple[str, ...] = ()
    fitting: tuple[str, ...] = ()  # the notations that the cells leave possible; empty if all agree


def quietly(fraction: float) -> None:
    """Report progress nowhere."""


def read_all(
    values: Sequence[str], notation: str, column: Sequence[str] = (), progress: Progress = quietly
) -> list[Any]:
    """Each value's number or date in this notation, or None where it can't be read.

    Dates take their century and language from the whole `column`, if that is given.
    """
    parse: Callable[[str], Quantity | None]
    if notation in ORDERS:
        calendar = Calendar.of(column or values, notation)
        parse = partial(parse_date, notation=notation, calendar=calendar)
    else:
        parse = partial(parse_number, decimal="." if notation == "decimal point" else ",")
    found: list[Any] = []
    for start in range(0, len(values), _VALUES_AT_ONCE):
        found += map(parse, values[start : start + _VALUES_AT_ONCE])
        progress(len(found) / len(values))
    return found


def may_differ(values: Sequence[str], kind: Kind) -> list[str]:
    """The values that two notations might read differently."""
    return [*filter(_MAY_DIFFER[kind].search, values)]


def vote(values: Sequence[str], kind: Kind, is_typed: bool, progress: Progress) -> Decision:
    """Decide the notation of a column with these values.

    Each distinct value counts for the notations that can read it.
    """
    names, open_values = NOTATIONS[kind], may_differ(values, kind)
    readings = {}
    for name in names:
        readings[name] = read_all(open_values, name)
        progress(len(readings) / len(names))
    rows = zip(open_values, *readings.values(), strict=True)
    differing = {
        value: dict(zip(names, row, strict=True)) for value, *row in rows if len(set(row)) > 1
    }
    if not differing or (is_typed and kind == "number"):
        return Decision(names[0])
    read = {name: {v for v, row in differing.items() if row[name] is not None} for name in names}
    choices = tuple(name for name in names if read[name])
    left = [a for a in choices if not any(_outvotes(read[b], read[a]) for b in choices)]
    if kind == "number" and len(left) == 1 < len(choices):
        left = _unless_strays(left[0], read)
    elif "year first" in left:
        left = _with_whole_months(left, readings)
    # The best examples are values that only one notation reads. Failing those, take a value that
    # the notations read differently.
    telling = [
        next((v for v in differing if v in read[name] and _is_alone(v, read)), None)
        for name in left
    ]
    clearest = max(differing, key=lambda v: len({differing[v][name] for name in left}))
    examples = tuple(filter(None, telling)) or (clearest,)
    if len({tuple(readings[name]) for name in left}) == 1:
        return Decision(left[0], examples[:1], choices, tuple(left))
    return Decision(None, examples, tuple(left), tuple(left))


def _outvotes(ours: set[str], theirs: set[str]) -> bool:
    return bool(ours - theirs) and len(ours - theirs) >= _OUTVOTED * len(theirs - ours)


def _is_alone(value: str, read: Mapping[str, set[str]]) -> bool:
    return sum(value in values for values in read.values()) == 1


def _unless_strays(winner: str, read: Mapping[str, set[str]]) -> list[str]:
    """The decimal marks that a column may have, when a few odd cells may have won the vote.

    `winner` is the mark that won, and `read` has the values that each mark can read.

    True decimals seldom all have three places. So one 3,4 can't overrule many like 12,000.
    """
    [other] = read.keys() - {winner}
    alone, either = read[winner] - read[other], read[winner] & read[other]
    if any("." in value and "," in value for value in alone) or len(either) < 3 * len(alone):
        return [winner]
    # In a column of thousands, numbers under 1,000 have no mark. And where decimals drop their
    # trailing zeros, no value ends in 0.
    if len(alone) <= 2 and any(value.endswith("0") for value in either):
        return [other]
    return [winner] if any(value.lstrip("-")[:1] == "0" for value in alone) else [other, winner]


def _with_whole_months(left: list[str], readings: Mapping[str, list[Any]]) -> list[str]:
    """The notations of dates that remain, after testing "year first" against the others.

    A part of the date that runs through a month's days is the day, though each of those numbers
    could be a year. How near together the dates lie proves nothing: read year first, six years of
    months shrink into one year.
    """
    proven = [name for name in left if _fills_its_months(sorted(filter(None, readings[name])))]
    if not proven or ("year first" in proven and len(proven) > 1):
        return left
    return proven if "year first" in proven else [name for name in left if name != "year first"]


def _fills_its_months(dates: list[datetime]) -> bool:
    """Do the sorted dates have days from all five weeks of a month, and skip no month?

    The fifth week is the 29th to the 31st.
    """
    days = {date.day for date in dates}
    has_every_week = {(day - 1) // 7 for day in days} == set(range(5))
    return has_every_week and all(b - a <= _LONGEST_GAP for a, b in pairwise(dates))
