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
        st.info(literal(_offer_text(tab, name, own[name])), icon=":material/polyline:")
        label = "Search by these vectors"
        st.button(
            label, key="use_vectors", type="primary", on_click=tab.search_by_meaning, args=(name,)
        )
        label = "Encode them as text"
        st.button(label, key="as_text", on_click=tab.change, kwargs={"vectors_as_text": True})


def _offer_text(tab: Tab, name: str, dim: int) -> str:
    upload = tab.upload
    if not upload or name in upload.table.columns:
        return f"{quoted(name)} holds vectors of {dim:,} numbers, so it is left out below."
    text = f"The numbered columns {quoted(name)} hold vectors of {dim:,} numbers"
    if upload.run_columns.isdisjoint(tab.columns):
        return f"{text}, so they are left out below."
    return f"{text}, which are encoded as text below."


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
