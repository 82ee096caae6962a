import re

import pytest

import hdcdash
from hdcdash.matching import candidates, report
from hdcdash.reading.samples import MATCH_SAMPLE
from tests.matching.lists import names, outcomes, with_slips
from tests.support import sample
from tests.ui.driver import click, edit, figures, line_labels, open_page, widget, words


def give(app, name, content):
    return edit(app, name, (f"{name}.csv", content, "text/csv"))


def html(app):
    return "".join(element.proto.body for element in app.get("html"))


def counts(app):
    return [int(n.replace(",", "")) for n in re.findall(r"\d[\d,]*", app.info[0].value)][1:4]


def test_it_opens_on_the_librarys_result_and_thresholds_never_search_again(monkeypatch):
    app = open_page("Match")
    assert app.info[0].value == report.verdict(
        hdcdash.match(*map(sample, MATCH_SAMPLE.tables), MATCH_SAMPLE.columns)
    )
    for text in (
        "are imperfect",
        "beyond the paper",
        "Measured: precision",
        "Of the matches, **91%** are right. Of the possible pairs, **34%** are right.",
        "Found from the tables",
    ):
        assert text in words(app)
    assert [label.split(" from")[0] for label in line_labels(figures(app)[0])] == [
        "possible",
        "can match",
    ]
    monkeypatch.setattr(candidates, "search", None)
    n_match, n_possible, n_none = counts(app)
    stricter = counts(edit(app, "precision", 1.0))
    assert stricter[0] < n_match
    assert stricter[1] > n_possible
    assert counts(edit(app, "match_tau", 0.9))[2] > n_none + 500
    assert "the nearest has a similarity" in html(edit(app, "left_row", 2))
    assert "row's runners-up" in words(click(app, "advised_tau"))


def test_why_names_the_doubt_and_a_table_against_itself_is_pointed_out():
    app = edit(open_page("Match"), "group", "possible")
    [why, *_] = (x for x in edit(app, "page", 4).button if x.label == "Why?")
    said = words(why.click().run())
    assert re.search(r"A doubt:\*\* “\w+” .*\. Only [\d.]+% of the likely pairs", said)
    assert "Both sides are the same table" in words(edit(app, "table_1", "airports"))


def test_marks_move_the_line_outlive_it_and_decide_the_downloads():
    app = edit(open_page("Match"), "detail", "check")
    line, (n_match, n_possible, _) = widget(app, "match_tau").value, counts(app)
    for place in range(4):
        edit(app, f"mark_{place}", False)
    assert widget(app, "match_tau").value == line
    assert "By your 5 marks" in edit(app, "mark_4", False).info[0].value
    moved = widget(app, "match_tau").value
    assert moved > line
    assert sum(counts(app)[:2]) < n_match + n_possible
    n_kept = sum(counts(edit(app, "match_tau", line))[:2])
    edit(app, "detail", "download")
    assert n_kept - 5 <= int(re.search(r"beside ([\d,]+)", words(app))[1].replace(",", "")) < n_kept
    assert widget(click(app, "advised_tau"), "match_tau").value == moved
    assert widget(click(edit(app, "detail", "check"), "undo"), "match_tau").value == line


def test_uploads_with_no_shared_column_can_be_paired_by_hand():
    app = give(open_page("Match"), "file_0", b"a\nOslo city\nLima\n")
    assert app.info.values == ["Now upload the right table, or choose one, in the sidebar."]
    give(app, "file_1", b"b;c\n1999;x\n2024;y\n")
    assert "no column in common" in words(app)
    assert counts(edit(app, "add_column", "a")) == [0, 0, 2]
    give(app, "file_1", b"a,id\nLima,7\noslo,8\n")
    assert (counts(app), "too small to estimate" in words(app)) == ([1, 1, 0], True)
    edit(edit(app, "detail", "truth"), "truth", "file")
    assert "Measured: precision **1.000**" in words(give(app, "truth_file", b"l,r\n1,8\n2,7\n"))
    assert "the right table's “id” has 2" in words(app)
    assert "too few to measure by" in words(edit(app, "key_1", ""))
    assert "Measured" not in words(app)


def test_the_relationship_is_found_and_can_be_changed_and_a_tie_shows_both_rows():
    app = give(open_page("Match"), "file_0", b"who\nAnn Lee\nAnn Lee\nBo Lind\nAnn Lee\n")
    give(app, "file_1", b"who,town\nAnn Lee,Oslo\nBo Lind,Rome\nBo Lind,Lima\n")
    assert (widget(app, "relationship").value, counts(app)) == ("many-to-one", [3, 1, 0])
    assert re.search(
        r"Right row [23]</th><th>Right row [23], which ties", html(edit(app, "group", "possible"))
    )
    assert counts(edit(app, "relationship", "one-to-one")) == [0, 2, 2]
    assert "2 left rows lost a clear partner" in words(app)


def test_too_many_pairs_get_the_offer_of_a_sample(monkeypatch):
    for module in ("matching.candidates", "ui.match.tables"):
        monkeypatch.setattr(f"hdcdash.{module}.MAX_PAIRS", 10**6)
    app = open_page("Match")
    assert widget(app, "sample_left").label == "Match a random sample of 290 left rows"
    assert sum(counts(click(app, "sample_left"))) == 290


@pytest.mark.parametrize("seed", range(3))
def test_the_opening_sentence_counts_the_pairs_that_the_tables_truly_share(seed):
    people = names(500, seed)
    left, right = people[:300], with_slips(people[100:])
    app = open_page("Match")
    for name, texts in (("file_0", left), ("file_1", right)):
        give(app, name, "\n".join(["name", *texts]).encode())
    n_match, n_possible, n_none = counts(app)
    assert n_match + n_possible + n_none == 300
    assert 190 < n_match <= 200 <= n_match + n_possible
    assert "The possible pairs may all be chance" in app.info[0].value
    verdicts = [verdict for verdict, _ in outcomes({"name": left}, {"name": right})]
    assert [*map(verdicts.count, ("match", "possible", "no match"))] == counts(app)
