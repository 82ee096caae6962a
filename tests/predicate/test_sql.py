"""What people type from SQL, checked against SQLite."""

import sqlite3
from contextlib import suppress
from itertools import product

import numpy as np
import pytest

from hdcdash import HRR, EmbDI, Hybrid, MiniLM, Predicate, PredicateError
from hdcdash.evaluation.workloads import form_of, like
from hdcdash.predicate import RowName, Similar
from hdcdash.predicate.patterns import contained, containing
from hdcdash.queries.near_miss import near_miss_of
from tests.support import table_of

WORDS = ["Cheese", "cheesecake", "50% cheese", "a_b", "axb", "line\nbreak", "Ch.*", "ox"]
TABLE = table_of(x=[*WORDS, ""], n=[*"12345678", ""])


def by_sqlite(text):
    with sqlite3.connect(":memory:") as db:
        db.execute("pragma case_sensitive_like = on")
        db.execute("create table t (x text, n integer)")
        db.executemany(
            "insert into t values (?, ?)", [*zip(WORDS, range(1, 9), strict=True), (None, None)]
        )
        return [bool(held) for (held,) in db.execute(f"select {text} from t")]


@pytest.mark.parametrize(
    "text",
    [
        "x like '%heese'",
        "x LIKE 'c%e%e'",
        "x like '_x%'",
        "x like 'Ch.*'",
        "x like 'line%k'",
        "x is null",
        "x is not null and n > 3",
        "x is not null and x not like '%ee%'",
        "x = 'ox' or x = 'axb' or x is null",
        "x like 'C%' or x = 'ox'",
        "n < 2 or n > 4 and n <= 6",
        "(n < 3 or n between 7 and 8) and (x like '%e%')",
        "x != 'ox' and x != 'axb' and x is not null",
        "n not between 3 and 6",
        "n not between 6 and 3",
        "n not between 2 and 3 and n not between 5 and 7 and x like '%e%'",
        "n is null or n not between 2 and 8",
        "x is not null and x in ('ox', 'axb')",
        "x in ('ox', 'axb', 'a_b') and x != 'axb' and x like '%x%'",
        "n > 1 and n = 2",
        "n = 1 and n != 2",
        "x like '% '",
        "x like ' %' or x like '% _heese'",
    ],
)
def test_it_holds_where_sql_says_so_and_hrr_finds_those_rows(text):
    where = Predicate.parse(text)
    assert where.matches(TABLE).tolist() == by_sqlite(text)
    assert Predicate.parse(str(where)) == where
    assert HRR.fit(TABLE, 1024).select(text, "nearest").tolist() == by_sqlite(text)


def test_any_mix_of_conditions_on_one_column_agrees_with_sql(rng):
    forms = ["n = {}", "n != {}", "n in ({}, {}, {})", "n not in ({}, {})", "n > {}", "n <= {}"]
    forms += ["n between {} and {}", "n not between {} and {}", "n is not null", "n like '{}%'"]

    def drawn(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice(forms).format(*rng.integers(1, 9, 3))
        parts = [drawn(depth - 1) for _ in range(rng.integers(2, 5))]
        return f"({rng.choice([' and ', ' or ']).join(parts)})"

    n_parsed = 0
    for text in (drawn(2) for _ in range(600)):
        with suppress(PredicateError):  # for lists that leave no value
            where = Predicate.parse(text)
            # The last row is empty, which != takes in and SQL doesn't.
            assert where.matches(TABLE).tolist()[:-1] == by_sqlite(text)[:-1], text
            assert Predicate.parse(str(where)) == where, text
            n_parsed += 1
    assert n_parsed > 500


@pytest.mark.parametrize(
    ("cells", "text", "rows"),
    [
        (["1", "2", "3", "n/a", "", "soon", "4"], "2 and 3", [0, 6]),
        (["1,500", "2,500", ""], "2 and 3 using decimal comma", [0]),
        (
            ["2024-02-29 23:59", "2024-03-01 18:00", "2024-03-02"],
            "2024-03-01 and 2024-03-01",
            [0, 2],
        ),
    ],
)
def test_not_between_holds_only_for_numbers_and_dates(cells, text, rows):
    table, where = table_of(x=cells), Predicate.parse(f"x not between {text}")
    assert np.flatnonzero(where.matches(table)).tolist() == rows
    assert np.flatnonzero(HRR.fit(table).select(where)).tolist() == rows


def test_not_between_under_the_other_methods():
    table = table_of(x=["salmon", "cod", "bread", "rice"] * 5, n=["1", "5", "9", ""] * 5)
    text, truth = "n not between 2 and 8", np.array([True, False, True, False] * 5)
    assert (Hybrid.fit(table, "x").select(text) == truth).all()
    for model in (EmbDI.fit(table, 32), MiniLM.fit(table)):
        scores = model.scores(text)
        assert scores[truth].min() > scores[~truth].max()
    assert np.isfinite(MiniLM.fit(table, "row").scores(text)).all()


def test_not_between_has_predicates_like_it_and_a_near_miss(rng):
    where = Predicate.parse("n not between 1 and 6")
    others = like(where, TABLE, 5, rng)
    assert len(others) == 5
    assert all(form_of(other) == form_of(where) for other in others)
    assert form_of(where) != form_of(Predicate.parse("n between 1 and 6"))
    assert str(near_miss_of(where, TABLE, rng).where) == "n not between 1 and 8"


def test_every_short_pattern_agrees_with_sql():
    for pattern in map("".join, product("%_ex", repeat=4)):
        text = f"x like '{pattern}' and x is not null"
        assert Predicate.parse(text).matches(TABLE).tolist() == by_sqlite(text), pattern


def test_ilike_ignores_case_and_a_backslash_makes_a_wildcard_plain():
    def found(text):
        return TABLE.column("x").texts(np.flatnonzero(Predicate.parse(text).matches(TABLE)))

    assert found("X ilike 'CHEESE%'") == ["Cheese", "cheesecake"]
    assert found(r"x like 'a\_b'") == ["a_b"]
    assert found(f"x like '{containing('0%')}'") == ["50% cheese"]
    assert (contained(containing("a_%\\")), contained("%a%b%")) == ("a_%\\", None)


def test_many_wildcards_end_though_backtracking_would_never():
    assert not Predicate.parse(f"x like '{'%a' * 60}%b'").matches(table_of(x=["a" * 5000])).any()


@pytest.mark.parametrize(
    ("text", "to"),
    [
        ("x ~ 'sea food'", "sea food"),
        ("x~row 17", RowName("17")),
        ("x ~ row 007", RowName("007")),
        ("x ~ ROW 4611686018427387905123", RowName("4611686018427387905123")),
        ("x ~ row A-17", RowName("A-17")),
        ("x ~ row 'it''s and'", RowName("it's and")),
        ("x ~ row", "row"),
        ("x ~ [1, 2]", "[1, 2]"),
    ],
)
def test_a_search_by_meaning_stands_beside_any_condition_and_has_no_truth(text, to):
    where = Predicate.parse(f"{text} and x like '%a%' and n > 1")
    assert (where.similar, len(where.filters)) == (Similar("x", to), 2)
    assert Predicate.parse(str(where)) == where
    with pytest.raises(PredicateError, match="no cell says whether it holds"):
        where.matches(TABLE)


def test_a_tilde_in_a_name_or_a_value_is_still_text():
    assert str(Predicate.parse("a~b = ~5")) == """"a~b" = '~5'"""
