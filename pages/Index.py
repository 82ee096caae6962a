"""Index: how do I store and search this table, and what do I lose?"""

import streamlit as st

from hdcdash.ui.opening import page_imports

with page_imports():
    from hdcdash.embeddings.registry import DEFAULT_METHOD, MEANING_METHOD, METHODS
    from hdcdash.ui.frame import frame
    from hdcdash.ui.index.meaning import by_meaning
    from hdcdash.ui.index.promised import for_the_queries
    from hdcdash.ui.index.values import by_values
    from hdcdash.ui.sidebar import kind_of_search, sentence_model

with frame("Index", section=sentence_model, takes_vectors=True) as tab:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**How do I store and search this table, and what do I lose?** Tried on the store's "
            "own code. This page goes beyond the paper.",
            width="stretch",
        )
        kind_of_search(tab, *(METHODS[key].name for key in (DEFAULT_METHOD, MEANING_METHOD)))
    if tab.settings.spec.takes_meaning:
        if not for_the_queries(tab):
            by_meaning(tab)
    else:
        by_values(tab)
