"""A cell's features: the character 3-grams of its words, most of which survive a slip."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np
from scipy.sparse import csr_array

from hdcdash.text import folded

# All but spaces and punctuation, since \w would cut Indic and Thai words at their vowels.
_WORD = re.compile(r"[^\s\0-/:-@\[-`{-\xbf\u2000-\u206f\u3000-\u303f\u060c\u061b\u061f]+")
_JOINER = re.compile(r"(?<=\w)[-/.'’](?=\w)")  # so that PS-LX350 is PSLX350
_DENSE = re.compile(
    "[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]"
)  # a character says as much as several


def words_of(text: str) -> list[str]:
    return _WORD.findall(_JOINER.sub("", folded(text)))


def grams_of(word: str) -> list[str]:
    size, padded = 2 if _DENSE.search(word) else 3, f" {word} "
    return [padded[i : i + size] for i in range(len(padded) - size + 1)]


def gram_matrix(texts: Sequence[str]) -> tuple[list[str], "csr_array[np.float32]"]:
    """The grams in alphabetical order, and (texts × grams) with a 1 where a text has one."""
    words, has_word = _incidence(map(words_of, texts))
    grams, has_gram = _incidence(map(grams_of, words))
    order = sorted(range(len(grams)), key=grams.__getitem__)
    has = csr_array(has_word @ has_gram[:, order])
    has.sort_indices()  # so that sums don't depend on the order of the rows
    has.data[:] = 1
    return [grams[i] for i in order], has


def _incidence(lists: Iterable[list[str]]) -> tuple[list[str], "csr_array[np.float32]"]:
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
