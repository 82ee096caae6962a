"""Take the vectors, and the tuning, away."""

from functools import partial

import streamlit as st

from hdcdash.embeddings import export
from hdcdash.embeddings.base import RULE, Embedding, Tuning
from hdcdash.embeddings.hrr.recipe import Recipe, recipe_from
from hdcdash.queries.answer import Cut
from hdcdash.stores.search import is_null_test
from hdcdash.text import counted, size
from hdcdash.ui.downloading import download
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.store_lines import rows_button, store_lines

_MOST_BYTES = 1e9  # a download is built in memory


def export_panel(tab: Tab, model: Embedding, cut: Cut) -> None:
    numbers, label = tab.table.row_numbers, tab.settings.spec.label
    extras = model.extras(numbers, Tuning(tab.where, cut.tau))
    large = {
        "vectors.zip": lambda: export.npy_zip(model.vectors, numbers, label, extras.recipes),
        "vectors.parquet": lambda: export.parquet(model.vectors, numbers, label),
        **extras.formats,
    }
    with st.container(key="export"):
        inside = ", ".join(["vectors.npy", "rows.npy", "export.json", *extras.recipes])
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
                download(name, name, make)
            for name, content in extras.recipes.items():
                download(name, name, partial(bytes, content))
            key = rows_button(tab) if extras.recipes else None
        if key:
            recipe = recipe_from(extras.recipes["recipe.json"], "the recipe")
            is_null_scored = not model.has_exact_filters and any(
                map(is_null_test, tab.where.filters)
            )
            _in_a_store(recipe, key, cut, is_null_scored=is_null_scored)


def _in_a_store(recipe: Recipe, key: str, cut: Cut, *, is_null_scored: bool) -> None:
    tau = cut.rule if cut.rule in RULE.choices else cut.tau  # a store knows no "best" τ by name
    search: dict[str, object] = {"k": cut.k} if cut.k else {"tau": tau}
    if recipe.scoring == "nearest":
        search = {"tau": "separating"}
        st.info(
            "**No vector search scores by nearest value**, so a store may find other rows. It "
            "decides lists and ranges exactly, and bundles the other conditions.",
            icon=":material/info:",
        )
    elif is_null_scored:
        st.info(
            "**A store decides `is null` and `is not null` exactly**, where this page scores them. "
            "So it may find other rows.",
            icon=":material/info:",
        )
    else:
        rows = counted(cut.confusion.n_retrieved, "row")
        st.markdown(
            f"`recipe.json` holds this search and its **τ = {cut.tau:.3f}**. With it and "
            f"`rows.parquet`, these lines make a store, and find the page's {rows}:"
        )
    store_lines(recipe, {"key": key}, search)
