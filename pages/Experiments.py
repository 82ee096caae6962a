"""Experiments: the paper's whole study, on the current table."""

import streamlit as st

from hdcdash.ui.opening import page_imports

with page_imports():
    from hdcdash.ui.experiments.controls import study_panel
    from hdcdash.ui.experiments.findings import findings_panel
    from hdcdash.ui.experiments.published import published_panel
    from hdcdash.ui.frame import frame

with frame("Experiments") as tab:
    st.markdown(
        "**The paper's study, on your table.** For each width m and predicate length n, every "
        "model answers the same 10 equality, 10 non-equality and 10 zero-match predicates."
    )

    if results := study_panel(tab):
        findings_panel(results)
    else:
        published_panel()
