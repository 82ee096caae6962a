from math import log

import numpy as np
import pytest
from gensim.models import Word2Vec
from pytest import approx

from hdcdash import EmbDI, Predicate, PredicateError
from hdcdash.embeddings.budget import Size
from hdcdash.embeddings.embdi.graph import Walker, table_graph
from hdcdash.embeddings.embdi.model import _schedule
from hdcdash.evaluation.workloads import sampled
from hdcdash.queries.answer import ask
from hdcdash.queries.projection import measure_projection
from tests.support import table_of

TABLE = table_of(a=["x", "x", "y"], b=["x", "z", "z"])


@pytest.fixture(scope="module")
def model():
    return EmbDI.fit(TABLE, dim=32, training="paper")


def test_the_graph_joins_values_to_their_rows_and_columns():
    names = ["r0", "r1", "r2", "a:x", "a:y", "b:z", "b:x", "a", "b"]
    edges = {f"{names[min(edge)]}-{names[max(edge)]}" for edge in table_graph(TABLE).edges}
    of_rows = {"r0-a:x", "r1-a:x", "r2-a:y", "r0-b:x", "r1-b:z", "r2-b:z"}
    assert edges == of_rows | {"a:x-a", "a:y-a", "b:z-b", "b:x-b"}


def test_walks_follow_edges_uniformly(rng):
    graph = table_graph(TABLE)
    walks = Walker.on(graph).walk(np.full(6000, 3), 4, rng)
    assert all(graph.has_edge(*walk[i : i + 2]) for walk in walks[:200] for i in range(3))
    assert np.bincount(walks[:, 1])[[0, 1, 7]] / 6000 == approx(1 / 3, abs=0.02)


def test_a_query_weights_rare_values_more(model):
    common, rare = model.nodes["a"].vectors[0], model.nodes["b"].vectors[1]
    query = (0.1 + 0.9 * log(4 / 3) / log(4)) * common - (0.1 + 0.9 * log(2) / log(4)) * rare
    encoded = model.encode(Predicate.parse("a = x and b != x"))
    assert encoded == approx(query / np.linalg.norm(query), abs=1e-5)


def test_an_unseen_value_has_no_vector(model):
    with pytest.raises(PredicateError, match="no vector"):
        model.encode(Predicate.parse("a = z"))
    with pytest.warns(UserWarning, match="other conditions alone"):
        partial = model.encode(Predicate.parse("a = z and b = z"))
    assert partial == approx(model.encode(Predicate.parse("b = z")))


def test_an_unknown_training_is_refused():
    with pytest.raises(ValueError, match="'quick' or 'paper', not 'slow'"):
        EmbDI.fit(TABLE, training="slow")


@pytest.mark.parametrize(("training", "n_rows"), [("paper", 300), ("quick", 2000)])
def test_each_training_learns_the_table(flights, rng, training, n_rows):
    """Above 1,000 rows, quick training has a schedule of its own."""
    table = flights.sample(n_rows, seed=0).select(["carrier", "origin", "dest", "month"])
    model = EmbDI.fit(table, dim=32, training=training)
    assert np.mean([ask(model, table, p).best_f1 for p in sampled(table, 2, 0, 20, rng)]) > 0.8
    assert measure_projection(model, table).accuracy > 0.85


def test_quick_training_learns_a_table_of_mostly_unique_text(rng):
    """Like a bibliography. One epoch with mild subsampling leaves the rare values half learnt."""
    n = 1500
    table = table_of(title=range(n), author=rng.integers(n, size=n), year=rng.integers(20, size=n))
    assert _schedule(Size.of(table), "quick").epochs == 2
    assert measure_projection(EmbDI.fit(table, dim=32), table).accuracy > 0.93


def test_more_cores_do_not_mean_more_training(flights, monkeypatch):
    n_words, train = [], Word2Vec.train

    def counted(*args, **options):
        n_words.append(train(*args, **options)[1])
        raise InterruptedError

    monkeypatch.setattr(Word2Vec, "train", counted)
    for n_threads in (1, 8):
        monkeypatch.setattr("hdcdash.embeddings.embdi.model.N_THREADS", n_threads)
        with pytest.raises(InterruptedError):
            EmbDI.fit(flights.select(["origin", "dest"]), dim=2048)
    assert n_words == [625 * 60] * 2
