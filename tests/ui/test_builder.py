import re
import threading
from datetime import date

import pytest

from hdcdash import DataWarning, Predicate, read_table
from hdcdash.ui.builder import ranges
from tests.ui.driver import (
    click,
    edit,
    metrics,
    open_page,
    plain,
    predicate,
    settled,
    type_predicate,
    upload,
    widget,
    words,
)


def test_the_widgets_and_the_text_are_one_predicate():
    app = type_predicate(open_page(sample="penguins"), "SEX = male")
    assert widget(app, "operator_0").options == ["=", "≠", "in", "not in", "contains", "~ means"]
    click(edit(app, "operator_0", "not in"), "add")
    assert predicate(edit(app, "column_1", "year")) == "sex not in ('male') and year = '2009'"
    assert predicate(edit(app, "operator_1", "<")).endswith("year < 2009")
    edit(edit(app, "operator_1", "between"), "high_1", 2010.5)
    assert predicate(click(app, "remove_0")) == "year between 2007 and 2010.5"


def test_not_between_is_an_operator_with_two_bounds_and_a_notation():
    app = type_predicate(upload(open_page(), b"n;m\n1,500;a\n2,500;b\n3,500;c\n;d\n"), "m = a")
    click(type_predicate(app, "n between 2 and 3"), "notation_0_1")
    assert metrics(edit(app, "operator_0", "not between"))["Found"] == 2
    assert metrics(edit(app, "high_0", 4.0))["Found"] == 1
    assert predicate(app) == "n not between 2 and 4 using decimal comma"


def test_a_pattern_keeps_its_spaces_in_its_box():
    app = type_predicate(open_page(sample="penguins"), "species like 'A%'")
    assert predicate(edit(app, "text_0", "% ")) == "species like '% '"


def test_a_new_column_does_not_start_on_the_empty_value():
    app = edit(type_predicate(upload(open_page(), b"a,b\nx,\nx,\ny,z\n"), "a = x"), "column_0", "b")
    assert predicate(app) == "b = 'z'"


def test_an_ambiguous_column_waits_for_a_choice_and_dates_get_a_calendar():
    app = upload(open_page(), b"day,n\n03/04/2024,1\n01/02/2024,2\n")
    type_predicate(app, "day > 2024-04-01")
    assert ("can be read in several ways" in words(app), metrics(app)) == (True, {})
    assert plain(widget(app, "notation_0_0").label) == "Day first: “03/04/2024” is 2024-04-03"
    assert metrics(click(app, "notation_0_0"))["Found"] == 1
    assert metrics(edit(app, "low_0", date(2024, 1, 15)))["Found"] == 2
    assert predicate(app) == "day > 2024-01-15 using day first"


def test_a_range_on_text_is_an_error_when_typed_and_a_notice_in_a_link():
    assert "“dest” holds text" in plain(type_predicate(open_page(), "dest > 3").error[0].value)
    app = open_page(where="dest > 3 and month < 3")
    assert ("“dest” holds text" in words(app), predicate(app)) == (True, "month < 3")


def test_a_value_that_no_row_has_is_no_green_verdict():
    app = open_page(sample="penguins", where="species = Emperor")
    assert not app.success
    assert plain(app.warning[0].value).startswith("No row has “Emperor” in “species”. No row")


@pytest.mark.parametrize(
    ("text", "followed"),
    [
        ("age = 22.0", "age = '22'"),
        ("age in (22.0, 30)", "age in ('22', '30')"),
        ("town is null", "town = 'NULL'"),
        ("day = 2024-03-01", "day between 2024-03-01 and 2024-03-01"),
    ],
)
def test_a_hint_is_the_librarys_sentence_said_once_with_a_button(text, followed):
    content = b"age,town,day\n22,NULL,2024-03-01 10:00\n30,Rome,2024-03-02 11:00\n"
    with pytest.warns(DataWarning) as caught:
        Predicate.parse(text).matches(read_table(content))
    app = type_predicate(upload(open_page(), content), text)
    assert [plain(each.value) for each in app.warning].count(str(caught[0].message)) == 1
    assert "Did you mean" not in words(app)
    assert predicate(click(app, "hint_0_0")) == followed
    assert "compared as text" not in words(app)


def test_a_predicate_that_the_page_made_up_gets_no_hint():
    app = upload(open_page(), b"day\n2024-03-01\n2024-03-01\n2024-03-01 10:00\n")
    assert (predicate(app), "compared as text" in words(app)) == ("day = '2024-03-01'", False)


def test_a_predicate_from_a_random_row(flights):
    where = Predicate.parse(
        predicate(click(open_page(where="origin = x and dest = y"), "random_row"))
    )
    assert (len(where), where.matches(flights).any()) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        "carrier = AA and origin = JFK and dest = LAX",
        "origin = JFK",
        "month = 1 and dep_delay > 60",
        "origin != JFK and dest in (ORD, Mars)",
    ],
)
def test_a_near_miss_changes_one_value_of_the_predicate(flights, text):
    before = Predicate.parse(text)
    after = Predicate.parse(predicate(click(open_page(where=text), "near_miss")))
    assert (after.columns[: len(before)], after.matches(flights).any()) == (before.columns, False)
    assert len(after) == max(2, len(before))
    assert len(set(after.conditions) - set(before.conditions)) == 1


def test_the_first_range_on_a_large_column_shows_progress_and_then_what_it_cannot_read(monkeypatch):
    gate, read = threading.Event(), ranges.scale_of
    monkeypatch.setattr(ranges, "_MANY_VALUES", 3)
    monkeypatch.setattr(ranges, "scale_of", lambda *args: gate.wait(60) and read(*args))
    app = upload(open_page(dim="64"), b"x\n1\n2\n3\nsoon\n")
    widget(app, "predicate").set_value("x > 1").run()
    assert "as numbers" in app.get("progress")[0].proto.text
    gate.set()
    assert "1 cell of “x” can't be read as a number" in words(settled(app))
    assert metrics(app)["Found"] == 2


def test_a_near_miss_takes_only_real_values_or_says_that_there_is_none():
    orders = b"id,status,size\nZQ1,open,S\nZQ2,open,M\nZQ3,shut,S\nZQ4,shut,M\n"
    app = type_predicate(upload(open_page(), orders), "status = open")
    for _ in range(3):
        assert re.fullmatch(
            r"status = '(open|shut)' and id = 'ZQ\d'", predicate(click(app, "near_miss"))
        )
        assert "none truly matches" in words(app)
        assert "No row has" not in words(app)
    click(edit(app, "columns", ["status", "size"]), "near_miss")
    assert "no real near miss" in words(app)
    assert "No row has “open?”" in words(app)
