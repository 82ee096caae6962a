"""Plan: which dimension and threshold do I need?"""

import streamlit as st

from hdcdash.ui import plan as panels
from hdcdash.ui.frame import described, frame

with frame("Plan") as tab:
    st.markdown(
        f"**Which dimension and threshold do I need?** For HRR on {described(tab)}, over equality "
        "predicates of every length. The prediction is ours, not the paper's."
    )
    targets = panels.chosen_targets(tab)
    plans = panels.predicted_plans(tab, targets)

    cards = st.columns(len(plans), border=True)
    with st.container():
        measured = panels.verification(tab, plans)
    for card, plan in zip(cards, plans, strict=True):
        with card:
            panels.plan_card(tab, plan, measured, targets)

    panels.charts_panel(plans, measured, targets)
    panels.thresholds_panel(tab, plans)
