"""Pair the columns of two tables, by their names and by what they hold."""

import re
from dataclasses import dataclass
from heapq import nsmallest
from itertools import product
from zlib import crc32

import numpy as np
from scipy.sparse import csr_array

from hdcdash.blocks import Progress, no_progress
from hdcdash.evaluation.metrics import Scores
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.fields.grams import gram_matrix, whole, words_of
from hdcdash.matching.fields.spelling import IN_ASCII, key_of
from hdcdash.table import Column, Table
from hdcdash.text import folded
from hdcdash.values.alike import share_days
from hdcdash.values.scales import kind_of

ALIKE = 0.3  # the cosine from which two columns that are each other's nearest are paired
# The cosine that is enough where one column's name contains the other's, as with lat and latitude.
_ALIKE_WITH_A_NAME = 0.1
_WITHIN = 0.3  # a spare column joins a pair if over this share of its new words are in the whole
_MOST_VALUES = 2000  # how many of a column's distinct values are sampled


@dataclass(frozen=True, eq=False)
class Pairing:
    similarity: Scores  # (left columns × right columns): how alike their contents are
    pairs: list[ColumnPair]
    left_out: dict[ColumnPair, str]  # the pairs that aren't used, each with the reason

    @property
    def nbytes(self) -> int:
        return self.similarity.nbytes


def pair_columns(
    left: Table, right: Table, progress: Progress = no_progress, *, by_name: bool = True
) -> Pairing:
    similarity = _similarity(left, right, progress)
    names = [
        [_letters(name) if by_name else "" for name in table.columns] for table in (left, right)
    ]
    nearest_right, nearest_left = similarity.argmax(axis=1), similarity.argmax(axis=0)
    ranked = []
    for i, a in enumerate(names[0]):
        for j, b in enumerate(names[1]):
            is_part = min(len(a), len(b)) > 2 and (a in b or b in a)
            if a and a == b:
                ranked.append((0, -similarity[i, j], i, j))
            elif nearest_right[i] == j and nearest_left[j] == i and similarity[i, j] > ALIKE:
                ranked.append((1, -similarity[i, j], i, j))
            elif is_part and similarity[i, j] > _ALIKE_WITH_A_NAME:
                ranked.append((2, -similarity[i, j], i, j))
    partners: dict[int, int] = {}
    for *_, i, j in sorted(ranked):
        if i not in partners and j not in partners.values():
            partners[i] = j
    if not any(kind_of(left.cells[i].domain) == "date" for i in partners):
        for i, j in product(range(left.n_columns), range(right.n_columns)):
            is_free = i not in partners and j not in partners.values()
            if is_free and share_days(left.cells[i].domain, right.cells[j].domain):
                partners[i] = j
                break
    reasons = {
        (left.columns[i], right.columns[j]): _why_not(left.cells[i], right.cells[j])
        for i, j in sorted(partners.items())
    }
    left_out = {pair: why for pair, why in reasons.items() if why}
    pairs = [pair for pair in reasons if pair not in left_out]
    pairs += _parts(left, right, pairs, {b for _, b in left_out})
    flipped = [(b, a) for a, b in pairs]
    pairs += [(a, b) for b, a in _parts(right, left, flipped, {a for a, _ in left_out})]
    pairs.sort(key=lambda pair: (left.columns.index(pair[0]), right.columns.index(pair[1])))
    return Pairing(similarity, pairs, left_out)


def pairing_seconds(left: Table, right: Table) -> float:
    sizes = [len(column.values) for column in (*left.cells, *right.cells)]
    return sum(1e-3 + 1e-6 * n + 6e-5 * min(n, _MOST_VALUES) for n in sizes)


def _parts(
    wholes: Table, parts: Table, pairs: list[ColumnPair], barred: set[str]
) -> list[ColumnPair]:
    """Further pairs, for spare columns of `parts` that hold the rest of a paired one of `wholes`.

    For example, last_name holds the rest of name, where name is paired with first_name.
    """
    spare = [name for name in parts.columns if name not in barred | {b for _, b in pairs}]
    found = []
    for entire, first in pairs if spare else ():
        n_words, words = _vocabulary(wholes.column(entire))
        n_covered, covered = _vocabulary(parts.column(first))
        for name in list(spare):
            if n_words - n_covered < 0.5:
                break
            n_more, more = _vocabulary(parts.column(name))
            is_within = len((more - covered) & words) > _WITHIN * len(more - covered)
            if is_within and n_covered + n_more < n_words + 0.5:
                found.append((entire, name))
                spare.remove(name)
                n_covered += n_more
    return found


