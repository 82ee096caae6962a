"""How the store does on the current predicate, and what helps where it does badly."""

import streamlit as st

from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.search import exactly
from hdcdash.evaluation.metrics import Confusion
from hdcdash.indexing.search import search_cost, stored_rows
from hdcdash.indexing.setups import Setup
from hdcdash.planning.targets import Targets
from hdcdash.predicate import Equals
from hdcdash.text import counted, rate
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.work.jobs import task


def predicate_verdict(tab: Tab, recipe: Recipe, setup: Setup, targets: Targets) -> None:
    table, where = tab.text_table, tab.where
    title, cost = f"Searching all {table.n_rows:,} rows", search_cost(table, setup)
    searching = task(title, cost, stored_rows, table, recipe, setup.storage, where)
    if (found := obtain(tab, "stored rows", [searching])[0]) is None:
        return
    c = Confusion.of(found, where.truth(table))
    searcher = "an exact scan" if setup.index else "the store"
    text = (
        f"**For this predicate, {searcher} returns {counted(c.n_retrieved, 'row')}:** "
        f"{c.false:,} wrong and {c.missed:,} missed."
    )
    if setup.index:
        text += f" In a folder, the {setup.search} can return fewer."
    if c.f1 < 1 and exactly(where) != where:
        text += " Written as `not in`, a ≠ is decided exactly."
    if not all(isinstance(each, Equals) for each in where.conditions):
        text += " Only = and ≠ have a query vector: plain cells decide the rest, exactly."
    if not c.n_matches:
        is_good, shortfall = c.false <= targets.false_rows, "No row should be returned."
    else:
        is_good, shortfall = c.f1 >= targets.f1, f"Its F1 of {rate(c.f1)} is under your target."
    if is_good:
        st.markdown(text)
    else:
        st.warning(f"{text} {shortfall}", icon=":material/warning:")
        _remedies(tab)


def _remedies(tab: Tab) -> None:
    where, targets = tab.where, tab.settings.targets
    wider, has_unequal = targets.widened_to(where), exactly(where) != where
    with st.container(horizontal=True, gap="xsmall"):
        label = "Let plain cells decide " + ("≠" if has_unequal else "it, with no vector")
        exact = {"where": exactly(where, also_equalities=not has_unequal)}
        st.button(label, key="exactly", on_click=tab.change, kwargs=exact)
        if wider != targets:
            label = "Plan for such predicates too"
            st.button(label, key="widen", on_click=tab.change, kwargs={"targets": wider})
