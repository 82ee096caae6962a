import re
from itertools import product

import numpy as np
import pytest

import hdcdash
from hdcdash.evaluation.metrics import Confusion
from hdcdash.planning.counts import draw
from tests.ui.driver import click, edit, figures, frame_with, open_page, upload, words


def test_it_predicts_as_the_library_does_and_verifies_on_a_click(penguins):
    app = edit(open_page("Plan", sample="penguins", f1="0.9"), "lengths", (2, 2))
    predicted = hdcdash.plan(penguins, 0.9, lengths=2).dim
    assert f"The paper's method: d = {predicted}" in app.subheader.values
    assert "Take d = 64, with orthogonal roles, bundle scoring" in words(app)
    assert "with a flat scan. An index can lose" in words(app)
    assert "Measured" not in words(app)
    assert frame_with(app, "Scoring")["In a vector store"].tolist().count("No") == 2
    assert list(app.dataframe[0].value.columns) == ["2 conditions"]
    assert app.dataframe[0].value.iloc[1, 0] == hdcdash.theory.advised_threshold(2, 0, 8, predicted)

    click(app, "start_plan")
    passed = hdcdash.plan(penguins, 0.9, lengths=2, verify=True).dim
    assert f"The paper's method: d = {passed}, verified" in app.subheader.values
    assert all(any(t["name"] == "measured" for t in figure["data"]) for figure in figures(app))
    assert f"HRR {passed} on 344 rows" in words(click(app, "use_paper"))


def test_a_target_above_the_plateau_gets_the_separating_rule_and_keeps_its_thresholds():
    app = edit(open_page("Plan", sample="penguins", f1="0.99"), "operators", ["=", "!="])
    app = open_page("Plan", **app.query_params)
    assert "The paper's method: no dimension meets the targets" in app.subheader.values
    assert "predicted for ≠" in [trace["name"] for trace in figures(app)[0]["data"]]
    assert "With orthogonal roles, per-condition scoring, d = 64 would do" in words(app)
    thresholds = edit(app, "other_plan", "orthogonal roles, per-condition scoring").dataframe[0]
    cuts = thresholds.value.loc["Orthogonal roles, d = 64: each = pair scores above"]
    assert cuts.iloc[0] == 0.99 / 8**0.5

    assert "levels off near" in words(app)
    assert "the separating threshold" in words(click(click(app, "separating_random"), "use_other"))


def test_a_table_of_one_cell_has_a_plan_but_no_ranges():
    app = click(upload(open_page("Plan", sample="penguins"), b"a\nx\n"), "start_plan")
    assert "The paper's method: d = 32, verified" in app.subheader.values
    assert "A range needs a column of numbers" in words(edit(app, "operators", ["range"]))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("operators", ["=", "=,!="])
def test_the_opening_sentence_is_the_tables_cheapest_and_holds_on_fresh_predicates(
    penguins, seed, operators
):
    app = open_page("Plan", sample="penguins", seed=str(seed), operators=operators)
    dim, roles = re.match(r"Take d = (\d+), with (\w+) roles", app.info[0].value).groups()
    served = frame_with(app, "Scoring").query("Threshold == 'separating' and Dimension != 'none'")
    assert int(dim) == served["Dimension"].astype(int).min()
    model, rng = hdcdash.HRR.fit(penguins, int(dim), seed, roles=roles), np.random.default_rng(seed)
    for operator, n in product(operators.split(","), (1, 2, 3, 4)):
        f1 = [
            Confusion.of(model.select(where, tau="separating"), where.truth(penguins)).f1
            for where in draw(penguins, operator, n, 30, rng)
        ]
        assert np.mean(f1) >= 0.95
