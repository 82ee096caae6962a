from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import hdcdash
from hdcdash import cli, match
from hdcdash.matching import candidates, report
from hdcdash.matching.fields.columns import pair_columns
from hdcdash.matching.fields.features import shares
from hdcdash.matching.fields.grams import gram_matrix, words_of
from hdcdash.matching.search import neighbours
from hdcdash.matching.truth import likely_keys, truth_by_key, truth_by_pairs
from hdcdash.matching.verdicts.estimates import Estimate
from hdcdash.reading.samples import MATCH_SAMPLE
from hdcdash.ui.match.highlights import marked
from tests.support import sample, table_of

LEFT, RIGHT = map(sample, MATCH_SAMPLE.tables)


@pytest.fixture(scope="module")
def links():
    return match(LEFT, RIGHT, MATCH_SAMPLE.columns)


def partners(links):
    frame = links.to_frame().query("verdict != 'no match'")
    return dict(zip(frame.left_row, frame.right_row, strict=True))


def test_the_airports_are_matched_without_labels(links):
    codes = LEFT.to_frame().faa, RIGHT.to_frame().iata
    found = partners(links)
    n_right, n_true = (
        sum(codes[0][a - 1] == codes[1][b - 1] for a, b in found.items()),
        codes[0].isin(codes[1]).sum(),
    )
    f1 = 2 * n_right / (len(found) + n_true)
    assert f1 > 0.9
    assert links.relationship == "one-to-one"
    truth = truth_by_key(LEFT, RIGHT, "faa", "iata")
    assert truth.curve(links.candidates.pairs, [links.cut]).f1 == approx(f1, abs=0.002)
    frame = links.to_frame()
    assert frame.columns.tolist() == ["left_row", "right_row", "similarity", "lead", "verdict"]
    assert frame.left_row.tolist() == list(range(1, 1459))
    assert set(frame.verdict[frame.right_row.isna()]) == {"no match"}


def test_with_every_partner_gone_next_to_nothing_is_a_match():
    halves = (RIGHT.take(np.arange(start, 2000, 2)) for start in (0, 1))
    assert match(*halves, ["name", "latitude", "longitude"]).count("match") <= 10


def test_row_order_changes_nothing(links, rng):
    shuffled = (table.take(rng.permutation(table.n_rows)) for table in (LEFT, RIGHT))
    again = (
        match(*shuffled, MATCH_SAMPLE.columns).to_frame().sort_values("left_row", ignore_index=True)
    )
    pd.testing.assert_frame_equal(again, links.to_frame(), atol=1e-5)


def test_a_pairs_shares_add_up_to_its_similarity_which_no_seed_changes(links):
    pairs, fields = links.candidates.pairs, links.candidates.fields
    for left, right, similarity, *_ in list(zip(*pairs, strict=True))[:10]:
        assert shares(fields, left, right).sum() == approx(similarity, abs=1e-5)
    frames = [x.to_frame() for x in (links, match(LEFT, RIGHT, MATCH_SAMPLE.columns, 256, seed=5))]
    same = frames[0].merge(frames[1], on=["left_row", "right_row"]).dropna()
    assert len(same) > 1200
    assert same.similarity_x.tolist() == same.similarity_y.tolist()


def test_the_search_in_tiles_finds_what_a_full_sort_does(rng, monkeypatch):
    monkeypatch.setattr(neighbours, "_TILE", 100)
    left, right = (rng.standard_normal((n, 8), "f4") / 6 for n in (230, 305))
    scores = left @ right.T
    for found, full in zip(neighbours.search(left, right), (scores, scores.T), strict=True):
        assert np.array_equal(found.rows, np.argsort(-full, axis=1)[:, :12])


def test_the_estimate_counts_false_pairs_that_fall_on_rows_at_random(rng):
    n, true = 4000, np.linspace(1, 0.5, 1500)
    is_used, false, losers = np.tile(np.arange(n) < len(true), (2, 1)), [], []
    for lead in np.linspace(0.45, 0, 1500):
        rows = [0, 1], rng.integers(n, size=2)
        if is_used[rows].any():
            losers.append(lead)
        else:
            false.append(lead)
            is_used[rows] = True
    taken = np.r_[true, false]
    estimate = Estimate.of(taken, np.array(losers), taken, [n, n], floor=0.4)
    for tau in (0.3, 0.1):
        assert estimate.false_above(tau) == approx(np.sum(np.array(false) > tau), rel=0.2)
    assert estimate.even_line() == approx(0.5, abs=0.06)


def test_columns_are_paired_by_content_and_ids_are_left_out(rng):
    def with_ids(table, prefix):
        return table.to_frame().assign(
            n=range(table.n_rows),
            ref=[f"{prefix}{i}" for i in rng.permutation(10**5)[: table.n_rows]],
        )

    left, right = (
        hdcdash.Table.from_frame(with_ids(*each)) for each in ((LEFT, "A-"), (RIGHT, "B"))
    )
    pairing = pair_columns(left, right)
    assert pairing.pairs == [MATCH_SAMPLE.keys, *MATCH_SAMPLE.columns]
    assert pairing.left_out == {
        ("n", "n"): "row numbers",
        ("ref", "ref"): "ids of unrelated systems",
    }
    assert pair_columns(LEFT, RIGHT, by_name=False).pairs == pairing.pairs


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (
            ["北京大学第一医院", "上海交通大学", "广州白云机场"],
            ["广州白云国际机场", "北京大学医院", "上海交通大学图书馆"],
        ),
        (
            ["Иван Петров", "Ольга Смирнова", "Пётр Сидоров"],
            ["петр сидоров", "ИВАН ПЕТРОВ", "Смирнова Ольга"],
        ),
        (
            ["مُحَمَّد علي", "فاطمة الزهراء", "خالد بن الوليد"],
            ["خالد الوليد", "محمد علي", "فاطمه الزهراء"],
        ),
        (
            ["Zoë Ångström", " ".join(f"w{i}" for i in range(17_000)), "PS-LX350"],
            ["pslx350", "zoe angstrom", " ".join(f"w{i}" for i in range(16_000))],
        ),
    ],
    ids=["Chinese", "Cyrillic", "Arabic", "accents and a huge cell"],
)
def test_any_script_is_matched(left, right):
    assert partners(match(table_of(x=left), table_of(x=right))) == {1: 2, 2: 3, 3: 1}


