"""A threshold for a judged sample of queries, and what it promises."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, floor

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hdcdash import theory
from hdcdash.calibration import listing
from hdcdash.calibration.judged import Judged
from hdcdash.embeddings.hybrid.recipe import HybridRecipe
from hdcdash.evaluation.metrics import Floats
from hdcdash.table import Mask
from hdcdash.thresholds.promise import Promise
from hdcdash.thresholds.threshold import Threshold, resolve

STEPS = 1000  # the number of steps in one unit of τ, which has three decimals
_MOST_STEPS_UP = 3


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """One τ for the queries to come: answer with the best row only if it scores above `tau`."""

    judged: Judged
    limit: float = 0.05  # the largest share of queries that may get a wrong answer
    confidence: float = 0.9
    typed: float | None = None  # the user's own τ, whose promise then follows from it
    n_compared: int = 1  # how many models the user chooses among. They share the confidence

    def __post_init__(self) -> None:
        _ = self.n_allowed  # this raises if the sample is too small

    @property
    def cache_key(self) -> Hashable:
        judged = self.judged.best.cache_key, self.judged.is_right.tobytes(), self.n_unmarked
        return judged, self.limit, self.confidence, self.typed, self.n_compared

    @property
    def n_queries(self) -> int:
        return len(self.judged)

    @property
    def own_confidence(self) -> float:
        return 1 - (1 - self.confidence) / self.n_compared

    @cached_property
    def n_allowed(self) -> int:
        """How many of the sample's queries may get a wrong answer."""
        return theory.most_wrong_answers(self.n_queries, self.limit, self.own_confidence)

    @cached_property
    def promised_tau(self) -> float:
        """The τ that keeps the promise, or −1 if every query may be answered.

        It is rounded up past any store's rounding error and, if possible, is clear of every query's
        score.
        """
        best = self.judged.best
        exact = theory.promised_threshold(
            best.scores, self.judged.is_right, self.limit, self.own_confidence
        )
        if exact == -np.inf:
            return -1.0
        first = ceil((exact + best.errors.max()) * STEPS)
        taus = [(first + step) / STEPS for step in range(_MOST_STEPS_UP + 1)]
        clear = (tau for tau in taus if (abs(best.scores - tau) > best.errors).all())
        return min(1.0, next(clear, taus[0]))

    @property
    def threshold(self) -> Threshold:
        promised = Threshold(self.promised_tau, "promise")
        return resolve("advised" if self.typed is None else self.typed, None, [promised])

    @property
    def tau(self) -> float:
        """The threshold that a best row must score strictly above. At −1, any best row will do."""
        return self.threshold.value

    @cached_property
    def is_answered(self) -> Mask:
        return np.asarray(self.judged.best.scores > self.tau)

    @property
    def n_right(self) -> int:
        return int(np.count_nonzero(self.is_answered & self.judged.is_right))

    @property
    def n_wrong(self) -> int:
        """The number of the sample's queries that get a wrong answer or an unmarked one."""
        return int(np.count_nonzero(self.is_answered & ~self.judged.is_right))

    @property
    def n_unmarked(self) -> int:
        """The number of the sample's queries that get an answer which hasn't been marked."""
        return int(np.count_nonzero(self.is_answered & self.judged.is_unmarked))

    @property
    def wrong(self) -> float:
        """The promise: at most this share of the queries to come get a wrong answer."""
        return self.limit if self.typed is None else float(self.bounds(self.n_wrong))

    @property
    def right(self) -> tuple[float, float]:
        """An interval, at the same confidence, for the share of queries that get a right answer."""
        n, each_side = self.n_queries, (1 + self.own_confidence) / 2
        low = 1 - theory.highest_share(n - self.n_right, n, each_side)
        return float(low), float(theory.highest_share(self.n_right + self.n_unmarked, n, each_side))

    @property
    def recipe(self) -> HybridRecipe:
        """The model's recipe, with this τ and its promise."""
        columns = self.judged.best.sample.columns
        sample = self.judged.best.digest, self.judged.outcomes_at(self.tau)
        limits = float(min(self.wrong, 1 - 1 / STEPS)), float(self.confidence)
        promise = Promise(*limits, *sample, columns.query, columns.answer, columns.filters)
        return replace(self.judged.best.recipe, where=None, tau=self.tau, promise=promise)

    @property
    def span(self) -> tuple[float, float]:
        """A range of τ that holds every query's best score."""
        scores = self.judged.best.scores
        lowest = scores[np.isfinite(scores)].min(initial=0.95)
        return floor(20 * lowest - 0.1) / 20, 1.0

    def bounds(self, n_wrong: ArrayLike) -> Floats:
        """The share of wrong answers to promise if `n_wrong` of the sample get one, rounded up."""
        exact = theory.highest_share(n_wrong, self.n_queries, self.own_confidence)
        return np.ceil(exact * STEPS - 1e-9) / STEPS

    def to_frame(self) -> pd.DataFrame:
        """A data frame with a line for each query: its best row, the score and the outcome."""
        return listing.outcomes(self.judged, self.is_answered)

    def __repr__(self) -> str:
        return (
            f"<Calibration on {self.n_queries:,} queries: τ = {self.tau:.3f}, at most "
            f"{self.wrong:.1%} wrong with {self.confidence:.0%} confidence>"
        )
