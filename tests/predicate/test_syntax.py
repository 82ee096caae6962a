import pytest
from hypothesis import given
from hypothesis import strategies as st

from hdcdash import Predicate, PredicateError
from hdcdash.predicate import Equals, OneOf, Range
from hdcdash.predicate.conditions import Bound
from hdcdash.text import clean
from tests.support import seeded, table_of


def test_sql_quoting():
    where = Predicate.parse("""name='O''Hare' AND "dep ""t"" x" <> 517 and c ≠ '' """)
    assert where.conditions == (
        Equals("name", "O'Hare"),
        Equals('dep "t" x', "517", negated=True),
        Equals("c", "", negated=True),
    )
    assert str(where) == """name = 'O''Hare' and "dep ""t"" x" != '517' and c != ''"""


@pytest.mark.parametrize(
    ("text", "position", "says"),
    [
        ("", 0, "expected a column"),
        ("a = 'x", 4, "never closed"),
        ("a like", 6, "expected a pattern"),
        ("not a = 1", 4, "expected =, !=, <"),
        ("a = 1 and b = 2 or b = 3", 16, "put it in brackets"),
        ("a ~ x or a = y", 6, "not with ~"),
        ("a ~ x and a ~ y", 10, "one ~ at most"),
        ("a ~ ''", 4, "say what to look for"),
        ("(a = 1", 6, "or “\\)”"),
        ("(" * 5000 + "a = 1", 20, "expected a column"),
        ("a b = 3", 2, "expected =, !=, <"),
        ("a = 1 or b = 2", 6, "within one column"),
        ("a > x", 4, "a range takes a plain number"),
        ("a > 1,5", 4, "with a decimal point"),
        ("a > 03/04/2024", 4, "as 2024-03-31"),
        ("a > 2024-02-30", 4, "is no bound"),
        ("a in x", 5, "a list in brackets"),
        ("a in ()", 6, "expected a value"),
        ("a in (x y)", 8, "expected “,” or “\\)”"),
        ("a between 1", 11, "the upper bound"),
        ("a > 1 and a < 2024-01-01", 10, "in the same way"),
        ("a > 1 and a = 2", 10, "appears twice"),
        ("a > 1 using day first", 12, "“decimal point” or “decimal comma”"),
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


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("a>1 and b IN(x,'y z',x) and a<=5", "a > 1 and a <= 5 and b in ('x', 'y z')"),
        ("a≥1 and a ≤5.50 and a > 0", "a between 1 and 5.50"),
        ("a >= 1 and a > 1", "a > 1"),
        ("d < 2024-03-01T10:00+01:00 USING day first", "d < '2024-03-01 09:00:00' using day first"),
        ("n not in (1,5)", "n not in ('1', '5')"),
        # These were predicates before the new words and signs meant anything.
        (
            "in = OR and not != between and using=in",
            "in = 'OR' and not != 'between' and using = 'in'",
        ),
        ("a = 1,5 and age≥65 = ≤3", """a = '1,5' and "age≥65" = '≤3'"""),
    ],
)
def test_how_it_prints(text, printed):
    assert str(Predicate.parse(text)) == printed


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


TEXT = (st.text() | st.text("andi'\" =!,()≥")).map(clean)
ENDS = [
    st.builds(Bound, quantities, st.booleans())
    for quantities in (
        st.decimals(allow_nan=False, allow_infinity=False, min_value=-(10**30), max_value=10**30),
        st.datetimes(),
    )
]
CONDITIONS = st.one_of(
    st.builds(Equals, TEXT, TEXT, st.booleans()),
    st.builds(OneOf, TEXT, st.lists(TEXT, min_size=1, unique=True).map(tuple), st.booleans()),
    *(st.builds(Range, TEXT, end, end | st.none()) for end in ENDS),
    st.builds(Range, TEXT, st.none(), ENDS[1], st.sampled_from([None, "day first"])),
)


@seeded
@given(st.lists(CONDITIONS, min_size=1, unique_by=lambda c: c.column))
def test_a_predicate_survives_its_text_form(conditions):
    where = Predicate(tuple(conditions))
    assert Predicate.parse(str(where)) == where


@seeded
@given(
    st.text()
    | st.lists(
        st.sampled_from(
            [
                "a",
                " and ",
                "=",
                "!=",
                "'",
                '"',
                " ",
                "\n",
                "(",
                ")",
                ",",
                " in ",
                ">",
                "≤",
                "1",
                " between ",
                " not",
            ]
        )
    ).map("".join)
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