def _vocabulary(column: Column) -> tuple[float, set[str]]:
    """The mean number of words in a column's sampled cells, and the set of those words."""
    cells = _sampled_words(column)
    n_words = sum(map(len, cells)) / max(1, len(cells))
    return n_words, {word for words in cells for word in words}


def _letters(name: str) -> str:
    """The letters and digits of a column's name, or "" for a made-up name such as "column 3"."""
    return "" if re.fullmatch(r"column \d+", name) else re.sub(r"[\W_]", "", folded(name))


def _similarity(left: Table, right: Table, progress: Progress) -> Scores:
    """The cosine of two columns' grams and whole values, weighted by √count and by rarity."""
    columns = [*left.cells, *right.cells]
    texts: list[str] = []
    owners: list[int] = []
    for i, column in enumerate(columns):
        own = {" ".join(words) for words in _sampled_words(column)}
        texts += own
        owners += [i] * len(own)
        progress(0.5 * (i + 1) / len(columns))
    _, has = gram_matrix([*text.split(), whole(f"={text}")] for text in texts)
    places = np.array([owners, np.arange(len(texts))], np.intp)
    holds = csr_array((np.ones(len(texts)), (places[0], places[1])), (len(columns), len(texts)))
    weights = csr_array(holds @ has).astype(np.float64).sqrt()
    n_holders = np.bincount(weights.indices, minlength=weights.shape[1])
    weights.data *= np.log((len(columns) + 1) / (n_holders + 0.5))[weights.indices]
    lengths = np.maximum(np.sqrt(weights.power(2).sum(axis=1)), 1e-20)
    cosines = (weights @ weights.T).toarray() / np.outer(lengths, lengths)
    progress(1)
    return np.asarray(cosines[: left.n_columns, left.n_columns :].round(6), np.float32)


def _sampled_words(column: Column) -> list[list[str]]:
    spelt = (words_of(IN_ASCII.plain(value[:200].removesuffix(".0"))) for value in _sampled(column))
    return [words for words in spelt if words]


def _sampled(column: Column) -> list[str]:
    """A sample of a column's values, chosen by hash so that two tables keep the same ones."""
    return nsmallest(
        _MOST_VALUES, column.values, key=lambda v: crc32(v.encode("utf-8", "surrogatepass"))
    )


def _why_not(left: Column, right: Column) -> str | None:
    if _counts_rows(left) or _counts_rows(right):
        return "row numbers"
    if _holds_ids(left) and _holds_ids(right):
        keys = ({key_of(IN_ASCII.plain(x)) for x in c.values} - {""} for c in (left, right))
        ours, theirs = keys
        if len(ours & theirs) < 0.02 * min(len(ours), len(theirs)):
            return "ids of unrelated systems"
    return None


def _counts_rows(column: Column) -> bool:
    """Whether a column is a row counter: distinct whole numbers with few gaps.

    Years of birth or postcodes repeat, or spread wider.
    """
    is_distinct = len(column.values) == len(column.codes)
    if not (is_distinct and all(v.isdecimal() and len(v) < 19 for v in column.values)):
        return False
    numbers, n = [*map(int, column.values)], len(column.values)
    return max(numbers) - min(numbers) < 10 * n and (n > 20 or min(numbers) <= 1)


def _holds_ids(column: Column) -> bool:
    n_filled = len(column.codes) - column.count("")
    if len(column.values) < 0.95 * n_filled or kind_of(column.domain) == "date":
        return False
    values = [value for value in _sampled(column) if value]
    n_ids = sum(bool(re.fullmatch(r"[\w:/#{}-]*\d[\w:/#{}-]*", value[:100])) for value in values)
    return n_ids > 0.9 * len(values)
