"""Precision, recall and F1 against τ, estimated from a sample of what non-matches score.

Real rows resemble each other, so that has no closed form. But half of the false candidates lie
below the sample's median, where few true ones do. That counts them, and its tail places them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hdcdash.metrics import Curve, Floats, Scores, f1_score, n_above, ratio

FEWEST = 10  # non-matches that it takes to estimate anything
_CAUTION = 1.5  # standard errors that a cautious estimate adds to the sample's tail
_ENOUGH = 80  # false candidates to count below a quantile, were all of them false


@dataclass(frozen=True, eq=False)
class Estimate:
    leads: Scores  # of the candidates, ascending
    sample: Scores  # of non-matches, ascending
    is_cautious: bool

    @property
    def is_possible(self) -> bool:
        return len(self.sample) >= FEWEST and len(self.leads) > 0

    @cached_property
    def n_false(self) -> int:
        # Fewer true pairs still lie below a lower quantile, if there are candidates enough for one.
        share = 0.5 if self.is_cautious else float(np.clip(_ENOUGH / len(self.leads), 0.1, 0.5))
        n_below = np.count_nonzero(self.leads <= np.quantile(self.sample, share))
        return min(len(self.leads), round(n_below / share))

    def curve(self, taus: ArrayLike) -> Curve:
        above, false = n_above(self.leads, taus), self._false(taus)
        n_true = len(self.leads) - self.n_false
        found = np.minimum(above - false, n_true)
        f1 = f1_score(found, above - found, n_true) * (n_true > 0)
        return Curve(ratio(above - false, above), ratio(found, n_true), f1)

    def tau_for(self, precision: float) -> float | None:
        """The lowest τ at which the precision reaches this."""
        if not self.is_possible:
            return None
        taus = self._cuts()
        reached = np.flatnonzero(self.curve(taus).precision >= precision)
        return float(taus[reached[0]]) if len(reached) else None

    def best_tau(self) -> float | None:
        """None if every candidate seems false."""
        if not self.is_possible or self.n_false == len(self.leads):
            return None
        taus = self._cuts()
        return float(taus[self.curve(taus).f1.argmax()])

    def _cuts(self) -> Scores:
        """One just under each candidate."""
        cuts: Scores = np.nextafter(self.leads, np.float32(-1))
        return cuts

    def _false(self, taus: ArrayLike) -> Floats:
        # One more than were seen: a sample can't promise that none lies beyond its highest.
        seen = n_above(self.sample, taus)
        doubt = self.is_cautious * _CAUTION * np.sqrt(np.maximum(seen - 1, 0))
        tail = (seen + 1 + doubt) / (len(self.sample) + 1)
        return np.asarray(np.minimum(self.n_false * tail, n_above(self.leads, taus)), float)
