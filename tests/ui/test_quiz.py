"""Each step of Learn ends in a question, whose right answer the engine bears out."""

import pandas as pd
import pytest

from hdcdash import HRR
from hdcdash.embeddings.hrr.algebra import bind, unbind
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.lesson import meanings, planets
from hdcdash.lesson.questions import QUIZZES
from hdcdash.matching.fields.grams import grams_of
from hdcdash.queries.answer import ask
from hdcdash.ui.learn.steps import STEPS
from tests.ui.driver import click, edit, open_page, widget, words


def right(key):
    return QUIZZES[key].right


def test_a_wrong_answer_gets_a_hint_and_the_recap_keeps_the_score():
    app = open_page("Learn")
    assert list(QUIZZES) == list(STEPS)
    for key, quiz in QUIZZES.items():
        assert (list(app.success), list(app.warning)) == ([], [])
        wrong = next(choice for choice in quiz.replies if choice != quiz.right)
        assert edit(app, f"quiz_{key}", wrong).warning.values == [
            f"**Not quite.** {quiz.replies[wrong]}"
        ]
        if key != "3":
            assert edit(app, f"quiz_{key}", quiz.right).success[0].value.startswith("**Right.**")
        click(app, "next")
    assert "You have **10 of the 11** questions right. Still open: 3 · Bundle." in words(app)
    assert widget(edit(app, "step_choice", "4"), "quiz_4").value == right("4")


def test_the_answers_on_hrr_are_what_it_measures(flights):
    spreads = [planets.random_cosines(dim).std() for dim in (256, 1024)]
    assert (right("1"), spreads[0] / spreads[1]) == ("It halves", pytest.approx(2, abs=0.15))

    encoder = Encoder(planets.PLANETS.columns, planets.DIM, 0)
    pair = bind(encoder.role("kind"), encoder.value_atoms(["rocky"])[0])
    cosines = encoder.value_atoms(planets.PLANETS.values) @ unbind(pair, encoder.role("air"))
    assert (right("2"), cosines.max() < 0.15) == ("Noise, like no value", True)

    def row_of(m, **options):
        return HRR.fit(pd.DataFrame({f"c{j}": [f"v{j}"] for j in range(m)}), **options)

    wide, four = row_of(16, dim=8192), " and ".join(f"c{j} = v{j}" for j in range(4))
    assert wide.scores("c0 = v0")[0] == pytest.approx(float(right("3")), abs=0.03)
    assert wide.scores(four)[0] == pytest.approx(float(right("4").split()[1]), abs=0.03)

    nowhere = planets.Predicate.parse("origin = LGA and dest = SFO")
    top_10 = ask(HRR.fit(flights, 300), flights, nowhere).cut(k=10).confusion
    assert (right("5"), top_10.false) == ("Ten", 10)

    assert row_of(20, dim=int(right("7")), roles="orthogonal")
    with pytest.raises(ValueError, match="160"):
        row_of(20, dim=int(right("7")) - 1, roles="orthogonal")


def test_the_answers_beyond_the_paper_are_what_it_measures():
    mars, slip = ({gram for gram in grams_of(x) if len(gram) == 3} for x in ("mars", "marz"))
    assert (right("8"), len(mars), len(mars & slip)) == ("Two", 4, 2)

    cold, lived = (meanings.by_meaning(text, False) for text in meanings.SEARCHES)
    lowest_good_tau = cold["score"][~cold["is_right"]].max()
    assert (right("10"), lived["score"]["Earth"] <= lowest_good_tau) == ("Not necessarily", True)
