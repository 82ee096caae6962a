import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hdcdash import HRR, DataWarning, EmbDI, Hybrid, MiniLM, Predicate, PredicateError, Recipe
from hdcdash.queries.projection import measure_projection
from hdcdash.text_models.registry import text_encoder
from tests.support import ROOT, sample
from tests.text_models.fake import FakeEncoder

FOODS = sample("foods").sample(400, 0)


@pytest.fixture(scope="module")
def foods():
    return Hybrid.fit(FOODS, meaning="food", filters=["group", "maker"])


def own(n=3000, dim=24, n_shops=1000):
    rng = np.random.default_rng(0)
    cells = {"shop": np.arange(n) % n_shops, "size": rng.choice(list("SML"), n)}
    return pd.DataFrame(cells).astype(str).assign(v=list(7 * rng.standard_normal((n, dim))))


def cosines(frame, query):
    rows = np.stack(frame.v)
    return rows @ query / np.linalg.norm(rows, axis=1) / np.linalg.norm(query)


@pytest.mark.parametrize(
    "filters",
    [
        "group = 'Snacks'",
        "group = 'Snacks' and maker is null and kcal < 450",
        "group != 'Snacks' and food ilike '%raw%'",
        "fat = '0.00' and group in (Beverages, Sweets)",
        "group = 'No such group'",
    ],
)
def test_rows_that_pass_score_the_models_cosine_and_the_others_nothing(foods, filters):
    texts = text_encoder().embed([*FOODS.to_frame().food, "seafood"])
    scores, passes = (
        foods.scores(f"food ~ 'seafood' and {filters}"),
        Predicate.parse(filters).matches(FOODS),
    )
    assert scores[passes] == approx((texts[:-1] @ texts[-1])[passes], abs=1e-4)
    assert scores[~passes].max() < 0
    assert np.array_equal(foods.select(filters), passes)


def test_a_row_is_counted_as_in_the_file_and_minilm_reads_a_tilde_as_an_equality(foods):
    number, text = FOODS.row_numbers[7], FOODS.row(7)[0].replace("'", "''")
    assert foods.scores(f"food ~ row {number}") == approx(
        foods.scores(f"food ~ '{text}'"), abs=1e-4
    )
    minilm = MiniLM.fit(FOODS.select(["food"]).take(np.arange(20)))
    for where in (f"food ~ row {number}", f"food ~ '{text}'"):
        assert np.array_equal(minilm.scores(where), minilm.scores(f"food = '{text}'"))


@pytest.mark.parametrize("seed", range(3))
def test_no_other_of_a_thousand_values_gets_through_though_every_meaning_is_the_same(seed):
    model = Hybrid.fit(own(1000).assign(v=[[1.0, 2.0]] * 1000), "v", seed=seed)
    scores = np.array([model.scores(f"v ~ row 1 and shop = {i}") for i in range(1000)])
    assert np.diag(scores) == approx(1, abs=1e-4)
    assert scores[~np.eye(1000, dtype=bool)].max() < 0.05


@pytest.mark.parametrize("filters", [None, []])
def test_own_vectors_need_no_model_and_take_a_row_or_a_pasted_vector(filters, monkeypatch):
    monkeypatch.setattr(FakeEncoder, "embed", None)
    frame = own()
    model, passes = Hybrid.fit(frame, "v", filters), frame["size"] == "M"
    assert np.linalg.norm(model.vectors, axis=1) == approx(1, abs=1e-5)
    for to in ("row 17", f"'{frame.v[16].tolist()}'", frame.v[16]):
        scores = model.scores(f"v ~ {to} and size = M")
        assert scores[passes] == approx(cosines(frame, frame.v[16])[passes], abs=1e-4)


def test_other_filters_and_queries_never_embed_the_table_again(foods, monkeypatch):
    embed, asked = FakeEncoder.embed, []
    monkeypatch.setattr(
        FakeEncoder, "embed", lambda self, x, *a, **k: asked.extend(x) or embed(self, x, *a, **k)
    )
    Hybrid.fit(FOODS.to_frame(), "food", ["kcal"], seed=3).scores("food ~ 'a picnic' and kcal = 5")
    assert asked == ["a picnic"]


def test_the_filters_can_be_read_back(foods):
    projection = measure_projection(foods, FOODS)
    assert ([c.column for c in projection.columns], projection.accuracy) == (["group", "maker"], 1)
    with pytest.raises(ValueError, match="Only a filter can be read back"):
        foods.project([0], "food")


