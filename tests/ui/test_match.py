import io
import random
import re

import pandas as pd
import pytest
import streamlit as st

import hdcdash
from hdcdash.matching import candidates, report
from hdcdash.reading.samples import MATCH_SAMPLE
from hdcdash.ui import downloading
from hdcdash.ui.match.state import state_of
from hdcdash.ui.session import cookie
from tests.matching.lists import households, names, outcomes, with_slips
from tests.support import sample
from tests.ui.driver import (
    click,
    edit,
    figures,
    go_to,
    line_labels,
    open_page,
    plain,
    upload,
    widget,
    words,
)


def give(app, name, content):
    return edit(app, name, (f"{name}.csv", content, "text/csv"))


def html(app):
    return "".join(element.proto.body for element in app.get("html"))


def with_households(n_relatives=26):
    app = open_page("Match")
    for name, table in zip(("file_0", "file_1"), households(n_relatives), strict=True):
        give(app, name, table.to_csv(index=False).encode())
    return app


def another_tab(app, monkeypatch):
    token = app.session_state["tab"].visitor.token
    monkeypatch.setattr(cookie, "read", lambda: (token, True))
    return open_page("Match")


@pytest.fixture
def fetch(monkeypatch):
    """Clicks a download's button, and returns its table, or None if it is refused."""
    files = {}
    monkeypatch.setattr(
        st, "download_button", lambda label, content, name, **_: files.update({name: content})
    )

    def fetch(app, name):
        files.clear()
        click(app, f"download_{name}")
        downloading.begin_page(app.session_state["tab"], is_another=True)
        return pd.read_csv(io.BytesIO(files[name])) if files else None

    return fetch


def totals(app):
    """The headline's count for each verdict that any row has."""
    sentence = app.info[0].value.split(".")[0]
    verbs = {
        "match": "match",
        "possible": "possibly",
        "no match": "ha(?:s|ve) no",
        "checked": "(?:is|are) checked",
    }
    found = {name: re.search(rf"(\d+) {verb}", sentence) for name, verb in verbs.items()}
    return {name: int(n[1]) for name, n in found.items() if n and int(n[1])}


def counts(app):
    return [int(n.replace(",", "")) for n in re.findall(r"\d[\d,]*", app.info[0].value)][1:4]


def test_it_opens_on_the_librarys_result_and_thresholds_never_search_again(monkeypatch):
    app = open_page("Match")
    links = hdcdash.match(*map(sample, MATCH_SAMPLE.tables), MATCH_SAMPLE.columns)
    assert app.info[0].value.startswith(report.verdict(links))
    assert "Of the matches, 14% have a different “name”. That" in words(app)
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
    frame = links.to_frame().set_index("left_row").query("verdict == 'no match'")
    alone, dropped = frame.lead.isna().idxmax(), frame.lead.idxmax()
    assert "the nearest has a similarity" in html(edit(app, "left_row", int(alone)))
    assert f"similarity {frame.similarity[dropped]:.2f}" in html(
        edit(app, "left_row", int(dropped))
    )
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
    assert "The 5 pairs that you marked wrong count as no match" in words(app)
    n_kept = sum(counts(edit(app, "match_tau", line))[:2])
    assert n_kept == n_match + n_possible - 5 - 1  # the slider rounds the line up past one pair
    assert f"beside {n_kept:,} of them" in words(edit(app, "detail", "download"))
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
    monkeypatch.setattr(candidates, "MAX_PAIRS", 10**6)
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


def test_one_click_makes_relatives_possible_and_another_undoes_it(fetch):
    app = with_households()
    assert totals(app) == {"match": 200}
    assert "Of the matches, 13% have a different “first”" in plain(app.info[0].value)
    assert "Your doubt moved 26 matches to possible" in words(edit(app, "doubt_0", True))
    assert "“first”" not in app.info[0].value
    assert fetch(app, "joined.csv").verdict.tolist() == ["possible"] * 26 + ["match"] * 174
    assert "You made that difference a doubt" in words(edit(app, "left_row", 1))
    assert totals(edit(app, "doubt_0", False)) == {"match": 200}


