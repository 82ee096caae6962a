"""The hint that offers a search by meaning, for a user's own table that is mostly free text."""

import streamlit as st

from hdcdash.text import quoted
from hdcdash.ui.frame import go_to
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal
from hdcdash.values.prose import free_text_column
from hdcdash.work.cache import cached


def free_text_hint(tab: Tab) -> None:
    if not tab.has_own_table:
        return
    if tab.settings.spec.method.knows_meaning or tab.settled.vector_columns:
        return
    if not (name := cached(free_text_column, tab.table)):
        return
    text = (
        f"{quoted(name)} is free text. The results below are for exact values, so they say nothing "
        "of finding a row from other words."
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="free_text"):
        st.info(literal(text), icon=":material/notes:")
        if tab.page != "Plan":
            st.button("Search it by meaning", key="by_meaning", on_click=tab.search_by_meaning)
        if st.button("Find one τ for my queries", key="free_text_to_plan", type="primary"):
            tab.search_by_meaning()
            go_to(tab, "Plan")