@pytest.mark.parametrize("storage", ["float32", "float16"])
def test_an_exported_recipe_finds_the_pages_rows_by_one_inner_product(tmp_path, storage):
    model, where = Hybrid.fit(frame := own(), "v"), Predicate.parse("v ~ row 5 and size = L")
    model.recipe_for(where, 0.4).save(path := tmp_path / "recipe.json")
    recipe = Recipe.load(path)
    rows = np.vstack([recipe.encode_rows(part, storage) for part in (frame[:9], frame[9:])])
    assert np.array_equal(rows, model.vectors.astype(storage))
    found = rows.astype("f4") @ recipe.encode(recipe.where) > recipe.threshold(recipe.where)
    assert found.sum() > 5
    assert np.array_equal(found, model.select(where, tau=0.4))
    with pytest.raises(ValueError, match="a τ belongs to its query"):
        recipe.threshold(f"v ~ {frame.v[0]}")


def test_a_recipe_of_version_2_still_gives_its_vectors():
    folder = ROOT / "tests/stored/recipe-2"
    recipe, table = Recipe.load(folder / "own.json"), folder / "own.csv"
    assert recipe.encode_rows(table) == approx(np.load(folder / "own.npy"), abs=1e-6)
    found = recipe.encode_rows(table) @ recipe.encode(recipe.where) > recipe.threshold(recipe.where)
    assert found.tolist() == [True, False, False]


def test_a_query_vector_says_what_it_leaves_out(foods):
    with pytest.warns(DataWarning, match="leaves out “kcal < 300”"):
        query = foods.encode("food ~ 'fish' and kcal < 300")
    assert np.linalg.norm(query) == approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda m: m.scores("v ~ 'fish'"), "takes a row.*or a vector of 24"),
        (lambda m: m.scores("v ~ [1, 2]"), "has 2 numbers, where the others have 24"),
        (lambda m: m.scores("v ~ row 0"), "no row 0: the rows are 1 to 50"),
        (lambda m: m.scores("shop ~ row 1"), "meaning here is that of “v”"),
        (lambda m: m.select("v ~ row 1"), "Give tau as a number"),
        (lambda m: m.recipe.encode_rows(own(5), "bit"), "can't be stored as bit"),
        (lambda m: m.recipe.encode_rows(own(5, dim=9)), "row 1 of “v” has 9 numbers"),
        (lambda m: Hybrid.fit(own(5), "v", ["v"]), "can't be a filter too"),
        (lambda m: Hybrid.fit(own(5), "w"), "no column “w”"),
    ],
)
def test_bad_input_is_named(call, says):
    with pytest.raises(ValueError, match=says):
        call(Hybrid.fit(own(50), "v"))


def test_hrr_and_embdi_refuse_a_search_by_meaning(penguins):
    hrr = HRR.fit(penguins)
    for call in (hrr.select, hrr.encode, hrr.recipe.threshold, EmbDI.fit(penguins, 32).scores):
        with pytest.raises(PredicateError, match=r"can't answer ~\. Hybrid can"):
            call("species ~ 'bird' and year > 2007")


def test_the_recipes_threshold_takes_tau_by_name_and_refuses_what_is_no_threshold():
    recipe, where = Hybrid.fit(own(50), "v").recipe, f"v ~ {[1] * 24} and size = M"
    assert recipe.threshold(where, tau=0.4) == recipe.threshold(where, 0.4)
    assert recipe.threshold(where, rule=0.4) == recipe.threshold(where, 0.4)
    for tau in (float("nan"), "loose", True):
        for text in (where, "size = M"):
            with pytest.raises(ValueError, match="tau must be a number"):
                recipe.threshold(text, tau=tau)
    with pytest.raises(TypeError, match="Give τ once"):
        recipe.threshold(where, 0.3, tau=0.4)


def test_no_cosine_is_above_one_and_a_threshold_past_that_is_doubted():
    model = Hybrid.fit(own(50), "v")
    assert max(model.scores(f"v ~ row {i}").max() for i in range(1, 51)) == 1
    with pytest.warns(DataWarning, match="above τ = 80, since a cosine is at most 1"):
        assert not model.select("v ~ row 1", tau=80).any()


def test_no_threshold_is_so_low_that_select_lets_a_row_past_a_filter():
    frame = own(200)
    selected = Hybrid.fit(frame, "v").select("v ~ row 1 and size = M and shop < 100", tau=-9)
    assert selected.tolist() == ((frame["size"] == "M") & (frame.index < 100)).tolist()
