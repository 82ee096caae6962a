"""Plan: which setting do I need for the queries to come?"""

import streamlit as st

from hdcdash.ui.opening import page_imports

with page_imports():
    from hdcdash.ui.frame import frame
    from hdcdash.ui.plan.exact import for_exact_predicates
    from hdcdash.ui.plan.meaning import for_meaning
    from hdcdash.ui.sidebar import kind_of_search, sentence_model

with frame("Plan", section=sentence_model, takes_vectors=True) as tab:
    with st.container(horizontal=True, vertical_alignment="center"):
        title = st.container(key="title")
        kind_of_search(tab, "Exact predicates", "Search by meaning")
    if tab.settings.spec.takes_meaning:
        for_meaning(tab, title)
    else:
        for_exact_predicates(tab, title)
