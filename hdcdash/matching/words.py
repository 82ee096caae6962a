"""Does one row have another word in a word's place, as Emma Smith has for Zoë Smith?"""

from collections.abc import Sequence

from rapidfuzz.distance import OSA, LCSseq

from hdcdash.matching.fields import Field
from hdcdash.matching.grams import name_words

_MOST_OTHERS = 2  # with more words of their own, two cells are just worded differently
_LONG = 6  # letters, from which a word may have two slips


def swap_a_word(fields: Sequence[Field], left_row: int, right_row: int) -> bool:
    """In some field, two cells agree but for a word or two on each side that are unrelated."""
    for field in fields:
        a, b = field.value(0, left_row), field.value(1, right_row)
        if a == b or field.is_a_category or not (isinstance(a, str) and isinstance(b, str)):
            continue
        ours, theirs = set(name_words(a)), set(name_words(b))
        if not ours & theirs or max(len(ours - theirs), len(theirs - ours)) > 2 * _MOST_OTHERS:
            continue
        counts = _n_unrelated(ours, theirs), _n_unrelated(theirs, ours)
        if 0 < min(counts) <= max(counts) <= _MOST_OTHERS:
            return True
    return False


def _n_unrelated(ours: set[str], theirs: set[str]) -> int:
    others = theirs - ours
    return sum(not any(_are_related(word, other) for other in others) for word in ours - theirs)


def _are_related(a: str, b: str) -> bool:
    """By a slip, an abbreviation, or words run together."""
    short, long = sorted((a, b), key=len)
    if short[0] == long[0] and LCSseq.similarity(short, long) == len(short):
        return True
    if len(short) > 3 and long.endswith(short):
        return True
    return bool(OSA.distance(a, b) <= (2 if len(short) >= _LONG else 1))
