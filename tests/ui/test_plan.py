from tests.ui.driver import click, figures, frame_with, open_page, settled, upload, widget, words


def test_it_predicts_at_once_and_verifies_on_a_click():
    app = open_page("Plan", sample="penguins")
    assert "Orthogonal roles: d = 64" in app.subheader.values
    assert "Measured" not in words(app)
    assert len(frame_with(app, "A match under = scores")) == 8
    click(app, "start_plan")
    assert words(app).count("Measured: F1") == 2
    assert all(any(t["name"] == "measured" for t in figure["data"]) for figure in figures(app))
    assert "HRR orthogonal 64 on 344 rows" in words(click(app, "use_orthogonal"))


def test_it_says_when_no_dimension_meets_the_targets():
    app = open_page("Plan", sample="penguins")
    settled(widget(app, "target_f1").set_value(0.999).run())
    assert "Random roles: no dimension meets the targets" in app.subheader.values


def test_a_table_of_one_cell_has_a_plan():
    app = click(upload(open_page("Plan"), b"a\nx\n"), "start_plan")
    assert "Random roles: d = 32" in app.subheader.values
    assert "That meets the targets" in words(app)
