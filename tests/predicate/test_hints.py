"""Hints at cells that a condition passes over because they are spelt otherwise."""

import warnings

import numpy as np
import pandas as pd
import pytest

from hdcdash import HRR, DataWarning, EmbDI, Hybrid, MiniLM, Predicate
from hdcdash.predicate import days
from hdcdash.queries.answer import ask
from hdcdash.values import lookalikes
from tests.support import table_of

TIMES = ["2024-03-01", "2024-03-01 14:30:00", "2024-03-02 09:00:00"]
DAY = "between 2024-03-01 and 2024-03-01"


def warned(call, *given):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        call(*given)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize(
    ("cells", "text", "advice", "rows"),
    [
        ([22.0, 22.5, 220.0], "x = 22.0", "x = '22'", [0]),
        (["22.0", "2.2", "22.00"], "x = 22", "x in ('22.0', '22.00')", [0, 2]),
        ([22, 23], "x != 22.0", "x != '22'", [1]),
        ([7, 70], "x = 007", "x = '7'", [0]),
        (["007", "070"], "x not in (7)", "x not in ('007')", [1]),
        ([1000, 1], "x = 1e3", "x = '1000'", [0]),
        ([0.00001, 1.0], "x = 0.00001", "x = '1e-05'", [0]),
        (["$1,000", "$2.50"], "x = 1000", "x = '$1,000'", [0]),
        (["2,5", "25"], "x = 2.5", "x = '2,5'", [0]),
        ([True, False], "x = true", "x = 'True'", [0]),
        ([True, False], "x = 0", "x = 'False'", [1]),
        (["Straße", "Weg"], "x = STRASSE", "x = 'Straße'", [0]),
        (["a\0b", "UA"], "x = ua", "x = 'UA'", [1]),
        (["a", None], "x = NULL", "x = ''", [1]),
        (["NULL", "n/a", "", "0"], "x is null", "x in ('', 'NULL', 'n/a')", [0, 1, 2]),
        (["N.A.", "-", "a"], "x is not null", "x not in ('N.A.', '-')", [2]),
        ([22, 23, 31], "X = 22.0 or x > 30", "x = '22'", [0]),
        (TIMES, "x = 2024-03-01", f"x {DAY}", [0, 1]),
        (TIMES, "x != 2024-03-01", f"x not {DAY}", [2]),
        (TIMES, "x = '2024-03-01T14:30'", "x = '2024-03-01 14:30:00'", [1]),
        (TIMES, "x = '1 March 2024'", f"x {DAY}", [0, 1]),
        (TIMES, "x = 2024-03", "x between 2024-03-01 and 2024-03-31", [0, 1, 2]),
        (["01/03/2024", "25/03/2024"], "x = 2024-03-01", f"x {DAY}", [0]),
        (["03/01/2024", "04/02/2024"], "x = 2024-03-01", f"x {DAY} using month first", [0]),
        ([20240301, 20240302], "x = 2024-03-01", "x = '20240301'", [0]),
    ],
)
def test_a_warning_says_what_to_type_and_that_finds_the_rows(cells, text, advice, rows):
    frame = pd.DataFrame({"x": cells})
    [said] = warned(Predicate.parse(text).matches, frame)
    assert said.endswith(f"write: {advice}.")
    assert np.flatnonzero(Predicate.parse(advice).matches(frame)).tolist() == rows
    assert not warned(Predicate.parse(advice).matches, frame)


@pytest.mark.parametrize(
    ("cells", "text"),
    [
        (["UA", "AA"], "x = DL"),
        (["UA", "ua"], "x = UA"),
        ([220, 2.2, -22], "x = 22"),
        (["1,000", "2.50"], "x = 1"),
        (["€5"], "x = $5"),
        (["9007199254740993"], "x = 9007199254740992"),
        ([1, 2], "x = true"),
        ([22], "x in (22, 22.0)"),
        (["a", "", "0"], "x is null"),
        (["NULL", ""], "x is null or x = NULL"),
        (["NULL", "5"], "x is not null and x > 3"),
        (TIMES, "x = 2024-03-05"),
        (["2024-03-01", "2024-03-02"], "x = 2024-03-01"),
        (["01/03/2024", "25/03/2024"], "x = 03/01/2024"),
        (["01/03/2024", "03/01/2024"], "x = 03/01/2024"),
    ],
)
def test_a_value_that_is_found_or_simply_absent_gets_no_warning(cells, text):
    assert not warned(Predicate.parse(text).matches, table_of(x=cells))


def test_a_list_gets_a_hint_for_each_of_its_first_values():
    where = Predicate.parse("x in (1, 2.0, 3.0, 4.0, 5.0, 6.0) and x != 1.0")
    said = warned(where.matches, table_of(x=[1, 2, 2, 3, 4, 5, 6]))
    assert len(said) == 3
    assert (
        said[0] == "“x” spells “2.0” as “2”, in 2 rows. Cells are compared as text, so list: '2'."
    )


@pytest.mark.parametrize("fit", [HRR.fit, EmbDI.fit, MiniLM.fit, Hybrid.fit])
def test_every_method_warns_but_not_of_the_predicates_that_it_makes_up(fit):
    table = table_of(name=["cod fillet", "rye bread", "NULL", ""], age=[22.0, 30.0, 31.0, 22.0])
    model, text = fit(table), "age in (22.0, 30)"
    [hint] = warned(Predicate.parse(text).matches, table)
    for call in (model.scores, lambda where: model.select(where, tau=0.1)):
        assert warned(call, text).count(hint) == 1
    assert any("age = '22'" in x for x in warned(model.scores, "age = 22.0 and name = 'rye bread'"))
    assert not warned(ask, model, table, Predicate.parse("name is null"))


def test_a_large_column_is_read_only_for_an_absent_value_and_only_once(monkeypatch):
    moments = pd.date_range("2024-01-01", periods=12_000, freq="7min")
    table, passes, index = table_of(n=range(12_000), at=moments), [], lookalikes._index
    monkeypatch.setattr(lookalikes, "_index", lambda values: passes.append(1) or index(values))
    monkeypatch.setattr(days, "decide", None)  # which would read every date
    assert not warned(Predicate.parse("n = 5 and at = '2024-01-01 00:07:00'").matches, table)
    assert not passes
    for text in ("n = -1", "n is null", "at = '2024-01-01 00:08:00'", "n != 0.5"):
        assert not warned(Predicate.parse(text).matches, table)
    assert len(passes) == 2
