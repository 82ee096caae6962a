"""The ranges that someone may have meant when they gave a date to `=`."""

import re
from calendar import monthrange
from datetime import datetime, time

from hdcdash.predicate.conditions import Bound, Range
from hdcdash.table import Domain
from hdcdash.values.dates import ORDERS, may_be_date, parse_date
from hdcdash.values.scales import decide, kind_of, once

_PART = re.compile(r"\d+|[^\W\d]+")
_HAS_TIME = re.compile(r":|\d ?[ap]\.?m\b", re.IGNORECASE)
_SAMPLE = 2000  # values that show in which shapes a large column writes its dates


def may_miss_dates(value: str, domain: Domain) -> bool:
    """Is the value a date that the column may also write in another way, which `=` would miss?

    This test is quick, whereas reading all of the column's dates is slow.
    """
    if not may_be_date(value) or kind_of(domain) != "date":
        return False
    if has_time(value) and value in domain.code_of:
        return False
    if len(domain.values) <= 5 * _SAMPLE:
        return True
    sample = domain.values[:: len(domain.values) // _SAMPLE]
    shapes = once(domain, "date shapes", lambda: {*map(_shape, filter(may_be_date, sample))})
    others = shapes - {_shape(value)}
    if has_time(value) and _shape(value) in shapes:
        return any(map(has_time, others))
    return bool(others)


def has_time(value: str) -> bool:
    return bool(_HAS_TIME.search(value))


def ranges_for(column: str, value: str, domain: Domain) -> list[Range]:
    """The value's month, day or moment as a range, for each way to read it and the column."""
    decision = decide(domain, "date")
    # Each way is the value's notation, and then the column's if the range has to name it.
    ways: list[tuple[str, str | None]]
    if not decision.notation:
        ways = [(notation, notation) for notation in decision.choices]
    elif decision.telling and parse_date(value, decision.notation):
        ways = [(decision.notation, None)]
    else:
        ways = [(notation, None) for notation in ORDERS]
    found = []
    for of_value, of_column in ways:
        if start := parse_date(value, of_value):
            found.append(Range(column, *_bounds(value, start), of_column))
    return list(dict.fromkeys(found))


def _bounds(value: str, start: datetime) -> tuple[Bound, Bound]:
    first = Bound(start, True, is_midnight=has_time(value) and start.time() == time.min)
    if len(_PART.findall(value)) > 2:
        return first, first
    return first, Bound(start.replace(day=monthrange(start.year, start.month)[1]), True)


def _shape(value: str) -> str:
    return re.sub(r"\d+", "0", value)
