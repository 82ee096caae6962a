"""How many of the pairs above a lead are false, estimated from the pairs that lost.

A row has one partner, so a pair that lost to a better one is a certain non-match, and of the right
kind: across the two tables. Once k pairs are taken, a share f = (1 − k/L)(1 − k/R) of all pairs
is still free. So each loser met at that point stands for f/(1 − f) false pairs among those taken.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hdcdash.evaluation.metrics import Floats, ratio

_N_ROUNDS = 3
_SURE_ODDS = 5  # a further match is worth it while at most one in so many is false


@dataclass(frozen=True, eq=False)
class Estimate:
    leads: Floats  # the pairs' leads, descending
    n_false: Floats  # the estimated number of false pairs, up to and including each pair

    @classmethod
    def of(
        cls, leads: Floats, losers: Floats, taken: Floats, n_rows: list[int], floor: float
    ) -> Self:
        """The estimate for `leads`, some of the `taken` ones, from the leads of similar losers.

        `n_rows` is [L, R], or just [L]. All pairs above `floor` count as taken from the start, or
        else one loser could stand for hundreds.
        """
        met = np.diff(_n_from(losers, leads), prepend=0)
        n_false = np.zeros(len(leads))
        for _ in range(_N_ROUNDS):  # false pairs use up no partner, so k must leave them out
            n_true = np.maximum.accumulate(_n_from(taken, leads) - n_false)
            n_used = np.maximum(n_true, max(1, int(_n_from(taken, floor))))
            free = np.prod([1 - n_used / n for n in n_rows], axis=0)
            weights = free / (1 - free)
            # Count one more loser than was seen: seeing none so far doesn't prove there are none.
            n_false = np.cumsum(met * weights) + weights
        return cls(leads, n_false)

    def with_true(self, n_true: int) -> Self:
        """This estimate, given that `n_true` pairs are known to be true.

        They count as the first pairs. Near twins would otherwise make them seem false.
        """
        n_others = np.maximum(np.arange(1, len(self.leads) + 1) - n_true, 0)
        return replace(self, n_false=np.minimum(self.n_false, n_others))

    def false_above(self, taus: ArrayLike) -> Floats:
        n = self._n_above(taus)
        return np.asarray(np.minimum(np.append(0, self.n_false)[n], n), float)

    def precision(self, taus: ArrayLike) -> Floats:
        n = self._n_above(taus)
        return ratio(n - self.false_above(taus), n)

    def even_line(self) -> float:
        """The lead at which a further pair is as likely false as true."""
        return self._under(int(self._gains(2).argmax()))

    def line_for(self, precision: float) -> float | None:
        """The lowest line that reaches this precision, or None if no line does.

        The line stops where over one in `_SURE_ODDS` of the further pairs would be false.
        """
        if not len(self.leads):
            return None
        n = 1 + np.arange(self._gains(_SURE_ODDS).argmax() + 1)
        reached = np.flatnonzero(self.n_false[: len(n)] <= (1 - precision) * n)
        return self._under(int(reached[-1])) if len(reached) else None

    def _gains(self, price: float) -> Floats:
        return np.arange(1, len(self.leads) + 1) - price * self.n_false

    def _n_above(self, taus: ArrayLike) -> np.typing.NDArray[np.intp]:
        return np.searchsorted(-self.leads, -np.asarray(taus, float), side="left")

    def _under(self, i: int) -> float:
        return float(self.leads[i]) - 5e-6  # leads have five decimals


def _n_from(leads: Floats, least: ArrayLike) -> np.typing.NDArray[np.intp]:
    """How many of the leads are at least `least`."""
    return len(leads) - np.searchsorted(np.sort(leads), np.asarray(least, float), side="left")
