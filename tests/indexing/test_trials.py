import tracemalloc

import pytest

from hdcdash.embeddings.budget import SETTING, Size
from hdcdash.indexing import report
from hdcdash.indexing.filtering import AFTERWARDS, EXACT, ONE_VECTOR, Filtering, Way
from hdcdash.indexing.trials import n_trial_rows, run_trials, trials_cost
from hdcdash.planning.targets import Targets
from hdcdash.work.jobs import Cancelled
from hdcdash.work.memory import job_limit

TARGETS = Targets(lengths=(1, 3))


@pytest.fixture(scope="module")
def table(flights):
    return flights.sample(1200, seed=0).select(flights.columns[:8])


@pytest.fixture(scope="module")
def trials(table):
    return run_trials(table, "random", 512, 0, TARGETS)


def test_bits_need_their_own_cut_and_a_hasty_index_loses_matches(trials):
    by_label = {trial.setup.label: trial for trial in trials}
    bits = by_label["3,072 bits: flat scan"]
    assert (bits.qualities["unchanged"].f1, bits.quality.f1) == (0, 1)
    hnsw = [trial.quality.f1 for trial in trials if trial.setup.index == "hnsw"]
    assert hnsw[0] < 0.8 < 0.95 < hnsw[-1]
    [rescored] = [trial for trial in trials if trial.setup.index == "bits first"]
    assert rescored.quality == by_label[f"{rescored.setup.form}: flat scan"].quality


def test_the_recommendation_is_the_smallest_that_surely_meets_the_targets(trials):
    best = report.recommended(trials, TARGETS, "smallest")
    smaller = [trial for trial in trials if trial.setup.bytes_a_row < best.setup.bytes_a_row]
    assert best.quality.least_f1 >= 0.95
    assert smaller
    assert all(trial.quality.shortfalls(TARGETS) for trial in smaller)
    assert report.recommendation(best, TARGETS, "random").startswith("Store ")
    nearest = report.recommended(smaller, TARGETS, "smallest")
    assert report.recommendation(nearest, TARGETS, "random").startswith("No setup surely")


def test_a_small_budget_takes_a_sample_that_stays_inside_it(flights, monkeypatch):
    monkeypatch.setenv(SETTING, "0.03")
    n_rows = n_trial_rows(flights, "orthogonal", 256, TARGETS)
    promised = trials_cost(Size.of(flights, n_rows), "orthogonal", 256, TARGETS).peak_bytes
    assert 100 < n_rows < flights.n_rows
    tracemalloc.start()
    trials = run_trials(flights.sample(n_rows, 0), "orthogonal", 256, 0, TARGETS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < promised <= job_limit()
    assert "bit" not in {trial.setup.storage for trial in trials}


def test_it_can_be_cancelled(table):
    def cancel(fraction):
        if fraction > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_trials(table, "random", 512, 0, TARGETS, cancel)


def test_an_index_is_recommended_for_meaning_only_if_it_is_both_good_and_quick():
    def best(recall, seconds):
        ways = [Way(ONE_VECTOR, 40, recall, 0.5, seconds), Way(EXACT, None, 1, 1, 0.004)]
        return Filtering([Way(AFTERWARDS, 40, 1, 1, 0.0001), *ways], 900, 1000).sentence

    assert "96% of the top 10 (50% for the worst query), 4.0 times as fast" in best(0.96, 0.001)
    assert best(0.94, 0.001).startswith("Scan exactly")
    assert best(1, 0.003).startswith("Scan exactly")
