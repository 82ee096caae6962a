"""In what ways two rows differ, field by field. Whether that matters is for `doubts` to say."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise, product
from math import inf

import numpy as np

from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.fields.field import Field, Value
from hdcdash.matching.fields.grams import without_suffix
from hdcdash.matching.fields.quantities import gap
from hdcdash.matching.fields.spelling import numbers_in, tokens_of
from hdcdash.table import Rows
from hdcdash.values.words import are_one_word

# How far two cells differ. They get one of these levels for their words, and one for their codes.
SAME, ONE_HAS_MORE, REPLACED = range(3)

_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_NUMERALS = {tens + units for tens in ("", "x", "xx", "xxx", "xl") for units in _UNITS}
_NUMERALS |= {"jr", "sr", "jnr", "snr"}
_WORD = 5  # a run of this many letters is a word, even beside a digit
# Two cells that each have more unshared words than this are just worded differently, and aren't
# checked for slips.
_MOST_SLIPS = 6

# The unexplained tokens of the left cell and of the right, and the tokens that are codes.
_Leftovers = tuple[set[str], set[str], set[str]]


@dataclass(frozen=True, eq=False)
class Comparer:
    fields: Sequence[Field]
    _pairs: dict[tuple[int, int], list[tuple[float, float]]] = field(default_factory=dict)

    def differences(self, left: Rows, right: Rows) -> Floats:
        """How far each pair of rows differs in each field, as (pairs, fields, 2).

        For texts, the two numbers are how far the words differ and how far the codes do. For
        quantities, they are 0 and the gap. Both are −1 where a cell is empty.
        """
        pairs = list(zip(left.tolist(), right.tolist(), strict=True))
        self._pairs.update({pair: self._of(*pair) for pair in pairs if pair not in self._pairs})
        return np.array([*map(self._pairs.get, pairs)], float).reshape(-1, len(self.fields), 2)

    @cached_property
    def _leftovers(self) -> Callable[[str, str, Field], _Leftovers]:
        return lru_cache(256)(leftovers)  # a column of categories has few pairs of cells

    def _of(self, left_row: int, right_row: int) -> list[tuple[float, float]]:
        values = [(f.value(0, left_row), f.value(1, right_row)) for f in self.fields]
        found: list[tuple[float, float]] = []
        for each, (a, b) in zip(self.fields, values, strict=True):
            if a == "" or b == "":
                found.append((-1, -1))
            elif a == b:
                found.append((SAME, SAME))
            elif not (isinstance(a, str) or isinstance(b, str)):
                found.append((SAME, gap(a, b)))
            elif each.measure or _is_reordered(str(a), str(b)):
                found.append((SAME, inf if each.measure else REPLACED))
            else:
                ours, theirs, codes = self._leftovers(str(a), str(b), each)
                for x, y in values:  # what stands in another field is only misplaced
                    if x is not a:
                        ours, theirs = _not_in(y, ours), _not_in(x, theirs)
                in_words = bool(ours - codes) + bool(theirs - codes)
                found.append((in_words, bool(ours & codes) + bool(theirs & codes)))
        return found


def leftovers(a: str, b: str, field: Field) -> _Leftovers:
    """Each cell's tokens that no spacing, slip or abbreviation explains, and the set of codes.

    A cell of initials alone isn't taken for an abbreviation, since that would be a guess.
    """
    words = [without_suffix(text.rstrip(". ").split()) for text in (a, b)]
    shared, codes = set(words[0]) & set(words[1]), set[str]()
    left, right = (_tokens([x for x in each if x not in shared], codes) for each in words)
    ours, theirs = set(left) - set(right), set(right) - set(left)
    if not (ours and theirs):
        return ours, theirs, codes
    alike = _spaced_otherwise(left, theirs) | _spaced_otherwise(right, ours)
    is_guess = not shared and min(max(map(len, each)) for each in (left, right)) == 1
    if min(len(ours), len(theirs)) <= _MOST_SLIPS and not is_guess:
        for x, y in product(filter(str.isalpha, ours), filter(str.isalpha, theirs)):
            if not (x in codes and y in codes) and are_one_word(x, y, field.words_of_both):
                alike |= {x, y}
    return ours - alike, theirs - alike, codes


def _tokens(words: list[str], codes: set[str]) -> list[str]:
    """The tokens of these words.

    It also adds to `codes` the numbers, signs and numerals, and the letters among digits.
    """
    tokens = []
    for word in words:
        tokens += (parts := [word] if word.isalpha() else tokens_of(word))
        if not "".join(parts).isalpha():
            codes |= {x for x in parts if len(x) < _WORD or not x.isalpha()}
    codes |= _NUMERALS.intersection(tokens)
    return tokens


def _spaced_otherwise(tokens: list[str], others: set[str]) -> set[str]:
    """The runs of neighbouring tokens that join to make one of `others`, and what they make."""
    runs = [*pairwise(tokens), *zip(tokens, tokens[1:], tokens[2:], strict=False)]
    return {x for run in runs if (whole := "".join(run)) in others for x in (whole, *run)}


def _not_in(cell: Value, tokens: set[str]) -> set[str]:
    if isinstance(cell, str) and any(token.strip("[]") in cell for token in tokens):
        return tokens.difference(tokens_of(cell))
    return tokens


def _is_reordered(a: str, b: str) -> bool:
    """Whether two texts have the same numbers in a different order.

    Examples are 1/12 and 12/1, or flat 2 of number 12 and flat 12 of number 2.
    """
    if len(ours := numbers_in(a)) < 2:
        return False
    return ours != (theirs := numbers_in(b)) and sorted(ours) == sorted(theirs)
