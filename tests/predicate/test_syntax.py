import cProfile
import pstats

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hdcdash import Predicate, PredicateError
from hdcdash.predicate import Equals, OneOf, Range, syntax
from hdcdash.predicate.conditions import Bound, Outside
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
        ("a > x", 4, "A range takes a plain number"),
        ("a > 1,5", 4, "with a decimal point"),
        ("a > 03/04/2024", 4, "as 2024-03-31"),
        ("a > 2024-02-30", 4, "is no bound"),
        ("a in x", 5, "a list in brackets"),
        ("a in ()", 6, "expected a value"),
        ("a in (x y)", 8, "expected “,” or “\\)”"),
        ("a between 1", 11, "the upper bound"),
        ("a > 1 and a < 2024-01-01", 10, "in the same way"),
        ("a not between 1", 15, "the upper bound"),
        ("a not between 1 and 2024-01-01", 19, "in the same way"),
        ("a > 1 using day first", 12, "“decimal point” or “decimal comma”"),
        ("a = x y", 6, "expected “and”"),
        ("a = 1 and", 9, "the text ends"),
        ("a = ‘x’", 4, "straight quote"),
        ("a = 1 and a = 2", 10, r"appears twice. For several values, write a in \("),
        ("a in (1, 2) and a > 0 and a in (3, 4)", 26, "write a in"),
        ("a = 1 and a != 1", 10, "“1” is asked for, and also left out"),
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
        ("a NOT BETWEEN 1 and 2 using decimal comma", "a not between 1 and 2 using decimal comma"),
        ("a is not null and a in (x, y, '')", "a in ('x', 'y')"),
        ("a in (x, y) and a in (y, z) and a = y", "a = 'y'"),
        ("a like ' % '", "a like ' % '"),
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


@pytest.mark.parametrize(
    ("form", "word", "is_matched"),
    [
        ("a = {}", "or", [True, False]),
        ("a != {}", "and", [False, True]),
        ("a like {}", "or", [True, False]),
        ("a not like {}", "and", [False, True]),
        ("a not between {0} and {0}", "and", [False, True]),
    ],
)
def test_a_long_chain_takes_work_in_proportion(form, word, is_matched):
    def parsed(n):
        with cProfile.Profile() as profile:
            where = Predicate.parse(f" {word} ".join(map(form.format, range(n))))
        return where, pstats.Stats(profile).total_calls

    (_, of_short), (where, of_long) = parsed(150), parsed(1500)
    assert of_long < 11 * of_short
    assert where.matches(table_of(a=["1499", "1500"])).tolist() == is_matched
    assert Predicate.parse(str(where)) == where


def test_a_list_without_spaces_is_read_once(monkeypatch):
    text, lengths, peek = f"a in ({','.join(map(str, range(2000)))})", [], syntax._Cursor.peek

    def counting(*given):
        lengths.append(len((token := peek(*given)).text))
        return token

    monkeypatch.setattr(syntax._Cursor, "peek", counting)
    assert len(Predicate.parse(text).conditions[0].values) == 2000
    assert sum(lengths) < 3 * len(text)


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
CLOSED_ENDS = [end.map(lambda bound: Bound(bound.at, True)) for end in ENDS]
CONDITIONS = st.one_of(
    st.builds(Equals, TEXT, TEXT, st.booleans()),
    st.builds(OneOf, TEXT, st.lists(TEXT, min_size=1, unique=True).map(tuple), st.booleans()),
    *(st.builds(Range, TEXT, end, end | st.none()) for end in ENDS),
    *(st.builds(Outside, TEXT, end, end) for end in CLOSED_ENDS),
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
