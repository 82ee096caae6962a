"""Reading two columns as numbers or dates, in the notations that give the most shared values."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any

from hdcdash.table import Domain
from hdcdash.values.dates import ORDERS
from hdcdash.values.notations import Kind, read_all
from hdcdash.values.scales import decide, kind_of, scale_of

Reading = list[Any]  # each of a column's values as a quantity, or None

_FEW = 5
_YEAR_FIRST = re.compile(r"^(\d{4})(\d\d)(\d\d)$")
_YEAR_LAST = re.compile(r"^(\d\d?)(\d\d)(\d{4})$|^(\d\d?)(\d\d)(\d\d)$")


def read_alike(a: Domain, b: Domain) -> tuple[Kind, tuple[Reading, Reading]] | None:
    """The two columns' common kind and a reading of each, chosen to share the most values.

    Returns None unless both hold numbers, or both dates. Beside a column of dates, a number such as
    20240301 counts as a date too.
    """
    if not (kind_of(a) and kind_of(b)):
        return None
    kind: Kind = "date" if "date" in (kind_of(a), kind_of(b)) else "number"
    if not (ways := list(product(_readings(a, kind), _readings(b, kind)))):
        return None
    ours, theirs = max(ways, key=lambda way: n_shared(*way))
    negated = [x and -x for x in theirs] if kind == "number" else []
    if n_shared(ours, negated) > max(_FEW, 2 * n_shared(ours, theirs)):
        return kind, (ours, negated)  # a ledger's payments are a statement's debits
    return kind, (ours, theirs)


def n_shared(a: Reading, b: Reading) -> int:
    return len(set(a) & set(b) - {None})


def share_days(a: Domain, b: Domain) -> bool:
    """Do both columns hold dates, and many of the same dates?"""
    found = read_alike(a, b) if kind_of(a) == kind_of(b) == "date" else None
    return found is not None and 4 * n_shared(*found[1]) > min(len(a.values), len(b.values))


def _readings(domain: Domain, kind: Kind) -> list[Reading]:
    """The column's values as quantities, once for each notation that its cells leave possible."""
    if kind_of(domain) != kind:
        return _without_separators(domain.values)
    decision, readings = decide(domain, kind), []
    for notation in [decision.notation] if decision.notation else decision.choices:
        scale = scale_of(domain, kind, notation)
        by_code = dict(zip(scale.codes.tolist(), scale.quantities, strict=True))
        readings.append([*map(by_code.get, range(len(domain.values)))])
    return readings


def _without_separators(values: Sequence[str]) -> list[Reading]:
    iso = [_YEAR_FIRST.sub(r"\1-\2-\3", value) for value in values]
    slashed = [_YEAR_LAST.sub(r"\1\4/\2\5/\3\6", value) for value in values]
    ways = [read_all(iso, "day first"), *(read_all(slashed, order) for order in ORDERS)]
    return [way for way in ways if 2 * way.count(None) < len(way)]
