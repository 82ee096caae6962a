from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import binom, poisson

import hdcdash
from hdcdash import cli
from hdcdash.planning import report, verification
from hdcdash.planning.counts import MatchCounts
from hdcdash.planning.forecast import expected_f1, predict
from hdcdash.planning.plan import APPROACHES, STEP, Plan, make_plan
from hdcdash.planning.targets import Quality, Targets
from hdcdash.reading.samples import SAMPLES

BOTH = Targets(lengths=(1, 3), operators=("=", "!="))


@pytest.fixture(scope="module")
def table(flights):
    return flights.sample(1500, seed=0)


@pytest.fixture(scope="module")
def counts(table):
    return MatchCounts.of(table, BOTH.operators, BOTH.lengths)


@pytest.mark.parametrize(("m", "recall", "n_false"), [(1, 0.9, 0.3), (4, 0.5, 0), (30, 0.95, 20)])
def test_expected_f1_is_the_sum_over_outcomes(m, recall, n_false):
    outcomes = product(range(m + 1), range(80))
    total = sum(
        binom.pmf(x, m, recall) * poisson.pmf(y, n_false) * 2 * x / (x + y + m) for x, y in outcomes
    )
    assert expected_f1(np.array([m]), np.array([recall]), np.array([n_false])) == approx(
        total, abs=0.002
    )


@pytest.mark.parametrize("approach", APPROACHES[:4], ids=str)
def test_the_prediction_is_near_the_measurement(table, counts, approach):
    dim = 256 if approach[0] == "random" else 120
    plan = Plan(*approach, dim, predict(counts, dim, *approach))
    measured = verification.measure(table, plan.spec(), BOTH)
    assert plan.predicted.f1_by_kind == approx(measured.f1_by_kind, abs=0.07)
    assert plan.predicted.projection == approx(measured.projection, abs=0.05)
    assert plan.predicted.false_rows == approx(measured.false_rows, rel=0.7, abs=0.1)


def test_a_survey_is_forecast_with_its_repeated_answers(rng):
    survey = hdcdash.Table.from_frame(pd.DataFrame(rng.integers(2, size=(300, 30))))
    targets = Targets(lengths=(2,))
    predicted = predict(MatchCounts.of(survey, ["="], [2]), 128, "random", "nearest")
    measured = verification.measure(
        survey, Plan("random", "nearest", 128, predicted).spec(), targets, range(12)
    )
    assert predicted.f1 == approx(measured.f1, abs=0.03)


def test_a_plan_is_the_smallest_dimension_for_the_worst_length(counts):
    targets = Targets(f1=0.9, projection=0, false_rows=100)
    plan = make_plan(counts, targets, APPROACHES[0])
    smaller = predict(counts, plan.dim - STEP, *APPROACHES[0])
    assert min(plan.f1.values()) >= 0.9 > smaller.f1
    assert np.mean(list(smaller.f1_by_kind.values())) > 0.9


def test_verification_raises_a_dimension_until_it_passes(table, counts, monkeypatch):
    def measure(table, spec, targets, progress):
        return Quality({("=", 1): 1}, {}, 1 if spec.dim >= 700 else 0.98)

    monkeypatch.setattr(verification, "measure", measure)
    plans = [
        Plan("random", "bundle", dim, predict(counts, dim, "random", "bundle"))
        for dim in (512, 128)
    ]
    raised, failed = verification.verify(table, counts, BOTH, plans)
    assert (raised.dim, list(raised.measured), failed.dim) == (736, [512, 608, 736], None)
    assert "d = 736, verified" in report.recommendation([raised, failed])
    assert report.evidence(raised, BOTH)[1].endswith("That misses on projection.")


def test_the_command_gives_the_librarys_answer(capsys):
    path = SAMPLES["penguins"].path
    paper, cheapest = (
        hdcdash.plan(path, f1=0.9, lengths=range(2, 4), roles=roles, scoring="bundle")
        for roles in ("random", "any")
    )
    assert cli.main(["plan", str(path), "--f1", "0.9", "--lengths", "2-3"]) == 0
    out = capsys.readouterr().out
    assert f"The cheapest is d = {cheapest.dim}, with orthogonal roles, bundle scoring" in out
    assert f"(the paper's method), d = {paper.dim}." in out
    assert list(paper.f1) == [2, 3]
    assert hdcdash.plan(path, f1=0.999).dim is None


@pytest.mark.parametrize(
    "bad",
    [{"f1": 95}, {"lengths": []}, {"lengths": 9}, {"operators": "<"}, {"scoring": "x"}],
    ids=str,
)
def test_bad_targets_are_named(penguins, bad):
    with pytest.raises(ValueError, match=r"must be|has 9 conditions"):
        hdcdash.plan(penguins, **bad)
