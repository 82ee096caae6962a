import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from hdcdash import HRR, theory
from hdcdash.evaluation.metrics import Confusion
from hdcdash.evaluation.workloads import sampled

SHAPES = [(1, 0), (2, 0), (4, 0), (0, 1), (0, 3), (1, 1), (2, 2)]


def mean_f1(model, table, shape, rule):
    predicates = sampled(table, *shape, 25, np.random.default_rng(0))
    return np.mean(
        [Confusion.of(model.select(p, tau=rule), p.matches(table)).f1 for p in predicates]
    )


def test_it_is_where_a_match_and_the_many_near_misses_are_equally_likely():
    tau, sd = theory.separating_threshold(2, 0, 8, 4096), 1 / 64
    assert norm.pdf(tau, 0.5, sd) == approx(
        2 * 100_000**0.5 * norm.pdf(tau, 0.25, sd), rel=1e-6, abs=0
    )


def test_it_is_the_advised_one_in_noise_and_tends_to_the_middle_of_the_gap():
    assert theory.separating_threshold(3, 0, 15, 512) == theory.advised_threshold(3, 0, 15, 512)
    assert theory.separating_threshold(3, 0, 15, 10**8) == approx(2.5 / 45**0.5, abs=1e-5)


@pytest.mark.parametrize("roles", ["random", "orthogonal"])
def test_it_loses_no_match_at_a_large_dimension_where_the_advised_one_does(flights, roles):
    table = flights.sample(1000, seed=0)
    model = HRR.fit(table, dim=4096, roles=roles)
    assert min(mean_f1(model, table, shape, "separating") for shape in SHAPES) >= 0.99
    assert mean_f1(model, table, (0, 1), "advised") < 0.98


@pytest.mark.parametrize("dim", [300, 1024])
def test_it_is_never_much_worse_than_the_advised_one(flights, dim):
    model = HRR.fit(flights, dim=dim)
    for shape in SHAPES:
        advised = mean_f1(model, flights, shape, None)
        assert mean_f1(model, flights, shape, "separating") >= advised - 0.02
