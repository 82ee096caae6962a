"""Explore's downloads: the vectors, and the recipe that carries a tuned τ to a store."""

from collections.abc import Callable

import streamlit as st

from hdcdash.embeddings import export
from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.protocols import Exporting, FiltersExactly, Storing
from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.search import is_null_test
from hdcdash.indexing.lines import search_line
from hdcdash.queries.answer import Cut
from hdcdash.text import counted, size
from hdcdash.ui.downloading import download
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.store_lines import recipe_button, rows_button, store_lines

_MOST_BYTES = 1e9  # a download is built in memory


def export_panel(tab: Tab, model: Embedding, cut: Cut) -> None:
    numbers, label = tab.table.row_numbers, tab.settings.spec.label
    recipe = (
        model.recipe_for(tab.where, cut.threshold.tuned) if isinstance(model, Storing) else None
    )
    small = {"recipe.json": recipe.to_json()} if recipe else {}
    large: dict[str, Callable[[], bytes]] = {
        "vectors.zip": lambda: export.npy_zip(model.vectors, numbers, label, small),
        "vectors.parquet": lambda: export.parquet(model.vectors, numbers, label),
    }
    if isinstance(model, Exporting):
        large |= model.exports(numbers)
    with st.container(key="export"):
        inside = ", ".join(["vectors.npy", "rows.npy", "export.json", *small])
        st.markdown(
            f"{size(model.vectors.nbytes)} of vectors and their row numbers. In the zip: {inside}."
        )
        if model.vectors.nbytes > _MOST_BYTES:
            st.warning(
                "That is too much for a browser. In Python, `model.vectors` is the same array."
            )
            large = {}
        with st.container(horizontal=True):
            for name, make in large.items():
                download(name, name, make, (tab.question, recipe))
            if not recipe:
                return
            recipe_button(recipe)
            key = rows_button(tab, tab.table)
        _in_a_store(tab, model, recipe, key, cut)


def _in_a_store(tab: Tab, model: Embedding, recipe: Recipe, key: str, cut: Cut) -> None:
    search = search_line(recipe, cut.k, cut.threshold)
    if recipe.scoring == "nearest":
        search = search_line(recipe)
        st.info(
            "**No vector search scores by nearest value**, so a store may find other rows. It "
            "decides lists and ranges exactly, and bundles the other conditions.",
            icon=":material/info:",
        )
    elif any(map(is_null_test, tab.where.filters)) and not isinstance(model, FiltersExactly):
        st.info(
            "**A store decides `is null` and `is not null` exactly**, where this page scores them. "
            "So it may find other rows.",
            icon=":material/info:",
        )
    else:
        rows = counted(cut.confusion.n_retrieved, "row")
        tau = f" and its **τ = {cut.tau:.3f}**"
        if recipe.tau is None:
            tau = ", and **no τ**, since the starting one isn't tuned"
        st.markdown(
            f"`recipe.json` holds this search{tau}. With it and "
            f"`rows.parquet`, these lines make a store, and find the page's {rows}:"
        )
    store_lines({"key": key}, search)
