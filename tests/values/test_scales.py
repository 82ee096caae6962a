"""What a column's cells come to, read together."""

from datetime import date

import pandas as pd
import pytest
from babel.dates import format_date

from hdcdash import DataWarning, Predicate, PredicateError
from hdcdash.values.scales import decide, kind_of, plain, scale_of
from tests.support import table_of

NOW = date.today().year


def read(*cells):
    domain = table_of(x=list(cells)).column("x").domain
    if not (notation := decide(domain, kind := kind_of(domain)).notation):
        return None
    scale = scale_of(domain, kind, notation)
    found = {
        domain.values[code]: plain(x) for code, x in zip(scale.codes, scale.quantities, strict=True)
    }
    return [found.get(cell) for cell in cells]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["4,100", "27,000", "1,005", "2,5"], ["4100", "27000", "1005", None]),
        (["4.100", "27.000", "1.005", "2.5"], ["4100", "27000", "1005", None]),
        (["4,125", "2,5", "3,25"], ["4.125", "2.5", "3.25"]),
        (["4,125", "7,375", "1,625", "2,5"], None),  # eighths, or thousands and a slip
        (["Fr. 80.-", "2'400.–", "9.50", "12-"], ["80.00", "2400.00", "9.50", "-12"]),
        (["80,-", "1.200,-- €", "-5,-"], ["80.00", "1200.00", "-5.00"]),
        (["2024-W09", "2024-W09-7", "2020W53"], ["2024-02-26", "2024-03-03", "2020-12-28"]),
        (["23-11-05", "24-01-17", "24-02-28"], None),
        (["05.11.23", "17.01.24", "28.02.24"], None),
        (
            ["Jan-21", "feb 21", "Mar '22", "okt.22"],
            ["2021-01-01", "2021-02-01", "2022-03-01", "2022-10-01"],
        ),
        (["03/2021", "11/2022"], ["2021-03-01", "2022-11-01"]),
        (["98/11/05", "85/01/17"], ["1998-11-05", "1985-01-17"]),
        (["14-03-15", "20-05-21", "17-08-13"], None),
        (
            ["2024-07-01 01:00 CEST", "2024-01-01 20:00 PST"],
            ["2024-06-30 23:00:00", "2024-01-02 04:00:00"],
        ),
        (
            [
                "Mon Jul 1 01:00:00 EDT 2024",
                "Mon Jul 01 2024 01:00:00 GMT+0200 (Central European Summer Time)",
            ],
            ["2024-07-01 05:00:00", "2024-06-30 23:00:00"],
        ),
        (["3 listopada 2024", "5 stycznia 2024"], ["2024-11-03", "2024-01-05"]),
        (["3. listopada 2024.", "5. siječnja 2024."], ["2024-10-03", "2024-01-05"]),
    ],
)
def test_the_column_decides(cells, expected):
    assert read(*cells) == expected


@pytest.mark.parametrize("width", ["long", "full"])
@pytest.mark.parametrize(
    "language",
    [
        "it",
        "pt",
        "nl",
        "sv",
        "da",
        "pl",
        "cs",
        "ru",
        "uk",
        "tr",
        "el",
        "ro",
        "fr",
        "de",
        "es",
        "id",
    ],
)
def test_months_in_common_languages(language, width):
    days = [date(2023, month, 2 * month) for month in range(1, 13)]
    assert read(*(format_date(day, width, language) for day in days)) == [*map(str, days)]


@pytest.mark.parametrize(
    "years",
    [
        (NOW - 71, NOW - 60, NOW - 40, NOW - 25),
        (NOW - 2, NOW + 8, NOW + 20),
        (NOW - 70,),
        (NOW + 3,),
    ],
)
def test_years_of_two_digits_stay_together_and_are_pointed_out(years):
    cells = [f"15 Mar {year % 100:02}" for year in years]
    assert read(*cells) == [f"{year}-03-15" for year in years]
    with pytest.warns(
        DataWarning, match=f"two digits, which are taken as {years[0]} to {years[-1]}"
    ):
        Predicate.parse("x > 2000-01-01").matches(table_of(x=cells))


def test_an_order_that_the_column_leaves_open_is_asked_for():
    table = table_of(x=["14-03-15", "20-05-21", "17-08-13"])
    with pytest.raises(PredicateError, match="“using day first” or “using year first”"):
        Predicate.parse("x > 2015-01-01").matches(table)
    assert Predicate.parse("x > 2015-01-01 using year first").matches(table).tolist() == [
        False,
        True,
        True,
    ]


@pytest.mark.parametrize("form", ["%d/%m/%y", "%m/%d/%y", "%y-%m-%d"])
@pytest.mark.parametrize("step", ["MS", "QS", "YS", "ME", "QE", "SMS"])
@pytest.mark.parametrize("years", [("2017", "2023"), ("2002", "2026")])
def test_a_series_is_never_read_in_an_order_that_its_cells_do_not_prove(form, step, years):
    days = pd.date_range(*years, freq=step)
    assert read(*days.strftime(form)) in (None, days.strftime("%Y-%m-%d").tolist())


@pytest.mark.parametrize("form", ["%d/%m/%y", "%m/%d/%y", "%y-%m-%d"])
def test_dates_from_all_through_their_months_prove_their_order(form):
    days = pd.date_range("2023-11-03", "2024-06-01", freq="4D")
    assert read(*days.strftime(form)) == days.strftime("%Y-%m-%d").tolist()


def test_a_point_before_an_exponent_groups_no_thousands():
    frame = pd.DataFrame({"x": ["3.69E+00", "1.234E+01", "5.120E+01", "7.001E+01", "8.111E+01"]})
    assert Predicate.parse("x < 50").matches(frame).tolist() == [True, True, False, False, False]
