"""A saved τ on today's table and queries: has it become worse by more than chance?"""

from dataclasses import dataclass

import numpy as np

from hdcdash.calibration.judged import Judged
from hdcdash.table import Mask
from hdcdash.thresholds.promise import RIGHT, WRONG, Promise

_CHANCE = 0.025  # the significance level for each test: more wrong answers, and fewer right ones


@dataclass(frozen=True)
class Check:
    is_worse: bool
    sentences: list[str]


def check(promise: Promise, tau: float, today: Judged) -> Check:
    """Test whether wrong answers have risen, or right ones fallen, since τ was calibrated.

    If the queries are the same as then, they are compared one by one, which notices far smaller
    changes.
    """
    then, now = (np.array(list(x)) for x in (promise.outcomes, today.outcomes_at(tau)))
    is_paired = promise.digest == today.best.digest and len(then) == len(now)
    has_risen = _chance_of_a_rise(then == WRONG, now == WRONG, is_paired) < _CHANCE
    has_fallen = _chance_of_a_rise(then != RIGHT, now != RIGHT, is_paired) < _CHANCE

    def sentence(kind: str, letter: str, is_worse: bool, verb: str) -> str:
        finding = f"have {verb}" if is_worse else f"haven't {verb}"
        earlier = "the same queries" if is_paired else f"{len(then):,} others"
        return (
            f"{kind} answers {finding} by more than chance: {np.mean(now == letter):.1%} of "
            f"{len(now):,} queries, against {np.mean(then == letter):.1%} of {earlier} when "
            f"τ = {tau:.3f} was calibrated."
        )

    sentences = [
        sentence("Wrong", WRONG, has_risen, "risen"),
        sentence("Right", RIGHT, has_fallen, "fallen"),
    ]
    return Check(has_risen or has_fallen, sentences)


def _chance_of_a_rise(then: Mask, now: Mask, is_paired: bool) -> float:
    """How often chance alone gives as large a rise: by McNemar's exact test, or else Fisher's."""
    from scipy.stats import binom, hypergeom  # imported here because it is slow to import

    if is_paired:
        n_gained, n_lost = int(np.sum(now & ~then)), int(np.sum(then & ~now))
        return float(binom.sf(n_gained - 1, n_gained + n_lost, 0.5))
    n_now, n_then = int(now.sum()), int(then.sum())
    return float(hypergeom.sf(n_now - 1, len(now) + len(then), n_now + n_then, len(now)))
