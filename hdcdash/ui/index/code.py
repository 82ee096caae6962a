"""The current predicate's rows under one setup, and the code that finds them in a store."""

from functools import partial

import numpy as np
import streamlit as st

from hdcdash.embeddings.hrr.recipe import Recipe
from hdcdash.indexing import report
from hdcdash.indexing.kit import kit, scripts
from hdcdash.indexing.search import Search
from hdcdash.indexing.setups import Setup
from hdcdash.metrics import Confusion
from hdcdash.predicate import Equals, OneOf, Range
from hdcdash.queries.listing import unused_name
from hdcdash.table import Mask
from hdcdash.text import counted, listed, quoted, rate
from hdcdash.ui.builder import builder
from hdcdash.ui.index.trying import Choice, Tried
from hdcdash.ui.session.mirrors import linked_choice, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import cells_table, literal, rates_table
from hdcdash.work.jobs import Task

_MOST_ROWS = 100


def code_panel(tab: Tab, tried: Tried) -> None:
    with st.container(border=True, key="code"):
        st.subheader("The code for your store", anchor="code")
        setup = _chosen_setup(tab, tried)
        rates_table(report.cuts(setup, tried.targets, tab.table.n_columns, tried.roles), digits=4)
        if not builder(tab, may_fold=True):
            return
        if not all(isinstance(c, Equals | OneOf | Range) for c in tab.where.conditions):
            st.info("This code takes =, !=, lists and ranges, and no ~, pattern or “or”.")
            return
        table, recipe = (
            tab.table,
            Recipe(tab.table.columns, setup.dim, tab.settings.seed, tried.roles),
        )
        search = Search.of(recipe, setup, tab.where)
        task = Task(
            ("stored rows", table.key, recipe, setup.storage, tab.where),
            f"Searching all {table.n_rows:,} rows",
            partial(search.rows, table),
            search.cost(table),
        )
        if (found := obtain(tab, "stored rows", [task])[0]) is not None:
            _rows(tab, search, found)
        _code(tab, search)


def _chosen_setup(tab: Tab, tried: Tried) -> Setup:
    choice, best = tab.visitor.state(Choice), tried.best.setup
    setups = {trial.setup.label: trial.setup for trial in tried.trials}
    setup = choice.setup if choice.setup and choice.setup in setups.values() else best
    labels = {label: label for label in setups} | {best.label: f"{best.label} (recommended)"}

    def choose(label: str) -> None:
        choice.setup = None if setups[label] == best else setups[label]

    st.selectbox("Setup", width=480, **linked_choice("setup", labels, setup.label, choose))
    return setup


def _rows(tab: Tab, search: Search, found: Mask) -> None:
    table, c = tab.table, Confusion.of(found, tab.where.truth(tab.table))
    searcher = "An exact scan" if search.setup.is_approximate else "The store"
    text = f"**{searcher} returns {counted(c.n_retrieved, 'row')}**"
    if search.by_vector:
        text += f", by {report.cut_text(search.cut, search.setup.storage)}"
    text += f": {c.false:,} wrong and {c.missed:,} missed, an F1 of {rate(c.f1)}."
    if search.setup.is_approximate:
        text += f" The pgvector code does that. **FAISS's {search.setup.search} can return fewer.**"
    st.markdown(text)
    if search.filters:
        names = literal(listed([quoted(each.condition.column) for each in search.filters]))
        st.info(
            "A list or a range has no query vector, because many values in one vector drown each "
            f"other out. So the code keeps {names} as plain data beside the vectors, and filters "
            "there. That part is exact.",
            icon=":material/filter_alt:",
        )
    if len(rows := np.flatnonzero(found)[:_MOST_ROWS]):
        numbers = {unused_name("row", table.columns): table.row_numbers[rows]}
        st.dataframe(
            **cells_table(numbers | table.texts(rows)), height=min(220, 38 + 35 * len(rows))
        )
    if len(rows) < c.n_retrieved:
        st.caption(f"Showing the first {len(rows)} of {c.n_retrieved:,} rows.")


def _code(tab: Tab, search: Search) -> None:
    choice = tab.visitor.state(Choice)
    codes = scripts(tab.table, search)
    with st.container(horizontal=True, vertical_alignment="center"):
        link = linked_choices("store", list(codes), choice.store, partial(setattr, choice, "store"))
        st.segmented_control("Store", required=True, label_visibility="collapsed", **link)
        st.download_button(
            "store.zip",
            lambda: kit(tab.table, search),
            "store.zip",
            on_click="ignore",
            type="primary",
            icon=":material/download:",
        )
        st.caption("It holds both scripts, the table and the recipe. Unzip it, and run a script.")
    if choice.store == "pgvector" and search.setup.storage == "int8":
        st.caption("pgvector has no int8, so there these vectors take two bytes a dimension.")
    st.code(codes[choice.store], "python")
