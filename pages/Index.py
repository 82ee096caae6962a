"""Index: how do I store and search this table, and what do I lose?"""

import streamlit as st

from hdcdash.ui.frame import frame
from hdcdash.ui.index.meaning import by_meaning
from hdcdash.ui.index.trying import method_control
from hdcdash.ui.index.values import by_values

with frame("Index", takes_vectors=True) as tab:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**How do I store and search this table, and what do I lose?** Tried on the store's "
            "own code. This page goes beyond the paper.",
            width="stretch",
        )
        method_control(tab)
    if tab.settings.spec.takes_meaning:
        by_meaning(tab)
    else:
        by_values(tab)
