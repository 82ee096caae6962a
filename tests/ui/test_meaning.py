"""Explore, where the search is by meaning and the user says what is right."""

import io
import re

import numpy as np
import pandas as pd
import pytest

from hdcdash.text_models import minilm_files
from tests.ui.driver import (
    click,
    edit,
    frame_with,
    metrics,
    open_page,
    predicate,
    projection_table,
    type_predicate,
    upload,
    widget,
    words,
)

FISH = "group = 'Finfish and Shellfish Products'"


def parquet(**more):
    vectors = list(np.random.default_rng(0).standard_normal((200, 16)))
    pd.DataFrame({**more, "embedding": vectors}).to_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.real_model
def test_one_click_finds_seafood_and_tau_holds_under_a_filter_but_not_for_another_query():
    app = click(open_page(), "seafood")
    assert (predicate(app), widget(app, "truth_text").value) == ("food ~ 'seafood'", FISH)
    assert metrics(app)["F1"] > 0.78
    assert "A plain word search for “seafood” finds no row" in words(app)
    found = metrics(edit(app, "tau", 0.55))["Found"]
    type_predicate(app, "food ~ 'seafood' and kcal < 100")
    assert (widget(app, "tau").value, 0 < metrics(app)["Found"] < found) == (0.55, True)
    assert metrics(open_page(**app.query_params)) == metrics(app)

    type_predicate(app, "food ~ 'cheese'")
    assert metrics(app) == {"Above τ": 20, "Below τ": 4375}
    assert set(frame_with(app, "outcome").outcome) == {"above τ", "below τ"}
    assert re.search(r"“cheese” finds \d+ rows", words(app))
    assert "can't answer `~`" in words(edit(app, "method", "hrr"))
    assert metrics(click(app, "use_hybrid"))["Above τ"] == 20


def test_another_predicate_is_the_truth_under_any_method():
    app = edit(
        open_page(sample="penguins", where="island = Torgersen", roles="orthogonal"),
        "truth_kind",
        "other",
    )
    assert "none is called right or wrong" in words(app)
    counts = metrics(edit(app, "truth_text", "species = Adelie"))
    assert (counts["Found"], counts["Missed"]) == (52, 100)
    assert "no column “kind”" in words(edit(app, "truth_text", "kind = 1"))
    assert "Found" not in metrics(app)


@pytest.mark.real_model
def test_own_vectors_are_offered_with_no_download_and_are_text_only_on_request(monkeypatch):
    monkeypatch.setattr(minilm_files, "_cached", lambda name: None)
    app = upload(open_page(), parquet(shop=["a", "b"] * 100), "own.parquet")
    assert "“embedding” holds vectors of 16 numbers" in words(app)
    assert projection_table(app).Column.tolist() == ["All columns", "shop"]
    assert predicate(click(app, "use_vectors")) == "embedding ~ row 1"
    assert metrics(type_predicate(app, "embedding ~ row 3 and shop = a"))["Filtered out"] == 100
    assert "takes a row" in words(type_predicate(app, "embedding ~ 'words'"))
    type_predicate(click(edit(app, "method", "hrr"), "as_text"), "shop = a")
    assert "embedding" in projection_table(app).Column.tolist()


def test_a_table_of_nothing_but_vectors_is_searched():
    app = upload(open_page(), parquet(), "own.parquet")
    assert (predicate(app), metrics(app)["Above τ"]) == ("embedding ~ row 1", 20)


def test_tau_moves_after_each_five_marks_and_an_undo_moves_it_back():
    app = edit(upload(open_page(), parquet(), "own.parquet"), "truth_kind", "marks")
    start = widget(app, "tau").value
    for place in range(4):
        edit(app, f"mark_{place}", True)
    assert widget(app, "tau").value == start
    assert re.search(r"By your 5 marks, \d+% to \d+% of", words(edit(app, "mark_4", True)))
    assert widget(app, "tau").value < start
    assert words(app).count("this query alone") == 1
    assert (widget(click(app, "undo"), "tau").value, widget(app, "mark_3").value) == (start, True)


def test_the_builder_offers_contains_and_shows_an_or():
    app = edit(open_page(sample="penguins", where="island = Dream"), "operator_0", "contains")
    assert predicate(edit(app, "text_0", "E")) == "island ilike '%E%'"
    assert metrics(edit(app, "text_0", "ger"))["Found"] == 52
    assert metrics(type_predicate(app, "year < 2008 or year > 2008"))["Found"] == 230


@pytest.mark.real_model
def test_compare_judges_a_search_by_meaning_by_another_predicate():
    app = open_page("Compare", sample="foods", rows="150", where="food ~ 'seafood'", truth=FISH)
    assert "HRR and EmbDI can't answer" in words(app)
    assert frame_with(click(app, "use_hybrid"), "F1").loc["Hybrid", "F1"] > 0.6
