"""What HRR scores should be, before any vector is drawn.

A row bundles m bound pairs, and a predicate bundles e equalities and u inequalities, n = e + u.
Over the draw of the atoms, a matching row scores e/√(nm) on average. With u = 0 this is
Proposition 1 of Bugedo and Vansummeren, and with e = 0 their Proposition 2. The mixed case is
our extension, by the same argument.

The last part bounds wrong answers for the scores of any embedding, from a sample of queries.
"""

from collections.abc import Sequence
from math import ceil, log, log1p, sqrt
from numbers import Real
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import bdtr, betainc, betaincinv, ndtri


def expected_similarity(n_equal: int, n_unequal: int, n_columns: int) -> float:
    """The mean score of a matching row: e/√(nm)."""
    return n_equal / sqrt((n_equal + n_unequal) * n_columns)


def variance_bound(n_equal: int, n_unequal: int, n_columns: int, dim: int) -> float:
    """The paper's upper bound on the variance of a matching row's score."""
    n_terms = (n_equal + n_unequal) * n_columns
    cross_talk = (1 - n_equal / n_terms) * (2 * dim + 2) / dim**2
    norms = n_equal**2 / n_terms * (4 * dim + 1) / (4 * dim**2)
    return cross_talk + norms


def advised_threshold(n_equal: int, n_unequal: int, n_columns: int, dim: int) -> float:
    """The paper's threshold: a match's mean score, less the square root of `variance_bound`.

    The bound is loose, but the true deviation in its place gave a worse F1 at small dimensions,
    because near misses far outnumber matches.
    """
    spread = sqrt(variance_bound(n_equal, n_unequal, n_columns, dim))
    return expected_similarity(n_equal, n_unequal, n_columns) - spread


# Beyond the paper. All that follows is ours.

Roles = Literal["random", "orthogonal"]

# With orthogonal roles, a pair that a row holds scores without noise. So the cut can sit below that
# score by just this share of it.
GAP = 0.01
# Each column owns dim / m dimensions. With fewer than this, two values too often lie within GAP.
DIMENSIONS_A_COLUMN = 8
_N_DRAWS = 200
# The size of table that the separating threshold allows for. Only its logarithm counts.
_NOMINAL_ROWS = 100_000
# Near misses assumed for each match if there are only inequalities: a skewed column gives that
# many.
_FEWEST_NEAR_MISSES = 10


def near_miss_gap(n_equal: int, n_unequal: int, n_columns: int) -> float:
    """How much less than a match a row scores on average if it fails one condition: 1/√(nm)."""
    return 1 / sqrt((n_equal + n_unequal) * n_columns)


def even_odds(match: float, near_miss: float, variance: float, n_equal: int) -> float:
    """The score at which a row is as likely a match as a near miss, if both are normal.

    That is their midpoint, raised by variance · ln R / gap for R near misses a match. If e
    equalities single out one row of N, each keeps one in N^(1/e), and so R = e · N^(1/e).
    """
    odds = n_equal * _NOMINAL_ROWS ** (1 / n_equal) if n_equal else _FEWEST_NEAR_MISSES
    return (match + near_miss) / 2 + variance * log(odds) / (match - near_miss)


def separating_threshold(
    n_equal: int, n_unequal: int, n_columns: int, dim: int, roles: Roles = "random"
) -> float:
    """The threshold at the score of `even_odds`, or the advised threshold where that is lower.

    The advised one closes in on a match as fast as the noise shrinks, and so loses the same share
    of matches at any dimension. This one moves to the middle of the gap, which doesn't shrink.
    """
    sizes = (n_equal, n_unequal, n_columns)
    if roles == "random":
        advised, variance = advised_threshold(*sizes, dim), 1 / dim
    elif n_unequal:  # only the columns of conditions that a row doesn't hold make noise
        advised = orthogonal_threshold(*sizes, dim)
        variance = min(1, (n_unequal + 1) / (n_equal + n_unequal)) / dim
    else:  # a match scores exactly, and none is lost
        return orthogonal_threshold(*sizes, dim)
    match = expected_similarity(*sizes)
    return min(advised, even_odds(match, match - near_miss_gap(*sizes), variance, n_equal))


