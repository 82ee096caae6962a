"""Index for a search by meaning: the code that repeats it, and how an index changes its results."""

import streamlit as st

from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.protocols import Storing
from hdcdash.indexing import filtering
from hdcdash.indexing.lines import search_line
from hdcdash.indexing.own_search import try_own_search
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer
from hdcdash.ui.builder import builder
from hdcdash.ui.embedding.cutting import current_cut, marking_of
from hdcdash.ui.embedding.fitting import chosen_answer, chosen_model
from hdcdash.ui.frame import described
from hdcdash.ui.index.store import store_panel
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import literal, rates_table
from hdcdash.work.cache import cached
from hdcdash.work.jobs import task


def by_meaning(tab: Tab) -> None:
    is_answerable = builder(tab, may_fold=True)
    with st.container():
        model = chosen_model(tab)
        if not (model and is_answerable and (answer := chosen_answer(tab, model))):
            return
        title, cost = "Building two HNSW indexes", filtering.graphs_cost(model)
        building = task(title, cost, filtering.build_graphs, model)
        if not (graphs := obtain(tab, "graphs", [building])[0]):
            return
    _findings(tab, model, answer, graphs)


def _findings(tab: Tab, model: Embedding, answer: Answer, graphs: filtering.Graphs) -> None:
    assert isinstance(model, Storing), "Index offers no other method"
    filters = tab.where.filters or filtering.example_filter(model)
    found = cached(filtering.try_filters, model, graphs, filters)
    cut = current_cut(tab, answer, marking_of(tab, answer))
    recipe = model.recipe_for(tab.where, cut.threshold.tuned)
    own = cached(try_own_search, model, graphs, recipe, cut.tau, cut.k, found.best)
    left, right = st.columns([5, 6])
    with left:
        st.container(key="verdict").success(own.sentence(cut.threshold))
        if graphs.n_rows < tab.table.n_rows:
            st.markdown(
                f"**The index was tried on a random sample of {graphs.n_rows:,} of the "
                f"{tab.table.n_rows:,} rows.** A scan's time grows with the rows that pass, and an "
                "index's far less."
            )
    with right, st.container(gap="xsmall"):
        store_panel(tab, tab.table, recipe, own.setup, search_line(recipe, cut.k, cut.threshold))
    text = f"**For the top {filtering.K} of other searches:** {found.sentence}"
    if filters and not tab.where.filters:
        text += f" Your search has no filter, so this tries **{literal(str(Predicate(filters)))}**."
    st.markdown(text)
    if found.n_passing:
        rates_table(found.to_frame())
    st.caption(
        f"On {described(tab, tab.table)}, in FAISS. The {filtering.N_QUERIES} queries are the "
        "meanings of random rows. Recall is the share of the true top rows that come back. An "
        "index finds neighbours first, so a filter afterwards leaves few. The one vector has each "
        "= inside it, which leads the index to rows that pass. Where an index comes back with too "
        "few rows, a store scans instead."
    )
