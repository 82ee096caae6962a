"""Both back ends find what NumPy finds."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hdcdash import HRR, DataWarning, Hybrid, Predicate, PredicateError, open_store
from hdcdash.embeddings.hrr.recipe import HRRRecipe

NAME = 'it\'s "x"; DROP TABLE t; -- 100%s\n{y} $1'
VALUES = ["O'Hare", 'say "hi"; --', "two\nlines", "%s {x} \\N \\", "", "東京\tü", "a\0b", "\uffff0"]


def by_numpy(recipe, frame, where, rule, storage):
    rows, query = recipe.encode_rows(frame, storage), recipe.encode(where, storage)
    cut = recipe.threshold(where, rule, storage)
    if storage == "bit":
        return set(frame["id"][np.bitwise_count(rows ^ query).sum(axis=1) < cut])
    return set(frame["id"][rows.astype(float) @ query.astype(float) > cut])


def keys(found):
    return set(found["key"])


@pytest.mark.parametrize(
    ("storage", "dim", "roles"),
    [
        ("float32", 128, "random"),
        ("float16", 128, "random"),
        ("int8", 128, "random"),
        ("int8", 128, "orthogonal"),
        ("bit", 300, "random"),
    ],
)
def test_after_each_change_it_finds_numpys_keys_even_the_wrong_ones(
    place, penguins, birds, storage, dim, roles
):
    recipe = HRRRecipe(penguins.columns, dim, 3, roles)

    def check(store, frame):
        assert len(store) == len(frame)
        for where in ("island = Dream", "species = Adelie and sex = male and year = 2008"):
            for rule in ("advised", "separating"):
                found = store.search(where, tau=rule)
                assert keys(found) == by_numpy(recipe, frame, where, rule, storage) != set()
                assert found["score"].is_monotonic_decreasing
        assert store.search(where).equals(found)
        is_right = keys(found) == set(frame["id"][Predicate.parse(where).matches(frame)])
        assert is_right == (roles == "orthogonal")

    with open_store(place, recipe, "id", storage) as store:
        store.add(birds[:200])
        check(store, birds[:200])
    changed = birds.copy()
    changed.loc[150:, ["island", "sex"]] = "Dream", "male"
    with open_store(place) as store:
        check(store, birds[:200])
        store.add(changed[150:])
        check(store, changed)
        assert store.remove([*birds["id"][::3], "nobody"]) == len(birds[::3])
        check(store, kept := changed.drop(birds.index[::3]))
    with open_store(place) as store:
        check(store, kept)


@pytest.mark.parametrize("scoring", ["bundle", "per-condition"])
@pytest.mark.parametrize("roles", ["random", "orthogonal"])
def test_a_number_or_a_k_gives_the_models_rows_and_scores(place, penguins, birds, roles, scoring):
    """With orthogonal roles, dozens of matches tie for the top 10."""
    model, where = HRR.fit(penguins, dim=128, roles=roles), "species = Adelie and sex = male"
    scores = pd.Series(model.scores(where, scoring=scoring), birds["id"])
    with open_store(place, replace(model.recipe, scoring=scoring), "id") as store:
        store.add(birds)
        above, top = store.search(where, tau=-0.013), store.search(where, k=10)
        assert len(store.search(where, k=1000)) == 344
    assert keys(above) == set(scores.index[scores > -0.013])
    assert above["score"].to_numpy() == approx(scores[above["key"]].to_numpy(), abs=1e-5)
    assert keys(top) == set(scores.round(4).sort_values(ascending=False, kind="stable").index[:10])


def test_any_text_stays_text_and_plain_conditions_are_exact(place):
    def sql(text):
        return "'" + text.replace("'", "''") + "'"

    frame = pd.DataFrame({NAME: VALUES * 2}).assign(
        key=[f"{value}{i}" for i, value in enumerate(VALUES * 2)],
        vector=["1,5", "2,5", "n/a", "9007199254740993", "9007199254740994", "", "0", "7"] * 2,
        day=["30/01/2024", "31/01/2024", "01/03/2024", "02/03/2024"] * 4,
    )
    name = '"' + NAME.replace('"', '""') + '"'
    recipe = HRRRecipe((NAME, "vector", "day"), 4096, 0, "random")
    with open_store(place, recipe, "key", "bit", name='a"; -- 100%s {b}/..') as store:
        store.add(frame)
        for where in (
            *(f"{name} = {sql(value)}" for value in VALUES),
            f"{name} in ({', '.join(map(sql, VALUES[:4]))}) and day = '30/01/2024'",
            f"{name} not in ({', '.join(map(sql, VALUES[2:]))})",
            f"{name} like 'a_b' or {name} is null",
            "vector > 1.5 and vector <= 9007199254740993",
            "day between 2024-01-31 and '2024-03-01 12:00' and key != 'two\nlines2'",
        ):
            truth = set(frame["key"][Predicate.parse(where).matches(frame)])
            assert keys(store.search(where, tau="separating")) == truth != set(), where
        assert store.remove(frame["key"]) == 16


def test_an_inequality_in_a_small_vector_warns_and_its_remedy_is_exact(place, penguins, birds):
    with open_store(place, HRRRecipe(penguins.columns, 256, 0, "random"), "id", "bit") as store:
        store.add(birds)
        with pytest.warns(DataWarning, match="can return wrong rows") as said:
            doubtful = store.search("sex != male")
        remedy = str(said[0].message).partition("decide it: ")[2].rstrip(".")
        assert keys(store.search(remedy)) == set(birds["id"][birds["sex"] != "male"])
        assert keys(doubtful) != keys(store.search(remedy))


@pytest.fixture(scope="module")
def shop():
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "id": map(str, range(1, 1501)),
            "vector": [json.dumps(v) for v in rng.standard_normal((1500, 24)).round(3).tolist()],
            "shelf": rng.choice(["common", "rare"], 1500, p=[0.98, 0.02]),
            "price": rng.integers(1, 100, 1500).astype(str),
        }
    )


@pytest.mark.parametrize(("storage", "error"), [("float32", 1e-5), ("float16", 3e-3)])
def test_hybrid_scores_its_cosines_under_any_filters(place, shop, storage, error):
    model = Hybrid.fit(shop, "vector", ["shelf"])
    with open_store(place, model.recipe, "id", storage) as store:
        store.add(shop)
        for where in (
            "vector ~ row 7",
            f"vector ~ '{shop['vector'][3]}' and shelf = common and price < 50",
        ):
            scores, found = pd.Series(model.scores(where), shop["id"]), store.search(where, tau=0.3)
            assert found["score"].to_numpy() == approx(scores[found["key"]].to_numpy(), abs=error)
            assert set(scores.index[scores > 0.3 + error]) <= keys(found) != set()
            assert store.search(where, k=3)["key"].tolist() == scores.nlargest(3).index.tolist()
        assert keys(store.search("shelf = rare")) == set(shop["id"][shop["shelf"] == "rare"])
        with pytest.raises(ValueError, match="No theory gives a threshold"):
            store.search("vector ~ row 7")
        with pytest.raises(PredicateError, match="none has the key “9999”"):
            store.search("vector ~ row 9999", k=1)


def test_a_row_is_named_by_its_key_with_leading_zeros_or_letters(place):
    frame = pd.DataFrame({"sku": ["007", "A-1"], "v": ["[1, 0]", "[0, 1]"], "n": "x"})
    with open_store(place, Hybrid.fit(frame, "v", []).recipe, "sku") as store:
        store.add(frame)
        assert keys(store.search("v ~ row 007", tau=0.9)) == {"007"}
        assert keys(store.search("v ~ 'A-1'", tau=0.9)) == {"A-1"}
        with pytest.warns(DataWarning, match="held “sku” as numbers"):
            store.add(frame.assign(sku=[7, 8]))


@pytest.mark.real_model
def test_hybrid_reads_text_by_meaning(place):
    frame = pd.DataFrame({"food": ["grilled salmon", "apple pie", "black tea"]})
    with open_store(place, Hybrid.fit(frame).recipe, "food") as store:
        store.add(frame)
        assert store.search("food ~ seafood", k=1)["key"].tolist() == ["grilled salmon"]


def test_an_index_is_never_short_of_the_top_k(place, shop):
    recipe = Hybrid.fit(shop, "vector", []).recipe
    where = "vector ~ row 7 and shelf = rare"
    with open_store(place, recipe, "id") as store:
        store.add(shop)
        exact = store.search(where, k=10)
    with open_store(place, index="hnsw", effort=16) as store:
        assert store.search(where, k=10).equals(exact)
        assert len(store.search("vector ~ row 7", k=1200)) == 1200
        assert store.search("vector ~ row 7", k=5)["key"][0] == "7"


@pytest.mark.parametrize("index", ["hnsw", "ivf"])
def test_a_folders_index_says_that_a_threshold_may_be_short_and_is_saved(tmp_path, shop, index):
    def search(**index):
        with open_store(tmp_path, **index) as store:
            return keys(store.search("vector ~ row 7", tau=0))

    with open_store(tmp_path, Hybrid.fit(shop, "vector", []).recipe, "id") as store:
        store.add(shop)
        with pytest.warns(DataWarning, match="may be missing"):
            some = search(index=index, effort=2)
        assert some < search()
        [saved] = tmp_path.glob(f"*.{index}")
        written = saved.stat().st_mtime_ns
        store.remove([gone := min(some - {"7"})])
    with pytest.warns(DataWarning):
        assert search(index=index, effort=2) == some - {gone}
    assert saved.stat().st_mtime_ns == written
    saved.write_bytes(b"broken")
    with pytest.warns(DataWarning):
        assert "7" in search(index=index, effort=2)


def test_postgres_answers_a_threshold_exactly_whatever_the_index(schema_url, shop):
    with open_store(schema_url, Hybrid.fit(shop, "vector", []).recipe, "id", index="hnsw") as store:
        store.add(shop)
        assert len(store.search("vector ~ row 7", tau=-2)) == 1500


@pytest.mark.parametrize("index", [None, "hnsw"])
@pytest.mark.parametrize("scoring", ["bundle", "per-condition"])
def test_tau_and_k_together_give_the_best_k_above_tau(place, penguins, birds, scoring, index):
    recipe, where = (
        HRRRecipe(penguins.columns, 512, 0, "random", scoring),
        "sex = male and year = 2008",
    )
    with open_store(place, recipe, "id") as store:
        store.add(birds)
        above = {tau: store.search(where, tau=tau) for tau in ("separating", 0.05, 0.9)}
    assert [len(found) > 5 for found in above.values()] == [True, True, False]
    with open_store(place, index=index) as store:
        for tau, every in above.items():
            for k in (5, 1000):
                found = store.search(where, tau=tau, k=k)
                assert found["score"].tolist() == approx(every["score"][:k].tolist(), abs=1e-5)


@pytest.mark.parametrize("storage", ["float32", "float16", "int8", "bit"])
def test_no_score_is_above_one_and_a_threshold_past_that_is_doubted(place, storage):
    frame = pd.DataFrame({"x": [*map(str, range(40))]})
    with open_store(place, HRRRecipe(("x",), 96, 0, "random"), "x", storage) as store:
        store.add(frame)
        assert max(store.search(f"x = {x}", k=1)["score"][0] for x in frame["x"]) == 1
        for tau in (1, 80, float("inf")):
            with pytest.warns(DataWarning, match="a cosine is at most 1"):
                assert all(store.search(f"x = {x}", tau=tau).empty for x in frame["x"][:10])


@pytest.mark.parametrize("scoring", ["bundle", "per-condition"])
def test_empty_cells_are_found_exactly_however_small_the_dimension(place, penguins, birds, scoring):
    with open_store(place, HRRRecipe(penguins.columns, 32, 0, "random", scoring), "id") as store:
        store.add(birds)
        for where in ("sex is null", "sex is not null and year > 2007", "sex = ''"):
            truth = set(birds["id"][Predicate.parse(where).matches(birds)])
            assert keys(store.search(where)) == keys(store.search(where, k=400)) == truth
        for cut in ({}, {"tau": -0.5}, {"k": 400}):
            found = keys(store.search("sex is null and island = Torgersen", **cut))
            assert set() < found <= set(birds["id"][birds["sex"] == ""])


def test_a_number_for_tau_means_what_it_means_to_the_model_beside_is_null(place, penguins, birds):
    model, where = HRR.fit(penguins, 2048), "sex is null and island = Torgersen and year = 2007"
    with open_store(place, model.recipe, "id") as store:
        store.add(birds)
        found = store.search(where, tau=model.advised_threshold(where))
    assert keys(found) == set(birds["id"][model.select(where)]) != set()


def test_a_search_names_the_stores_own_spelling(place):
    frame = pd.DataFrame({"id": ["a", "b"], "age": [22.0, 30.5]})
    with open_store(place, HRRRecipe(("age",), 256, 0, "random"), "id") as store:
        store.add(frame)
        with pytest.warns(DataWarning, match="spells “22.0” as “22”"):
            assert store.search("age = 22.0").empty
        with pytest.warns(DataWarning, match="spells “22.0” as “22”"):
            assert len(store.search("age not in (22.0)")) == 2


def test_a_run_of_numbered_columns_is_stored_as_one_vector(place, rng):
    frame = pd.DataFrame(rng.standard_normal((20, 32))).add_prefix("dim_").assign(id=range(20))
    model = Hybrid.fit(frame)
    with open_store(place, model.recipe, "id") as store:
        store.add(frame[:19])
        store.add(frame[19:])
        found = store.search(f'"{model.recipe.meaning}" ~ row 19', k=20)
    unit = model.vectors[:, :32] / np.linalg.norm(model.vectors[:, :32], axis=1, keepdims=True)
    assert found["score"].to_numpy() == approx(np.sort(unit @ unit[19])[::-1], abs=1e-4)