def test_a_word_keeps_its_vowel_signs():
    assert " कि" in gram_matrix([words_of("किताब")])[0]


def test_identical_tables_match_row_for_row_and_duplicates_get_a_warning(penguins):
    unmeasured = (4, 272)  # of which only the species, the island and the year are known
    same = match(penguins, penguins)
    assert partners(same) == {i: i for i in range(1, 345) if i not in unmeasured}
    assert same.count("match") > 335
    few_columns = match(penguins, penguins, ["species", "island"])
    assert "full of duplicates: 339 of its 344 rows" in " ".join(report.warnings(few_columns))
    assert few_columns.count("match") == 0


def test_a_table_matched_with_itself_is_said_to_say_nothing(penguins, rng, recwarn):
    match(penguins, penguins.take(np.arange(300)))
    assert not [each for each in recwarn if "same table" in str(each.message)]
    with pytest.warns(hdcdash.DataWarning, match="same table, so every row is paired with itself"):
        match(penguins, penguins.take(rng.permutation(344)))


def test_tiny_and_empty_tables_get_sense():
    one = match(table_of(x=["Oslo"]), table_of(x=["Oslo"]))
    assert (one.to_frame().verdict.tolist(), "too small" in next(report.warnings(one))) == (
        ["match"],
        True,
    )
    assert partners(match(table_of(x=["Oslo"]), table_of(x=["Lima"]))) == {}
    assert partners(match(table_of(x=["", "Oslo", "--"]), table_of(x=["Oslo", ""]))) == {2: 1}
    empty = match(table_of(x=["", ""]), table_of(x=[""]))
    assert (
        partners(empty),
        len(report.joined(empty)),
        "with nothing" in next(report.warnings(empty)),
    ) == ({}, 2, True)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({}, "no column in common"),
        ({"columns": [("a", "z")]}, "no column “z”"),
        ({"columns": []}, "columns must be"),
        ({"columns": [("a", "b")], "precision": 95}, "precision must be"),
        ({"dim": 3}, "dim must be"),
    ],
)
def test_bad_input_is_named(options, says):
    with pytest.raises(ValueError, match=says):
        match(table_of(a=["cat", "dog"]), table_of(b=["1999", "2024"]), **options)


def test_too_many_pairs_or_too_much_memory_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(candidates, "field_of", None)
    monkeypatch.setenv("HDCDASH_MEMORY_GB", "0.01")
    with pytest.raises(ValueError, match="over the memory budget"):
        match(LEFT, RIGHT, ["name"])
    with pytest.raises(ValueError, match=r"10,000,000,000 pairs.*sample of up to 99,999 rows"):
        match(*[table_of(x=np.zeros(100_001))] * 2)


def test_a_file_of_true_pairs_takes_keys_or_row_numbers():
    left, right = table_of(id=["a", "b"]), table_of(x=["p", "q", "r"])
    truth = truth_by_pairs(
        left, right, "id", None, table_of(l=["a", "b", "b", "z"], r=["3", "1", "1", "1"])
    )
    pairs = SimpleNamespace(left=np.array([0, 1]), right=np.array([2, 2]))
    assert (truth.n_pairs, truth.holds(pairs).tolist()) == (2, [True, False])


def test_the_keys_of_true_pairs_are_found_though_row_numbers_hold_most_of_them():
    left = table_of(n=["1"] * 30, id=[str(i) for i in range(30)])
    right = table_of(name=[f"x{i}" for i in range(30)])
    ids = [str(i) for i in range(1, 30)]
    assert likely_keys(left, right, table_of(a=ids, b=ids)) == ("id", None)


def test_differences_are_marked_and_stay_text():
    assert marked("Café <b> Rouge", "cafe <b> Noir") == (
        "Café &lt;b&gt; <mark>Rouge</mark>",
        "cafe &lt;b&gt; <mark>Noir</mark>",
    )


def test_the_command_writes_every_left_row(tmp_path, capsys):
    (left := tmp_path / "l.csv").write_text("name,zip\n=Ann Lee,007\nBo Lind,012\n")
    (right := tmp_path / "r.csv").write_text("who\nCy Moor\nann lee\n")
    command = ["match", str(left), str(right), "--columns", "name=who", "--out"]
    assert cli.main([*command, str(tmp_path / "o.csv")]) == 0
    written = pd.read_csv(tmp_path / "o.csv", dtype=str, keep_default_na=False).drop(
        columns=["similarity", "lead"]
    )
    assert written.to_numpy().tolist() == [
        ["1", "2", "match", "'=Ann Lee", "007", "ann lee"],
        ["2", "", "no match", "Bo Lind", "012", ""],
    ]
    out, err = capsys.readouterr()
    assert "100%" in err
    assert "Warning: The tables are too small" in err
    assert "Matched one-to-one" in out
    assert cli.main([*command, str(left)]) == 1
