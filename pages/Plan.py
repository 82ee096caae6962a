"""Plan: which dimension and threshold do I need?"""

import streamlit as st

from hdcdash.ui import planning
from hdcdash.ui.frame import frame

scene = frame("Plan")
st.markdown(
    f"**Which dimension and threshold do I need?** For HRR on {scene.description}, over equality "
    "predicates of every length. The prediction is ours, not the paper's."
)
targets = planning.chosen_targets(scene)
plans = planning.predicted_plans(scene, targets)

cards = st.columns(len(plans), border=True)
with st.container():
    measured = planning.verification(scene, plans)
for card, plan in zip(cards, plans, strict=True):
    with card:
        planning.plan_card(scene, plan, measured, targets)

planning.charts_panel(plans, measured, targets)
planning.thresholds_panel(scene, plans)
