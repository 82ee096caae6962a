import pytest
from hypothesis import given
from hypothesis import strategies as st

from hdcdash import Predicate, PredicateError
from hdcdash.predicate import Condition
from hdcdash.text import clean
from tests.support import seeded, table_of


def test_sql_quoting():
    where = Predicate.parse("""name='O''Hare' AND "dep ""t"" x" <> 517 and c ≠ '' """)
    assert where.conditions == (
        Condition("name", "O'Hare"),
        Condition('dep "t" x', "517", negated=True),
        Condition("c", "", negated=True),
    )
    assert str(where) == """name = 'O''Hare' and "dep ""t"" x" != '517' and c != ''"""


@pytest.mark.parametrize(
    ("text", "position", "says"),
    [
        ("", 0, "expected a column"),
        ("a = 'x", 4, "never closed"),
        ("a > 3", 2, "isn't supported"),
        ("a b = 3", 2, "expected = or !="),
        ("a = 1 or b = 2", 6, "isn't supported"),
        ("a = x y", 6, "expected “and”"),
        ("a = 1 and", 9, "the text ends"),
        ("a = ‘x’", 4, "straight quote"),
        ("a = 1 and a != 2", 10, "appears twice"),
    ],
)
def test_errors_say_what_and_where(text, position, says):
    with pytest.raises(PredicateError, match=says) as caught:
        Predicate.parse(text)
    assert caught.value.position == position


def test_ground_truth_agrees_with_pandas(flights):
    frame = flights.to_frame()
    where = Predicate.parse("origin = 'JFK' and carrier != 'B6' and dep_time != ''")
    truth = (frame.origin == "JFK") & (frame.carrier != "B6") & (frame.dep_time != "")
    assert where.matches(flights).tolist() == truth.tolist()
    assert not Predicate.parse("origin = 'Mars'").matches(flights).any()
    assert Predicate.parse("origin != 'Mars'").matches(flights).all()


def test_column_names_match_in_any_case_where_only_one_fits():
    table = table_of(Name=["x"], id=["1"], ID=["2"])
    assert Predicate.parse("NAME = x and ID = 2").matches(table).all()
    for text, says in [
        ("Id = 1", "letter case"),
        ("z = 1", "no column"),
        ("name=x and NAME=y", "twice"),
    ]:
        with pytest.raises(PredicateError, match=says):
            Predicate.parse(text).matches(table)


TEXT = (st.text() | st.text("and'\" =!")).map(clean)


@seeded
@given(
    st.lists(
        st.builds(Condition, TEXT, TEXT, st.booleans()), min_size=1, unique_by=lambda c: c.column
    )
)
def test_a_predicate_survives_its_text_form(conditions):
    where = Predicate(tuple(conditions))
    assert Predicate.parse(str(where)) == where


@seeded
@given(
    st.text()
    | st.lists(st.sampled_from(["a", " and ", "=", "!=", "'", '"', " ", "\n", "("])).map("".join)
)
def test_arbitrary_text_gives_a_predicate_or_an_error_with_its_position(text):
    try:
        result = Predicate.parse(text)
    except PredicateError as error:
        result = error
    if isinstance(result, Predicate):
        assert Predicate.parse(str(result)) == result
    else:
        assert 0 <= result.position <= len(text)
        assert str(result).startswith(f"Character {result.position + 1}: ")
