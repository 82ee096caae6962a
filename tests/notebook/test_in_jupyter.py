"""A short notebook in a real Jupyter kernel shows the numbers that the pages show."""

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support import ROOT
from tests.ui.driver import (
    edit,
    figures,
    line_labels,
    metrics,
    open_page,
    plain,
    projection_table,
    words,
)

pytestmark = pytest.mark.real_model  # as the kernel has it

WHERE = "carrier = AA and origin = JFK"
CELLS = {
    "start": "import sys, hdcdash",
    "explore": f"""
        table = hdcdash.read_table("sample_data/flights.csv")
        hdcdash.explore(table, "{WHERE}", hdcdash.HRR.fit(table, dim=300), tau=0.3)
    """,
    "own": f"""
        class Own:
            def scores(self, where):
                return where.matches(table)
        hdcdash.explore(table, "{WHERE}", Own())
    """,
    "calibrate": """
        desk = hdcdash.Hybrid.fit("sample_data/help_desk.csv", meaning="question")
        hdcdash.calibrate(desk, "sample_data/help_desk_queries.csv", query="query", answer="topic")
    """,
    "end": 'assert "streamlit" not in sys.modules',
}
PLOTLY = "application/vnd.plotly.v1+json"


@pytest.fixture(scope="module")
def outputs():
    cells = [nbformat.v4.new_code_cell(code) for code in CELLS.values()]
    notebook = nbformat.v4.new_notebook(cells=cells)
    NotebookClient(notebook, kernel_name="python3", timeout=300).execute(cwd=ROOT)
    shown = ([each["data"] for each in cell.outputs if "data" in each] for cell in notebook.cells)
    return dict(zip(CELLS, shown, strict=True))


def plots(shown):
    return [each[PLOTLY] for each in shown if PLOTLY in each]


def text(shown):
    return "\n".join(each["text/plain"] for each in shown)


def test_explore_shows_the_pages_verdict_and_three_views(outputs):
    app, shown = edit(open_page(where=WHERE, dim="300"), "tau", 0.3), outputs["explore"]
    histogram, f1 = plots(shown)
    on_page = metrics(app)
    assert min(on_page.values()) > 0
    assert text(shown).startswith(plain(app.warning[0].value))
    counts = {x["name"].split()[0]: sum(x["y"]) for x in histogram["data"] if x["type"] == "bar"}
    assert counts == {name: on_page[name] for name in ("Found", "Wrong", "Missed", "Rejected")}
    assert line_labels(histogram) == ["τ 0.300", *line_labels(figures(app)[0])]
    best, at_tau = (trace["name"] for trace in f1["data"][-2:])
    assert (best, at_tau) == (figures(app)[1]["data"][-1]["name"], f"F1 at τ: {on_page['F1']:.3f}")
    table = shown[-1]["text/plain"].splitlines()[1:]
    for line, (_, row) in zip(table, projection_table(app).iterrows(), strict=True):
        assert row["Column"] in line
        assert f"200     {row['Accuracy']}" in line


def test_a_model_with_only_scores_shows_no_theory_and_no_projection(outputs):
    shown = outputs["own"]
    assert "exactly the true matches" in text(shown)
    assert "Own has no theory" in text(shown)
    assert [line_labels(figure)[1].split()[0] for figure in plots(shown)] == ["fitted"] * 2
    assert "read back" not in text(shown)


def test_calibrate_shows_plans_promise_and_charts(outputs):
    app, shown = open_page("Plan", sample="help_desk", method="hybrid"), outputs["calibrate"]
    verdict = text(shown).splitlines()[0]
    assert verdict.startswith("Answer above τ = ")
    assert verdict in words(app)
    for ours, theirs in zip(plots(shown), figures(app), strict=True):
        assert [(x["x"], x["y"]) for x in ours["data"]] == [
            (x["x"], x["y"]) for x in theirs["data"]
        ]
