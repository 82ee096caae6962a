"""The promise itself, on scores whose true share of wrong answers is known."""

import numpy as np
import pytest
from scipy.stats import binom

from hdcdash import theory


@pytest.mark.parametrize("n_levels", [10_000, 40], ids=["distinct", "ties"])
@pytest.mark.parametrize("n_marks", [300, 100, 0])
def test_the_limit_is_broken_no_more_often_than_the_confidence_allows(n_levels, n_marks):
    rng = np.random.default_rng(0)
    levels = np.linspace(0, 1, n_levels)  # equally likely, and right with that chance
    n_broken = 0
    for _ in range(2000):
        scores = rng.choice(levels, 300)
        is_right = rng.random(300) < scores
        is_right[np.argsort(-scores)[n_marks:]] = False  # as calibrate counts the unmarked
        tau = theory.promised_threshold(scores, is_right)
        n_broken += np.mean((levels > tau) * (1 - levels)) > 0.05
    assert n_broken <= binom.ppf(0.999, 2000, 0.1)
    if (n_levels, n_marks) == (10_000, 300):  # where the bound is exact, so it gives nothing away
        assert n_broken >= binom.ppf(0.001, 2000, binom.cdf(9, 300, 0.05))


def test_tau_is_the_score_of_the_first_wrong_answer_too_many():
    scores = np.arange(300, 0, -1)
    assert theory.promised_threshold(scores, scores % 2) == 300 - 2 * 9
    assert theory.promised_threshold(scores, scores > 9) == -np.inf
    assert theory.promised_threshold(scores[:45], [False] * 45) == 300


@pytest.mark.parametrize(
    ("scores", "is_right", "more", "says"),
    [
        ([0.5] * 44, [True] * 44, {}, "at least 45 queries, and there are 44"),
        ([], [], {"wrong": 0.01, "confidence": 0.95}, "at least 299 queries"),
        ([0.5] * 50, [True] * 49, {}, "one entry for each"),
        ([np.nan] * 50, [True] * 50, {}, "NaN"),
        ([0.5] * 50, ["no"] * 50, {}, "only True and False"),
        ([0.5] * 50, [np.nan] * 50, {}, "only True and False"),
        ([0.5] * 50, [True] * 50, {"wrong": 5}, "such as 0.05, and not 5"),
        ([0.5] * 50, [True] * 50, {"confidence": 1}, "confidence must be"),
    ],
)
def test_bad_input_is_refused(scores, is_right, more, says):
    with pytest.raises(ValueError, match=says):
        theory.promised_threshold(scores, is_right, **more)
