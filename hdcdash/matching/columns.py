"""Which column of one table is which of the other: by name, and by a vector of what each holds."""

import re
from collections import Counter
from dataclasses import dataclass
from heapq import nsmallest
from zlib import crc32

import numpy as np

from hdcdash.embeddings.blocks import Progress, blocks, no_progress
from hdcdash.embeddings.hrr.atoms import atoms
from hdcdash.embeddings.vectors import lengths
from hdcdash.matching.candidates import ColumnPair
from hdcdash.matching.grams import gram_matrix, words_of
from hdcdash.metrics import Scores
from hdcdash.reading.scales import kind_of
from hdcdash.table import Column, Table
from hdcdash.text import folded

DIM = 512
ALIKE = 0.3  # the cosine from which two columns that are each other's nearest are paired
_ALIKE_WITH_A_NAME = 0.1  # where one name starts with the other, as lat and latitude
_MOST_VALUES = 2000  # of a column


@dataclass(frozen=True, eq=False)
class Pairing:
    similarity: Scores  # (left columns, right columns)
    pairs: list[ColumnPair]
    left_out: dict[ColumnPair, str]  # and why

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
            if a and a == b:
                ranked.append((0, -similarity[i, j], i, j))
            elif nearest_right[i] == j and nearest_left[j] == i and similarity[i, j] > ALIKE:
                ranked.append((1, -similarity[i, j], i, j))
            elif (
                min(len(a), len(b)) > 2
                and (a in b or b in a)
                and similarity[i, j] > _ALIKE_WITH_A_NAME
            ):
                ranked.append((2, -similarity[i, j], i, j))
    partners: dict[int, int] = {}
    for *_, i, j in sorted(ranked):
        if i not in partners and j not in partners.values():
            partners[i] = j
    reasons = {
        (left.columns[i], right.columns[j]): _why_not(left.cells[i], right.cells[j])
        for i, j in sorted(partners.items())
    }
    return Pairing(
        similarity,
        [pair for pair, why in reasons.items() if not why],
        {pair: why for pair, why in reasons.items() if why},
    )


def pairing_seconds(left: Table, right: Table) -> float:
    sizes = [len(column.values) for column in (*left.cells, *right.cells)]
    return sum(1e-3 + 1e-6 * n + 6e-5 * min(n, _MOST_VALUES) for n in sizes)


def _letters(name: str) -> str:
    """A name that the reader made up says nothing."""
    return "" if re.fullmatch(r"column \d+", name) else re.sub(r"[\W_]", "", folded(name))


def _similarity(left: Table, right: Table, progress: Progress) -> Scores:
    """A column is the bundle of its values' grams and whole values, by √count and by rarity."""
    columns, features = [*left.cells, *right.cells], []
    for column in columns:
        features.append(_features(column))
        progress(0.5 * len(features) / len(columns))
    n_holders = Counter(feature for held in features for feature in held)
    vectors = np.zeros((len(columns), DIM), np.float32)
    for i, held in enumerate(features):
        texts = sorted(held)
        weights = np.array(
            [held[t] ** 0.5 * np.log((len(columns) + 1) / (n_holders[t] + 0.5)) for t in texts],
            np.float32,
        )
        for block in blocks(len(texts), DIM):
            vectors[i] += weights[block] @ atoms(texts[block], "value", dim=DIM, seed=0)
        progress(0.5 + 0.5 * (i + 1) / len(columns))
    vectors /= np.maximum(lengths(vectors), 1e-20)
    return vectors[: left.n_columns] @ vectors[left.n_columns :].T


def _features(column: Column) -> dict[str, float]:
    """Values are sampled by a hash, so that two tables keep the same ones."""
    plain = {" ".join(words_of(value[:500].removesuffix(".0"))) for value in _sampled(column)} - {
        ""
    }
    grams, has = gram_matrix(list(plain))
    return dict(zip(grams, has.sum(axis=0).tolist(), strict=True)) | {
        f"={value}": 1 for value in plain
    }


def _sampled(column: Column) -> list[str]:
    return nsmallest(
        _MOST_VALUES, column.values, key=lambda v: crc32(v.encode("utf-8", "surrogatepass"))
    )


def _why_not(left: Column, right: Column) -> str | None:
    if _counts_rows(left) or _counts_rows(right):
        return "row numbers"
    if _holds_ids(left) and _holds_ids(right):
        ours, theirs = (
            {"".join(words_of(value)) for value in c.values} - {""} for c in (left, right)
        )
        if len(ours & theirs) < 0.02 * min(len(ours), len(theirs)):
            return "ids of unrelated systems"
    return None


def _counts_rows(column: Column) -> bool:
    """Distinct whole numbers with few gaps. Years of birth or postcodes repeat, or spread wider."""
    if len(column.values) < len(column.codes) or not all(
        v.isdecimal() and len(v) < 19 for v in column.values
    ):
        return False
    numbers = [*map(int, column.values)]
    return max(numbers) - min(numbers) < 10 * len(numbers) and (
        len(numbers) > 20 or min(numbers) <= 1
    )


def _holds_ids(column: Column) -> bool:
    n_filled = len(column.codes) - column.count("")
    if len(column.values) < 0.95 * n_filled or kind_of(column.domain) == "date":
        return False
    values = [value for value in _sampled(column) if value]
    return sum(
        bool(re.fullmatch(r"[\w:/#{}-]*\d[\w:/#{}-]*", value[:100])) for value in values
    ) > 0.9 * len(values)
