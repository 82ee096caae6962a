import pytest

from hdcdash import HRR, Predicate
from hdcdash.embeddings.registry import Spec
from hdcdash.evaluation.metrics import Confusion
from hdcdash.ui.embedding import results
from tests.ui.driver import (
    click,
    edit,
    figures,
    frame_with,
    line_labels,
    metrics,
    open_page,
    plain,
    predicate,
    projection_table,
    run_store_lines,
    settled,
    type_predicate,
    upload,
    widget,
    words,
)


def test_it_opens_on_results_that_agree_with_the_library(flights):
    app = open_page()
    where = Predicate.parse(predicate(app))
    c = Confusion.of(HRR.fit(flights, dim=1024).select(where), where.matches(flights))
    shown = metrics(app)
    assert c.found > 0
    assert [shown[k] for k in ("Found", "Wrong", "Missed")] == [c.found, c.false, c.missed]
    assert [label.split()[0] for label in line_labels(figures(app)[0])] == [
        "expected",
        "advised",
    ]
    assert projection_table(app)["Column"].tolist() == ["All columns", *flights.columns]


def test_zero_match_is_a_result_and_top_k_cannot_give_it():
    app = open_page(where="origin = 'LGA' and dest = 'SFO'", dim="1024")
    assert (
        plain(app.success[0].value)
        == "No row reaches the advised threshold, and none truly matches."
    )
    widget(app, "mode").set_value("Top-k").run()
    assert "Top-10 returns 10 rows, but none truly matches." in words(app)


def test_tau_moves_and_jumps_back():
    app = open_page(dim="300")
    advised = metrics(app)
    widget(app, "tau").set_value(0.1).run()
    assert metrics(app)["Wrong"] > 100
    assert metrics(click(app, "best_tau"))["F1"] >= advised["F1"]
    assert metrics(click(app, "default_tau")) == advised


def test_moving_tau_or_editing_the_predicate_never_embeds_or_projects_again(monkeypatch):
    app = open_page(seed="11")
    monkeypatch.setattr(Spec, "fit", lambda *_: pytest.fail("embedded again"))
    monkeypatch.setattr(results, "measure_projection", lambda *_, **__: 1 / 0)
    widget(app, "tau").set_value(0.2).run()
    type_predicate(app, "origin != 'JFK'")
    assert not app.error
    assert metrics(app)["Found"] > 1000
    assert len(projection_table(app)) == 16


@pytest.mark.parametrize("page", [None, "Compare", "Index"])
def test_a_refused_predicate_stays_for_correction_with_no_result_under_it(page):
    app = open_page(page, sample="penguins", model="HRR 300", lengths="1")
    before, good = words(app), predicate(app)
    for text, says in (("sex = 'male", "Character 7: this quote"), ("year > soon", "soon")):
        assert says in plain(type_predicate(app, text).error[0].value)
        assert (predicate(app), figures(app), list(app.success)) == (text, [], [])
    assert words(type_predicate(app, good)) == before


@pytest.mark.parametrize("seed", range(3))
def test_the_idea_has_the_users_numbers_and_the_matches_bear_it_out(penguins, seed):
    for where, formula in (
        ("sex = male and year = 2008", "√(n/m) = √(2/8) = 0.500**, for n = 2 conditions on m = 8"),
        ("sex = male and year != 2008", "e/√(nm) = 1/√(2×8) = 0.250"),
    ):
        app = open_page(sample="penguins", where=where, seed=str(seed))
        scores = HRR.fit(penguins, 1024, seed).scores(where)[Predicate.parse(where).truth(penguins)]
        assert formula in words(app)
        assert f"= {round(4 * scores.mean()) / 4:.3f}" in formula
        assert not {"fitted", "borrowed", "best"} & set(words(app).split())


def test_a_link_brings_back_the_same_view():
    app = open_page(sample="penguins")
    widget(app, "columns").set_value(["sex", "species", "year"]).run()
    widget(app, "dim").set_value(77).run()
    widget(app, "n_rows").set_value(100).run()
    type_predicate(app, "sex != 'male' and year = 2008")
    widget(app, "tau").set_value(0.1).run()
    again = open_page(**app.query_params)
    assert (figures(again), metrics(again)) == (figures(app), metrics(app))
    assert "a random sample of 100 of 344 rows" in words(again)


def test_embdi_has_a_fitted_line_and_no_theory():
    app = open_page(sample="penguins", method="embdi")
    assert "EmbDI has no theory" in words(app)
    assert "EmbDI quick 1024" in words(app)
    assert metrics(app)["F1"] > 0.5
    assert [label.split()[0] for label in line_labels(figures(app)[1])] == ["fitted"]
    assert "no vector" in words(type_predicate(app, "species = 'Emperor'"))


def test_a_long_training_waits_for_a_click_and_can_be_cancelled():
    app = open_page(method="embdi", training="paper")
    assert "will take about" in words(app)
    widget(app, "start_explore").click().run()
    assert app.get("progress")
    widget(app, "cancel_explore").click().run()
    assert "Cancelled" in words(settled(app))


