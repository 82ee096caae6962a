"""The Learn page's layout: one step at a time."""

import html
from dataclasses import dataclass
from urllib.parse import urlencode

import streamlit as st

from hdcdash.charts.slides import Title
from hdcdash.lesson.examples import Example
from hdcdash.lesson.planets import PLANETS
from hdcdash.ui.charting import chart
from hdcdash.ui.learn.quiz import quiz_panel, score_panel
from hdcdash.ui.learn.steps import RECAP, STEPS, WHERE_NEXT
from hdcdash.ui.session.mirrors import linked_choices
from hdcdash.ui.session.tab import Tab

_RECAP = "recap"
_NAMES = {
    key: f"{key} · {step.name}" if key.isdecimal() else step.name for key, step in STEPS.items()
}


@dataclass
class Move:
    to: str | None = None  # a step that has just been chosen, and isn't in the link yet


def chosen_step(tab: Tab) -> str | None:
    """The key of the step to show, or None for the recap.

    The step is in the link, and is kept for a student who comes back.
    """
    names = _NAMES | {_RECAP: "Recap"}
    keys, move = list(names), tab.visitor.state(Move)
    in_link = st.query_params.get("step", keys[0])
    key = move.to or (in_link if in_link in names else keys[0])
    if key != in_link:
        st.query_params.from_dict({"step": key})
    tab.visitor.lesson_step, move.to = key, None

    def go(key: str) -> None:
        move.to = key

    with st.container(horizontal=True, vertical_alignment="center"):
        link = linked_choices("step_choice", names, key, go)
        st.segmented_control("Step", required=True, label_visibility="collapsed", **link)
        st.button(
            "Next",
            key="next",
            type="primary",
            icon=":material/arrow_forward:",
            icon_position="right",
            disabled=key == _RECAP,
            on_click=go,
            args=([*keys, _RECAP][keys.index(key) + 1],),
        )
    return key if key in STEPS else None


def show_step(tab: Tab, key: str) -> None:
    step = STEPS[key]
    st.header(step.title, anchor=False)
    words, pictures = st.columns([2, 3], gap="large")
    with words, st.container(key="lesson_text"):
        st.markdown(step.text)
        with st.spinner("Computing"):
            picture = step.draw()
        st.info(picture.reading)
        if step.example:
            _link(f"See it on real data, in {step.example.page}", step.example)
    with pictures:
        for i, figure in enumerate(picture.figures):
            what = picture.reading.replace("**", "").split("\n\n")[0]
            chart(figure, f"picture_{step.name}_{i}", Title(what, (step.title, *picture.subject)))
        if step.ending:
            st.markdown(step.ending.text)
            _link(f"See one τ for every query, in {step.ending.example.page}", step.ending.example)
        quiz_panel(tab, key)
        st.caption("The lesson's whole table")
        st.dataframe(PLANETS.to_frame(), hide_index=True, row_height=28)


def show_recap(tab: Tab) -> None:
    recap, onward = st.columns([3, 2], gap="large")
    with recap, st.container(key="lesson_text"):
        st.header("What to take away", anchor=False)
        st.markdown(RECAP)
        score_panel(tab, _NAMES)
    with onward:
        st.header("Where to go next", anchor=False)
        for example in WHERE_NEXT:
            _link(example.page, example)


def _link(label: str, example: Example) -> None:
    """Draw a plain HTML link to an example, so that a middle click opens it and Back undoes it."""
    query = urlencode({"sample": "flights", **example.params}, doseq=True)
    address = f"./{example.page.removeprefix('Explore')}"
    if example.params:
        address += f"?{query}"
    with st.container(gap=None):
        st.html(f'<a class="onward" href="{html.escape(address)}">{label} →</a>')
        st.caption(example.claim)
