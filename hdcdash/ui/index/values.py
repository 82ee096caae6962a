"""Index for HRR, which searches by exact values."""

import streamlit as st

from hdcdash.embeddings.hrr.recipe import Recipe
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
        right.info("HRR knows no meaning. For a predicate with `~`, choose Hybrid above.")
    else:
        with right, st.container(gap="xsmall"):
            setup, seed = chosen_setup(tab, tried), tab.settings.seed
            roles, where = tried.plan.roles, str(tab.where)
            recipe = Recipe(tab.table.columns, setup.dim, seed, roles, where=where)
            store_panel(tab, recipe, setup, {})
        with left:
            predicate_verdict(tab, recipe, setup, tried.targets)
    findings.chart_panel(tab, tried)
    findings.trials_panel(tried)
