"""Plan: which dimension and threshold do I need?"""

import streamlit as st

from hdcdash.ui.frame import described, frame
from hdcdash.ui.plan import panels
from hdcdash.ui.plans import match_counts

with frame("Plan") as tab:
    table = described(tab, tab.text_table)
    st.markdown(
        f"**Which dimension and threshold do I need?** For HRR on {table}. "
        "Each target must hold for the worst length of predicate. The prediction is ours, not the "
        "paper's."
    )
    targets = panels.chosen_targets(tab)
    top = st.container(gap="xsmall")
    if counts := match_counts(tab, targets):
        plans = panels.plans_panel(tab, counts, targets)
        shown = panels.cards(tab, plans, targets)
        with top:
            panels.recommendation(tab, plans, shown, targets)
        panels.overview_panel(tab, plans)
        panels.charts_panel(tab, counts, shown, targets)
