import pytest
from pytest import approx

from hdcdash.planning import plan as planning
from hdcdash.planning.forecast import MatchCounts, Quality

TARGETS = Quality(f1=0.95, projection=0.99, false_rows=0.5)


@pytest.fixture(scope="module")
def counts(flights):
    return MatchCounts.of(flights)


@pytest.mark.parametrize("trial", [("random", 128), ("random", 512), ("orthogonal", 120)])
def test_the_prediction_is_near_the_measurement(flights, counts, trial):
    [measured] = planning.verify(flights, [trial]).values()
    predicted = counts.predict(trial[1], trial[0])
    assert predicted.f1 == approx(measured.f1, abs=0.03)
    assert predicted.projection == approx(measured.projection, abs=0.05)
    assert predicted.false_rows == approx(measured.false_rows, rel=0.4, abs=0.01)


def test_a_plan_is_the_smallest_dimension_that_meets_the_targets(counts):
    random, orthogonal = planning.make_plans(counts, TARGETS)
    assert not planning.shortfalls(counts.predict(random.dim, "random"), TARGETS)
    assert planning.shortfalls(counts.predict(random.dim - planning.STEP, "random"), TARGETS)
    assert orthogonal.dim == 8 * 15


def test_a_measurement_that_misses_is_reported_as_a_miss(counts):
    plan, _ = planning.make_plans(counts, TARGETS)
    measured = {("random", plan.dim): Quality(0.99, 0.98, 0), ("random", 2000): Quality(1, 1, 0)}
    holds, sentence = planning.outcome(plan, measured, TARGETS)
    assert not holds
    assert sentence.endswith("That misses on projection; d = 2000 met them all.")
