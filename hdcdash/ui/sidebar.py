"""The sidebar: the table, its columns, the method and the dimension."""

from functools import partial
from typing import Literal

import streamlit as st

from hdcdash.embeddings.base import MAX_DIM, MAX_SEED, MIN_DIM, Option
from hdcdash.embeddings.registry import METHODS, paper_models
from hdcdash.reading.samples import SAMPLES
from hdcdash.text import listed
from hdcdash.ui.picker import model_picker
from hdcdash.ui.state import Tab
from hdcdash.ui.upload import uploader
from hdcdash.ui.widgets import heading, linked

Embeddings = Literal["one", "several"] | None  # how many the sidebar chooses

PAPER_DIMS = sorted({spec.dim for spec in paper_models()})
_UPLOAD = "upload"


def show(tab: Tab, embeddings: Embeddings) -> None:
    st.caption("Query a table through its row vectors. New here? The Learn page explains.")
    heading("Table")
    _source(tab)
    uploader(tab)
    _columns(tab)
    if embeddings == "one":
        heading("Embedding")
        _method(tab)
        _dimension(tab)
        if options := METHODS[tab.settings.method].options:
            with st.expander(listed([option.label for option in options]).capitalize()):
                for option in options:
                    _option(tab, option)
    elif embeddings == "several":
        heading("Embeddings")
        chosen = tab.settings
        model_picker("compared", chosen.models, chosen.spec, lambda s: tab.change(compared=s))
    with st.expander("More settings"):
        _seed_and_rows(tab)


def _source(tab: Tab) -> None:
    titles = {key: sample.title for key, sample in SAMPLES.items()}
    if tab.upload:
        titles = {_UPLOAD: f"Your file: {tab.upload.name}"} | titles
    st.selectbox(
        "Sample or upload",
        list(titles),
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        **linked(
            "source",
            tab.settings.sample or _UPLOAD,
            lambda key: tab.switch_table(None if key == _UPLOAD else key),
        ),
    )


def _columns(tab: Tab) -> None:
    names = tab.source.columns
    st.multiselect(
        "Columns",
        names,
        placeholder=f"All {len(names):,}",
        help="Only these are embedded. The fewer columns, the less cross-talk. To leave one out, "
        "select all and remove it.",
        **linked(
            "columns",
            list(tab.settings.columns),
            lambda chosen: tab.change(columns=tuple(name for name in names if name in chosen)),
        ),
    )


def _method(tab: Tab) -> None:
    st.segmented_control(
        "Method",
        list(METHODS),
        format_func=lambda key: METHODS[key].name,
        required=True,
        width="stretch",
        help="\n\n".join(f"**{method.name}.** {method.summary}" for method in METHODS.values()),
        **linked("method", tab.settings.method, lambda key: tab.change(method=key)),
    )


def _dimension(tab: Tab) -> None:
    dim = tab.settings.dim

    def choose(chosen: int | None) -> None:
        tab.change(dim=chosen or dim)

    st.segmented_control(
        "Dimension d",
        PAPER_DIMS,
        width="stretch",
        help="Numbers in each vector: more mean less cross-talk. These are the paper's.",
        **linked("paper_dim", dim if dim in PAPER_DIMS else None, choose),
    )
    st.number_input(
        f"Or any from {MIN_DIM} to {MAX_DIM}",
        MIN_DIM,
        MAX_DIM,
        step=32,
        **linked("dim", dim, choose),
    )


def _option(tab: Tab, option: Option) -> None:
    value = tab.settings.options.get(option.name, option.default)
    st.radio(
        option.label,
        list(option.choices),
        captions=list(option.choices.values()),
        **linked(f"option_{option.name}", value, partial(tab.choose, option.name)),
    )


def _seed_and_rows(tab: Tab) -> None:
    st.number_input(
        "Seed",
        0,
        MAX_SEED,
        help="Draws the random vectors, the walks and the row sample.",
        **linked("seed", tab.settings.seed, lambda seed: tab.change(seed=seed)),
    )
    n_rows = tab.source.n_rows
    st.number_input(
        "Random sample of rows",
        min_value=1,
        value=None,
        step=1000,
        placeholder=f"All {n_rows:,}",
        **linked(
            "n_rows",
            tab.settings.n_rows,
            lambda n: tab.change(n_rows=n if n and n < n_rows else None),
        ),
    )
