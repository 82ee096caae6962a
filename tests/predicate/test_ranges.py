"""Ground truth for lists and ranges, however a column spells its numbers and dates."""

import operator
import warnings
from datetime import datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hdcdash import HRR, DataWarning, EmbDI, Predicate, PredicateError, Table, cli
from hdcdash.values.accounts import account
from tests.support import seeded, table_of

COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
NUMBER_STYLES = [
    lambda x: f"{x:.2f}",
    lambda x: f"{x:,.2f}",
    lambda x: f"{x:,.2f} €".translate(str.maketrans(",.-", ".,−")),
    lambda x: f"{x:,.2f}%".translate(str.maketrans(",.", "\u202f,")),
    lambda x: f"(${-x:,.2f})" if x < 0 else f"${x:,.2f}",
    lambda x: f"{abs(x):.2f}" + "-" * (x < 0),
    lambda x: f"{x:.10E}",
]
DATE_STYLES = [
    "%Y-%m-%dT%H:%M",
    "%d/%m/%Y %H:%M",
    "%m/%d/%y %I:%M %p",
    "%d-%b-%Y %H:%M:%S",
    "%a, %B %d, %Y %H:%M",
]


def matching(text, cells):
    table = table_of(x=cells)
    return [
        cell
        for cell, is_match in zip(cells, Predicate.parse(text).matches(table), strict=True)
        if is_match
    ]


def agrees_with_pandas(values, texts, bounds, sign):
    series, table = pd.Series([*values, None]), table_of(x=[*texts, ""])
    low, high = bounds
    truths = {
        f"x {sign} '{low}'": COMPARISONS[sign](series, low),
        f"x between '{low}' and '{high}'": series.between(low, high),
    }
    for text, truth in truths.items():
        assert Predicate.parse(text).matches(table).tolist() == truth.tolist()


CENTS = (st.integers(-(10**9), 10**9) | st.integers(-3, 3)).map(lambda cents: cents / 100)
MOMENTS = st.datetimes(datetime(2000, 1, 1), datetime(2035, 1, 1)).map(
    lambda t: t.replace(second=0, microsecond=0)
)


@seeded
@given(
    st.lists(CENTS, min_size=1),
    st.sampled_from(NUMBER_STYLES),
    st.tuples(CENTS, CENTS),
    st.sampled_from(list(COMPARISONS)),
)
def test_number_ranges_agree_with_pandas(values, style, bounds, sign):
    agrees_with_pandas(values, map(style, values), bounds, sign)


@seeded
@given(
    st.lists(MOMENTS),
    st.sampled_from(DATE_STYLES),
    st.tuples(MOMENTS, MOMENTS),
    st.sampled_from(list(COMPARISONS)),
)
def test_date_ranges_agree_with_pandas(values, style, bounds, sign):
    values = [*values, bounds[0], datetime(2024, 1, 31)]  # the last tells day from month
    agrees_with_pandas(values, (value.strftime(style) for value in values), bounds, sign)


def test_lists_and_ranges_on_the_flights_agree_with_pandas(flights):
    frame = flights.to_frame()
    where = (
        "dep_delay > 60 and dest in (LAX, SFO, Mars) and carrier not in (UA) and DEP_DELAY < 200"
    )
    delay = pd.to_numeric(frame.dep_delay)
    truth = (delay > 60) & (delay < 200) & frame.dest.isin(["LAX", "SFO"]) & (frame.carrier != "UA")
    assert Predicate.parse(where).matches(flights).tolist() == truth.tolist()
    assert truth.any()


@pytest.mark.parametrize(
    ("text", "cells", "expected"),
    [
        ("x > 1000", ["1,250", "2.5", "n/a", ""], ["1,250"]),
        ("x > 1000", ["1,250", "2,5"], []),
        ("x < 1", ["0,125", "1,250"], ["0,125"]),
        (
            "x >= 1234567",
            ["12,34,567", "1'234'566.5", "CHF 2'000'000"],
            ["12,34,567", "CHF 2'000'000"],
        ),
        ("x < 0", ["-$5", "$-5", "5 €", "(5%)", "-inf"], ["-$5", "$-5", "(5%)", "-inf"]),
        ("x > 9007199254740992", ["9007199254740993", "9007199254740992"], ["9007199254740993"]),
        ("x > 0", ["1", "2", "3", "4", "1$2", "1-2", "A1"], ["1", "2", "3", "4"]),
        ("x > 1000 using decimal point", ["1,250"], ["1,250"]),
        ("x > 1000 using decimal comma", ["1,250"], []),
        ("x > 2024-04-01 using day first", ["03/04/2024"], ["03/04/2024"]),
        ("x > 2024-04-01 using month first", ["03/04/2024"], []),
        (
            "x < 2024-03-01",
            ["2024-03-01T01:00+02:00", "2024-03-01 00:00Z"],
            ["2024-03-01T01:00+02:00"],
        ),
        (
            "x >= 2024-03-01",
            ["1. März 2024", "Feb 29th, 2024", "Sept 2024"],
            ["1. März 2024", "Sept 2024"],
        ),
        ("x > 1000", ["１２５０．５０", "２．５"], ["１２５０．５０"]),
        ("x = 7", ["7", "7.0"], ["7"]),
    ],
)
def test_spellings(text, cells, expected):
    assert matching(text, cells) == expected


