from tests.ui.driver import click, figures, frame_with, open_page, settled, widget, words


def test_it_makes_the_papers_point_on_shared_axes():
    app = open_page("Compare", sample="penguins")
    assert "returns **nothing** with HRR" in words(app)
    assert "Top-10 returns **10 wrong rows**" in words(app)
    assert "EmbDI quick 300 has **no threshold to trust**" in words(app)
    assert len({tuple(figure["layout"]["xaxis"]["range"]) for figure in figures(app)}) == 1
    models = ["HRR 300", "HRR 1024", "EmbDI quick 300"]
    assert frame_with(app, "bill_depth_mm").index.tolist() == models
    assert frame_with(click(app, "chart_miss"), "Found")["Found"].tolist() == [0, 0, 0]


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
