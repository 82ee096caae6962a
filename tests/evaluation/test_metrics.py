import numpy as np
import pytest
from pytest import approx

from hdcdash.evaluation.metrics import Confusion, Ranking, top_k_cut, top_rows


def by_counting(scores, truth, tau):
    retrieved = {i for i, score in enumerate(scores) if score > tau}
    matches = {i for i, is_match in enumerate(truth) if is_match}
    precision = len(retrieved & matches) / len(retrieved) if retrieved else 1
    recall = len(retrieved & matches) / len(matches) if matches else 1
    f1 = 2 * precision * recall / (precision + recall) if precision + recall else 0
    return precision, recall, f1


@pytest.mark.parametrize("share_matching", [0, 0.1, 0.5, 1])
@pytest.mark.parametrize("seed", range(5))
def test_curves_and_the_best_threshold_agree_with_counting(seed, share_matching):
    rng = np.random.default_rng(seed)
    truth = rng.random(60) < share_matching
    scores = (rng.normal(0.2 * truth, 0.2)).round(1).astype("f4")  # many ties
    taus = [-5, *np.unique(scores).tolist(), 0.1, 0.123]
    counted = np.array([by_counting(scores, truth, tau) for tau in taus])

    ranking = Ranking.of(scores, truth)
    curve = ranking.curve(taus)
    assert np.transpose([curve.precision, curve.recall, curve.f1]) == approx(counted)
    for tau, rates in zip(taus, counted, strict=True):
        c = Confusion.of(scores > tau, truth)
        assert (c.precision, c.recall, c.f1) == approx(rates)
        assert c.found + c.false + c.missed + c.rejected == 60

    tau, f1 = ranking.best()
    assert f1 == approx(counted[:, 2].max())
    assert by_counting(scores, truth, tau)[2] == approx(f1)


def test_the_best_threshold_separates_neighbouring_floats():
    low = np.nextafter(np.float32(0.5), np.float32(1))
    scores = np.array([low, np.nextafter(low, np.float32(1))])
    tau, _ = Ranking.of(scores, np.array([False, True])).best()
    assert (scores > tau).tolist() == [False, True]


def test_top_k_breaks_ties_by_row_order():
    scores = np.array([0.5, 0.9, 0.5, 0.1, 0.5], "f4")
    assert top_rows(scores, 3).tolist() == [1, 0, 2]
    assert top_rows(scores, 99).tolist() == [1, 0, 2, 4, 3]
    assert top_k_cut(scores, 1) == approx(0.7)
