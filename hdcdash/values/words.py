"""Whether two words are the same word, but for a typing slip or an abbreviation."""

from collections import defaultdict
from collections.abc import Set
from functools import cache

from rapidfuzz.distance import OSA, LCSseq

_SHORT = 3  # in words of up to this many letters, another letter makes another word: vitamin D
_LONG = 6  # a word of at least this many letters may have two slips
_POINTS = ("north", "south", "east", "west", "northeast", "northwest", "southeast", "southwest")


def are_one_word(a: str, b: str, in_both_tables: Set[str]) -> bool:
    """Are `a` and `b` the same word, but for a typing slip or an abbreviation?

    Two words that both tables use, such as Maria and Mario, are not slips of each other.
    """
    meanings = _meanings()
    if a in meanings and b in meanings:
        return bool(meanings[a] & meanings[b])
    short, long = (a, b) if len(a) < len(b) else (b, a)
    if a[0] != b[0] and len(long) - len(short) > 2:
        return False
    if len(long) <= _SHORT and len(short) > 1:
        return False
    is_cut = short[0] == long[0] and LCSseq.similarity(short, long) == len(short)
    if is_cut and 3 * len(short) <= 2 * len(long):
        return True
    if len(short) == 1 or (a in in_both_tables and b in in_both_tables):
        return False
    return is_cut or bool(OSA.distance(a, b) <= (2 if len(short) >= _LONG else 1))


@cache
def _meanings() -> dict[str, set[str]]:
    """The compass points or units that each English spelling can mean.

    The units come from Babel's copy of the CLDR.
    """
    from babel import Locale
    from babel.units import format_unit

    found = defaultdict(set)
    for point in _POINTS:
        for spelling in (point, f"{point}ern", point[0] + point[5:6]):
            found[spelling].add(point)
    for unit, names in Locale("en").unit_display_names.items():
        one = [
            format_unit(1, unit, "long", locale="en"),
            format_unit(1, unit, "short", locale="en"),
        ]
        for name in (*names.values(), *one):
            spelling = name.lstrip("1 \xa0").lower()
            found[spelling].add(unit)
            found[spelling.replace("meter", "metre").replace("liter", "litre")].add(unit)
    return dict(found)
