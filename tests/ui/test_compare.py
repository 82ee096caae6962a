from hdcdash import HRR, Predicate
from tests.ui.driver import click, figures, frame_with, open_page, predicate, settled, widget, words


def test_it_makes_the_papers_point_on_shared_axes(penguins):
    app = open_page("Compare", sample="penguins")
    assert "returns **nothing** with HRR" in words(app)
    assert "Top-10 returns **10 wrong rows**" in words(app)
    assert "EmbDI quick 300 has **no threshold to trust**" in words(app)
    assert len({tuple(figure["layout"]["xaxis"]["range"]) for figure in figures(app)}) == 1
    models = ["HRR 300", "HRR 1024", "EmbDI quick 300"]
    assert frame_with(app, "bill_depth_mm").index.tolist() == models
    board = frame_with(app, "Found")
    assert (board["Found"] + board["Missed"]).tolist() == [56, 56, 56]
    selected = HRR.fit(penguins, 1024).select(Predicate.parse(predicate(app)))
    assert board.loc["HRR 1024", ["Found", "Wrong"]].tolist() == [selected.sum(), 0]

    board = frame_with(click(app, "chart_miss"), "Found")
    where = Predicate.parse(predicate(app))
    assert where.n_satisfied(penguins).max() == len(where) - 1
    assert board.loc["HRR 1024", ["Wrong", "F1", "Top-10 F1"]].tolist() == [0, 1, 0]


def test_the_wrong_rows_of_a_near_miss_are_the_librarys(flights):
    where = Predicate.parse("origin = 'LGA' and dest = 'SFO'")
    app = open_page("Compare", where=str(where), model=["HRR 128", "HRR 1024"])
    wrong = [HRR.fit(flights, dim).select(where).sum() for dim in (128, 1024)]
    assert frame_with(app, "Wrong")["Wrong"].tolist() == wrong
    assert wrong[0] > wrong[1] == 0
    assert f"**{wrong[0]} wrong rows** with HRR 128" in words(app)


def test_the_models_are_chosen_and_kept_in_the_link():
    app = open_page("Compare", sample="penguins", dim="77", model="HRR 512")
    settled(widget(app, "compared").set_value(["HRR 512", "HRR 77"]).run())
    again = open_page("Compare", **app.query_params)
    assert frame_with(again, "F1").index.tolist() == ["HRR 77", "HRR 512"]


def test_each_kind_of_score_is_named_under_its_histograms():
    models = ["HRR 300", "HRR 512", "HRR per-condition 512"]
    histograms = figures(open_page("Compare", sample="penguins", model=models))[:3]
    titles = [figure["layout"]["xaxis"]["title"]["text"] for figure in histograms]
    assert titles == ["", "Similarity to the predicate", "Smallest margin of any condition"]