def orthogonal_threshold(n_equal: int, n_unequal: int, n_columns: int, dim: int) -> float:
    """The advised threshold for orthogonal roles: (e − g)/√(nm) with g = GAP, less an allowance.

    The allowance is √2 standard deviations of the noise, which only inequalities leave. If there
    are equalities too, it is at most half of one condition's score, or many near misses would pass.
    """
    n = n_equal + n_unequal
    one_condition = near_miss_gap(n_equal, n_unequal, n_columns)
    allowance = sqrt(2 * n_unequal / (n * dim))
    if n_equal:
        allowance = min(allowance, one_condition / 2)
    return (n_equal - GAP) * one_condition - allowance


def condition_cut(n_columns: int, roles: Roles) -> float:
    """The cut on one condition's score that parts the rows that hold its pair from the others.

    A row that holds the pair scores about 1/√m with it, and any other row about 0.
    """
    return (0.5 if roles == "random" else 1 - GAP) / sqrt(n_columns)


def expected_margin(n_equal: int, n_unequal: int, n_columns: int, dim: int, roles: Roles) -> float:
    """The mean of a matching row's smallest margin over the conditions."""
    cut = condition_cut(n_columns, roles)
    if roles == "orthogonal" and n_equal:
        return 1 / sqrt(n_columns) - cut
    n = n_equal + n_unequal
    worst_of_n = float(ndtri((n - 0.375) / (n + 0.25)))  # Blom's mean of the largest of n normals
    return cut - worst_of_n / sqrt(dim)


def score_deviation(mean: ArrayLike, dim: int) -> NDArray[np.float64]:
    """The true standard deviation of a cosine with this mean, under random roles: (1 − ρ²)/√d."""
    return np.asarray((1 - np.square(mean)) / sqrt(dim), float)


def chance_above(cosine: ArrayLike, dim: float) -> NDArray[np.float64]:
    """The chance that two random directions have a cosine above `cosine`: a Beta tail."""
    shape = (dim - 1) / 2
    tail = np.clip((1 - np.asarray(cosine, float)) / 2, 0, 1)
    return np.asarray(betainc(shape, shape, tail), float)


def projection_accuracy(n_columns: int, n_values: int, dim: int, roles: Roles = "random") -> float:
    """The chance that projection decodes a cell rightly, among `n_values` distinct values.

    The right value's cosine is about normal with mean 1/√(m + 1), and it wins if every other
    value's falls below it. With orthogonal roles only a tie in float32 can beat it.
    """
    if min(n_columns, n_values) < 1 or dim < 2:
        raise ValueError(f"Sizes must be positive, and dim over 1: {n_columns, n_values, dim}.")
    if roles not in get_args(Roles):
        raise ValueError(f"roles must be 'random' or 'orthogonal', not {roles!r}.")
    [accuracy] = beats_others([n_values - 1], 1 / sqrt(n_columns + 1), n_columns, dim, roles)
    return float(accuracy)


def beats_others(
    n_others: ArrayLike, mean: float, n_columns: int, dim: int, roles: Roles
) -> NDArray[np.float64]:
    """The chance that the right value, whose cosine has this mean, beats `n_others` wrong ones."""
    counts = np.asarray(n_others)[:, np.newaxis]
    if roles == "orthogonal":
        return np.asarray((1 - chance_above(1 - 1e-6, max(dim / n_columns, 2))) ** counts[:, 0])
    z = np.linspace(-7, 7, 1401)
    wins = (1 - chance_above(mean + z * score_deviation(mean, dim), dim)) ** counts
    return np.asarray(np.average(wins, axis=1, weights=np.exp(-(z**2) / 2)))


