import hdcdash
from tests.ui.driver import click, edit, figures, frame_with, open_page, upload, words


def test_it_predicts_as_the_library_does_and_verifies_on_a_click(penguins):
    app = edit(open_page("Plan", sample="penguins"), "lengths", (2, 2))
    assert (
        f"The paper's method: d = {hdcdash.plan(penguins, lengths=2).dim}" in app.subheader.values
    )
    assert "The cheapest is d = 64, with orthogonal roles, bundle scoring" in words(app)
    assert "Measured" not in words(app)
    assert frame_with(app, "Scoring")["A vector index can serve it"].tolist().count("No") == 2
    assert len(frame_with(app, "A match under = scores")) == 8

    click(app, "start_plan")
    passed = hdcdash.plan(penguins, lengths=2, verify=True).dim
    assert f"The paper's method: d = {passed}, verified" in app.subheader.values
    assert all(any(t["name"] == "measured" for t in figure["data"]) for figure in figures(app))
    assert f"HRR {passed} on 344 rows" in words(click(app, "use_paper"))


def test_the_targets_are_in_the_link_and_may_be_out_of_reach():
    app = edit(open_page("Plan", sample="penguins", f1="0.999"), "operators", "Both")
    again = open_page("Plan", **app.query_params)
    assert "The paper's method: no dimension meets the targets" in again.subheader.values
    assert "predicted for ≠" in [trace["name"] for trace in figures(again)[0]["data"]]


def test_a_table_of_one_cell_has_a_plan():
    app = click(upload(open_page("Plan"), b"a\nx\n"), "start_plan")
    assert "The paper's method: d = 32, verified" in app.subheader.values
