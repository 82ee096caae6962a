import numpy as np
import pytest
from numpy.linalg import norm
from pytest import approx
from scipy.linalg import circulant

from hdcdash import HRR, Predicate
from hdcdash.embeddings.hrr import encoder
from hdcdash.embeddings.hrr.atoms import atoms
from tests.support import table_of


@pytest.mark.parametrize("dim", [32, 45])
def test_a_row_is_the_papers_equation(penguins, dim):
    def pair(column, value):
        [a] = atoms([column], "column", dim=dim, seed=3).astype(float)
        [b] = atoms([value], "value", dim=dim, seed=3).astype(float)
        return circulant(a) @ b / norm(circulant(a) @ b)

    vectors = HRR.fit(penguins, dim=dim, seed=3).vectors
    for i in (0, 3, 343):
        total = sum(map(pair, penguins.columns, penguins.row(i)))
        assert vectors[i] == approx(total / norm(total), abs=1e-5)


def test_a_rows_vector_ignores_the_other_rows(flights):
    rows = np.array([4999, 17, 256])
    whole = HRR.fit(flights, dim=64).vectors
    assert np.array_equal(HRR.fit(flights.take(rows), dim=64).vectors, whole[rows])


def test_holding_fewer_pairs_at_once_changes_nothing(penguins, monkeypatch):
    whole = HRR.fit(penguins).vectors
    monkeypatch.setattr(encoder, "max_pairs", lambda size, dim, storage: 50)
    assert np.array_equal(HRR.fit(penguins).vectors, whole)


def test_a_column_and_a_value_of_the_same_text_stay_apart():
    model = HRR.fit(table_of(a=["b"], b=["z"]), dim=2048)
    assert abs(model.scores(Predicate.parse("b = 'a'"))[0]) < 0.1


@pytest.mark.parametrize(
    "text",
    [
        "origin = 'JFK' and carrier = 'B6'",
        "origin != 'JFK'",
        "origin = 'JFK' and carrier != 'B6'",
        "origin = 'LGA' and dest = 'SFO'",
        "origin = 'Mars'",
        "dep_time = ''",
    ],
)
def test_select_nears_the_ground_truth_at_a_high_dimension(flights, text):
    where = Predicate.parse(text)
    selected, truth = HRR.fit(flights, dim=2048).select(where), where.matches(flights)
    assert not (selected & ~truth).any()
    assert selected.sum() >= 0.8 * truth.sum()


def test_shares_add_up_to_the_score(flights):
    model, where = HRR.fit(flights), Predicate.parse("carrier = 'B6' and origin != 'JFK'")
    shares = model.shares(flights.row(0), where).by_column
    assert shares.sum() == approx(model.scores(where)[0], abs=1e-5)
    assert (shares.argmax(), shares.argmin()) == (0, 3)
