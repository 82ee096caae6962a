"""Explore's offers to start a search by meaning, or to plan one τ for such searches."""

import streamlit as st

from hdcdash.embeddings.registry import MEANING_METHOD, METHODS
from hdcdash.text import quoted
from hdcdash.ui.frame import PAGES, go_to
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.tables.uploading import Uploading
from hdcdash.ui.widgets import literal


def vectors_offer(tab: Tab) -> None:
    settings, own = tab.settings, tab.settled.vector_columns
    if not own or settings.vectors_as_text:
        return
    is_by_meaning = settings.spec.takes_meaning
    if is_by_meaning and (tab.settled.searches_vectors or not tab.state(Uploading).is_new):
        return
    similar = tab.where.similar
    name = similar.column if similar and similar.column in own else max(own, key=own.__getitem__)
    with st.container(horizontal=True, vertical_alignment="center", key="own_vectors"):
        st.info(literal(_offer_text(tab, name, own[name])), icon=":material/polyline:")
        label = "Search by these vectors"
        st.button(
            label, key="use_vectors", type="primary", on_click=tab.search_by_meaning, args=(name,)
        )
        if not is_by_meaning:
            label = "Encode them as text"
            st.button(label, key="as_text", on_click=tab.change, kwargs={"vectors_as_text": True})


def _offer_text(tab: Tab, name: str, dim: int) -> str:
    origin = tab.settled.origin
    if name in origin.table.columns:
        return f"{quoted(name)} holds vectors of {dim:,} numbers, so it is left out below."
    text = f"The numbered columns {quoted(name)} hold vectors of {dim:,} numbers"
    if origin.run_columns.isdisjoint(tab.settled.text_table.columns):
        return f"{text}, so they are left out below."
    return f"{text}, which are encoded as text below."


def plan_offer(tab: Tab) -> None:
    if st.button("One τ for all queries", key="to_plan", icon=PAGES["Plan"][1], width="stretch"):
        tab.search_by_meaning()
        go_to(tab, "Plan")


def can_answer(tab: Tab) -> bool:
    """Can the chosen method answer the predicate? If not, the page offers one that can."""
    spec, other = tab.settings.spec, METHODS[MEANING_METHOD].name
    if tab.settled.can_answer(spec):
        return True
    why = "matches exact values and knows no meaning, so it can't answer `~`"
    if spec.method.knows_meaning:
        why = "reads text, so it can't search your own vectors"
    st.warning(
        f"{spec.method.name} {why}. {other}, an extension beyond the paper, can.",
        icon=":material/warning:",
    )
    st.button(f"Use {other}", key="use_hybrid", type="primary", on_click=tab.search_by_meaning)
    return False
