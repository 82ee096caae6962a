import numpy as np
import pytest

from hdcdash import tune
from hdcdash.evaluation.metrics import Confusion, Ranking
from hdcdash.thresholds.tuning import Tuner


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


def stacked(rng, *parts):
    """Each part is (rows, lowest score, highest score, is right)."""
    scores = np.concatenate([rng.uniform(low, high, n) for n, low, high, _ in parts])
    return scores, np.concatenate([np.full(n, is_right) for n, *_, is_right in parts])


@pytest.mark.parametrize(
    "parts",
    [
        [(200, 0.5, 0.9, True), (5000, 0.2, 0.2, False)],
        [(200, 0.2, 0.9, True), (5000, 0.2, 0.2, False)],
        [(200, 0.2, 0.9, True), (5000, 0.2 - 1e-7, 0.2, False)],
        [(200, 1, 1, True), (5000, 0, 1, False)],
        [(100, 0.5, 0.9, True), (2000, 0.5, 0.5, False), (2000, 0, 0.5, False)],
        [(100, 0.5, 0.9, True), (2000, 0.5, 0.5, True), (2000, 0, 0.5, False)],
        [(30, 1, 1, True), (5000, 0, 0, False)],
        [(200, 0.1, 0.9, True), (5000, -1e9, -1e9, False)],
        [(500, 0.3, 0.3, True)],
        [(500, 0.3, 0.3, False)],
    ],
)
def test_a_tie_is_kept_or_left_whole_as_its_marks_say(parts, rng):
    scores, truth = stacked(rng, *parts)
    for seed in range(3):
        tuned = tune(scores, truth.__getitem__, seed=seed)
        assert ((scores > tuned.tau) == truth).all()
        assert tuned.precision[1] == 1


def test_rounded_scores_are_cut_at_the_best_of_their_few_levels(rng):
    scores, truth = overlapping(300, rng)
    scores = scores.round(1)
    assert tune(scores, truth.__getitem__).tau == pytest.approx(0.45)


def test_the_first_rows_of_a_tie_do_not_speak_for_it():
    truth = np.arange(5000) < 500
    low, high = tune(np.ones(5000), truth.__getitem__, budget=80).precision
    assert low < 0.1 < high < 0.3


def test_with_every_row_marked_a_tie_is_weighed_whole():
    assert tune([0.9, *[0.5] * 9], lambda i: i < 2, budget=10).tau == pytest.approx(0.7)


def test_distinct_scores_do_not_tie_for_being_dense():
    scores = np.linspace(1, 0.999, 5000)
    assert 150 < np.sum(scores > tune(scores, lambda i: i < 200).tau) < 250


@pytest.mark.parametrize("n_right", [12, 200, 1000])
def test_fifteen_marks_put_the_threshold_in_a_clear_gap(n_right, rng):
    scores, truth = stacked(rng, (n_right, 0.6, 0.9, True), (5000, 0, 0.5, False))
    assert all(0.5 < tune(scores, truth.__getitem__, 15, seed).tau < 0.6 for seed in range(5))


@pytest.mark.parametrize(
    "parts",
    [
        [(50, 0.9, 1, True), (400, 0.3, 0.4, True), (4000, 0, 0.3, False)],
        [(100, 0.8, 0.9, True), (900, 0.5, 0.8, False), (4000, -3, -2.8, False)],
    ],
)
def test_marks_overrule_a_wide_gap(parts, rng):
    scores, truth = stacked(rng, *parts)
    for seed in range(3):
        assert Confusion.of(scores > tune(scores, truth.__getitem__, seed=seed).tau, truth).f1 > 0.9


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