def test_the_headline_the_lists_and_the_files_agree_after_any_step(fetch):
    app, rng, seen = with_households(), random.Random(1), set()
    for step in rng.sample(["mark"] * 9 + ["undo", "slide", "doubt"] * 2, 15):
        edit(app, "detail", "check")
        if step == "mark":
            place = next(i for i in range(5) if widget(app, f"mark_{i}").value is None)
            edit(app, f"mark_{place}", rng.random() < 0.4)
        elif step == "undo" and not widget(app, "undo").disabled:
            click(app, "undo")
        elif step == "slide":
            edit(app, "match_tau", round(rng.uniform(0.6, 0.95), 3))
        elif step == "doubt":
            edit(app, "doubt_0", not widget(app, "doubt_0").value)
        marks = None if widget(app, "download_marks.csv").disabled else fetch(app, "marks.csv")
        joined = fetch(edit(app, "detail", "download"), "joined.csv").set_index("left_row")
        assert totals(app) == joined.verdict.value_counts().to_dict()
        seen |= totals(app).keys()
        alone = joined.index[joined.verdict == "no match"]
        assert fetch(app, "unmatched-left.csv").row.tolist() == alone.tolist()
        free = set(range(1, 201)) - set(joined.right_row)
        assert set(fetch(app, "unmatched-right.csv").row) == free
        edit(app, "detail", "pairs")
        for verdict, n in totals(app).items():
            assert f"{n} left row" in words(edit(app, "group", verdict))
            listed = [int(x.key[4:]) for x in app.button if x.key.startswith("why_")]
            assert joined.verdict[listed].tolist() == [verdict] * min(n, 5)
        if marks is not None:
            expected = marks.mark.map({"right": "checked", "wrong": "no match"}).tolist()
            assert joined.verdict[marks.left_row].tolist() == expected
            edit(app, "left_row", int(marks.left_row.iloc[-1]))
            assert f"Its verdict is **{expected[-1]}**. You marked it" in words(app)
            edit(app, "left_row", None)
    assert len(seen) == 4


@pytest.mark.parametrize(
    ("name", "value"), [("doubt_0", True), ("mark_0", False), ("match_tau", 0.9), ("match_seed", 1)]
)
def test_a_download_is_refused_after_another_tabs_edit(name, value, fetch, monkeypatch):
    app = with_households()
    edit(edit(another_tab(app, monkeypatch), "detail", "check"), name, value)
    assert fetch(app, "joined.csv") is None
    assert "changed or removed elsewhere" in words(app)
    assert len(fetch(app, "joined.csv")) == 200


def test_marks_and_choices_go_with_a_replaced_upload_and_drawing_keeps_none(monkeypatch):
    app = with_households()
    state = state_of(app.session_state["tab"])
    assert state.by_tables == {}
    edit(edit(edit(app, "doubt_0", True), "detail", "check"), "mark_0", True)
    stale = another_tab(app, monkeypatch)
    give(app, "file_1", households(30)[1].to_csv(index=False).encode())
    assert state.by_tables == {}
    edit(stale, "mark_1", False)
    assert state.by_tables == {}
    give(app, "file_1", households()[1].to_csv(index=False).encode())
    assert totals(app) == {"match": 200}


def test_keys_chosen_for_a_file_of_true_pairs_go_with_it():
    app = give(give(open_page("Match"), "file_0", b"a\nOslo\nLima\n"), "file_1", b"a,id\nLima,7\n")
    give(edit(edit(app, "detail", "truth"), "truth", "file"), "truth_file", b"l,r\n2,7\n")
    assert widget(edit(app, "key_1", "a"), "key_1").value == "a"
    assert widget(give(app, "truth_file", b"l,r\n1,7\n"), "key_1").value == "id"


def test_the_work_on_a_table_from_explore_goes_when_explore_replaces_it():
    content = households()[0].to_csv(index=False).encode()
    app = go_to(upload(open_page(sample="penguins"), content), "Match")
    edit(edit(edit(app, "table_0", "upload"), "table_1", "upload"), "detail", "truth")
    edit(app, "truth", "keys")
    state = state_of(app.session_state["tab"])
    assert len(state.by_tables) == 1
    upload(go_to(app, "Explore"), b"a\nx\n")
    assert state.by_tables == {}
