"""The sidebar: the table, its columns, the method and the dimension."""

from functools import partial
from typing import Literal

import streamlit as st

from hdcdash.embeddings.base import MAX_DIM, MAX_SEED, MIN_DIM, Option
from hdcdash.embeddings.registry import METHODS, paper_models
from hdcdash.reading.samples import SAMPLES
from hdcdash.text import listed
from hdcdash.ui.picker import model_picker
from hdcdash.ui.state import Workspace
from hdcdash.ui.upload import uploader
from hdcdash.ui.widgets import heading, linked

Embeddings = Literal["one", "several"] | None  # how many the sidebar chooses

PAPER_DIMS = sorted({spec.dim for spec in paper_models()})
_UPLOAD = "upload"


def show(space: Workspace, embeddings: Embeddings) -> None:
    st.caption("Query a table through its row vectors. New here? The Learn page explains.")
    heading("Table")
    _source(space)
    uploader(space)
    _columns(space)
    if embeddings == "one":
        heading("Embedding")
        _method(space)
        _dimension(space)
        if options := METHODS[space.settings.method].options:
            with st.expander(listed([option.label for option in options]).capitalize()):
                for option in options:
                    _option(space, option)
    elif embeddings == "several":
        heading("Embeddings")
        chosen = space.settings
        model_picker("compared", chosen.models, chosen.spec, lambda s: space.change(compared=s))
    with st.expander("More settings"):
        _seed_and_rows(space)


def _source(space: Workspace) -> None:
    titles = {key: sample.title for key, sample in SAMPLES.items()}
    if space.upload:
        titles = {_UPLOAD: f"Your file: {space.upload.name}"} | titles
    st.selectbox(
        "Sample or upload",
        list(titles),
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        **linked(
            "source",
            space.settings.sample or _UPLOAD,
            lambda key: space.switch_table(None if key == _UPLOAD else key),
        ),
    )


def _columns(space: Workspace) -> None:
    names = space.source.columns
    st.multiselect(
        "Columns",
        names,
        placeholder=f"All {len(names):,}",
        help="Only these are embedded. The fewer columns, the less cross-talk. To leave one out, "
        "select all and remove it.",
        **linked(
            "columns",
            list(space.settings.columns),
            lambda chosen: space.change(columns=tuple(name for name in names if name in chosen)),
        ),
    )


def _method(space: Workspace) -> None:
    st.segmented_control(
        "Method",
        list(METHODS),
        format_func=lambda key: METHODS[key].name,
        required=True,
        width="stretch",
        help="\n\n".join(f"**{method.name}.** {method.summary}" for method in METHODS.values()),
        **linked("method", space.settings.method, lambda key: space.change(method=key)),
    )


def _dimension(space: Workspace) -> None:
    dim = space.settings.dim

    def choose(chosen: int | None) -> None:
        space.change(dim=chosen or dim)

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


def _option(space: Workspace, option: Option) -> None:
    value = space.settings.options.get(option.name, option.default)
    st.radio(
        option.label,
        list(option.choices),
        captions=list(option.choices.values()),
        **linked(f"option_{option.name}", value, partial(space.choose, option.name)),
    )


def _seed_and_rows(space: Workspace) -> None:
    st.number_input(
        "Seed",
        0,
        MAX_SEED,
        help="Draws the random vectors, the walks and the row sample.",
        **linked("seed", space.settings.seed, lambda seed: space.change(seed=seed)),
    )
    n_rows = space.source.n_rows
    st.number_input(
        "Random sample of rows",
        min_value=1,
        value=None,
        step=1000,
        placeholder=f"All {n_rows:,}",
        **linked(
            "n_rows",
            space.settings.n_rows,
            lambda n: space.change(n_rows=n if n and n < n_rows else None),
        ),
    )
