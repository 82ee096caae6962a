"""Index: how do I store and search this table, and what do I lose?"""

import streamlit as st

from hdcdash.ui.frame import frame
from hdcdash.ui.index import findings, trying
from hdcdash.ui.index.code import code_panel

with frame("Index") as tab:
    st.markdown(
        "**How do I store and search this table, and what do I lose?** Tried on real FAISS, with "
        "HRR's separating threshold. This page goes beyond the paper."
    )
    top = st.container(gap="xsmall")
    trying.controls(tab)
    if tried := trying.tried(tab):
        with top:
            findings.recommendation(tab, tried)
        findings.chart_panel(tab, tried)
        code_panel(tab, tried)
        findings.trials_panel(tried)
