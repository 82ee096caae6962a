import pytest

from hdcdash import HRR, Predicate
from hdcdash.queries.meaning import telling_sentence
from hdcdash.text_models.encoder import ModelError
from hdcdash.text_models.registry import text_encoder
from tests.ui.driver import (
    click,
    edit,
    figures,
    frame_with,
    line_labels,
    open_page,
    predicate,
    type_predicate,
    upload,
    words,
)


def test_every_sentence_follows_from_the_table_under_it(penguins):
    app = open_page("Compare", sample="penguins", model=["HRR 300", "HRR 1024", "EmbDI quick 300"])
    board = frame_with(app, "Found")
    assert board.index.tolist() == ["HRR 300", "HRR 1024", "EmbDI quick 300"]
    assert board["τ comes from"].tolist() == ["theory", "theory", "true answers"]
    assert (board["Found"] + board["Missed"]).tolist() == [56, 56, 56]
    assert board.loc["HRR 1024", "Found"] == HRR.fit(penguins, 1024).select(predicate(app)).sum()
    assert "**56 rows truly match.** With any model, top-10 must miss at least 46" in words(app)
    captions = [text for text in app.markdown.values if text.startswith("Its ")]
    for caption, (_, row) in zip(captions, board.iterrows(), strict=True):
        found = f"{row.Found} of 56" if row.Missed else "every match"
        assert f"It finds {found}, with **{row.Wrong or 'no'} wrong row" in caption
    embdi = board.iloc[-1]
    assert embdi["F1 at the borrowed τ"] < embdi.F1 - 0.01
    assert "borrowed from predicates of 1 condition does worse" in captions[-1]
    histograms = figures(app)[:3]
    assert len({tuple(figure["layout"]["xaxis"]["range"]) for figure in histograms}) == 1
    assert [label.split()[0] for label in line_labels(histograms[2])] == ["fitted", "borrowed"]
    assert frame_with(app, "bill_depth_mm").index.tolist() == board.index.tolist()

    board = frame_with(click(app, "near_miss"), "Found")
    assert Predicate.parse(predicate(app)).n_satisfied(penguins).max() == 1
    assert board.loc["HRR 1024", ["Wrong", "F1", "Top-10 F1"]].tolist() == [0, 1, 0]
    assert "It returns **nothing**" in words(app)
    assert "Top-10 can't say so: it returns **10 wrong rows**" in words(app)


def test_the_wrong_rows_of_a_near_miss_are_the_librarys(flights):
    where = "origin = 'LGA' and dest = 'SFO'"
    app = open_page("Compare", where=where, model=["HRR 128", "HRR 1024"])
    wrong = [HRR.fit(flights, dim).select(where).sum() for dim in (128, 1024)]
    assert frame_with(app, "Wrong")["Wrong"].tolist() == wrong
    assert wrong[0] > wrong[1] == 0
    assert f"It returns **{wrong[0]} wrong rows**" in words(app)
    assert "It loses because near misses" in words(app)
    assert "cross-talk lifts" in words(app)


def test_methods_and_then_dimensions_are_chosen_and_kept_in_the_link():
    app = open_page("Compare", sample="penguins", dim="77", model=["HRR 300", "HRR 512"])
    edit(edit(edit(app, "methods", ["hrr", "embdi"]), "dim_embdi", 300), "dim_hrr", 77)
    again = open_page("Compare", **edit(app, "option_roles", "orthogonal").query_params)
    assert frame_with(again, "F1").index.tolist() == ["HRR orthogonal 77", "EmbDI quick 300"]


@pytest.mark.parametrize(
    ("chances", "says"),
    [
        ({"A": 1, "B": 0.95, "C": 0.54}, "Better under A than under C."),
        ({"A": 1, "B": 0.95}, "Yes, given the right τ, under A and B alike."),
        ({"A": 0.6}, "Not reliably, under A."),
    ],
)
def test_a_difference_in_telling_a_match_from_none_is_named_only_if_there_is_one(chances, says):
    assert telling_sentence(chances).endswith(says)


def test_each_kind_of_score_is_named_under_its_histogram():
    models = ["HRR 512", "HRR per-condition 512", "HRR nearest 512"]
    histograms = figures(open_page("Compare", sample="penguins", model=models))[:3]
    assert len({figure["layout"]["xaxis"]["title"]["text"] for figure in histograms}) == 3


def test_one_empty_pair_of_values_is_too_little_to_say_who_can_tell():
    rows = b"".join(b"\n%d,%d" % (a, b) for a in range(4) for b in range(4) if a or b)
    app = upload(open_page("Compare", sample="penguins", model="HRR 300"), b"a,b" + rows)
    said = words(type_predicate(app, "a = 0 and b = 0"))
    assert "It returns **nothing**" in said
    assert "Can the best score" not in said


def test_a_sentence_model_that_cant_be_had_gets_its_reason_and_the_others_go_on(monkeypatch):
    def refuse(self):
        raise ModelError("This model needs an extra that isn't installed.")

    monkeypatch.setattr(type(text_encoder()), "pending_download", refuse)
    app = open_page("Compare", sample="penguins", model=["HRR 300", "MiniLM cells 384"])
    assert "needs an extra that isn't installed" in words(app)
    assert frame_with(app, "F1").index.tolist() == ["HRR 300"]
