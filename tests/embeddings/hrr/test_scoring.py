"""Orthogonal roles, per-condition scoring, predicted accuracy and remedies."""

from dataclasses import replace
from math import sqrt

import numpy as np
import pytest
from pytest import approx

from hdcdash import HRR, Predicate, theory
from hdcdash.embeddings.registry import Spec
from hdcdash.evaluation.metrics import Confusion
from hdcdash.evaluation.workloads import sampled, zero_match
from hdcdash.queries.answer import ask
from hdcdash.queries.diagnosis import diagnose
from hdcdash.queries.projection import measure_projection
from hdcdash.vectors import normalize

MIXED = Predicate.parse("origin = 'JFK' and carrier != 'B6' and month != '7'")


def mean_f1(model, table, predicates, scoring="bundle"):
    return np.mean(
        [Confusion.of(model.select(p, scoring), p.matches(table)).f1 for p in predicates]
    )


@pytest.fixture(scope="module")
def orthogonal(flights):
    return HRR.fit(flights, dim=128, roles="orthogonal")


@pytest.mark.parametrize("dim", [120, 121, 128])
def test_orthogonal_roles_own_their_frequencies(flights, dim):
    model = HRR.fit(flights.sample(10, 0), dim=dim, roles="orthogonal")
    assert model.vectors.dtype == np.float32
    for j, spectrum in enumerate(np.abs(np.fft.rfft(model.encoder.role_vectors))):
        assert spectrum / spectrum.max() == approx(
            1.0 * (np.arange(dim // 2 + 1) % 15 == j), abs=1e-5
        )


@pytest.mark.parametrize("n", [1, 4, 15])
def test_with_orthogonal_roles_a_match_scores_exactly(flights, orthogonal, rng, n):
    for where in sampled(flights, n, 0, 5, rng):
        truth = where.matches(flights)
        assert orthogonal.scores(where)[truth] == approx(sqrt(n / 15), abs=1e-5)
        assert orthogonal.advised_threshold(where) == approx((n - 0.01) / sqrt(n * 15))
        assert np.array_equal(orthogonal.select(where), truth)
    assert not any(orthogonal.select(where).any() for where in zero_match(flights, n, 5, rng))


def test_orthogonal_roles_scored_per_condition_are_exact(flights, orthogonal, rng):
    predicates = [MIXED, *sampled(flights, 0, 9, 5, rng), *sampled(flights, 3, 3, 5, rng)]
    assert mean_f1(orthogonal, flights, predicates, "per-condition") == 1
    assert measure_projection(orthogonal, flights).accuracy == 1


@pytest.mark.parametrize(("e", "u", "advised"), [(0, 3, -0.126491), (8, 7, 0.499333)])
def test_the_orthogonal_threshold_allows_for_inequalities(e, u, advised):
    assert theory.orthogonal_threshold(e, u, 15, 128) == approx(advised, abs=1e-6)


def test_bad_options_say_what_it_takes(flights, orthogonal):
    with pytest.raises(ValueError, match="at least 120 for 15 columns, not 64"):
        HRR.fit(flights, dim=64, roles="orthogonal")
    with pytest.raises(ValueError, match="roles must be"):
        HRR.fit(flights, roles="square")
    with pytest.raises(ValueError, match="scoring must be"):
        orthogonal.select(MIXED, scoring="each")


def test_a_per_condition_score_is_the_smallest_margin(flights):
    model, cut = Spec.of("hrr", 512, 0, {"scoring": "per-condition"}).fit(flights), 0.5 / sqrt(15)
    texts = ("origin = 'JFK'", "carrier = 'B6'", "month = '7'")
    jfk, b6, july = (model.vectors @ model.encode(Predicate.parse(text)) for text in texts)
    scores = model.scores(MIXED)
    assert scores == approx(np.min([jfk - cut, cut - b6, cut - july], axis=0), abs=1e-6)
    assert model.score_many([Predicate.parse(texts[0]), MIXED]) == approx(
        np.stack([jfk - cut, scores]), abs=1e-6
    )
    shares = model.shares(flights.row(0), MIXED)
    assert shares.by_column.sum() + shares.offset == approx(scores[0], abs=1e-6)


@pytest.mark.parametrize("roles", ["random", "orthogonal"])
def test_the_expected_margin_is_where_matches_fall(flights, rng, roles):
    model = HRR.fit(flights, dim=512, roles=roles)
    predicates = sampled(flights, 0, 5, 30, rng)
    means = [model.scores(p, "per-condition")[p.matches(flights)].mean() for p in predicates]
    assert np.mean(means) == approx(
        model.expected_similarity(predicates[0], "per-condition"), abs=0.01
    )


def test_per_condition_scoring_repairs_inequalities(flights, rng):
    model, predicates = HRR.fit(flights, dim=512), sampled(flights, 0, 10, 20, rng)
    assert mean_f1(model, flights, predicates) < 0.93
    assert mean_f1(model, flights, predicates, "per-condition") > 0.97


@pytest.mark.parametrize("dim", [64, 128, 256, 512, 1024])
def test_predicted_projection_accuracy_is_near_the_measured(flights, dim):
    models = (HRR.fit(flights, dim, seed) for seed in range(3))
    measured = np.mean([measure_projection(model, flights, 100).accuracy for model in models])
    predicted = theory.projection_accuracy(n_columns=15, n_values=len(flights.values), dim=dim)
    assert measured == approx(predicted, abs=0.05)


@pytest.mark.parametrize("scoring", ["bundle", "per-condition", "nearest"])
@pytest.mark.parametrize(("roles", "dim"), [("random", 1024), ("orthogonal", 128)])
def test_noise_in_the_vectors_degrades_everything(flights, rng, roles, dim, scoring):
    model, predicates = HRR.fit(flights, dim, roles=roles), sampled(flights, 3, 0, 12, rng)
    noise = normalize(rng.standard_normal(model.vectors.shape, "f4"))
    noisy = [
        replace(model, vectors=normalize(model.vectors + x * noise)) for x in (0, 0.1, 0.5, 1.5, 10)
    ]
    f1 = [mean_f1(each, flights, predicates, scoring) for each in noisy]
    accuracy = [measure_projection(each, flights, 20).accuracy for each in noisy]
    for falling in (f1, accuracy):
        assert falling[0] > 0.9
        assert max(np.diff(falling)) < 0.02
        assert falling[-1] < 0.1


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("carrier = 'UA' and origin = 'EWR' and dest = 'SFO'", "near misses"),
        (
            "origin != 'JFK' and month != '7' and day != '1' and carrier != 'UA' and dest != 'ORD'",
            "cross-talk",
        ),
    ],
)
def test_every_remedy_on_offer_helps(flights, text, why):
    spec, where = Spec.of("hrr", 200, 0), Predicate.parse(text)
    model = spec.fit(flights)
    diagnosis = diagnose(spec, model, flights, ask(model, flights, where))
    assert why in diagnosis.why
    assert diagnosis.remedies
    for remedy in diagnosis.remedies.values():
        better = Spec.of("hrr", remedy.dim, 0, remedy.options).fit(flights)
        assert ask(better, flights, where).cut().confusion.f1 >= 0.9
