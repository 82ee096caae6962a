import pytest

from hdcdash.evaluation.workloads import opening_predicate, sampled, zero_match
from tests.support import table_of


@pytest.mark.parametrize("n", [1, 2, 15])
def test_equalities_match_and_near_misses_miss_by_one(flights, rng, n):
    equalities, misses = sampled(flights, n, 0, 10, rng), zero_match(flights, n, 10, rng)
    assert len(set(equalities)) == len(set(misses)) == 10
    assert all(where.shape == (n, 0) and where.matches(flights).any() for where in equalities)
    assert all(where.n_satisfied(flights).max() == n - 1 for where in misses)


def test_a_small_table_gives_the_few_predicates_that_it_has(rng):
    table = table_of(a=list("xxyy"), b=list("xyxy"))
    assert len(sampled(table, 2, 0, 10, rng)) == 4
    assert zero_match(table, 2, 10, rng) == []


def test_the_opening_predicate_is_selective_but_matches(flights):
    assert 0 < opening_predicate(flights).matches(flights).mean() < 0.2
