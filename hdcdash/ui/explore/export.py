"""Take the vectors, and the tuning, away."""

import streamlit as st

from hdcdash.embeddings import export
from hdcdash.embeddings.base import Embedding, Tuning
from hdcdash.queries.answer import Cut
from hdcdash.text import counted, size
from hdcdash.ui.session.tab import Tab

_MOST_BYTES = 1e9  # a download is built in memory


def export_panel(tab: Tab, model: Embedding, cut: Cut) -> None:
    """Drawn only on request: a download button holds on to the vectors, past their eviction."""
    numbers, label = tab.table.row_numbers, tab.settings.spec.label
    extras = model.extras(numbers, Tuning(tab.where, cut.tau, cut.rule, cut.k))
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
            for name, content in (large | extras.recipes).items():
                st.download_button(
                    name, content, name, on_click="ignore", icon=":material/download:"
                )
        if tab.where.similar and extras.recipes:
            st.markdown(f"`recipe.json` holds this search and its **τ = {cut.tau:.3f}**.")
        if extras.snippet:
            st.markdown(
                f"Unzip, and this finds the page's {counted(cut.confusion.n_retrieved, 'row')}:"
            )
            st.code(extras.snippet, "python")
        elif extras.no_snippet:
            st.info(extras.no_snippet, icon=":material/info:")
