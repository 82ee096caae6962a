"""Compare's two examples of a sentence model, and the choice of what an unknown value means."""

import streamlit as st

from hdcdash.evaluation.truth import as_meant, unknown_value
from hdcdash.lesson.examples import SENTENCE_MODEL, Example
from hdcdash.predicate import Predicate
from hdcdash.text import quoted, shortened, shown
from hdcdash.ui.embedding.results import start_embeddings
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.sidebar import open_example
from hdcdash.ui.widgets import literal

_MOST_VALUES = 500


def examples(tab: Tab) -> None:
    """Offer the two examples on the table of planes, unless the user is on their own table."""
    if tab.has_own_table:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="examples"):
        st.caption(
            "Why not a sentence model? Two examples, on our table of planes:", width="content"
        )
        for i, (label, example) in enumerate(SENTENCE_MODEL.items()):
            st.button(
                label,
                key=f"sentence_model_{i}",
                type="tertiary",
                icon=":material/play_arrow:",
                on_click=_start,
                args=(tab, example),
            )


def _start(tab: Tab, example: Example) -> None:
    open_example(tab, example)
    start_embeddings(tab, tab.settings.models)


def meant_control(tab: Tab) -> None:
    if tab.where.similar or not (unknown := unknown_value(tab.where, tab.table)):
        return
    values = tab.table.column(unknown.column).values[:_MOST_VALUES]
    truth = tab.settings.truth
    given = truth.conditions if isinstance(truth, Predicate) else ()
    meant = next((c.values[0] for c in given if c.column == unknown.column and c.values), None)
    labels = {x: shortened(shown(x)) for x in (values if meant is None else (meant, *values))}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(literal(f"For ground truth, {quoted(unknown.value)} means"), width="content")
        st.selectbox(
            "The value that was meant",
            label_visibility="collapsed",
            placeholder="Just that. Or choose what was meant",
            accept_new_options=True,
            width=340,
            **linked_choice(
                "meant",
                labels,
                meant,
                lambda value: tab.change(truth=as_meant(tab.where, tab.table, value)),
            ),
        )
