"""Plan: which dimension and threshold do I need?"""

import streamlit as st

from hdcdash.ui import plan as panels
from hdcdash.ui.frame import frame

scene = frame("Plan")
st.markdown(
    f"**Which dimension and threshold do I need?** For HRR on {scene.description}, over equality "
    "predicates of every length. The prediction is ours, not the paper's."
)
targets = panels.chosen_targets(scene)
plans = panels.predicted_plans(scene, targets)

cards = st.columns(len(plans), border=True)
with st.container():
    measured = panels.verification(scene, plans)
for card, plan in zip(cards, plans, strict=True):
    with card:
        panels.plan_card(scene, plan, measured, targets)

panels.charts_panel(plans, measured, targets)
panels.thresholds_panel(scene, plans)
