"""Precision, recall and F1, at any threshold or top-k.

A row is retrieved when its score is strictly above τ. Precision is 1 when nothing is retrieved,
and recall is 1 when nothing matches. So a zero-match predicate has F1 = 1 until it retrieves a
row, and 0 from then on.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdcdash.table import Mask, Rows

Scores = NDArray[np.float32]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Confusion:
    """Row counts at one cut."""

    found: int  # true positives
    false: int  # false positives
    missed: int  # false negatives
    rejected: int  # true negatives

    @classmethod
    def of(cls, retrieved: Mask, truth: Mask) -> Self:
        found = int(np.count_nonzero(retrieved & truth))
        false = int(np.count_nonzero(retrieved)) - found
        missed = int(np.count_nonzero(truth)) - found
        return cls(found, false, missed, len(truth) - found - false - missed)

    @property
    def n_retrieved(self) -> int:
        return self.found + self.false

    @property
    def n_matches(self) -> int:
        return self.found + self.missed

    @property
    def precision(self) -> float:
        return float(ratio(self.found, self.n_retrieved))

    @property
    def recall(self) -> float:
        return float(ratio(self.found, self.n_matches))

    @property
    def f1(self) -> float:
        both = self.n_retrieved + self.n_matches
        return 2 * self.found / both if both else 1.0


@dataclass(frozen=True)
class Curve:
    precision: Floats
    recall: Floats
    f1: Floats


@dataclass(frozen=True, eq=False)
class Ranking:
    """The scores of the matching rows and of the others, each sorted in ascending order.

    The counts at any threshold then take only a binary search.
    """

    matches: Scores
    others: Scores

    @classmethod
    def of(cls, scores: Scores, truth: Mask) -> Self:
        return cls(np.sort(scores[truth]), np.sort(scores[~truth]))

    def curve(self, taus: ArrayLike, n_matches: int | None = None) -> Curve:
        """Precision, recall and F1 at each of `taus`.

        `n_matches`, if given, also counts matches that have no score, which are missed at any τ.
        """
        n_matches = n_matches or len(self.matches)
        found, false = n_above(self.matches, taus), n_above(self.others, taus)
        return Curve(
            precision=ratio(found, found + false),
            recall=ratio(found, n_matches),
            f1=f1_score(found, false, n_matches),
        )

    def best(self) -> tuple[float, float]:
        """The τ with the highest F1, in the middle of its gap between scores, and that F1."""
        if not len(self.matches):
            return float(self.others[-1]) + _CLEARANCE, 1.0
        # F1 only rises as a match comes in, so the best cut lies just below one.
        below = np.searchsorted(self.others, self.matches, side="left")
        found = np.arange(len(self.matches), 0, -1)
        f1 = f1_score(found, len(self.others) - below, len(self.matches))
        i = int(np.argmax(f1))  # of tied scores the first wins, and it counts them all
        lower = [*self.matches[:i][-1:], *self.others[: below[i]][-1:]]
        return _between(max(lower, default=None), self.matches[i]), float(f1[i])


TIE = 1e-5
_CLEARANCE = 0.005  # how far past the last score a cut goes when no score lies beyond


def n_above(ascending: Scores, taus: ArrayLike) -> NDArray[np.intp]:
    """How many scores pass each τ, which is rounded to float32 as `scores > tau` rounds it."""
    return len(ascending) - np.searchsorted(ascending, np.asarray(taus, np.float32), side="right")


def ratio(part: ArrayLike, whole: ArrayLike) -> Floats:
    """part / whole, and 1 where the whole is 0."""
    has_any = np.greater(whole, 0)
    return np.where(has_any, np.divide(part, np.where(has_any, whole, 1.0)), 1.0)


def f1_score(found: ArrayLike, false: ArrayLike, n_matches: ArrayLike) -> Floats:
    return ratio(np.multiply(2, found), np.add(found, false) + np.asarray(n_matches))


def outscoring(these: Scores, those: Scores) -> float:
    """The chance that a random score of `these` is above one of `those`. A tie counts as half."""
    return float(np.mean(np.sign(np.subtract.outer(these, those)) + 1) / 2)


def top_rows(scores: Scores, k: int) -> Rows:
    """The k best rows, best first. Of tied rows the earlier wins."""
    k = min(k, len(scores))
    if not k:
        return np.empty(0, np.intp)
    last = np.partition(scores, -k)[-k]
    best = np.flatnonzero(scores >= last)
    above, tied = best[scores[best] > last], best[scores[best] == last]
    return np.concatenate(
        [above[np.argsort(-scores[above], kind="stable")], tied[: k - len(above)]]
    )


def top_k(scores: Scores, k: int) -> Mask:
    """A mask of the k best rows.

    Scores within rounding of the k-th tie with it, and the earlier rows win. So another library's
    arithmetic picks the same rows.
    """
    last = scores[top_rows(scores, k)[-1]]
    retrieved: Mask = scores > last + TIE
    tied = np.flatnonzero(~retrieved & (scores >= last - TIE))
    retrieved[tied[: k - np.count_nonzero(retrieved)]] = True
    return retrieved


def top_k_cut(scores: NDArray[Any], k: int) -> float:
    """A τ just below the k-th best score."""
    last = scores[top_rows(scores, k)[-1]]
    lower = scores[scores < last]
    return _between(lower.max() if len(lower) else None, last)


def _between(low: np.float32 | None, high: np.float32) -> float:
    if low is None:
        return float(high) - _CLEARANCE
    middle = (low + high) / np.float32(2)
    return float(middle if middle < high else low)
