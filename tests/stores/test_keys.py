"""A store's keys are text, everywhere."""

import warnings

import numpy as np
import pandas as pd
import pytest

from hdcdash import DataWarning, Hybrid, PredicateError, Table, open_store

KEYS = ["7", "007", "4611686018427387905", "1" * 30, "A-17", "it's", "0042", "2.0", "abc"]


def rows(keys):
    return pd.DataFrame({"id": keys, "v": list(np.eye(len(keys), 16) + 0.01)})


@pytest.fixture
def store(place):
    with open_store(place, Hybrid.fit(rows(KEYS), "v", []).recipe, "id") as store:
        store.add(rows(KEYS))
        yield store


def test_a_row_is_named_by_its_key_as_it_is_written(store):
    for key in KEYS:
        written = "'it''s'" if key == "it's" else key
        assert store.search(f"v ~ row {written}", tau=0.9)["key"].tolist() == [key]
    with pytest.raises(PredicateError, match=r"none has the key “42”.*did you mean row 0042"):
        store.search("v ~ row 42", k=1)


def test_a_new_key_that_is_a_stored_one_spelt_otherwise_is_doubted(store):
    for new, stored in (("7.0", "7"), ("2", "2.0"), ("42", "0042"), ("ABC", "abc")):
        with pytest.warns(DataWarning, match=f"new key “{new}” differs .* stored “0*{stored}”"):
            store.add(rows([new]))
    with warnings.catch_warnings(action="error"):
        store.add(rows(["7", "007", "8", "2.5"]))


def test_one_such_key_is_found_in_a_large_batch(store):
    keys = [*map(str, range(100, 1500)), "2", *map(str, range(1500, 3000))]
    with pytest.warns(DataWarning, match="new key “2” differs"):
        store.add(pd.DataFrame({"id": keys, "v": [[1.0] * 16] * len(keys)}))


def test_remove_takes_what_a_search_returned_and_rows_with_the_key(store):
    def best(key):
        return store.search(f"v ~ row {key}", k=1)

    for given in (
        best("007"),
        best("7")["key"],
        best("A-17").iloc[0],
        next(best("abc").itertuples()),
        best("0042").to_dict("records")[0],
        rows(["it's"]),
        Table.from_frame(rows(["2.0"])),
        np.array([4611686018427387905]),
    ):
        assert store.remove(given) == 1
    assert store.remove(store.search("id = nobody")) == 0
    assert store.search("id is not null")["key"].tolist() == ["1" * 30]


def test_remove_refuses_what_is_no_key(store):
    for given, says in (
        (pd.DataFrame({"name": ["7"]}), "needs the store's key, “id”"),
        (None, "not NoneType"),
        (["7", ["007"]], "not list"),
        (np.array([True, False]), "not bool"),
        (store.search("v ~ row 7", k=2).to_numpy(), "not ndarray"),
        (["7", 4611686018427387905.0], "no exact key"),
        ([float("nan")], "no exact key"),
    ):
        with pytest.raises((TypeError, ValueError), match=says):
            store.remove(given)
    assert len(store) == len(KEYS)


def test_removing_a_key_that_is_stored_in_another_spelling_says_so(store):
    with pytest.warns(DataWarning, match="No row has the key “42”.* “0042” stays"):
        assert store.remove(42) == 0
