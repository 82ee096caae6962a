"""Plan for a search by meaning, and the way from there to Index."""

import gc
import io
import re
import secrets
import weakref
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hdcdash import Hybrid, calibrate
from hdcdash.calibration import report
from hdcdash.text_models import other_models
from hdcdash.ui.session import cookie
from tests.calibration.shop import as_csv, shop
from tests.ui.driver import (
    click,
    downloaded,
    edit,
    figures,
    frame_with,
    go_to,
    open_page,
    settled,
    type_predicate,
    upload,
    widget,
    words,
)

TABLE, QUERIES = shop(120)
FAQ = b"question,topic\nhow do I reset my password,login\nwhere is my parcel right now,post\n"


@pytest.fixture(autouse=True)
def one_browser(monkeypatch):
    token = secrets.token_hex(16)
    monkeypatch.setattr(cookie, "read", lambda: cookie.Cookie(token, False))


def with_queries(table=TABLE, queries=QUERIES):
    app = upload(open_page("Plan", sample="penguins"), as_csv(table))
    edit(app, "method", "hybrid")
    return edit(app, "queries", ("asked.csv", as_csv(queries), "text/csv"))


def verdict(app):
    return re.search(r"Answer (above|every).*", words(app))[0]


def test_the_page_gives_the_librarys_answer_and_indexs_lines_repeat_it(tmp_path, monkeypatch):
    app = edit(with_queries(), "filters", ["lang"])
    found = calibrate(Hybrid.fit(TABLE, "v"), QUERIES, "v", "topic", ["lang"])
    assert verdict(app) == report.verdict(found)
    assert [trace["name"] for trace in figures(app)[0]["data"]][::2] == [
        "Right",
        "No answer exists",
    ]
    frame = pd.read_csv(io.BytesIO(downloaded(app, "outcomes.csv")))
    assert frame.outcome.tolist() == found.to_frame().outcome.tolist()
    wrong = frame.query("outcome == 'wrong answer'").sort_values("score", ascending=False)
    assert frame_with(app, "Query").Query.tolist() == wrong["query"].tolist()

    click(app, "to_index").switch_page("pages/Index.py")
    assert verdict(app) == report.verdict(found)
    monkeypatch.chdir(tmp_path)
    for name in ("recipe.json", "rows.parquet"):
        (tmp_path / name).write_bytes(downloaded(app, name))
    exec(app.code[0].value, ran := {})
    answers = [*map(ran["answer"], QUERIES.v, QUERIES.lang)]
    ran["store"].close()
    is_answered = frame.outcome != "nothing found"
    assert (
        answers
        == ("r" + (frame.row - 1).astype(str)).where(is_answered, "Nothing was found.").tolist()
    )


@pytest.mark.parametrize("seed", range(2))
def test_after_any_edit_the_page_a_reload_and_the_library_agree(seed):
    rng, app, model = np.random.default_rng(seed), with_queries(), Hybrid.fit(TABLE, "v")
    given, typed = {"filters": [], "wrong": 0.05, "confidence": 0.9}, {}
    for _ in range(8):
        name = str(rng.choice(["filters", "wrong", "confidence", "tau", "default_tau"]))
        if name == "filters":
            given[name] = [] if given[name] else ["lang"]
            edit(app, name, given[name])
        elif name == "wrong":
            given[name], typed = 0.15 if given[name] == 0.05 else 0.05, {}
            edit(app, name, 100 * given[name])
        elif name == "confidence":
            given[name] = float(rng.choice([0.8, 0.95]))
            edit(app, name, given[name])
        elif name == "tau":
            typed = {len(given["filters"]): round(rng.uniform(0.4, 0.8), 3)}
            edit(app, name, *typed.values())
        else:
            typed = {}
            click(app, name)
        found = calibrate(model, QUERIES, "v", "topic", **given)
        expected = report.verdict(replace(found, typed=typed.get(len(given["filters"]))))
        assert verdict(app) == verdict(open_page("Plan", **app.query_params)) == expected


def test_marks_from_the_top_end_at_the_tau_of_the_answers_and_undo_goes_back():
    app = with_queries(queries=QUERIES[:60].drop(columns="topic"))
    found = calibrate(Hybrid.fit(TABLE, "v"), QUERIES[:60], "v", "topic")
    assert "No answer above τ has been marked right yet" in verdict(app)
    for line in found.to_frame().sort_values("score", ascending=False).itertuples():
        assert f"Query: **{line.query}**" in words(app)
        click(app, "mark_right" if line.judgement == "right" else "mark_wrong")
        if line.judgement != "right":  # of 60 queries, none may be wrong
            break
    assert (widget(app, "tau").value, "More marks can't lower τ" in words(app)) == (found.tau, True)
    assert f"Query: **{line.query}**" in words(click(app, "undo"))


def test_two_columns_of_vectors_are_set_side_by_side():
    table, queries = TABLE.assign(rough=TABLE.v), QUERIES.assign(rough=shop(120, noise=4)[1].v)
    app = with_queries(table, queries)
    edit(app, "rivals", widget(app, "rivals").options)
    assert "v beats rough" in words(app)
    compared = frame_with(app, "Right answers in 100")
    assert compared["Queries from"].to_dict() == {"v": "v", "rough": "rough"}
    assert compared["τ"]["v"] == widget(app, "tau").value
    assert compared["τ"]["rough"] == widget(edit(app, "meaning", "rough"), "tau").value
    assert "v beats rough" in words(app)


def test_the_queries_go_with_the_users_data():
    app = with_queries()
    held = [weakref.ref(x.table) for x in app.session_state["tab"].visitor.uploads.values()]
    click(app, "remove_data")
    gc.collect()
    assert [each() for each in held] == [None, None]
    assert "a sample of real queries" in words(edit(app, "method", "hybrid"))


def test_free_text_leads_to_plan_where_too_few_pasted_queries_get_the_number():
    app = upload(open_page(sample="penguins"), FAQ)
    assert "“question” is free text" in words(app)
    click(app, "free_text_to_plan").switch_page("pages/Plan.py")
    edit(settled(app.run()), "pasted", "forgot my password, help\nparcel?")
    assert "at least 45 queries, and there are 2" in words(app)
    assert "at least 45" in words(upload(app, FAQ + b"can I return these shoes,returns\n"))


def test_explore_exports_no_starting_tau_and_drops_what_a_sentence_has_no_use_for():
    app = click(upload(open_page(sample="penguins"), FAQ), "by_meaning")
    edit(type_predicate(app, "question ~ 'I have lost my password'"), "detail", "export")
    assert b'"tau": null' in downloaded(app, "recipe.json")
    assert "word search" not in words(app)
    assert not [button for button in app.button if "Projection accuracy" in button.label]
    assert "# not tuned" in go_to(app, "Index").code[0].value


def test_the_sample_opens_in_one_click():
    app = click(edit(open_page("Plan"), "method", "hybrid"), "help_desk")
    assert "at most 5 queries in 100 get a wrong answer" in verdict(app)
    assert ("From 297 queries" in words(app), len(app.warning)) == (True, 0)


def test_a_link_can_name_only_a_model_that_is_offered(monkeypatch, tmp_path):
    given = {"sample": "help_desk", "method": "hybrid"}
    for name in ("someone/model", str(tmp_path)):
        app = open_page("Plan", **given, sentence_model=name)
        assert "Ignored sentence_model" in words(app)
        assert "with all-MiniLM-L6-v2" in words(app)
    monkeypatch.setattr(other_models, "is_installed", lambda: False)
    assert "pip install" in words(edit(app, "text_model", "e5-small-v2"))