@pytest.mark.parametrize("content", [b"a,b\n1,2\n", b"a\nx\ny\n", b"row,score\nk,1\nk,2\n"])
@pytest.mark.parametrize("method", ["hrr", "embdi"])
def test_degenerate_uploads_give_results(content, method):
    app = upload(open_page(sample="penguins", method=method, dim="64"), content)
    assert metrics(app)["Found"] == 1
    assert list(app.query_params) == ["table", "view"]
    assert not click(app, "near_miss").error


def test_a_bad_result_gets_a_reason_and_a_remedy_labelled_as_ours():
    app = open_page(dim="128")
    assert "badly here:** near misses" in words(app)
    assert metrics(click(app, "remedy_1"))["F1"] == 1
    assert "**Roles: orthogonal.** Ours. No cross-talk, but" in words(app)
    assert "Beyond the paper" in words(app)
    assert float(projection_table(app)["Predicted"][0]) >= 0.999


def test_scoring_per_condition_reuses_the_vectors(monkeypatch):
    app = open_page(where="origin != JFK and carrier != UA and month != 7")
    before = metrics(app)["F1"]
    monkeypatch.setattr(Spec, "fit", lambda *_: pytest.fail("embedded again"))
    settled(widget(app, "option_scoring").set_value("per-condition").run())
    assert metrics(app)["F1"] > before
    assert "advised 0.000" in line_labels(figures(app)[0])


def test_orthogonal_roles_say_what_dimension_they_take():
    app = open_page(roles="orthogonal", dim="64")
    assert "at least 120 for 15 columns" in words(app)
    assert metrics(click(app, "fit_dim"))["F1"] == 1


def test_a_range_is_scored_by_nearest_value_and_the_page_says_why():
    app = open_page(where="dep_delay > 60 and dest in (LAX, SFO)", show="rows")
    assert metrics(app)["F1"] > 0.95
    for text in (
        "because many values in one query vector",
        "no vector index can serve it",
        "In no range: 129 empty or missing cells",
        "Its weakest condition is",
    ):
        assert text in words(app)
    assert [label.split()[0] for label in line_labels(figures(app)[0])] == [
        "expected",
        "advised",
    ]
    assert "a store may find other rows" in words(edit(app, "detail", "export"))


def test_nearest_value_scoring_is_offered_where_it_helps():
    app = open_page(dim="400", where="carrier = AS and origin = EWR")
    [remedy] = [button for button in app.button if "nearest value (ours): F1" in button.label]
    assert metrics(app)["F1"] < 0.9 <= metrics(settled(remedy.click().run()))["F1"]


def test_a_column_of_very_many_values_gets_an_estimate_and_can_be_cancelled():
    app = upload(open_page(dim="64"), b"id\n" + b"\n".join(b"%d" % i for i in range(100_000)))
    assert "against every value, with HRR 64** will take about" in words(
        type_predicate(app, "id < 5")
    )
    widget(app, "start_answer").click().run()
    assert app.get("progress")
    assert "Cancelled" in words(click(app, "cancel_answer"))


def test_it_offers_the_separating_threshold_where_that_keeps_more_matches():
    app = open_page(where="origin != 'JFK'", dim="2048")
    missed = metrics(app)["Missed"]
    assert (
        f"loses **{missed:.0f} matches** that a lower, *separating* one keeps, at no cost"
        in words(app)
    )
    app = open_page(**click(app, "separate").query_params)
    assert metrics(app)["F1"] == 1
    assert "reach the separating threshold" in words(app)
    assert "Beyond the paper" in words(app)
    assert any(label.startswith("advised") for label in line_labels(figures(app)[0]))
    assert metrics(click(app, "default_tau"))["Missed"] == missed


@pytest.mark.parametrize(
    "tuned",
    [{}, {"rule": "separating"}, {"k": "10", "roles": "orthogonal"}, {"scoring": "per-condition"}],
    ids=str,
)
def test_the_exports_lines_find_the_pages_rows(tmp_path, monkeypatch, tuned):
    app = open_page(sample="penguins", dim="128", show="rows", **tuned)
    listed = sorted(frame_with(app, "outcome")["row"])
    found = run_store_lines(edit(app, "detail", "export"), tmp_path, monkeypatch)
    assert sorted(map(int, found)) == listed != []


@pytest.mark.parametrize("truth", [None, "kind = a"])
def test_and_they_do_for_a_search_by_meaning_at_its_opening_tau(tmp_path, monkeypatch, truth):
    rows = "".join(f'\n"[1, {i / 10}]",{"ab"[i > 3]}' for i in range(10))
    app = click(upload(open_page(sample="penguins"), f"v,kind{rows}".encode()), "use_vectors")
    if truth:
        edit(edit(app, "truth_kind", "other"), "truth_text", truth)
    n_above = metrics(app).get("Found", metrics(app).get("Above τ"))
    found = run_store_lines(edit(app, "detail", "export"), tmp_path, monkeypatch)
    assert sorted(map(int, found)) == [*range(1, int(n_above) + 1)] != []
