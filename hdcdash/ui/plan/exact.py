"""Plan for exact predicates: which dimension and threshold does HRR need?"""

import streamlit as st

from hdcdash.ui.frame import described
from hdcdash.ui.free_text import free_text_hint
from hdcdash.ui.plan import panels
from hdcdash.ui.plans import match_counts
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import Place


def for_exact_predicates(tab: Tab, title: Place) -> None:
    table = described(tab, tab.text_table)
    title.markdown(
        f"**Which dimension and threshold do I need?** For HRR on {table}. "
        "Each target must hold for the worst length of predicate. The prediction goes beyond the "
        "paper, and so does every plan but the paper's own."
    )
    with st.container():
        free_text_hint(tab)
    targets = panels.chosen_targets(tab)
    top = st.container(gap="xsmall")
    if counts := match_counts(tab, targets):
        plans = panels.plans_panel(tab, counts, targets)
        shown = panels.cards(tab, plans, targets)
        with top:
            panels.recommendation(tab, plans, shown, targets)
        panels.overview_panel(tab, plans)
        panels.charts_panel(tab, counts, shown, targets)
