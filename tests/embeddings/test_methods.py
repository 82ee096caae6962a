"""One suite, run over every method that answers exact predicates by similarity."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from hdcdash import HRR, EmbDI, Predicate, PredicateError
from hdcdash.embeddings.registry import Spec, studied
from hdcdash.evaluation.workloads import opening_predicate, sampled
from hdcdash.queries.answer import ask
from hdcdash.queries.projection import measure_projection
from tests.support import table_of

WHERE = Predicate.parse("species = 'Adelie' and island = 'Dream'")


@pytest.fixture(scope="module", params=list(studied()))
def spec(request):
    return Spec.of(request.param, dim=300, seed=0)


@pytest.fixture(scope="module")
def model(spec, penguins):
    return spec.fit(penguins)


def test_vectors_are_float32_unit_rows(spec, model):
    assert (model.vectors.shape, model.vectors.dtype) == ((344, spec.dim), np.float32)
    assert np.linalg.norm(model.vectors, axis=1) == approx(1, abs=1e-5)
    assert model.nbytes >= model.vectors.nbytes


def test_scores_are_cosines_with_the_query(model):
    query = model.encode(WHERE)
    assert np.linalg.norm(query) == approx(1, abs=1e-5)
    assert model.scores(WHERE) == approx(model.vectors @ query)
    assert model.score_many([WHERE])[0] == approx(model.vectors @ query, abs=1e-5)


def test_not_equal_negates_the_query(model):
    negated = Predicate.parse("species != 'Adelie' and island != 'Dream'")
    assert model.encode(negated) == approx(-model.encode(WHERE), abs=1e-6)


def test_matches_rank_first_and_values_come_back(spec, model, penguins, rng):
    """A sentence model takes one measurement for the next, so it is held to less."""
    best, own, projection = (0.7, 0.4, 0.5) if spec.key == "minilm" else (0.9, 0.7, 0.9)
    answers = [ask(model, penguins, where) for where in sampled(penguins, 3, 0, 10, rng)]
    assert np.mean([answer.best_f1 for answer in answers]) > best
    assert np.mean([answer.cut().confusion.f1 for answer in answers]) > own
    assert measure_projection(model, penguins).accuracy > projection


def test_results_come_from_the_vectors(model, penguins):
    backwards = replace(model, vectors=model.vectors[::-1])
    assert backwards.scores(WHERE) == approx(model.scores(WHERE)[::-1], abs=1e-6)
    assert backwards.project([0, 343], "species") == model.project([343, 0], "SPECIES")


def test_the_seed_decides_the_vectors(spec, model, penguins):
    assert np.array_equal(spec.fit(penguins).vectors, model.vectors)
    is_same = np.allclose(spec.at_seed(1).fit(penguins).vectors, model.vectors)
    assert is_same != spec.method.has_seed


@pytest.mark.parametrize(
    "columns",
    [{"a": ["x"], "b": [""]}, {"a": list("xyzxyx")}, {"a": ["k"] * 4, "b": ["p q", "r"] * 2}],
    ids=["one row", "one column", "a constant column"],
)
def test_degenerate_tables_work(spec, columns):
    table = table_of(**columns)
    model = spec.fit(table)
    assert ask(model, table, opening_predicate(table)).best_f1 == 1
    assert measure_projection(model, table).accuracy == 1


def test_progress_rises_to_one_and_can_cancel(spec, penguins):
    seen = []
    spec.fit(penguins, seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == approx(1)

    def cancel(fraction):
        if fraction > 0.2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        spec.fit(penguins, cancel)


def test_bad_arguments_are_named(spec, model, penguins):
    with pytest.raises(ValueError, match=r"dim must be .* not 8"):
        Spec.of(spec.key, dim=8, seed=0)
    with pytest.raises(ValueError, match=r"seed must be .* not -1"):
        Spec.of(spec.key, dim=300, seed=-1)
    with pytest.raises(PredicateError, match="no column “wings”"):
        model.project([0], "wings")


def test_a_fit_over_the_memory_budget_is_refused(spec, penguins, monkeypatch):
    monkeypatch.setenv("HDCDASH_MEMORY_GB", "0.0001")
    with pytest.raises(ValueError, match="over the memory budget of 100 kB"):
        spec.fit(penguins, lambda fraction: pytest.fail("the work began"))
    monkeypatch.setenv("HDCDASH_MEMORY_GB", "lots")
    with pytest.raises(ValueError, match="must be a number of gigabytes"):
        spec.fit(penguins)


@pytest.mark.parametrize("fit", [HRR.fit, EmbDI.fit])
def test_the_public_fits_make_the_same_checks(fit, penguins, monkeypatch):
    with pytest.raises(ValueError, match=r"dim must be .* not 8"):
        fit(penguins, dim=8)
    monkeypatch.setenv("HDCDASH_MEMORY_GB", "0.0001")
    with pytest.raises(ValueError, match="over the memory budget"):
        fit(penguins)


@pytest.mark.parametrize(
    "text", ["island in (Dream, Torgersen)", "year >= 2008 and species = Gentoo"]
)
def test_lists_and_ranges_are_answered_at_the_methods_own_threshold(model, penguins, text):
    assert ask(model, penguins, Predicate.parse(text)).cut().confusion.f1 > 0.8
