"""A column's cells that mean a given value but are spelt otherwise: 22 for 22.0, or ua for UA.

One pass hashes each of the column's values without its letter case, signs and outer zeros. Only
the few values that share such a hash are then read closely.
"""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from hdcdash.table import Domain, Rows
from hdcdash.values.notations import quietly, read_all, vote
from hdcdash.values.numbers import currencies, parse_number
from hdcdash.values.placeholders import MISSING_WORDS, is_missing
from hdcdash.values.scales import once

_SIGNS = " .,+-()'$%?*/_€£¥−–—’\u00a0\u202f"
_EXPONENT = re.compile(r"e(?<=\de)\d{1,4}(?=\0|\Z)")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_NULLS = {"null", "none", "nan", "nat", "na", "n/a", "<na>"}  # what programs call an empty cell
_VALUES_AT_ONCE = 50_000
_SAMPLE = 2000  # about how many values are sampled to see how the column writes numbers


def other_spellings(value: str, domain: Domain) -> list[int]:
    """The codes of the values that differ from this one only in spelling, the commonest first."""
    folded = value.casefold()
    found = {
        code
        for code in _candidates([value], domain)
        if domain.values[code].casefold() == folded
        or _is_same_number(value, domain.values[code], domain)
    }
    found.update(_same_truth(folded, domain))
    if _ISO_DAY.fullmatch(value) and value.replace("-", "") in domain.code_of:
        found.add(domain.code_of[value.replace("-", "")])
    if folded in _NULLS and "" in domain.code_of:
        found.add(domain.code_of[""])
    return sorted(code for code in found if domain.values[code] != value)


def written_as_missing(domain: Domain) -> list[int]:
    """The codes of values such as NULL, n/a and a dash, the commonest first."""

    def find() -> list[int]:
        codes = _candidates(["", *MISSING_WORDS], domain)
        return [c for c in codes if domain.values[c] and is_missing(domain.values[c])]

    codes: list[int] = once(domain, "written as missing", find)
    return codes


def _candidates(values: Sequence[str], domain: Domain) -> list[int]:
    hashes, codes = once(domain, "outlines", lambda: _index(domain.values))
    wanted = np.fromiter(_outline_hashes(values), np.int64)
    starts, ends = np.searchsorted(hashes, wanted), np.searchsorted(hashes, wanted, "right")
    return sorted({c for a, b in zip(starts, ends, strict=True) for c in codes[a:b].tolist()})


def _index(values: Sequence[str]) -> tuple[NDArray[np.int64], Rows]:
    """The hashes of the values' outlines in ascending order, and the code of each one's value."""
    parts = (values[i : i + _VALUES_AT_ONCE] for i in range(0, len(values), _VALUES_AT_ONCE))
    hashes = np.concatenate([np.fromiter(_outline_hashes(part), np.int64) for part in parts])
    codes = np.argsort(hashes)
    return hashes[codes], codes


def _outline_hashes(values: Sequence[str]) -> Iterable[int]:
    """A hash of each value's outline: the value without its letter case, signs and outer zeros.

    The values are treated as one text, which is many times as fast as one by one.
    """
    text = "\0".join(values)
    if text.count("\0") >= len(values):
        text = "\0".join(value.replace("\0", "") for value in values)
    text = text.casefold()
    for sign in _SIGNS:
        text = text.replace(sign, "")
    return map(hash, [each.strip("0") for each in _EXPONENT.sub("", text).split("\0")])


def _is_same_number(typed: str, cell: str, domain: Domain) -> bool:
    if (number := parse_number(typed, ".")) is None:
        number = parse_number(typed, ",")
    if number is None or len(currencies([typed, cell])) > 1:
        return False
    return number in _readings(cell, domain)


def _readings(cell: str, domain: Domain) -> set[Decimal | None]:
    """The numbers that the cell may mean. The column's other cells say whether 1,000 is 1."""
    readings = {parse_number(cell, "."), parse_number(cell, ",")} - {None}
    if len(readings) < 2:
        return readings

    def decide() -> str | None:
        sample = domain.values[:: 1 + len(domain.values) // _SAMPLE]
        decision = vote(sample, "number", domain.is_typed, quietly)
        return decision.notation if decision.telling or domain.is_typed else None

    notation = once(domain, "sampled notation", decide)
    return set(read_all([cell], notation)) if notation else readings


def _same_truth(folded: str, domain: Domain) -> list[int]:
    """The codes of the values that mean the same truth as `folded`, such as true for 1.

    The list is empty unless the column holds only truth values.
    """
    if folded not in _TRUTHS or len(domain.values) > 2 * len(_TRUTHS):
        return []
    truths = {code: _TRUTHS.get(x.casefold()) for code, x in enumerate(domain.values) if x}
    if None in truths.values():
        return []
    return [code for code, truth in truths.items() if truth == _TRUTHS[folded]]
