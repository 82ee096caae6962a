"""Kinds of pair that a person would settle at a glance, each among 300 other rows."""

import warnings

import numpy as np
import pandas as pd
import pytest

from hdcdash import DataWarning, Table, match
from hdcdash.matching import report
from tests.matching.lists import crowd, names, outcomes, with_slips


def verdicts(pairs):
    """Of these pairs, in two lists that mostly agree."""
    left, right = zip(*pairs, strict=True)
    found = outcomes({"x": [*left, *names()]}, {"x": [*right, *with_slips(names())]})
    assert sum(verdict == "match" for verdict, _ in found) > 280
    return {
        pair: verdict if row == i else "another"
        for i, (pair, (verdict, row)) in enumerate(zip(pairs, found, strict=False), 1)
    }


def test_a_number_or_a_code_that_differs_is_never_a_match():
    pairs = [
        ("Zenith QX-4410 Scanner", "Zenith QX-4470 Scanner"),
        ("Kyoto ABC-77 Blender", "Kyoto ABD-77 Blender"),
        ("Ibuprofen tablets 200 mg", "Ibuprofen tablets 200 mcg"),
        ("Selenium capsules 50 µg", "Selenium capsules 50 mg"),
        ("Basmati rice sack 5 kg", "Basmati rice sack 5 lb"),
        ("Warfarin sodium 2.5mg", "Warfarin sodium 25mg"),
        ("Flat 2A Juniper Mansions", "Flat 2 Juniper Mansions"),
        ("Flat 3, 14 Quayside Walk", "Flat 14, 3 Quayside Walk"),
        ("Annual Budget Review 2019", "Annual Budget Review 2021"),
        ("Pope Clement VII of Rome", "Pope Clement VIII of Rome"),
        ("The Godfather Collection", "The Godfather Collection II"),
        ("Freezer setting -18 degrees", "Freezer setting 18 degrees"),
        ("Blood group AB+ plasma", "Blood group AB- plasma"),
        ("Programming in C++ for experts", "Programming in C for experts"),
        ("Chewable vitamin D drops", "Chewable vitamin K drops"),
    ]
    assert verdicts(pairs) == dict.fromkeys(pairs, "possible")


def test_another_spelling_of_the_same_is_a_match():
    pairs = [
        ("Jürgen Müller", "Juergen Mueller"),
        ("Björk Þórsdóttir", "Bjork Thorsdottir"),
        ("Иван Петров", "Ivan Petrov"),
        ("Γιώργος Λιάκος", "Giorgos Liakos"),
        ("Order 000731", "order 731"),
        ("sun flower oil", "Sunflower oil"),
        ("Codeine syrup 100 mg", "Codeine syrop 100mg"),
        ("Smith & Wexley Ltd", "Smith and Wexley Limited"),
        ("3 Osprey Lane NW", "3 Osprey Lane Northwest"),
        ("Rye flour 2 lb", "Rye flour 2 pounds"),
        ("Andr&#233; Qu&eacute;tel", "André Quétel"),
        ("Pfizer Inc", "Pfizer"),
        ("Quimby Joinery GmbH", "Quimby Joinery"),
        ("(020) 7946-0018", "020.7946.0018"),
    ]
    assert verdicts(pairs) == dict.fromkeys(pairs, "match")


def test_abbreviations_and_initials_are_found():
    pairs = [
        ("WEXLEY MFG SVCS", "Wexley Manufacturing Services"),
        ("J. R. Oppenheim", "Julius Robert Oppenheim"),
        ("Z.Q.M.", "Zanzibar Quartz Mining"),
    ]
    found = verdicts(pairs)
    assert set(found.values()) <= {"match", "possible"}
    assert found[pairs[-1]] == "possible"


@pytest.mark.parametrize("filler", ["N/A", "unknown", "--", "1900-01-01", "0000000000", ""])
def test_a_placeholder_beside_a_common_value_is_no_evidence(filler):
    table = pd.DataFrame({"name": [filler, *names()], "town": ["Bath", *crowd().town]})
    with pytest.warns(DataWarning, match="1 row with nothing in the paired columns but"):
        found = outcomes(table, table)
    assert found == [("no match", 0), *(("match", i) for i in range(2, 302))]


@pytest.mark.parametrize(
    ("own", "partners"),
    [
        ("4 Mill Lane", ["4 Mill Lane", "4 mill lane"]),
        ("4 Mill Lane", ["4 Mill Lane, Ely", "4 Mill Lane, Chipping Norton"]),
        ("J Thistlewood", ["Jo Thistlewood", "Jacqueline Thistlewood"]),
    ],
)
def test_tied_partners_are_both_shown_and_row_order_never_picks(own, partners, rng):
    left = Table.from_frame(pd.DataFrame({"x": [own, *names()]}))
    right = Table.from_frame(pd.DataFrame({"x": [*partners, *with_slips(names())]}))
    with pytest.warns(DataWarning, match="right rows [12] and [12] fit left row 1"):
        links = match(left, right)
    assert links.to_frame().verdict[0] == "possible"
    assert sorted(links.ties[0]) == [(1, 1), (1, 2)]
    assert match(left, right.take(np.arange(right.n_rows)[::-1])).ties == links.ties


def test_identical_rows_go_together_before_the_same_digits_in_another_order():
    codes = [f"bay {a}-{b}" for a in range(1, 16) for b in range(1, 16)]
    assert outcomes({"x": codes}, {"x": codes[::-1]}) == [("match", 225 - i) for i in range(225)]


