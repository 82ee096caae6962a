"""One suite, run over every method. A test asks what a method has, and never for its name."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from hdcdash import HRR, EmbDI, Predicate, PredicateError, Recipe, open_store
from hdcdash.embeddings.protocols import Exporting, FiltersExactly, Storing
from hdcdash.embeddings.registry import METHODS, Spec, variants
from hdcdash.evaluation.workloads import opening_predicate, sampled
from hdcdash.queries.answer import ask
from hdcdash.queries.projection import measure_projection
from tests.support import table_of

WHERE = Predicate.parse("species = 'Adelie' and island = 'Dream'")
SIMILAR = Predicate.parse("sex ~ 'female'")


def spec_for(key):
    return Spec.of(key, dim=300, seed=0).searching(SIMILAR)


def needs(model, protocol):
    if not isinstance(model, protocol):
        pytest.skip(f"the method isn't {protocol.__name__}")


@pytest.fixture(scope="module", params=list(METHODS))
def spec(request):
    return spec_for(request.param)


@pytest.fixture(scope="module")
def model(spec, penguins):
    return spec.fit(penguins)


def test_vectors_are_float32_unit_rows(spec, model):
    assert (model.vectors.shape, model.vectors.dtype) == ((344, model.dim), np.float32)
    if not spec.takes_meaning:  # whose dimension follows from the table
        assert model.dim == spec.dim
    assert np.linalg.norm(model.vectors, axis=1) == approx(1, abs=1e-5)
    assert model.nbytes >= model.vectors.nbytes


def test_scores_follow_the_cosines_with_the_query(model):
    query = model.encode(WHERE)
    assert np.linalg.norm(query) == approx(1, abs=1e-5)
    if isinstance(model, FiltersExactly):  # whose scores are the cosines, stretched and shifted
        assert np.corrcoef(model.scores(WHERE), model.vectors @ query)[0, 1] == approx(1, abs=1e-5)
    else:
        assert model.scores(WHERE) == approx(model.vectors @ query)


def test_a_predicate_scores_the_same_in_any_batch(spec, penguins):
    texts = ["island in (Dream, Biscoe)", "species != Gentoo", "year >= 2008 and species = Gentoo"]
    batch = [WHERE, *map(Predicate.parse, texts)]
    if spec.method.knows_meaning:
        batch.append(SIMILAR)
    table = penguins.sample(100, 0).select([*WHERE.columns, "sex", "year"])
    every = {option.name: list(option.choices) for option in spec.method.options}
    for variant in variants(spec.key, [64], every):
        model = variant.searching(SIMILAR).fit(table)
        alone = np.stack([model.scores(where) for where in batch])
        assert model.score_many(batch) == approx(alone, abs=1e-5), variant.label
        assert model.score_many(batch[::2]) == approx(alone[::2], abs=1e-5), variant.label


def test_not_equal_negates_the_query_or_is_exact(model, penguins):
    negated = Predicate.parse("species != 'Adelie' and island != 'Dream'")
    if isinstance(model, FiltersExactly):
        assert np.array_equal(model.select(negated), negated.matches(penguins))
    else:
        assert model.encode(negated) == approx(-model.encode(WHERE), abs=1e-6)


@pytest.mark.real_model
def test_matches_rank_first_and_values_come_back(spec, penguins, rng):
    """A sentence model takes one measurement for the next, so it is held to less."""
    model = spec.fit(penguins)
    best, own, projection = 0.9, 0.7, 0.9
    if spec.method.knows_meaning and not isinstance(model, FiltersExactly):
        best, own, projection = 0.7, 0.4, 0.5
    answers = [ask(model, penguins, where) for where in sampled(penguins, 3, 0, 10, rng)]
    assert np.mean([answer.best_f1 for answer in answers]) > best
    assert np.mean([answer.cut().confusion.f1 for answer in answers]) > own
    assert measure_projection(model, penguins).accuracy > projection


def test_results_come_from_the_vectors(model, penguins):
    backwards = replace(model, vectors=model.vectors[::-1])
    assert backwards.scores(WHERE) == approx(model.scores(WHERE)[::-1], abs=1e-5)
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
    model = spec.searching(Predicate.parse("a ~ 'x'")).fit(table)
    assert ask(model, table, opening_predicate(table)).best_f1 == 1
    if model.projected_columns:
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


def test_a_search_by_meaning_is_answered_or_refused_as_the_method_says(spec, model, penguins):
    if spec.method.knows_meaning:
        assert penguins.column("sex").equals("female")[model.scores(SIMILAR).argmax()]
    else:
        with pytest.raises(PredicateError, match="can't answer ~"):
            model.scores(SIMILAR)
    assert spec.takes_meaning == isinstance(model, FiltersExactly)


def test_exact_filters_leave_the_scores_of_the_rows_that_pass(model, penguins):
    needs(model, FiltersExactly)
    where, passes = Predicate.parse(f"{SIMILAR} and {WHERE}"), WHERE.matches(penguins)
    assert model.scores(where)[passes] == approx(model.unfiltered_scores(where)[passes], abs=1e-4)
    assert np.array_equal(model.select(where, tau=-1), passes)


def test_a_saved_recipe_gives_the_models_vectors_and_a_store_its_rows(model, penguins, tmp_path):
    needs(model, Storing)
    tau = model.lines(WHERE).advised
    model.recipe_for(WHERE, tau).save(path := tmp_path / "recipe.json")
    recipe = Recipe.load(path)
    assert isinstance(recipe, Recipe)
    assert (recipe, recipe.to_json()) == (model.recipe_for(WHERE, tau), path.read_bytes())
    assert np.array_equal(recipe.encode_rows(penguins), model.vectors)
    assert recipe.encode(WHERE) == approx(model.encode(WHERE), abs=1e-6)
    with open_store(tmp_path / "store", recipe, "id") as store:
        store.add(penguins.to_frame().assign(id=[*map(str, range(penguins.n_rows))]))
        found = store.search(recipe.where, tau=recipe.tau)
    assert sorted(map(int, found["key"])) == np.flatnonzero(model.select(WHERE, tau=tau)).tolist()


def test_a_methods_own_exports_are_files_with_content(model, penguins):
    needs(model, Exporting)
    files = model.exports(penguins.row_numbers)
    assert files
    assert all(make() for make in files.values())
