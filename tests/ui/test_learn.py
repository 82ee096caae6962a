import re

import numpy as np
import pytest

from hdcdash.lesson import meanings
from hdcdash.lesson.examples import EXAMPLES
from hdcdash.lesson.planets import TWO_SEARCHES, planet_answer
from hdcdash.text_models import minilm_files
from hdcdash.text_models.registry import text_encoder
from hdcdash.ui.learn.steps import STEPS
from tests.ui.driver import (
    click,
    figures,
    frame_with,
    metrics,
    open_page,
    projection_table,
    settled,
    widget,
    words,
)

CONTROLS = [
    ("select_slider", "lesson_dim", 1024),
    ("selectbox", "lesson_cell", "air"),
    ("slider", "lesson_m", 8),
    ("slider", "lesson_n", 5),
    ("radio", "lesson_where", "kind = 'rocky' and rings = 'no'"),
    ("slider", "lesson_seed", 2),
    ("toggle", "lesson_roles", True),
    ("radio", "lesson_name", "Planet Neptun"),
    ("radio", "lesson_ask", "A value in other words"),
    ("toggle", "lesson_filter", True),
]


def moved(step):
    app, (kind, key, value) = open_page("Learn", step=str(step)), CONTROLS[step - 1]
    before = figures(app)
    settled(getattr(app, kind)(key=key).set_value(value).run())
    assert figures(app) != before
    return app.info[0].value


def bold_numbers(reading):
    return [float(number) for number in re.findall(r"\*\*(-?[\d.]+)%?\*\*", reading)]


def test_next_walks_through_the_steps():
    app = open_page("Learn", step="junk")
    for step in STEPS.values():
        assert app.header[0].value == step.title
        click(app, "next")
    assert widget(app, "next").disabled
    assert app.header.values == ["What to take away", "Where to go next"]


def test_the_opening_puzzle_is_true():
    match, miss = map(planet_answer, TWO_SEARCHES)
    assert match.truth[match.scores.argmax()]
    assert not miss.truth.any()
    assert bold_numbers(open_page("Learn").info[0].value) == pytest.approx([0.35, 0.53], abs=0.07)


@pytest.mark.real_model
def test_each_control_moves_its_picture_and_the_numbers_bear_out_the_idea():
    assert bold_numbers(moved(1)) == pytest.approx([1 / 32], abs=0.003)
    assert bold_numbers(moved(2)) == pytest.approx([0, 0.71], abs=0.12)
    assert bold_numbers(moved(3))[0] == pytest.approx(8**-0.5, abs=0.05)
    assert bold_numbers(moved(4)) == pytest.approx([(5 / 8) ** 0.5, 100, 0], rel=0.01, abs=0.01)
    assert "2 true matches are missed.\n\n4 rows reach" in moved(5)
    assert open_page("Learn", step="5").info[0].value == (
        "Top-2 returns 2 rows, but none truly matches.\n\n"
        "No row reaches the advised threshold, and none truly matches."
    )
    low, high, hrr_low, hrr_high, n_wrong = bold_numbers(moved(6))
    assert (high - low > 2 * (hrr_high - hrr_low), n_wrong) == (True, 0)
    assert bold_numbers(moved(7)) == [0.354, 0.354]
    assert "Neptune stands out" in moved(8)
    assert "**2** of the 2" in moved(9)
    match, none = bold_numbers(open_page("Learn", step="9").info[0].value)
    assert abs(match - none) < 0.03


@pytest.mark.real_model
def test_the_step_on_meaning_needs_no_model_though_its_vectors_are_the_models(monkeypatch):
    made = text_encoder().embed(meanings.TEXTS)
    assert np.load(meanings.VECTORS) == pytest.approx(made, abs=1e-3)
    monkeypatch.setattr(minilm_files, "paths", lambda *_: pytest.fail("asked for the model"))
    wrong, right = bold_numbers(open_page("Learn", step="10").info[0].value)
    assert wrong >= right
    assert "would leave **1**. With the filter in the vector, the 2 nearest are Mars" in moved(10)


def followed(name, **changes):
    example = EXAMPLES[name]
    app = open_page(None if example.page == "Explore" else example.page, **example.params | changes)
    assert "Ignored" not in words(app)
    return app


CLAIMS = {
    "meaning": lambda app: metrics(app)["Recall"] > 0.5,
    "match": lambda app: re.search(
        r"1,458 rows, 1,1\d\d match, \d+ possibly.* \d+ have no match", words(app)
    ),
    "orthogonality": lambda app: metrics(app)["Precision"] < 0.5,
    "binding": lambda app: projection_table(app)["Accuracy"].eq("1.000").all(),
    "bundling": lambda app: (
        metrics(app)["Wrong"] == 0 and metrics(followed("bundling", column=[]))["Wrong"] >= 24
    ),
    "threshold": lambda app: metrics(app)["F1"] == 1,
    "top-k": lambda app: (
        frame_with(app, "F1")[["Found", "Wrong", "Missed", "Top-10 F1"]].eq(0).all(axis=None)
    ),
    "graph": lambda app: "1 condition does worse" in words(app),
    "sentences": lambda app: "**all 5** in its top 5" in words(app),
    "roles": lambda app: metrics(app)["F1"] == 1,
}


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.real_model
def test_each_examples_claim_holds_on_its_page(name):
    fewer = {"rows": "800"} if name == "meaning" else {}  # for the sentence model to read
    assert CLAIMS[name](followed(name, **fewer))
