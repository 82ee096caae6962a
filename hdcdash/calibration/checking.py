"""A saved τ on today's table and queries: has it become worse by more than chance?"""

from dataclasses import dataclass

import numpy as np

from hdcdash.calibration.judged import Judged
from hdcdash.thresholds.promise import Promise

_CHANCE = 0.025  # for each of the two ways of getting worse


@dataclass(frozen=True)
class Check:
    is_worse: bool
    sentences: list[str]


def check(promise: Promise, tau: float, today: Judged) -> Check:
    """By Fisher's exact test, between the saved sample and today's."""
    from scipy.stats import hypergeom  # which is slow to import

    is_answered, n, n_then = today.best.scores > tau, len(today), promise.n_queries
    n_right = int(np.count_nonzero(is_answered & today.is_right))
    n_wrong = int(np.count_nonzero(is_answered)) - n_right
    has_risen = hypergeom.sf(n_wrong - 1, n + n_then, n_wrong + promise.n_wrong, n) < _CHANCE
    has_fallen = hypergeom.cdf(n_right, n + n_then, n_right + promise.n_right, n) < _CHANCE

    def sentence(kind: str, now: int, then: int, is_worse: bool, verb: str) -> str:
        finding = f"have {verb}" if is_worse else f"haven't {verb}"
        return (
            f"{kind} answers {finding} by more than chance: {now / n:.1%} of {n:,} queries, "
            f"against {then / n_then:.1%} of {n_then:,} when τ = {tau:.3f} was calibrated."
        )

    sentences = [
        sentence("Wrong", n_wrong, promise.n_wrong, has_risen, "risen"),
        sentence("Right", n_right, promise.n_right, has_fallen, "fallen"),
    ]
    return Check(bool(has_risen or has_fallen), sentences)
