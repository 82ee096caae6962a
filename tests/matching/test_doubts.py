"""The same difference is a doubt in one pair of tables, and none in another."""

import numpy as np
import pandas as pd
import pytest

from hdcdash import match
from hdcdash.matching import report
from tests.matching.lists import crowd, names, outcomes

GIVEN = ["Ada", "Bruno", "Clara", "Dmitri", "Maria", "Mario", "Gustav", "Hanna", "Ivo", "Julia"]
DAYS = pd.Series(pd.date_range("1961-01-01", periods=300, freq="41D"))


def people():
    born = DAYS.dt.strftime("%Y-%m-%d")
    return crowd().assign(first=GIVEN * 30, born=born, street=names(seed=3))


def changed(table, rows, **cells):
    table = table.copy()
    for name, values in cells.items():
        table.loc[rows, name] = pd.Series(values, table.index)[rows]
    return table


def verdicts(left, right):
    return np.array([v if row == i else "" for i, (v, row) in enumerate(outcomes(left, right), 1)])


def test_another_first_name_is_a_doubt_in_clean_lists_and_why_says_so():
    links = match(people(), changed(people(), range(6), first="Zelda"))
    assert links.verdicts.tolist() == ["possible"] * 6 + ["match"] * 294
    doubt = "“first” has “ada” against “zelda”. Only 2% of the likely pairs differ so much there."
    assert report.reasons(links, 0) == ([doubt], [])


def test_the_same_difference_is_no_doubt_where_it_is_usual():
    links = match(people(), changed(people(), range(90), first="Zelda"))
    assert links.count("match") == 300
    assert report.reasons(links, 0) == (
        [],
        ["“first” has “ada” against “zelda”, but 30% of the likely pairs differ as much there."],
    )


def test_a_tenth_is_rare_in_clean_lists_and_usual_where_every_field_has_slips():
    right = changed(people(), range(30), first="Zelda")
    assert set(verdicts(people(), right)[:30]) == {"possible"}
    right = changed(right, range(30, 60), town="Wick")
    right = changed(right, range(60, 90), born=(DAYS + pd.Timedelta(days=365)).astype(str))
    assert set(verdicts(people(), right)) == {"match"}


def test_a_column_that_always_differs_leaves_the_others_clean():
    right = changed(people().assign(town="Elsewhere"), range(30), first="Zelda")
    assert verdicts(people(), right).tolist() == ["possible"] * 30 + ["match"] * 270


def test_a_name_that_both_lists_use_is_no_slip_of_another():
    right = changed(changed(people(), [4], first="Mario"), [14], first="Marla")
    assert verdicts(people(), right)[[4, 14]].tolist() == ["possible", "match"]


@pytest.mark.parametrize(("usual", "verdict"), [(0, "possible"), (2, "possible"), (20, "match")])
def test_a_month_is_judged_by_the_usual_gap(usual, verdict, rng):
    late = pd.to_timedelta([30] * 5 + [*rng.integers(usual + 1, size=295)], "D")
    left, right = ({"who": names(), "day": day.astype(str)} for day in (DAYS, DAYS + late))
    assert verdicts(left, right).tolist() == [verdict] * 5 + ["match"] * 295


def test_an_amount_that_is_a_little_off_is_a_doubt_where_the_rest_agree():
    left = pd.DataFrame({"who": names(), "amount": [f"{20 + i * 7.31:.2f}" for i in range(300)]})
    assert verdicts(left, changed(left, [0], amount="20.50"))[:2].tolist() == ["possible", "match"]


@pytest.mark.parametrize("is_one_column", [False, True])
def test_a_first_name_alone_is_too_vague_though_no_other_row_has_it(is_one_column):
    table = changed(people(), [0], first="Philomena", last="", born="", street="", town="")
    if is_one_column:
        table = table.assign(first=table["first"] + " " + table.pop("last"))
    links = match(table, table[:-1])
    assert links.verdicts[:2].tolist() == ["possible", "match"]
    assert "holds too little" in report.reasons(links, 0)[0][0]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("020 7946 {:04}", "+44 (0)20 7946 {:04}"),
        ("(202) 555-{:04}", "+1202555{:04}"),
        ("1-202-555-{:04}", "202555{:04}"),
        ("030/2312{:04}", "0049 30 2312{:04}"),
        ("8 (495) 123-{:04}", "+7 495 123{:04}"),
        ("06 1234{:04}", "3161234{:04}"),
    ],
)
def test_a_phone_number_is_the_same_with_its_countrys_code(ours, theirs):
    left, right = (
        pd.DataFrame({"who": names(), "phone": [form.format(31 * i) for i in range(300)]})
        for form in (ours, theirs)
    )
    assert match(left, right).candidates.pairs.is_identical.all()


def test_numbers_of_two_countries_stay_apart():
    phones = ["+44 20 7946 0018", "+1 207 946 0018"]
    assert outcomes({"x": phones}, {"x": phones[::-1]}) == [("match", 2), ("match", 1)]


@pytest.mark.parametrize("ours", ["%Y-%m-%d", "%d/%m/%Y", "%d %b %Y"])
@pytest.mark.parametrize("theirs", ["%Y%m%d", "%d%m%Y", "%m%d%Y", "%y%m%d"])
def test_a_date_is_the_same_without_its_separators(ours, theirs):
    left, right = (
        pd.DataFrame({"who": names(), "day": DAYS.dt.strftime(form)}) for form in (ours, theirs)
    )
    links = match(left, right)
    assert len(links.columns) == 2
    assert links.candidates.pairs.is_identical.all()


def test_a_ledger_meets_a_statement_of_debits_whose_dates_have_another_name(rng):
    days = pd.Series(pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(90, size=300), "D"))
    amounts = rng.uniform(5, 3000, 300)
    ledger = {"date": days.astype(str), "who": names(), "amount": [f"{x:.2f}" for x in amounts]}
    posted = (days + pd.Timedelta(days=1)).dt.strftime("%m/%d/%Y")
    bank = {"Posted": posted, "who": names(), "amount": [f"-{x:,.2f}" for x in amounts]}
    links = match(pd.DataFrame(ledger), pd.DataFrame(bank))
    assert (links.columns[0], links.count("match")) == (("date", "Posted"), 300)
    assert all(reason.startswith("“date” is 1 day") for reason in report.reasons(links, 0)[1])
