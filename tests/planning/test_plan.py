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
from hdcdash.planning.forecast import Approach, expected_f1, predict
from hdcdash.planning.plan import PAPER, Plan, approaches, make_plan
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


@pytest.mark.parametrize("approach", approaches()[:5], ids=str)
def test_the_prediction_is_near_the_measurement(table, counts, approach):
    dim = 256 if approach[0] == "random" else 120
    plan = Plan(*approach, dim, predict(counts, dim, approach))
    measured = verification.measure(table, plan.spec(), BOTH, range(4), rule=plan.rule)
    assert plan.predicted.f1_by_kind == approx(measured.f1_by_kind, abs=0.07)
    assert plan.predicted.projection == approx(measured.projection, abs=0.05)
    assert plan.predicted.false_rows == approx(measured.false_rows, rel=0.7, abs=0.1)


def test_a_survey_is_forecast_with_its_repeated_answers(rng):
    survey = hdcdash.Table.from_frame(pd.DataFrame(rng.integers(2, size=(300, 30))))
    targets = Targets(lengths=(2,))
    approach = Approach("random", "nearest", "advised")
    predicted = predict(MatchCounts.of(survey, ["="], [2]), 128, approach)
    measured = verification.measure(
        survey, Plan(*approach, 128, predicted).spec(), targets, range(18)
    )
    assert predicted.f1 == approx(measured.f1, abs=0.03)


@pytest.mark.parametrize(("f1", "rule"), [(0.8, "advised"), (0.9, "advised"), (0.97, "separating")])
def test_a_plan_keeps_a_margin_but_no_needless_one(table, f1, rule):
    targets = Targets(f1, projection=0, false_rows=100, lengths=(1, 3))
    plan = hdcdash.plan(table, f1, projection=0, false_rows=100, lengths=(1, 3), rule=rule)
    assert 1 - plan.predicted.f1 < (1 - f1) / 1.5
    assert verification.measure(table, plan.spec(), targets, range(4), rule=rule).f1 >= f1
    assert predict(MatchCounts.of(table, ["="], [1, 3]), plan.dim // 3, plan.approach).f1 < f1


def test_a_target_on_the_plateau_is_named_and_never_verified(penguins):
    with pytest.warns(hdcdash.DataWarning, match=r"levels off near 0.9.*separating.*needs d = \d"):
        assert hdcdash.plan(penguins).dim
    for keywords in ({"f1": 0.99}, {"operators": "!="}, {"verify": True}):
        with pytest.warns(hdcdash.DataWarning, match="levels off"):
            assert hdcdash.plan(penguins, **keywords).dim is None
    assert hdcdash.plan(penguins, rule="any", verify=True).rule == "separating"


def test_a_lucky_mean_does_not_pass():
    steady, lucky = ([[0.96] * 20] * 4, [[1] * 20] * 3 + [[0.84] * 20])
    assert not Quality.measured({("=", 1): steady}, {}).shortfalls(Targets())
    assert Quality.measured({("=", 1): lucky}, {}).shortfalls(Targets()) == ["F1"]


def test_verifying_over_the_memory_budget_is_an_error(penguins, monkeypatch):
    monkeypatch.setenv("HDCDASH_MEMORY_GB", "0.0005")
    with pytest.raises(ValueError, match="couldn't be measured within the memory budget"):
        hdcdash.plan(penguins, 0.9, verify=True)
    assert hdcdash.plan(penguins, 0.9, roles="any", verify=True).measured


def test_ranges_are_forecast_by_nearest_value(table):
    targets = Targets(lengths=(1, 2), operators=("range",))
    plan = make_plan(MatchCounts.of(table, ["range"], [1, 2]), targets, PAPER)
    predicted = predict(MatchCounts.of(table, ["range"], [1, 2]), 200, PAPER)
    measured = verification.measure(table, plan.spec(200), targets, range(3))
    assert predicted.f1_by_kind == approx(measured.f1_by_kind, abs=0.07)
    assert measured.f1 < 0.9 < plan.predicted.f1
    with pytest.raises(ValueError, match="A range needs a column of numbers"):
        hdcdash.plan(table.select(["carrier"]), operators=("=", "range"))


def test_verification_raises_a_dimension_until_it_passes(table, counts, monkeypatch):
    def measure(table, spec, targets, progress, rule):
        return Quality({("=", 1): 1}, {}, 1 if spec.dim >= 700 else 0.98)

    monkeypatch.setattr(verification, "measure", measure)
    plans = [Plan(*PAPER, dim, predict(counts, dim, PAPER)) for dim in (512, 128)]
    raised, failed = verification.verify(table, counts, BOTH, plans)
    assert (raised.dim, list(raised.measured), failed.dim) == (736, [512, 608, 736], None)
    assert "d = 736, verified" in report.recommendation([raised, failed], BOTH)
    assert report.evidence(raised, BOTH)[1].endswith("That misses on projection.")


def test_the_command_gives_the_librarys_answer(capsys):
    path = SAMPLES["penguins"].path
    paper, cheapest = (
        hdcdash.plan(path, f1=0.9, lengths=range(2, 4), roles=roles, scoring="bundle")
        for roles in ("random", "any")
    )
    assert cli.main(["plan", str(path), "--f1", "0.9", "--lengths", "2-3"]) == 0
    out = capsys.readouterr().out
    assert f"Take d = {cheapest.dim}, with orthogonal roles, bundle scoring" in out
    assert f"(the paper's method), d = {paper.dim}." in out
    assert list(paper.f1) == [2, 3]
    assert "τ for =" in out.split("Worst F1")[0]


@pytest.mark.parametrize(
    "bad",
    [
        {"f1": 95},
        {"lengths": []},
        {"lengths": 9},
        {"operators": "<"},
        {"scoring": "x"},
        {"rule": "x"},
    ],
    ids=str,
)
def test_bad_targets_are_named(penguins, bad):
    with pytest.raises(ValueError, match=r"must be|has 9 conditions"):
        hdcdash.plan(penguins, **bad)
