"""What HRR scores should be, before any vector is drawn.

A row bundles m bound pairs, and a predicate bundles e equalities and u inequalities, n = e + u.
Over the draw of the atoms, a matching row scores e/√(nm) on average. With u = 0 this is
Proposition 1 of Bugedo and Vansummeren, and with e = 0 their Proposition 2. The mixed case is
our extension, by the same argument.
"""

from math import sqrt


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
    """One bounding standard deviation below the mean.

    The bound is loose, but the true deviation in its place gave a worse F1 at small dimensions,
    because near misses far outnumber matches.
    """
    spread = sqrt(variance_bound(n_equal, n_unequal, n_columns, dim))
    return expected_similarity(n_equal, n_unequal, n_columns) - spread
