"""The Learn page's layout: one step at a time."""

from dataclasses import dataclass

import streamlit as st

from hdcdash.lesson.planets import PLANETS
from hdcdash.ui.controls import linked_choices
from hdcdash.ui.frame import PAGES
from hdcdash.ui.learn.steps import STEPS, Step
from hdcdash.ui.state import Tab
from hdcdash.ui.widgets import chart


@dataclass
class Place:
    """Where a visitor is in the lesson, for when they come back from an example."""

    step: str = "1"
    is_new: bool = False  # so the link is behind


def chosen_step(tab: Tab) -> Step:
    names = {str(i): f"{i} · {step.name}" for i, step in enumerate(STEPS, 1)}
    place, numbers = tab.visitor.state(Place), list(names)
    if not place.is_new and (in_link := st.query_params.get("step")) in numbers:
        place.step = str(in_link)
    number = place.step
    if dict(st.query_params) != {"step": number}:
        st.query_params.from_dict({"step": number})
    place.is_new = False

    def go(number: str) -> None:
        place.step, place.is_new = number, True

    with st.container(horizontal=True, vertical_alignment="center"):
        link = linked_choices("step_choice", names, number, go)
        st.segmented_control("Step", required=True, label_visibility="collapsed", **link)
        st.button(
            "Next",
            key="next",
            type="primary",
            icon=":material/arrow_forward:",
            icon_position="right",
            disabled=number == numbers[-1],
            on_click=go,
            args=(str(int(number) + 1),),
        )
    return STEPS[int(number) - 1]


def show_step(step: Step) -> None:
    st.header(step.title, anchor=False)
    words, pictures = st.columns([2, 3], gap="large")
    with words, st.container(key="lesson_text"):
        st.markdown(step.text)
        with st.spinner("Computing"):
            picture = step.draw()
        st.info(picture.reading)
        example = step.example
        st.page_link(
            PAGES[example.page][0],
            label=f"See it on real data, in {example.page}",
            icon=":material/open_in_new:",
            query_params={"sample": "flights", **example.params},
        )
        st.caption(example.claim)
    with pictures:
        n = len(picture.figures)
        places = st.columns(n) if picture.side_by_side else [st.container()] * n
        for i, (place, figure) in enumerate(zip(places, picture.figures, strict=True)):
            with place:
                chart(figure, f"picture_{step.name}_{i}", step.title)
        st.caption("The lesson's whole table")
        st.dataframe(PLANETS.to_frame(), hide_index=True, row_height=28)