def test_orders_are_looked_up_many_to_one(rng):
    customers, buyers = names(), rng.integers(60, size=200)
    orders = {"x": with_slips([customers[i] for i in buyers])}
    links = match(pd.DataFrame(orders), pd.DataFrame({"x": customers}))
    assert links.relationship == "many-to-one"
    assert links.to_frame().right_row.tolist() == (buyers + 1).tolist()
    assert links.count("match") > 190
    with pytest.warns(DataWarning, match="lost a clear partner"):
        once = outcomes(orders, {"x": customers}, relationship="one-to-one")
    kept = [row for verdict, row in once if verdict != "no match"]
    assert len(kept) == len(set(kept)) <= 60
    with pytest.raises(ValueError, match="relationship must be"):
        outcomes(orders, orders, relationship="many")


@pytest.mark.parametrize("is_flipped", [False, True])
def test_one_column_is_matched_against_two(is_flipped):
    people = crowd()
    tables = [pd.DataFrame({"who": names(), "town": people.town}), people]
    columns = [("who", "first"), ("who", "last"), ("town", "town")]
    links = match(*(tables[::-1] if is_flipped else tables))
    assert links.columns == [pair[::-1] if is_flipped else pair for pair in columns]
    assert links.count("match") == 300


def test_values_in_swapped_columns_are_found():
    people = crowd()
    swapped = people.copy()
    swapped.loc[:9, ["first", "last"]] = people.loc[:9, ["last", "first"]].to_numpy()
    found = outcomes(people, swapped)[:10]
    assert [row for verdict, row in found if verdict != "no match"] == list(range(1, 11))


def test_ids_lose_their_leading_zeros(rng):
    ids = rng.choice(10**6, 200, replace=False)
    found = outcomes({"ref": [f"{i:09}" for i in ids]}, {"ref": [str(i) for i in ids]})
    assert found == [("match", i) for i in range(1, 201)]


def test_close_amounts_and_dates_tell_one_payers_rows_apart(rng):
    payers, amounts = np.repeat(names(40), 5), np.tile([12.5, 80, 410, 2300, 15000], 40)
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(700, size=200), "D")

    def table(factor, late):
        paid = (days + pd.Timedelta(days=late)).strftime("%Y-%m-%d")
        return {"payer": payers, "amount": [f"{x * factor:.2f}" for x in amounts], "day": paid}

    found = outcomes(table(1, 0), table(1.021, 2))
    assert sum(each == ("match", i) for i, each in enumerate(found, 1)) > 195


@pytest.mark.parametrize("seed", range(1, 9))
def test_noise_is_no_overlap_though_its_few_identical_rows_match(seed):
    with pytest.warns(DataWarning, match="no better than chance"):
        found = outcomes({"x": names(1000)}, {"x": names(1000)[:2] + names(1000, seed)})
    assert [row for verdict, row in found if verdict == "match"] == [1, 2]
    assert sum(verdict == "possible" for verdict, _ in found) <= 20


def test_a_thin_and_faint_overlap_is_found():
    mistyped = [name[:-1] + "x" for name in names(600)[:30]]
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*no better than chance")
        found = outcomes({"x": names(600)}, {"x": mistyped + names(570, 1)})
    assert sum(v != "no match" and row == i for i, (v, row) in enumerate(found[:30], 1)) >= 27


def test_columns_that_are_left_out_are_named():
    table = pd.DataFrame({"n": map(str, range(300)), "x": names()})
    with pytest.warns(DataWarning, match="“n” and the right's “n”: they look like row numbers"):
        match(table, table)


def test_another_word_in_a_words_place_is_never_a_match():
    pairs = [
        ("Zoe Haverford, 65 Park Avenue", "Emma Haverford, 65 Park Avenue"),
        ("North Star Freight Lines", "South Star Freight Lines"),
        ("Pegasus trainers Men size 9", "Pegasus trainers Women size 9"),
        ("17 Heron Walk Southwest", "17 Heron Walk Southeast"),
        ("88 Kestrel Parade NE", "88 Kestrel Parade Northwest"),
        ("5 Plover Row North", "5 Plover Row Northeast"),
        ("Juniper syrup 40 millilitres", "Juniper syrup 40 millimetres"),
        ("Copper cable 3 kilowatt", "Copper cable 3 kilowatts hour"),
        ("Desmond Quackenbush", "Desmond Quackenbush Jr."),
        ("Quasar Phone 8 Pro 128GB", "Quasar Phone 8 128GB"),
    ]
    assert verdicts(pairs) == dict.fromkeys(pairs, "possible")


def test_a_rare_name_is_evidence_though_its_owner_has_other_rows():
    customers = pd.DataFrame({"x": names(), "street": names(seed=1)})
    orders = pd.concat([customers.assign(street="N/A")[:1], customers, customers[:50]])
    assert outcomes(orders, customers)[0][1] == 1


def test_the_estimate_for_possible_pairs_allows_that_relatives_are_all_wrong():
    people = pd.DataFrame({"x": names(), "street": names(seed=1)})
    relatives = people[:40].assign(x=crowd(40, 2)["first"] + " " + crowd()["last"][:40])
    links = match(pd.concat([people[40:], relatives]), people)
    assert (links.count("match"), links.count("possible")) == (260, 40)
    assert "rare in these tables: check them" in report.verdict(links)
