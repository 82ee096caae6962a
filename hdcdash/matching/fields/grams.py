"""A text's features: its words' character 3-grams, word initials and whole numbers.

Most of a word's 3-grams survive a typing slip.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, pairwise

import numpy as np
from scipy.sparse import csr_array

from hdcdash.matching.fields.spelling import numbers_in

_WORD = re.compile(r"[^\s\0-/:-@\[-`{-\xbf\u2000-\u206f\u3000-\u303f\u060c\u061b\u061f]+")
_JOINER = re.compile(r"[-/.'’](?<=\w.)(?=\w)")  # so that PS-LX350 is PSLX350
_LEADING_ZEROS = re.compile(r"0(?<![\d.,]0)0*(?=\d)")
# In Chinese, Japanese and Korean, a character says as much as two letters.
_DENSE = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")
_SUFFIX = re.compile(
    "ab|ag|and|as|bv|co|company|corp|corporation|gmbh|inc|incorporated|kg|limited|llc|llp|lp|ltd"
    "|ltda|nv|oy|plc|pty|pvt|sa|sarl|sas|spa|srl"
)
# Prefixes for terms that aren't words: the seam between two words, and a term that is kept whole.
_SEAM, _WHOLE = "\1", "\2"


def words_of(plain: str) -> list[str]:
    return _WORD.findall(_JOINER.sub("", _LEADING_ZEROS.sub("", plain)))


def name_words(plain: str) -> list[str]:
    return without_suffix(words_of(plain))


def without_suffix(words: list[str]) -> list[str]:
    """The words without a company's suffix, such as ltd. After a number, kg is a unit and stays."""
    while len(words) > 1 and _SUFFIX.fullmatch(words[-1]) and words[-2][0].isalpha():
        words.pop()
    return words


def terms_of(plain: str) -> list[str]:
    """A text's terms: its words, the seams between them, and each number as one whole term."""
    words = name_words(plain)
    seams = [f"{_SEAM}{a[-2:]}{b[:2]}" for a, b in pairwise(words)]
    return words + seams + [_WHOLE + number for number in numbers_in(plain)]


def whole(feature: str) -> str:
    """A term that is one feature, and isn't cut into grams."""
    return _WHOLE + feature


def grams_of(term: str) -> list[str]:
    """The grams of one term. Those of a word include its initial."""
    if term[0] == _WHOLE:
        return [term]
    size = 3 if term.isascii() or not _DENSE.search(term) else 2
    if term[0] == _SEAM:
        return [term[1 : 1 + size], term[-size:]]
    padded = f" {term} "
    return [_WHOLE + term[0]] + [padded[i : i + size] for i in range(len(padded) - size + 1)]


def gram_matrix(terms: Iterable[Sequence[str]]) -> tuple[list[str], "csr_array[np.float32]"]:
    """The grams in alphabetical order, and (texts × grams) with a 1 where a text has one."""
    distinct, has_term = _incidence(terms)
    grams, has_gram = _incidence(map(grams_of, distinct))
    order = sorted(range(len(grams)), key=grams.__getitem__)
    has = csr_array(has_term @ has_gram[:, order])
    has.sort_indices()  # so that sums don't depend on the order of the rows
    has.data[:] = 1
    return [grams[i] for i in order], has


def _incidence(lists: Iterable[Sequence[str]]) -> tuple[list[str], "csr_array[np.float32]"]:
    places: defaultdict[str, int] = defaultdict(count().__next__)
    starts, indices = [0], list[int]()
    for items in lists:
        indices += map(places.__getitem__, items)
        starts.append(len(indices))
    arrays = (
        np.ones(len(indices), np.float32),
        np.array(indices, np.int32),
        np.array(starts, np.int32),
    )
    return list(places), csr_array(arrays, shape=(len(starts) - 1, len(places)))
