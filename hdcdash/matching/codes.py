"""Do two rows differ in a number or a short code? Grams barely notice, but people mean it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hdcdash.matching.fields import Field, Value
from hdcdash.matching.spelling import LETTERS, key_of, numbers_in

_BREAK = re.compile(r"(?<=\w)[-/:_](?=\w)")
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_NUMERALS = {tens + units for tens in ("", "x", "xx", "xxx", "xl") for units in _UNITS}
_MODELS = {"pro", "max", "mini", "plus", "lite", "ultra", "jr", "sr"}  # words that act as numerals
_SHORT = 3  # letters, up to which a word may be a code, such as the D of vitamin D
_REFERENCE = 7  # characters, from which a code that only one row gives is just more detail
_MOST_JOINED = 4  # pieces that the other row may write as one


class _Piece(NamedTuple):
    key: str
    is_code: bool  # the word that it is part of has a digit or a sign, or it is a Roman numeral
    is_reference: bool


def differ_in_a_code(fields: Sequence[Field], left_row: int, right_row: int) -> bool:
    """A field that either row leaves empty says nothing."""
    left: list[str] = []
    right: list[str] = []
    for field in fields:
        a, b = field.value(0, left_row), field.value(1, right_row)
        if field.measure and not (isinstance(a, str) or isinstance(b, str)):
            if not field.measure.agree(a, b):
                return True
        elif a != b and "" not in (a, b):
            if field.is_guess(left_row, right_row) or _is_reordered(str(a), str(b)):
                return True
            left += _words(a, field.cut_width)
            right += _words(b, field.cut_width)
    shared = set(left) & set(right)
    left, right = ([word for word in words if word not in shared] for words in (left, right))
    ours, theirs = ([piece for word in words for piece in _pieces(word)] for words in (left, right))
    ours, theirs = _unexplained(ours, theirs)
    a_codes, b_codes = _codes(ours, theirs), _codes(theirs, ours)
    if a_codes and b_codes:
        return True
    return any(piece.is_code and not piece.is_reference for piece in (*a_codes, *b_codes))


def _is_reordered(a: str, b: str) -> bool:
    """As in 1/12 and 12/1, or flat 2 of number 12 and flat 12 of number 2."""
    if len(ours := numbers_in(a)) < 2:
        return False
    return ours != (theirs := numbers_in(b)) and sorted(ours) == sorted(theirs)


def _words(value: Value, cut_width: int | None) -> list[str]:
    """Without one that may have been cut off."""
    words = (text := str(value)).split()
    return words[:-1] if len(text) == cut_width else words


def _pieces(word: str) -> list[_Piece]:
    if word.isalpha():
        return [_Piece(word, word in _NUMERALS or word in _MODELS, is_reference=False)]
    keys = [key for part in _BREAK.split(word) if (key := key_of(part))]
    is_code = not all(map(LETTERS.fullmatch, keys))
    is_reference = is_code and len(word) >= _REFERENCE
    return [_Piece(key, is_code or key in _NUMERALS, is_reference) for key in keys]


def _unexplained(ours: list[_Piece], theirs: list[_Piece]) -> tuple[list[_Piece], list[_Piece]]:
    """Of each row, the pieces that the other doesn't have, however it spaces them."""
    our_runs = list(_runs(ours, {piece.key[0] for piece in theirs}))
    their_runs = list(_runs(theirs, {key[0] for key, _ in our_runs}))
    shared = {key for key, _ in our_runs} & {key for key, _ in their_runs}

    def rest(pieces: list[_Piece], runs: list[tuple[str, range]]) -> list[_Piece]:
        explained = {i for key, places in runs if key in shared for i in places}
        return [piece for i, piece in enumerate(pieces) if i not in explained]

    return rest(ours, our_runs), rest(theirs, their_runs)


def _runs(pieces: Sequence[_Piece], initials: set[str]) -> Iterator[tuple[str, range]]:
    """Neighbouring pieces as one, where they start as the other row could."""
    for start in (i for i, piece in enumerate(pieces) if piece.key[0] in initials):
        key = ""
        for stop, piece in enumerate(pieces[start : start + _MOST_JOINED], start + 1):
            key += piece.key
            yield key, range(start, stop)


def _codes(ours: Sequence[_Piece], theirs: Sequence[_Piece]) -> list[_Piece]:
    """Codes and short words, except those that start a word of the other row, as initials do."""
    words = [piece.key for piece in theirs if len(piece.key) > _SHORT and not piece.is_code]
    starts = {word[:n] for word in words for n in range(1, _SHORT + 1)}
    return [p for p in ours if (p.is_code or len(p.key) <= _SHORT) and p.key not in starts]
