from math import sqrt
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from hdcdash import Predicate, theory
from hdcdash.embeddings.hrr.algebra import bundle
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.predicate import Equals


@pytest.mark.parametrize(
    ("e", "u", "m", "d", "expected", "advised"),
    [
        (1, 0, 15, 300, 0.258199, 0.177791),
        (3, 0, 15, 512, 0.447214, 0.383623),
        (15, 0, 15, 1024, 1, 0.947071),
        (0, 3, 15, 300, 0, -0.081786),
        (2, 1, 15, 512, 0.298142, 0.235583),
    ],
)
def test_the_threshold_table(e, u, m, d, expected, advised):
    assert theory.expected_similarity(e, u, m) == approx(expected, abs=1e-6)
    assert theory.advised_threshold(e, u, m, d) == approx(advised, abs=1e-6)


@pytest.mark.parametrize(("n", "m", "d"), [(1, 1, 32), (2, 4, 300), (7, 15, 1024)])
def test_pure_predicates_get_the_papers_own_formulas(n, m, d):
    variance = (8 * d * m - 8 * d + 8 * m + 4 * d * n + n - 8) / (4 * m * d**2)
    assert theory.advised_threshold(n, 0, m, d) == approx(sqrt(n / m) - sqrt(variance))
    assert theory.advised_threshold(0, n, m, d) == approx(-sqrt((2 * d + 2) / d**2))


@pytest.mark.parametrize(("e", "u"), [(1, 0), (7, 0), (0, 1), (0, 5), (2, 3)])
def test_the_propositions_hold_over_draws_of_the_atoms(e, u):
    m, d, n_draws = 15, 512, 400
    columns = tuple(f"c{j}" for j in range(m))
    row = [f"v{j}" for j in range(m)]
    conditions = [Equals(columns[j], row[j]) for j in range(e)]
    conditions += [Equals(columns[j], f"w{j}", negated=True) for j in range(e, e + u)]
    encoders = (Encoder(columns, d, seed) for seed in range(n_draws))
    scores = [bundle(x.pairs(row)) @ x.encode([Predicate(tuple(conditions))])[0] for x in encoders]

    standard_error = float(np.std(scores)) / sqrt(n_draws)
    assert np.mean(scores) == approx(e / sqrt((e + u) * m), abs=4 * standard_error)
    assert np.var(scores) < theory.variance_bound(e, u, m, d)


@pytest.mark.parametrize(("n", "near_misses"), [(1, 100_000), (2, 632.456), (5, 50)])
def test_at_the_separating_threshold_a_match_and_a_near_miss_are_equally_likely(n, near_misses):
    tau = theory.separating_threshold(n, 0, 15, 8192)
    match, near_miss = (NormalDist(k / (n * 15) ** 0.5, 8192**-0.5) for k in (n, n - 1))
    assert match.pdf(tau) / near_miss.pdf(tau) == pytest.approx(near_misses, rel=1e-4)
