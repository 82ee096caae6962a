"""The ways into a search by meaning."""

import streamlit as st

from hdcdash.text import quoted
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal


def vectors_offer(tab: Tab) -> None:
    if tab.takes_vectors or tab.settings.vectors_as_text or not (own := tab.vector_columns):
        return
    name = max(own, key=own.__getitem__)
    with st.container(horizontal=True, vertical_alignment="center", key="own_vectors"):
        text = f"{quoted(name)} holds vectors of {own[name]:,} numbers, so it is left out below."
        st.info(literal(text), icon=":material/polyline:")
        label = "Search by these vectors"
        st.button(
            label, key="use_vectors", type="primary", on_click=tab.search_by_meaning, args=(name,)
        )
        label = "Encode them as text"
        st.button(label, key="as_text", on_click=tab.change, kwargs={"vectors_as_text": True})


def can_answer(tab: Tab) -> bool:
    method = tab.settings.spec.method
    if not tab.where.similar or method.knows_meaning:
        return True
    st.warning(
        f"{method.name} matches exact values and knows no meaning, so it can't answer `~`. Hybrid, "
        "an extension beyond the paper, can.",
        icon=":material/warning:",
    )
    st.button("Use Hybrid", key="use_hybrid", type="primary", on_click=tab.search_by_meaning)
    return False
