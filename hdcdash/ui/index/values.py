"""Index for HRR, which searches by exact values."""

import streamlit as st

from hdcdash.indexing.lines import search_line
from hdcdash.ui.builder import builder
from hdcdash.ui.index import findings, trying
from hdcdash.ui.index.judging import predicate_verdict
from hdcdash.ui.index.store import chosen_setup, store_panel
from hdcdash.ui.session.tab import Tab


def by_values(tab: Tab) -> None:
    for_roles = trying.controls(tab)
    if not builder(tab, may_fold=True):
        return
    with st.container():
        if not (tried := trying.tried(tab, for_roles)):
            return
    left, right = st.columns([5, 6])
    with left:
        findings.recommendation(tab, tried)
    if tab.where.similar:
        right.info(
            "HRR knows no meaning, so it can't store this search. Choose Hybrid above to go "
            "back to it, or type an exact predicate."
        )
    else:
        with right, st.container(gap="xsmall"):
            setup = chosen_setup(tab, tried)
            recipe = setup.recipe(tab.text_table, tried.plan.roles, tab.settings.seed, tab.where)
            store_panel(tab, tab.text_table, recipe, setup, search_line(recipe))
        with left:
            predicate_verdict(tab, recipe, setup, tried.targets)
    findings.chart_panel(tab, tried)
    findings.trials_panel(tried)
