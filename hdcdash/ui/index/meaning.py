"""Index for Hybrid, which searches by meaning: what a filter does to an index."""

from functools import partial

import streamlit as st

from hdcdash.embeddings.base import Tuning
from hdcdash.embeddings.hrr.recipe import recipe_from
from hdcdash.embeddings.hybrid.model import Hybrid
from hdcdash.indexing import filtering
from hdcdash.indexing.setups import Setup
from hdcdash.predicate import Predicate
from hdcdash.ui.builder import builder
from hdcdash.ui.embedding.departures import doubts_panel
from hdcdash.ui.embedding.fitting import chosen_model
from hdcdash.ui.frame import described
from hdcdash.ui.index.store import store_panel
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import literal, rates_table
from hdcdash.work.cache import remember
from hdcdash.work.jobs import Task


def by_meaning(tab: Tab) -> None:
    is_answerable = builder(tab, may_fold=True)
    with st.container():
        if not (isinstance(model := chosen_model(tab), Hybrid) and is_answerable):
            return
        if caveat := model.caveat(tab.where):
            st.warning(literal(caveat), icon=":material/warning:")
            return
        doubts_panel([model], tab.where)
        build, cost = partial(filtering.build_graphs, model), filtering.graphs_cost(model)
        task = Task(("graphs", model.token), "Building two HNSW indexes", build, cost)
        if not (graphs := obtain(tab, "graphs", [task])[0]):
            return
    filters = tab.where.filters or filtering.example_filter(model)
    trial = partial(filtering.try_filters, model, graphs, filters)
    found = remember(("filtering", model.token, filters), trial)
    left, right = st.columns([5, 6])
    with left:
        st.container(key="verdict").success(found.sentence)
        if filters and not tab.where.filters:
            example = literal(str(Predicate(filters)))
            st.markdown(
                f"Your search has no filter, so this tries **{example}**. Add your own above."
            )
        if found.n_rows < tab.table.n_rows:
            st.markdown(
                f"**Tried on a random sample of {found.n_rows:,} of the {tab.table.n_rows:,} "
                "rows.** A scan's time grows with the rows that pass, and an index's far less."
            )
    with right, st.container(gap="xsmall"):
        tau = tab.settings.tau
        if tau is None and tab.marked and tab.marked[0] == tab.search:
            tau = tab.marked[1]
        files = model.extras(tab.table.row_numbers, Tuning(tab.where, tau)).recipes
        effort = found.best.effort
        setup = Setup("float32", model.dim, "hnsw" if effort else None, effort)
        search = (
            {"k": tab.settings.k or filtering.K} if tau is None or tab.settings.k else {"tau": tau}
        )
        store_panel(tab, recipe_from(files["recipe.json"], "the recipe"), setup, search)
    if found.n_passing:
        rates_table(found.to_frame())
    st.caption(
        f"On {described(tab)}, in FAISS. The {filtering.N_QUERIES} queries are the meanings of "
        "random rows. Recall is the share of the true top rows that come back. An index finds "
        "neighbours first, so a filter afterwards leaves few. The one vector has each = inside it, "
        "which leads the index to rows that pass. Where an index comes back with too few rows, a "
        "store scans instead."
    )