def expected_nearest_margin(
    sides: Sequence[tuple[int, int]], n_columns: int, dim: int, roles: Roles
) -> float:
    """The mean of a matching row's smallest margin, under nearest-value scoring.

    `sides` has, for each condition, how many values satisfy it and how many don't. The row's own
    value scores about 1/√m, and each other value as a random direction does. We average fixed
    draws.
    """
    rng, own = np.random.default_rng(0), 1 / sqrt(n_columns)
    room, scale = (dim, 1.0) if roles == "random" else (max(dim / n_columns, 2), own)
    spread = float(score_deviation(own, dim)) if roles == "random" else 0.0

    def best_of(n: int) -> NDArray[np.float64]:
        shape = (room - 1) / 2
        return np.asarray(
            scale * (2 * betaincinv(shape, shape, rng.random(_N_DRAWS) ** (1 / n)) - 1)
        )

    smallest = np.full(_N_DRAWS, np.inf)
    for n_inside, n_outside in sides:
        inside = own + spread * rng.standard_normal(_N_DRAWS)
        if n_inside > 1:
            inside = np.maximum(inside, best_of(n_inside - 1))
        smallest = np.minimum(smallest, inside - (best_of(n_outside) if n_outside else 0))
    return float(smallest.mean())


def promised_threshold(
    best_scores: ArrayLike, is_right: ArrayLike, wrong: float = 0.05, confidence: float = 0.9
) -> float:
    """The τ above which, with this confidence, at most the share `wrong` of queries is misanswered.

    Each query of a random sample gives the score of its best row, and whether that row is right.
    Answer only strictly above τ. It is -inf where every query may be answered.
    """
    scores, marks = np.asarray(best_scores, float), np.asarray(is_right)
    if scores.ndim != 1 or scores.shape != marks.shape:
        raise ValueError("best_scores and is_right must each have one entry for each query.")
    if np.isnan(scores).any():
        raise ValueError("A best score is NaN. Give -inf for a query that found no row.")
    if not all(isinstance(x, Real) and x in (0, 1) for x in marks.tolist()):
        raise ValueError("is_right must hold only True and False.")
    n_allowed = most_wrong_answers(len(scores), wrong, confidence)
    descending = np.sort(scores[~marks.astype(bool)])[::-1]
    return float(descending[n_allowed]) if n_allowed < len(descending) else -np.inf


def most_wrong_answers(n_queries: int, wrong: float, confidence: float) -> int:
    """How many of a sample's queries may be wrongly answered, for the promise to hold."""
    if n_queries < (needed := fewest_queries(wrong, confidence)):
        raise ValueError(
            f"To promise at most {100 * wrong:.3g}% wrong answers with {100 * confidence:.4g}% "
            f"confidence takes at least {needed:,} queries, and there are {n_queries:,}. Add "
            "queries, or allow more wrong answers."
        )
    chances = bdtr(np.arange(n_queries), n_queries, wrong)
    return max(0, int(np.count_nonzero(chances <= 1 - confidence)) - 1)


def fewest_queries(wrong: float, confidence: float) -> int:
    """The smallest sample that can give this promise: one in which no answer is wrong."""
    for name, share, usual in (("wrong", wrong, 0.05), ("confidence", confidence, 0.9)):
        if not (isinstance(share, Real) and 0 < float(share) < 1):
            raise ValueError(
                f"{name} must be a share between 0 and 1, such as {usual}, and not {share!r}."
            )
    return ceil(log1p(-confidence) / log1p(-wrong) - 1e-9)


def highest_share(n_seen: ArrayLike, n_queries: int, confidence: float) -> NDArray[np.float64]:
    """Clopper and Pearson's upper bound on a share, from `n_seen` cases among `n_queries`."""
    seen = np.asarray(n_seen)
    bound = betaincinv(seen + 1, np.maximum(n_queries - seen, 1), confidence)
    return np.where(seen < n_queries, bound, 1.0)
