"""What people type from SQL, checked against SQLite."""

import sqlite3
from itertools import product

import numpy as np
import pytest

from hdcdash import HRR, Predicate, PredicateError
from hdcdash.predicate import RowName, Similar
from hdcdash.predicate.patterns import contained, containing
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
    ],
)
def test_it_holds_where_sql_says_so_and_hrr_finds_those_rows(text):
    where = Predicate.parse(text)
    assert where.matches(TABLE).tolist() == by_sqlite(text)
    assert Predicate.parse(str(where)) == where
    assert HRR.fit(TABLE, 1024).select(text, "nearest").tolist() == by_sqlite(text)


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
