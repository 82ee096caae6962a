"""What the pages claim at their defaults holds for other seeds too."""

import ast

import numpy as np
import pytest

from hdcdash import HRR, Predicate
from hdcdash.lesson import planets
from hdcdash.lesson.examples import EXAMPLES
from hdcdash.queries.answer import ask, fit_threshold
from hdcdash.queries.comparison import Borrowed, another_kind, verdict_of
from hdcdash.queries.near_miss import near_miss_of
from hdcdash.reading.samples import SAMPLES
from hdcdash.ui.frame import GROUPS, PAGES
from hdcdash.ui.session.settings import Settings
from tests.support import ROOT
from tests.ui.driver import click, metrics, open_page, words

WHERE = Predicate.parse(SAMPLES["flights"].predicate)


def compared(table, where, specs):
    models = {spec.label: spec.fit(table) for spec in specs}
    answers = {label: ask(model, table, where) for label, model in models.items()}
    other = another_kind(where, table)
    tau = fit_threshold(models[specs[-1].label], table, other)
    return answers, verdict_of(answers[specs[-1].label], Borrowed(tau, len(other)))


@pytest.mark.parametrize("seed", range(6))
def test_explore_opens_on_a_good_answer_and_a_near_miss_returns_nothing(flights, seed):
    model, rng = HRR.fit(flights, Settings.dim, seed), np.random.default_rng(seed)
    assert ask(model, flights, WHERE).cut().confusion.f1 > 0.9
    assert sum(model.select(near_miss_of(WHERE, flights, rng).where).any() for _ in range(20)) <= 2


def test_a_near_miss_that_returns_rows_says_why_beside_the_verdict_with_a_remedy():
    app = open_page(dim="512", where="carrier = AA and origin = JFK and dest = ATL")
    assert metrics(app)["Wrong"] > metrics(app)["Found"] == 0
    texts = [each.value for each in app.main if each.type in ("markdown", "subheader")]
    assert next(i for i, x in enumerate(texts) if "near misses" in x) < texts.index(
        "Similarity: drag τ"
    )
    assert metrics(click(app, "remedy_0"))["Wrong"] == 0


@pytest.mark.parametrize("seed", range(3))
def test_compare_and_the_lessons_link_show_the_papers_point(penguins, seed):
    specs = [spec.at_seed(seed) for spec in Settings().models]
    answers, said = compared(penguins, Predicate.parse(EXAMPLES["graph"].params["where"]), specs)
    assert answers["HRR 1024"].cut().confusion.f1 > 0.9
    assert "does worse" in said


@pytest.mark.parametrize("seed", range(1, 6))
def test_in_the_lesson_only_hrrs_matches_lie_where_a_formula_says(seed):
    scores = planets.both_scores(seed)
    matches = scores[scores.matches & (scores.n == 1)]
    assert (matches.HRR - 3**-0.5).abs().max() < 0.06
    assert np.ptp(matches.EmbDI) > 2 * np.ptp(matches.HRR)
    assert ((scores.advised < scores.HRR) == scores.matches).all()


def test_no_button_has_a_tooltip_which_would_pop_up_over_its_neighbours():
    nodes = (ast.walk(ast.parse(x.read_text("utf-8"))) for x in (ROOT / "hdcdash/ui").rglob("*.py"))
    calls = [node for each in nodes for node in each if isinstance(node, ast.Call)]
    buttons = [x for x in calls if ast.unparse(x.func).endswith(("button", "download", "popover"))]
    assert len(buttons) > 20
    assert not [ast.unparse(x) for x in buttons if "help" in (k.arg for k in x.keywords)]


def test_every_page_is_in_one_group_and_the_lesson_spells_out_hrr():
    assert sorted(title for titles in GROUPS.values() for title in titles) == sorted(PAGES)
    assert "holographic reduced representations" in words(open_page("Learn"))
