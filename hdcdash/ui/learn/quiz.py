"""A step's closing question, and the student's score in the recap."""

from functools import partial

import streamlit as st

from hdcdash.lesson.questions import QUIZZES
from hdcdash.text import listed
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab


class _Answers(dict[str, str]):
    """The visitor's latest answer to each step's question, by the step's key."""


def quiz_panel(tab: Tab, key: str) -> None:
    """Ask this step's question. A wrong answer gets a hint, and the student may try again."""
    quiz, answers = QUIZZES[key], tab.visitor.state(_Answers)
    given = answers.get(key)
    with st.container(border=True, key="quiz", gap="xsmall"):
        link = linked_choice(
            f"quiz_{key}", list(quiz.replies), given, partial(answers.__setitem__, key)
        )
        st.radio(f"**Check yourself.** {quiz.question}", horizontal=True, **link)
        if given == quiz.right:
            st.success(f"**Right.** {quiz.replies[given]}", icon=":material/check_circle:")
        elif given:
            st.warning(f"**Not quite.** {quiz.replies[given]}", icon=":material/lightbulb:")


def score_panel(tab: Tab, step_names: dict[str, str]) -> None:
    answers = tab.visitor.state(_Answers)
    left = [step_names[key] for key, quiz in QUIZZES.items() if answers.get(key) != quiz.right]
    text = f"You have **{len(QUIZZES) - len(left)} of the {len(QUIZZES)}** questions right."
    if left:
        st.info(f"{text} Still open: {listed(left, len(QUIZZES))}.")
    else:
        st.success(text, icon=":material/check_circle:")
