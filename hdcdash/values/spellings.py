"""Values that are nearly the same: UA and ua, 7 and 7.0, or a typing slip."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import islice

from rapidfuzz import process
from rapidfuzz.distance import OSA

from hdcdash.table import Column, Table

# This doesn't match 007, which may be a code, nor 1,000, which may be a thousand or one.
_NUMBER = re.compile(r"\+?(-?(?:0|[1-9]\d*))(?:\.(\d*)|,(\d{1,2}))?")


def plain_spelling(value: str) -> str:
    """What is left of a value without its letter case, or its way of writing a number."""
    if number := _NUMBER.fullmatch(value):
        return f"{number[1]}.{(number[2] or number[3] or '').rstrip('0')}"
    return value.casefold()


def variants(column: Column) -> list[list[str]]:
    """Groups of values that differ only in spelling, with the commonest first in each."""
    groups = defaultdict(list)
    for value in column.values:
        groups[plain_spelling(value)].append(value)
    return [group for group in groups.values() if len(group) > 1]


def merge_variants(table: Table, names: Collection[str]) -> Table:
    """In these columns, give each group of variants its commonest spelling."""

    def merged(column: Column) -> Column:
        commonest = {value: group[0] for group in variants(column) for value in group}
        spellings = (commonest.get(value, value) for value in column.values)
        return Column.from_codes(spellings, column.codes, is_typed=column.domain.is_typed)

    pairs = zip(table.columns, table.cells, strict=True)
    return replace(table, cells=tuple(merged(c) if name in names else c for name, c in pairs))


def near_values(value: str, column: Column, most: int = 3) -> list[str]:
    """The values that someone who typed `value` may have meant, likeliest first."""
    slips = min(3, (len(value) + 1) // 4)
    found = process.extract(
        value,
        column.values,
        scorer=OSA.distance,
        processor=plain_spelling,
        score_cutoff=slips,
        limit=most,
    )
    closest = [near for near, distance, _ in found if distance == found[0][1]]
    part = value.casefold()
    containing = (whole for whole in column.values if len(part) > 2 and part in whole.casefold())
    return closest or list(islice(containing, most))
