"""The downloads of the recipe and the rows, and the lines of code that put them in a store."""

import streamlit as st

from hdcdash.embeddings.recipe import Recipe
from hdcdash.indexing.setups import Setup
from hdcdash.table import Table
from hdcdash.ui.index.trying import Choice, Tried
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.store_lines import recipe_button, rows_button, store_lines


def chosen_setup(tab: Tab, tried: Tried) -> Setup:
    choice, best = tab.visitor.state(Choice), tried.best.setup
    setups = {trial.setup.label: trial.setup for trial in tried.trials}
    setup = choice.setup if choice.setup and choice.setup in setups.values() else best
    labels = {label: label for label in setups} | {best.label: f"{best.label} (recommended)"}

    def choose(label: str) -> None:
        choice.setup = None if setups[label] == best else setups[label]

    link = linked_choice("setup", labels, setup.label, choose)
    st.selectbox("Setup", label_visibility="collapsed", **link)
    return setup


def store_panel(tab: Tab, table: Table, recipe: Recipe, setup: Setup, ending: str) -> None:
    lines = st.container()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        recipe_button(recipe, setup.storage, type="primary")
        key = rows_button(tab, table)
    with lines:
        storage = None if setup.storage == "float32" else setup.storage
        opening = {"key": key, "storage": storage, "index": setup.index, "effort": setup.effort}
        store_lines(opening, ending)
    if setup.index not in (None, "hnsw"):
        st.caption("Only a folder has this index. For PostgreSQL, leave it out.")
