import numpy as np
import pytest
from pytest import approx

from hdcdash.evaluation.evaluate import evaluate
from hdcdash.evaluation.metrics import Confusion


@pytest.mark.parametrize("taus", [[0.5], [-1, 0, 0.1, 0.5, 0.9, 2]])
def test_each_query_gets_the_counts_of_its_own_confusion_with_ties_at_the_threshold(rng, taus):
    scores = rng.random((4, 200)).round(1).astype(np.float32)
    truths = rng.random((4, 200)) < np.array([[0], [0.1], [0.9], [1]])
    counts = evaluate(scores, truths, taus)
    for i, j in np.ndindex(4, len(taus)):
        c = Confusion.of(scores[i] > taus[j], truths[i])
        assert (counts.found[i, j], counts.false[i, j]) == (c.found, c.false)
        assert counts.f1[i, j] == approx(c.f1)


def test_right_rows_that_an_index_never_scored_count_as_missed():
    counts = evaluate([np.float32([0.9, 0.2])], [np.array([True, True])], 0.5, n_matches=[3])
    assert counts.f1.tolist() == [[0.5]]
