"""Stores that earlier releases made, stores that are made anew, and damaged ones."""

import json
import shutil

import pandas as pd
import pytest
from pytest import approx

from hdcdash import Hybrid, Recipe, open_store
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from tests.stores import places
from tests.support import ROOT

SHOP = ROOT / "tests/stored/store-2-shop"
ROWS = pd.DataFrame({"id": ["a", "b"], "shelf": ["top", "low"], "v": ["[1, 0]", "[0, 1]"]})


def test_a_store_of_version_2_opens_whole_before_and_after_its_first_write(place):
    """Release 0.4 made it, replaced every row, and wrote what it then found to shop.json.

    The folder also has the index that it saved before the rows were replaced.
    """
    if places.is_postgres(place):
        places.sql(place, (SHOP / "shop.sql").read_text("utf-8").replace("%", "%%"))
    else:
        shutil.copytree(SHOP, place)

    def check(store):
        for where, then in json.loads((SHOP / "shop.json").read_text("utf-8")).items():
            found = store.search(f"{where} and id != new", k=100).query("key != '7'")
            scores = dict(zip(then["key"], then["score"], strict=True))
            assert found["key"].tolist() == [key for key in then["key"] if key != "7"], where
            assert found["score"].tolist() == approx([*map(scores.get, found["key"])], abs=1e-5)

    with open_store(place, name="shop", index="hnsw") as store:
        assert len(store) == 12
        check(store)
        store.remove("7")  # the one row that says how the prices and the days are spelt
        check(store)
        new = {"id": "new", "v": str([1] * 8), "shelf": "top", "weight": "2,5"}
        store.add(pd.DataFrame([new | {"price": "9.5", "day": "03/14/2024"}]))
    with open_store(place, name="shop", index="hnsw") as store:
        check(store)
        assert store.search("price < 10 and day > 2024-03-13")["key"].tolist() == ["new"]


def test_an_open_store_follows_a_rebuild_with_the_same_vectors_and_refuses_any_other(place):
    def rebuild(seed):
        places.drop(place)
        with open_store(place, Hybrid.fit(ROWS, "v", ["shelf"], seed).recipe, "id") as store:
            store.add(ROWS[1:])

    rebuild(0)
    with open_store(place) as old:
        old.add(ROWS)
        assert len(old.search("v ~ row b", k=5)) == 2
        rebuild(0)
        assert old.search("v ~ row b", k=5)["key"].tolist() == ["b"]
        old.add(ROWS.assign(id=["c", "d"]))
        with open_store(place) as new:
            assert len(new) == 3
        for change, error, says in (
            (lambda: rebuild(1), ValueError, "made anew .* its seed is 1, not 0"),
            (lambda: places.drop(place), OSError, "gone|dropped"),
        ):
            change()
            for call in (len, lambda x: x.add(ROWS), lambda x: x.remove("b")):
                with pytest.raises(error, match=says):
                    call(old)
            with pytest.raises(error, match=says):
                old.search("shelf = low")


DAMAGES = [
    ({"columns": []}, "aren't among its columns"),
    ({"version": 1, "dim": 64, "columns": []}, "at least one column"),
    ({"columns": ["v", "shelf", "v"]}, "none twice"),
    ({"dim": 10**12}, "dimension can't be 1000000000000"),
    ({"dim": 34.5}, "dimension can't be 34.5"),
    ({"filters": {"shelf": float("nan")}}, "weight of its filter “shelf” can't be nan"),
    ({"filters": {"shelf": -1}}, "can't be -1"),
    ({"filters": {"v": 2}}, "meaning is among its filters"),
    ({"meaning": None}, "as a recipe"),
    ({"tuned": {"scoring": "bundle", "where": 3, "tau": 0.5}}, "predicate is 3"),
    ({"tuned": {"scoring": "bundle", "where": "v ~ a", "tau": float("nan")}}, "τ is nan"),
    ({"version": 1, "dim": 10**12}, "dim must be a whole number"),
]


def test_a_damaged_header_or_recipe_is_named(place, tmp_path):
    open_store(place, Hybrid.fit(ROWS, "v", ["shelf"]).recipe, "id").close()
    header, path = places.header_of(place), tmp_path / "recipe.json"

    def refused(text, says):
        places.sql(place, "UPDATE HEADER SET header = ?", text)
        with pytest.raises(ValueError, match=f"Can't open this store: .*{says}"):
            open_store(place)

    for damage, says in DAMAGES:
        path.write_text(json.dumps(header["recipe"] | damage))
        with pytest.raises(ValueError, match=says):
            Recipe.load(path)
        refused(json.dumps(header | {"recipe": header["recipe"] | damage}), says)
    for damage, says in (
        ({"storage": "float8"}, "storage must be"),
        ({"key": None}, "its key is None"),
        ({"version": 4}, "upgrade"),
        ({"readings": {"c1_id": {"spans": []}}}, "out of order"),
    ):
        refused(json.dumps(header | damage), says)
    for text in ("[]", "{", None):
        refused(text, "")
    places.sql(place, "DELETE FROM HEADER")
    refused("", "header is missing")


def test_a_header_that_does_not_fit_the_vectors_is_named(tmp_path):
    with open_store(place := str(tmp_path), HRRRecipe(("shelf",), 64, 0, "random"), "id") as store:
        store.add(ROWS[["id", "shelf"]])
    header = places.header_of(place)
    header["recipe"]["dim"] = 32
    places.sql(place, "UPDATE HEADER SET header = ?", json.dumps(header))
    with open_store(place) as store, pytest.raises(ValueError, match=r"128 bytes.* one of 256"):
        store.search("shelf = top")


def test_a_recipe_that_could_not_be_opened_again_makes_no_store(place):
    with pytest.raises(ValueError, match="τ is nan"):
        open_store(place, HRRRecipe(("shelf",), 64, 0, "random", tau=float("nan")), "id")
    with pytest.raises(ValueError, match="There is no store"):
        open_store(place)
