"""The button with which a visitor removes their data from the server."""

import gc

import streamlit as st

from hdcdash.embeddings.registry import METHODS
from hdcdash.ui.session.server import SCHEDULER
from hdcdash.ui.session.settings import Settings
from hdcdash.ui.session.tab import Tab
from hdcdash.work.cache import CACHE

REMOVED = "Your tables, embeddings and results have been removed from the server."


def removal_button(tab: Tab) -> None:
    if not tab.visitor.has_work:
        return
    with st.popover("Remove my data", icon=":material/delete:", width="stretch"):
        st.markdown("Drop your uploads, embeddings and results, and cancel your running work?")
        st.button("Remove them", key="remove_data", type="primary", on_click=_remove, args=(tab,))


def collect_if_removed(tab: Tab) -> None:
    """Collect garbage if the visitor has just removed their data.

    Call this at the end of a run, when Streamlit's earlier widgets no longer hold anything.
    """
    if REMOVED in tab.notices:
        gc.collect()


def _remove(tab: Tab) -> None:
    tab.visitor.clear(REMOVED)
    tab.visitor.has_work = False
    SCHEDULER.remove(tab.visitor.token)
    # These caches aren't kept by visitor, so clear them whole. Others' entries are quick to remake.
    CACHE.clear()
    for method in METHODS.values():
        method.forget()
    tab.open(Settings())
