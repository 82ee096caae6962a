"""Many queries against their ground truth: the counts of each query, at each threshold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdcdash.evaluation.metrics import Floats, Scores, f1_score, n_above
from hdcdash.table import Mask

_FEW_TAUS = 4  # with up to this many thresholds, comparing scores is quicker than sorting them


@dataclass(frozen=True, eq=False)
class Counts:
    """The numbers of right and wrong rows that each query retrieves at each threshold.

    `found` and `false` have the shape (queries, thresholds). `n_matches` has one entry a query.
    """

    found: NDArray[np.intp]  # right rows that score above the threshold
    false: NDArray[np.intp]
    n_matches: NDArray[np.intp]

    @property
    def n_retrieved(self) -> NDArray[np.intp]:
        return self.found + self.false

    @property
    def f1(self) -> Floats:
        return f1_score(self.found, self.false, self.n_matches[:, np.newaxis])


def evaluate(
    scores: Iterable[Scores],
    truths: Iterable[Mask],
    taus: ArrayLike,
    n_matches: Sequence[int] | None = None,
) -> Counts:
    """Count the right and wrong rows that each query retrieves at each of `taus`.

    For each query, `scores` has its rows' scores, and `truths` has a bool for each row that says
    whether it is right. Where an index scored only some rows, `n_matches` gives each query's number
    of right rows in the whole table.
    """
    cuts = np.atleast_1d(np.asarray(taus, np.float32))
    found, retrieved, n_right = [], [], []
    for own, truth in zip(scores, truths, strict=True):
        n_right.append(int(np.count_nonzero(truth)))
        is_rare = 2 * n_right[-1] <= len(truth)  # only the smaller side has to be picked out
        few = _n_passing(own.take(np.flatnonzero(truth if is_rare else ~truth)), cuts)
        retrieved.append(_n_passing(own, cuts))
        found.append(few if is_rare else retrieved[-1] - few)
    right, every = (np.array(x, np.intp).reshape(-1, len(cuts)) for x in (found, retrieved))
    return Counts(right, every - right, np.array(n_matches or n_right, np.intp))


def _n_passing(scores: Scores, cuts: Scores) -> NDArray[np.intp]:
    if len(cuts) <= _FEW_TAUS:
        return np.array([np.count_nonzero(scores > cut) for cut in cuts], np.intp)
    return n_above(np.sort(scores), cuts)
