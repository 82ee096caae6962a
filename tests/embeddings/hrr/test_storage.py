import numpy as np
import pytest
from pytest import approx

from hdcdash import HRR, Recipe
from hdcdash.embeddings.budget import SETTING
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from hdcdash.evaluation.metrics import Confusion
from hdcdash.evaluation.workloads import sampled
from tests.support import ROOT

FORMS = ["float32", "float16", "int8", "bit"]


def worst_f1(table, recipe, storage, rule, cut=None):
    """By the definition of each form's search."""
    rows, rng, means = recipe.encode_rows(table, storage=storage), np.random.default_rng(0), []
    rows = np.unpackbits(rows, axis=1) if storage == "bit" else rows.astype(np.float32)
    for n in range(1, 5):
        f1 = []
        for where in sampled(table, n, 0, 20, rng):
            query = recipe.encode(where, storage=storage)
            at = cut(where) if cut else recipe.threshold(where, rule=rule, storage=storage)
            if storage == "bit":
                found = np.count_nonzero(rows != np.unpackbits(query), axis=1) < at
            else:
                found = rows @ query.astype(np.float32) > at
            f1.append(Confusion.of(found, where.matches(table)).f1)
        means.append(np.mean(f1))
    return min(means)


@pytest.fixture(scope="module")
def table(flights):
    return flights.sample(1500, seed=1)


@pytest.mark.parametrize("storage", FORMS)
def test_rows_encoded_apart_equal_rows_encoded_together(table, storage, monkeypatch):
    recipe = HRRRecipe(table.columns, 300, 0, "random")
    together = recipe.encode_rows(table, storage=storage)
    parts = np.split(np.arange(table.n_rows), [1, 700])
    apart = [recipe.encode_rows(table.take(part), storage=storage) for part in parts]
    assert np.array_equal(np.concatenate(apart), together)
    monkeypatch.setenv(SETTING, "0.01")  # so that a small form is encoded in parts
    assert np.array_equal(recipe.encode_rows(table, storage=storage), together)


def test_each_form_is_as_the_manual_defines_it(penguins):
    model = HRR.fit(penguins, dim=300)
    rows = {storage: model.recipe.encode_rows(penguins, storage=storage) for storage in FORMS}
    assert [str(each.dtype) for each in rows.values()] == ["float32", "float16", "int8", "uint8"]
    assert np.array_equal(np.unpackbits(rows["bit"], axis=1, count=300), model.vectors > 0)
    assert rows["int8"] == approx(model.vectors * 127 * 300**0.5 / 5, abs=0.501)


@pytest.mark.parametrize(
    ("storage", "dim", "roles", "least"),
    [
        ("float16", 2048, "random", 0.99),
        ("int8", 2048, "random", 0.99),
        ("bit", 4096, "random", 0.97),
        ("float16", 128, "orthogonal", 0.999),
        ("int8", 256, "orthogonal", 0.99),
    ],
)
def test_the_cut_holds_in_each_form(table, storage, dim, roles, least):
    assert worst_f1(table, HRRRecipe(table.columns, dim, 0, roles), storage, "separating") >= least


def test_orthogonal_roles_need_their_allowance_in_int8(table):
    recipe = HRRRecipe(table.columns, 256, 0, "orthogonal")

    def unchanged(where):
        return recipe.threshold(where) * (127 * 16 / 5) ** 2

    assert worst_f1(table, recipe, "int8", None, unchanged) < 0.97


def test_the_advised_cut_of_bits_keeps_its_margin():
    recipe = HRRRecipe(tuple("abcd"), 1024, 0, "random")
    margin = 0.5 - recipe.advised_threshold("a = 1")  # a cosine of ½ is 60°, a third of the bits
    assert recipe.threshold("a = 1", storage="bit") == np.ceil(1024 / 3 + 512 * margin)


@pytest.mark.parametrize("roles", ["random", "orthogonal"])
def test_a_released_recipe_gains_the_forms(roles):
    recipe = Recipe.load(ROOT / f"tests/stored/recipe-1/{roles}.json")
    where = f"{recipe.columns[0]} = x"
    assert recipe.encode(where, storage="int8").shape == (recipe.dim,)
    assert recipe.threshold(where) == recipe.advised_threshold(where)


@pytest.mark.parametrize(
    ("roles", "keywords", "message"),
    [
        ("orthogonal", {"storage": "bit"}, "can't be stored as bits.*int8"),
        ("random", {"storage": "int4"}, "storage must be.*'int4'"),
    ],
)
def test_a_form_that_cannot_be_given_is_refused(penguins, roles, keywords, message):
    recipe = HRRRecipe(penguins.columns, 64, 0, roles)
    for call, given in (
        (recipe.encode_rows, penguins),
        (recipe.encode, "sex = male"),
        (recipe.threshold, "sex = male"),
    ):
        with pytest.raises(ValueError, match=message):
            call(given, **keywords)
    with pytest.raises(ValueError, match="rule must be"):
        recipe.threshold("sex = male", rule="best")
