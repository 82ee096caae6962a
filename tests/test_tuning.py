import numpy as np
import pytest

from hdcdash import tune
from hdcdash.metrics import Confusion, Ranking
from hdcdash.tuning import Tuner


def overlapping(n_right, rng):
    truth = np.arange(5000) < n_right
    return rng.normal(0.25 + 0.28 * truth, 0.08), truth


def test_forty_marks_come_near_the_best_threshold_and_the_interval_mostly_holds(rng):
    shares, holds = [], []
    for seed, n_right in enumerate([30, 100, 300, 1000] * 40):
        scores, truth = overlapping(n_right, rng)
        tuned = tune(scores, truth.__getitem__, seed=seed)
        c = Confusion.of(scores > tuned.tau, truth)
        shares.append(c.f1 / Ranking.of(scores, truth).best()[1])
        holds.append(tuned.precision[0] <= c.precision <= tuned.precision[1])
    assert np.mean(shares) > 0.92
    assert np.mean(holds) >= 0.85


@pytest.mark.parametrize("budget", [1, 7, 40])
def test_it_asks_within_its_budget_never_twice_and_repeats(budget, rng):
    (scores, truth), asked = overlapping(100, rng), []
    tuned = tune(scores, lambda i: asked.append(i) or truth[i], budget)
    assert len(asked) == len(set(asked)) == budget
    assert tuned == tune(scores, truth.__getitem__, budget)


def test_where_nothing_is_right_nothing_is_kept_and_where_all_is_nearly_all(rng):
    scores = rng.random(2000)
    assert not (scores > tune(scores, lambda i: False).tau).any()
    assert (scores > tune(scores, lambda i: True).tau).mean() > 0.9


def test_a_few_rows_are_all_marked_and_ties_stay_together():
    tuned = tune([0.9, 0.5, 0.5, 0.1], lambda i: i < 2)
    assert (0.1 < tuned.tau < 0.5, tuned.precision) == (True, (2 / 3, 2 / 3))


def test_undoing_marks_brings_their_questions_back(rng):
    tuner = Tuner(rng.random(100))
    first = tuner.questions({})
    assert not set(first) & set(tuner.questions(dict.fromkeys(first, True)))
    assert tuner.questions({}) == first


@pytest.mark.parametrize(
    ("scores", "ask", "budget", "says"),
    [
        ([], bool, 5, "one at least"),
        ([np.nan], bool, 5, "finite"),
        ([1], bool, 0, "budget must be"),
        ([1], None, 5, "Expected a function"),
        ([1], lambda i: "no", 5, "True or False, not 'no'"),
    ],
)
def test_bad_input_is_named(scores, ask, budget, says):
    with pytest.raises((ValueError, TypeError), match=says):
        tune(scores, ask, budget)


def test_questions_start_near_a_likely_threshold_which_marks_can_overrule(rng):
    scores, truth = overlapping(1000, rng)
    tuner = Tuner(scores, likely=np.sort(scores)[-50])
    assert all(5 < np.sum(scores > scores[i]) < 500 for i in tuner.questions({}))
    assert np.sum(scores > tuner.run(truth.__getitem__, 40).tau) > 700
