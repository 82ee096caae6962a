"""A stored row is read as it was when it was added."""

import warnings
from itertools import count

import numpy as np
import pandas as pd
import pytest

from hdcdash import DataWarning, Predicate, PredicateError, open_store
from hdcdash.embeddings.hrr.recipe import HRRRecipe

RECIPE = HRRRecipe(("x",), 32, 0, "random")


@pytest.fixture
def store(place):
    with open_store(place, RECIPE, "id") as store:
        yield store


def add(store, *cells):
    """Each row's key is its cell, with a number in front if the cell is already there."""
    keys = [f"{len(store)}:{cell}" for cell in cells]
    store.add(pd.DataFrame({"id": keys, "x": cells}))


def found(store, where):
    return [key.partition(":")[2] for key in store.search(where)["key"]]


@pytest.mark.parametrize(
    ("first", "later", "where", "right"),
    [
        ([1.125, 2.375], ["1.250,50", "20,5", "1.125"], "x < 25", ["1.125", "2.375", "20,5"]),
        (["1,125", "2,5"], ["1,125", "3.5", "4.25"], "x > 1000", ["1,125"]),
        (
            ["03/04/2024", "03/13/2024"],
            ["03/04/2024", *(f"{day}/01/2024" for day in range(13, 29))],
            "x between 2024-03-01 and 2024-03-31",
            ["03/04/2024", "03/13/2024"],
        ),
        (["5", "7"], ["soon", "later", "never", "ask"], "x < 6", ["5"]),
        (
            ["31/01/1999", "31/01/30", "31/01/55", "31/01/80"],
            [f"31/01/{year}" for year in (20, 24, 26)],
            "x < 1940-01-01",
            ["31/01/30"],
        ),
        (
            ["5 listopad 2024", "5 styczeń 2024", "5 luty 2024"],
            ["5 siječanj 2024", "5 veljača 2024", "5 ožujak 2024", "5 travanj 2024"],
            "x >= 2024-11-01",
            ["5 listopad 2024"],
        ),
    ],
    ids=["typed", "thousands", "dates", "text", "centuries", "months"],
)
def test_a_later_batch_leaves_an_earlier_one_as_it_was(place, store, first, later, where, right):
    add(store, *first)
    before = found(store, where)
    add(store, *later)
    with open_store(place) as again:
        assert found(store, where) == found(again, where) == right
    assert right[: len(before)] == before


def test_a_batch_in_another_notation_is_pointed_out(store):
    add(store, "1.5")
    with pytest.warns(DataWarning, match=r"“x” in another notation \(decimal comma\) than earlier"):
        add(store, "1,5")


def test_removing_the_row_that_settled_the_notation_changes_nothing(store):
    add(store, "31/01/2024", "02/03/2024")
    store.remove("0:31/01/2024")
    with pytest.warns(DataWarning, match=r"follow earlier ones \(day first\): .* is 2024-03-04"):
        add(store, "04/03/2024")
    with warnings.catch_warnings(action="error"):
        assert found(store, "x between 2024-03-01 and 2024-03-31") == ["02/03/2024", "04/03/2024"]


def test_an_open_notation_is_asked_for_and_then_only_guessed_from_another_batch(store):
    add(store, "01/01/2024")  # which fits day first and month first alike
    add(store, "02/03/2024")
    with pytest.raises(PredicateError, match=r"such as “02/03/2024”, don't say which.*using"):
        store.search("x > 2024-02-15")
    assert found(store, "x > 2024-02-15 using month first") == []
    add(store, "13/01/2024")
    add(store, "01/14/2024")
    with pytest.warns(DataWarning, match="1 cell of “x” .* “02/03/2024” is 2024-03-02"):
        assert found(store, "x > 2024-02-15") == ["02/03/2024"]


def test_an_emptied_store_starts_afresh(store):
    add(store, "1,5")
    store.remove("0:1,5")
    add(store, "1.125")
    with pytest.raises(PredicateError, match="don't say which"):
        store.search("x > 1")


def test_doubts_speak_of_the_rows_that_are_there(store):
    add(store, "$5", "€7", "lots", "n/a", "9")
    with pytest.warns(DataWarning) as said:
        assert found(store, "x > 6") == ["€7", "9"]
    assert "1 cell of “x” can't be read as a number" in str(said[0].message)
    assert "several currencies: $ and €" in str(said[1].message)
    store.remove(["0:lots", "0:$5"])
    with warnings.catch_warnings(action="error"):
        assert found(store, "x > 6") == ["€7", "9"]
    with pytest.raises(PredicateError, match="no cell of “x” is a date"):
        store.search("x > 2024-01-01")


def test_rows_added_one_by_one_pass_the_conditions_that_they_pass_in_a_table(store):
    rng, keys = np.random.default_rng(0), count()
    cells = ["0.5", *rng.choice(["", "n/a", "-3", "7", "7.0", "1,250", "2.125", "1e3", "inf"], 30)]
    cells += ["9007199254740993", "9007199254740992"]
    for cell in cells:
        store.add(pd.DataFrame({"id": [str(next(keys))], "x": [cell]}))
        store.search("x > 0 or x like '%n%'")
    for where in (
        "x > 7",
        "x between 2.125 and 1000",
        "x not between 0 and 7",
        "x > 9007199254740992",
        "x < 0 or x like '%n%' or x is null",
        "x is not null and x not like '7%' and x < 2000",
    ):
        truth = np.flatnonzero(Predicate.parse(where).matches(pd.DataFrame({"x": cells})))
        assert store.search(where)["key"].astype(int).tolist() == truth.tolist() != [], where
