import re
import threading

import pytest

from hdcdash.study import grid
from tests.browser.driver import wait_until
from tests.support import ROOT, sample
from tests.ui.driver import (
    click,
    edit,
    figures,
    frame_with,
    open_page,
    plain,
    settled,
    upload,
    widget,
    words,
)

VIEWS = ["F1 by width", "Zero-match", "Projection", "F1 against τ", "Top-k", "Heat map"]


def small_study():
    app = open_page("Experiments", sample="penguins")
    return edit(edit(app, "models", ["HRR 128"]), "n_seeds", 2)


def view(app, name):
    app.session_state["view"] = name
    return settled(app.run())


def test_an_estimate_then_every_result_of_the_paper():
    app = small_study()
    assert "6 embeddings to go, about" in words(app)
    click(app, "run").toggle(key="published").set_value(True).run()
    assert frame_with(app, "HRR 128").index.tolist() == [3, 6, 8]
    assert "**for another table**: Movie" in words(app)
    assert "DBLP" in words(view(app, "Projection"))
    for name in set(VIEWS) - {"Projection"}:
        assert figures(view(app, name))[0]["data"]
    widget(app, "preset").set_value("The paper's full grid").run()
    assert "120 embeddings to go" in words(app)


def test_cancelling_keeps_what_it_has_and_continues(monkeypatch):
    measure, gate = grid.measure, threading.Event()

    def stalling(model, table, workloads, seed, progress):
        while table.n_columns > 3 and not gate.wait(0.01):
            progress(0)
        return measure(model, table, workloads, seed, progress)

    monkeypatch.setattr(grid, "measure", stalling)
    app = small_study()
    widget(app, "run").click().run()
    wait_until(lambda: "1 of 6 embeddings" in words(app.run()))
    click(app, "cancel_study")
    assert (widget(app, "run").label, len(frame_with(app, "HRR 128"))) == ("Continue", 1)
    gate.set()
    assert "6 of 6 embeddings" in words(click(app, "run"))


def test_the_commands_results_open():
    files = [
        (p.name, p.read_bytes(), "text/plain") for p in (ROOT / "tests/stored/study-1").iterdir()
    ]
    app = open_page("Experiments")
    widget(app, "study_files").set_value(files[:1]).run()
    assert "needs both" in words(app)
    widget(app, "study_files").set_value(files).run()
    assert frame_with(app, "HRR 64").index.tolist() == [2]


@pytest.mark.parametrize("name", VIEWS)
def test_a_table_of_one_cell_has_every_view(name):
    app = upload(open_page("Experiments"), b"a\nx\n")
    widget(app, "models").set_value(["HRR 128"]).run()
    assert "fewer than 10 zero-match predicates: 0 at" in words(view(click(app, "run"), name))


def test_it_opens_on_the_published_results_and_quick_takes_the_whole_width():
    app = upload(
        open_page("Experiments"),
        b",".join(b"q%d" % i for i in range(60)) + b"\n" + b"1," * 59 + b"1\n",
    )
    assert widget(app, "ms").value == [5, 15, 60]
    assert "the paper's results, on its own tables" in words(app)
    assert figures(app)[0]["data"][0]["y"][-1] == 0.82


@pytest.mark.parametrize("name", ["flights", "flights_50k", "penguins"])
def test_quick_always_has_a_baseline_at_the_whole_width(name):
    quick = grid.Grid.quick(table := sample(name))
    assert (quick.models[-1].label, quick.ms[-1]) == ("EmbDI quick 300", table.n_columns)


@pytest.mark.parametrize(
    ("seed", "dim", "says"), [(0, 1024, "beats"), (1, 1024, "is level with"), (2, 32, "trails")]
)
def test_the_conclusion_follows_from_the_table_under_it(seed, dim, says):
    app = open_page("Experiments", sample="penguins", rows="150", seed=str(seed), dim=str(dim))
    edit(edit(edit(app, "models", [f"HRR {dim}", "EmbDI quick 300"]), "ms", [6]), "n_seeds", 1)
    said = plain(click(app, "run").info[0].value)
    cells = [re.findall(r"\d\.\d+", x) for x in frame_with(app, "EmbDI quick 300").loc[6]]
    *headline, _, ours, theirs = re.findall(r"\d\.\d+", said)
    assert (headline, theirs) == ([*cells[0], *cells[1]], cells[1][0])
    assert "Like for like, with both at their best τ in hindsight" in said
    assert float(ours) > float(cells[0][0]) - 0.03
    assert f"theory {says} the baseline" in said
    lead = float(cells[0][0]) - float(cells[1][0])
    assert {"beats": lead > 0.01, "is level with": abs(lead) < 0.03, "trails": lead < -0.01}[says]
