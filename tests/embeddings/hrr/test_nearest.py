import tracemalloc

import numpy as np
import pytest
from pytest import approx

from hdcdash import HRR, Predicate, PredicateError
from hdcdash.embeddings.hrr import nearest
from hdcdash.evaluation.metrics import Confusion
from hdcdash.evaluation.workloads import ranges, sampled
from tests.support import table_of

TEXTS = [
    "dest = LAX and origin != JFK",
    "dep_delay > 60 and dest in (LAX, SFO, Mars)",
    "distance between 500 and 1000 and carrier not in (UA, AA, ZZ)",
    "dest = Mars",
    "flight != 0",
]


@pytest.fixture(scope="module", params=[("random", 512), ("orthogonal", 128)], ids=str)
def model(request, flights):
    return HRR.fit(flights, request.param[1], roles=request.param[0])


def by_definition(model, table, where):
    margins = []
    for condition in where.conditions:
        values = list(dict.fromkeys([*table.column(condition.column).values, *condition.values]))
        fits = Predicate((condition,)).matches(table_of(**{condition.column: values}))
        near = model.vectors @ model.encoder.column_pairs(condition.column, values).T
        margins.append(near[:, fits].max(axis=1) - near[:, ~fits].max(axis=1))
    return np.min(margins, axis=0)


@pytest.mark.parametrize("text", TEXTS)
def test_scores_and_shares_follow_the_definition(model, flights, monkeypatch, text):
    monkeypatch.setattr(nearest, "_VALUES_AT_ONCE", 50)
    where = Predicate.parse(text)
    expected = by_definition(model, flights, where)
    for _ in ("afresh", "from the summaries"):
        assert model.scores(text, "nearest") == approx(expected, abs=1e-5)
    shares = model._scoring_by("nearest", where).shares(flights.row(7), where)
    assert shares.by_column.sum() == approx(expected[7], abs=1e-5)


def test_a_set_of_no_values_or_of_all_is_certain(flights):
    model = HRR.fit(flights, 32)
    for text, expected in (("dep_delay > 9999", False), ("origin in (JFK, LGA, EWR)", True)):
        assert set(model.select(text)) == {expected}
        assert np.isfinite(model.scores(text)).all()


def test_ranges_and_short_predicates_are_answered(model, flights, rng):
    for predicates in (ranges(flights, 2, 10, rng), sampled(flights, 2, 0, 60, rng)):
        f1 = [Confusion.of(model.select(p, "nearest"), p.matches(flights)).f1 for p in predicates]
        assert np.mean(f1) > 0.97
        gaps = [
            model.scores(p, "nearest")[p.matches(flights)].mean()
            - model.expected_similarity(p, "nearest")
            for p in predicates
        ]
        assert np.mean(gaps) == approx(0, abs=0.015)


def test_a_change_to_the_vectors_is_never_hidden_by_a_summary(flights):
    model = HRR.fit(flights)
    before = model.select("dep_delay > 60")
    model.vectors[:] = model.vectors[::-1].copy()
    assert np.array_equal(model.select("dep_delay > 60"), before[::-1])


def test_moving_a_bound_scores_few_values_again(flights, monkeypatch):
    model, scored = HRR.fit(flights, 64, seed=9), []
    model.scores("dep_time > 600")
    pairs = type(model.encoder).column_pairs
    monkeypatch.setattr(
        type(model.encoder), "column_pairs", lambda e, c, v: scored.extend(v) or pairs(e, c, v)
    )
    model.scores("dep_time between 900 and 1500")
    assert 0 < len(scored) < len(flights.column("dep_time").values) / 10


def test_many_values_take_little_memory_and_report_progress():
    model, seen = HRR.fit(table_of(id=list(map(str, range(12_000)))), 32), []
    tracemalloc.start()
    model.score_many([Predicate.parse("id < 5")], seen.append)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12_000**2 * 4 / 10
    assert (len(seen) > 10, seen[-1]) == (True, approx(1))


def test_what_is_no_vector_search_says_so(model):
    for call in (model.encode, model.recipe.encode, model.recipe.advised_threshold):
        with pytest.raises(PredicateError, match="no vector search"):
            call("dep_delay > 60")
    with pytest.raises(ValueError, match="needs scoring='nearest'"):
        model.select("dep_delay > 60", scoring="bundle")
