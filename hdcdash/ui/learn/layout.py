"""The Learn page's layout: one step at a time."""

import streamlit as st

from hdcdash.lesson.planets import PLANETS
from hdcdash.ui.frame import PAGES
from hdcdash.ui.learn.steps import STEPS, Step
from hdcdash.ui.widgets import chart, linked


def chosen_step() -> Step:
    """The step is kept in the link, and in the session for a student who follows an example."""
    numbers = [str(i) for i in range(1, len(STEPS) + 1)]
    state, in_link = st.session_state, st.query_params.get("step")
    number = state.pop("next_step", in_link if in_link in numbers else state.get("step", "1"))
    state["step"] = number
    if dict(st.query_params) != {"step": number}:
        st.query_params.from_dict({"step": number})

    def go(number: str) -> None:
        state["next_step"] = number

    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "Step",
            numbers,
            format_func=lambda number: f"{number} · {STEPS[int(number) - 1].name}",
            required=True,
            label_visibility="collapsed",
            **linked("step_choice", number, go),
        )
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
