"""What the pages claim at their defaults holds for other seeds too."""

import numpy as np
import pytest

from hdcdash import HRR, Predicate
from hdcdash.embeddings.registry import Spec
from hdcdash.lesson import planets
from hdcdash.lesson.examples import EXAMPLES
from hdcdash.queries.answer import ask, fit_threshold
from hdcdash.queries.comparison import Borrowed, another_kind, story
from hdcdash.queries.near_miss import near_miss_of
from hdcdash.reading.samples import SAMPLES
from hdcdash.ui.frame import GROUPS, PAGES
from hdcdash.ui.session.settings import Settings
from tests.ui.driver import click, frame_with, metrics, open_page, words

WHERE = Predicate.parse(SAMPLES["flights"].predicate)


def compared(table, where, specs):
    models = {spec.label: spec.fit(table) for spec in specs}
    answers = {label: ask(model, table, where) for label, model in models.items()}
    other = another_kind(where, table)
    tau = fit_threshold(models[specs[-1].label], table, other)
    return answers, " ".join(story(answers, {specs[-1].label: Borrowed(tau, len(other))}))


@pytest.mark.parametrize("seed", range(6))
def test_explore_opens_on_a_good_answer_and_a_near_miss_returns_nothing(flights, seed):
    model, rng = HRR.fit(flights, Settings.dim, seed), np.random.default_rng(seed)
    assert ask(model, flights, WHERE).cut().confusion.f1 > 0.9
    assert sum(model.select(near_miss_of(WHERE, flights, rng)).any() for _ in range(20)) <= 2


def test_a_near_miss_that_returns_rows_says_why_beside_the_verdict_with_a_remedy():
    app = open_page(dim="512", where="carrier = AA and origin = JFK and dest = ATL")
    assert metrics(app)["Wrong"] > metrics(app)["Found"] == 0
    texts = [each.value for each in app.main if each.type in ("markdown", "subheader")]
    assert next(i for i, x in enumerate(texts) if "near misses" in x) < texts.index("Similarity")
    assert metrics(click(app, "remedy_0"))["Wrong"] == 0


@pytest.mark.parametrize("seed", range(3))
def test_compare_and_the_lessons_link_show_the_papers_point(penguins, seed):
    specs = [spec.at_seed(seed) for spec in Settings().models]
    answers, said = compared(penguins, Predicate.parse(EXAMPLES["embdi"].params["where"]), specs)
    assert answers["HRR 1024"].cut().confusion.f1 > 0.9
    assert "A borrowed τ does worse" in said


def test_a_loss_at_few_dimensions_is_explained(penguins):
    specs = [Spec.of("hrr", 32, 0), Spec.of("embdi", 300, 0)]
    _, said = compared(penguins, Predicate.parse("species = Adelie and year = 2008"), specs)
    assert "HRR 32 loses here because, at so few dimensions" in said


def test_the_papers_dimensions_are_a_click_away():
    app = open_page("Compare", sample="penguins")
    assert frame_with(app, "F1").index.tolist() == ["HRR 1024", "EmbDI quick 300"]
    assert frame_with(click(app, "paper_models"), "F1").index[:3].tolist() == [
        "HRR 300",
        "HRR 512",
        "HRR 1024",
    ]


@pytest.mark.parametrize("seed", range(1, 6))
def test_no_one_threshold_parts_embdis_scores_in_the_lesson(seed):
    scores = planets.embdi_scores(seed)
    assert scores.score[~scores.matches].max() > scores.score[scores.matches].min() + 0.05


def test_every_page_is_in_one_group_and_the_lesson_spells_out_hrr():
    assert sorted(title for titles in GROUPS.values() for title in titles) == sorted(PAGES)
    assert "holographic reduced representations" in words(open_page("Learn"))