@pytest.mark.parametrize(
    ("text", "cells", "says"),
    [
        ("x > 1", ["1,250", "3"], "two ways.*“1,250”.*using decimal point"),
        ("x > 1", ["1.250"], "two ways"),
        ("x > 1", ["1,5", "2.5"], "two ways.*“2.5” and “1,5”"),
        ("x > 2024-01-01", ["03/04/2024"], "using day first"),
        ("x > 1", ["a", "b", "3"], "holds text, such as “a”"),
        ("x > 1", ["", ""], "needs numbers or dates"),
        ("x > 2024", ["2024-01-01"], "holds dates"),
    ],
)
def test_what_cannot_be_decided_is_said(text, cells, says):
    with pytest.raises(PredicateError, match=says):
        matching(text, cells)


def test_a_sample_and_a_frame_of_floats_are_not_ambiguous():
    sample = table_of(x=["1,250", "2,5"]).take([0])
    for table in (sample, Table.from_frame(pd.DataFrame({"x": [1.125]}))):
        assert Predicate.parse("x < 2").matches(table).all()


def test_the_decision_and_the_cells_outside_every_range_are_reported():
    domain = table_of(x=["1.250,5 €", "3", "4", "", "???", "soon"]).column("x").domain
    scale = Predicate.parse("x > 1").conditions[0].scale(domain)
    assert account("x", domain, scale) == (
        "“x” is read as numbers (decimal comma): “1.250,5 €” is 1250.5. "
        "In no range: 2 empty or missing cells (“???”)."
    )


def test_the_library_and_the_command_warn_of_cells_that_a_range_cannot_read(tmp_path, capsys):
    (path := tmp_path / "t.csv").write_text("x\n1\n2\n3\n4\nsoon\nsoon\nn/a\n")
    models = HRR.fit(path), EmbDI.fit(path, dim=32)
    for call in (Predicate.parse("x > 1").matches, models[0].select, models[1].scores):
        with pytest.warns(DataWarning, match="^2 cells of “x” can't be read as a number.*“soon”"):
            call("x > 1" if call.__self__ in models else path)
    assert cli.main(["plan", str(path), "--operators", "range", "--roles", "orthogonal"]) == 0
    assert "Warning: 2 cells of “x” can't be read" in capsys.readouterr().err
    with warnings.catch_warnings(action="error"):
        matching("x > 1", ["1", "2", "", "n/a"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x <= 2024-05-31", [0, 1, 2]),
        ("x between 2024-05-31 and 2024-05-31", [1, 2]),
        ("x > 2024-05-31", [3]),
        ("x >= 2024-05-31", [1, 2, 3]),
        ("x < 2024-05-31", [0]),
        ("x <= '2024-05-31 00:00'", [0, 1]),
        ("x > '2024-05-31T00:00:00'", [2, 3]),
        ("x <= 2024-05-31 and x < '2024-05-31 12:00'", [0, 1]),
        ("x >= '2024-05-31 12:00' and x > 2024-05-31", [3]),
        ("x <= 9999-12-31", [0, 1, 2, 3]),
    ],
)
def test_a_date_with_no_time_is_its_whole_day(text, expected):
    cells = ["2024-05-30 23:59", "2024-05-31", "2024-05-31 23:59:59.9", "2024-06-01 00:00"]
    assert matching(text, cells) == [cells[i] for i in expected]
    assert Predicate.parse(str(Predicate.parse(text))) == Predicate.parse(text)


def test_several_currencies_are_named_and_two_spellings_of_one_are_not():
    with pytest.warns(DataWarning, match="several currencies: £, CHF and zł"):
        matching("x > 1", ["£2", "CHF 3", "4 zł", "GBP 5", "6"])
    with warnings.catch_warnings(action="error"):
        matching("x > 1", ["€2", "3 EUR", "4", "5%"])
