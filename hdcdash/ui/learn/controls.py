"""Each step's one control, and the picture that follows from it."""

import streamlit as st

from hdcdash.charts import pictures
from hdcdash.charts.pictures import M, Picture
from hdcdash.lesson import meanings
from hdcdash.lesson.planets import MARS, PLANETS
from hdcdash.text_models.encoder import ModelError
from hdcdash.text_models.registry import text_encoder
from hdcdash.ui.widgets import literal


def problem() -> Picture:
    return pictures.problem(st.toggle("Show which are true matches", key="lesson_told"))


def orthogonality() -> Picture:
    dims = [2**i for i in range(5, 14)]
    return pictures.orthogonality(st.select_slider("Dimension d", dims, key="lesson_dim"))


def binding() -> Picture:
    mars = dict(zip(PLANETS.columns, PLANETS.row(MARS), strict=True))
    column = st.selectbox(
        "One of Mars's cells", PLANETS.columns, 1, lambda c: f"{c}: {mars[c]}", key="lesson_cell"
    )
    return pictures.binding(column)


def bundling() -> Picture:
    return pictures.bundling(st.slider("Columns m", 1, M, 3, key="lesson_m"))


def threshold() -> Picture:
    return pictures.threshold(st.slider("Conditions n", 1, M, 2, key="lesson_n"))


def top_k() -> Picture:
    texts = [
        "kind = 'rocky' and rings = 'yes'",
        "kind = 'rocky' and rings = 'no'",
        "kind = 'ice' and rings = 'yes'",
    ]
    return pictures.top_k(st.radio("Predicate", texts, key="lesson_where"))


def embdi() -> Picture:
    return pictures.embdi(st.slider("Seed: walk and train again", 1, 5, key="lesson_seed"))


def roles() -> Picture:
    return pictures.roles(st.toggle("Switch on orthogonal roles", key="lesson_roles"))


def inexact() -> Picture:
    names = ["Jupitter", "Planet Neptun", "Pluto"]
    return pictures.inexact(st.radio("Another list has", names, horizontal=True, key="lesson_name"))


def sentences() -> Picture:
    skip = "Go on with *Next*: nothing later needs it."
    if text_encoder().pending_download():
        return Picture([], f"The model isn't on this machine. {skip} The link below offers it.")
    question = st.radio(
        "Search for", ["What isn't there", "A value in other words"], key="lesson_ask"
    )
    try:
        return (
            pictures.nothing_there() if question == "What isn't there" else pictures.other_words()
        )
    except ModelError as error:
        return Picture([], f"{literal(str(error))} {skip}")


def meaning() -> Picture:
    search = st.radio("Search for", list(meanings.SEARCHES), horizontal=True, key="lesson_meaning")
    return pictures.meaning(search, st.toggle("Only rocky planets", key="lesson_filter"))
