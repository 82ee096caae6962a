"""Index for the queries to come: the lines of code that answer a user's text, at Plan's τ."""

import streamlit as st

from hdcdash.calibration import report
from hdcdash.calibration.doubts import all_doubts
from hdcdash.indexing.lines import answering_lines
from hdcdash.indexing.setups import Setup
from hdcdash.ui.calibrating import calibrated, current_queries
from hdcdash.ui.index.store import store_panel
from hdcdash.ui.session.mirrors import linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal
from hdcdash.work.cache import cached

_PURPOSES = {True: "For the queries to come", False: "For one search"}


def for_the_queries(tab: Tab) -> bool:
    """Draw Index for the queries to come. Return False if the page is for one search instead."""
    if not (queries := current_queries(tab)):
        return False
    is_chosen = tab.asking.is_on_index
    link = linked_choices("purpose", _PURPOSES, is_chosen, lambda x: tab.ask(is_on_index=x))
    st.segmented_control("Purpose", required=True, label_visibility="collapsed", **link)
    if not is_chosen:
        return False
    with st.container():
        if not (result := calibrated(tab, queries.table)):
            return True
    found = result.found
    left, right = st.columns([4, 7])
    with left:
        st.container(key="verdict").success(report.verdict(found))
        st.markdown(
            f"These lines answer **{found.n_right + found.n_wrong:,} of your {found.n_queries:,} "
            "queries**, as Plan counted. They scan exactly, since the promise is for the best row "
            f"and an index can miss that. {report.ASSUMPTION}"
        )
        st.caption(report.units_sentence(found))
        for doubt in cached(all_doubts, found.judged.best):
            st.warning(literal(doubt), icon=":material/warning:")
    with right, st.container(gap="xsmall"):
        setup = Setup("float32", result.model.dim)
        store_panel(tab, tab.table, found.recipe, setup, answering_lines(found))
    return True
