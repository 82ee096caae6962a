"""The sidebar: the table, its columns, the method and the dimension."""

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from hdcdash.embeddings.base import MAX_DIM, MAX_SEED, MIN_DIM, Option
from hdcdash.embeddings.registry import DEFAULT_METHOD, MEANING_METHOD, METHODS, paper_models
from hdcdash.lesson.examples import SEAFOOD, Example
from hdcdash.reading.samples import shared_tables
from hdcdash.text import listed
from hdcdash.text_models.registry import DEFAULT_ENCODER, offers
from hdcdash.ui.session.links import from_params
from hdcdash.ui.session.mirrors import linked, linked_choice, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.tables.files import Upload
from hdcdash.ui.tables.preview import upload_summary
from hdcdash.ui.tables.uploading import leave_upload, uploader
from hdcdash.ui.widgets import heading, literal

Section = Callable[[Tab], None]  # a page's own part of the sidebar

PAPER_DIMS = sorted({spec.dim for spec in paper_models()})


def show(tab: Tab, section: Section | None) -> None:
    st.caption("Query a table through its row vectors. New here? The Learn page explains.")
    heading("Table")
    _source(tab)
    uploader(tab)
    upload_summary(tab)
    _columns(tab)
    if section:
        section(tab)
    with st.expander("More settings"):
        _seed_and_rows(tab)


def one_embedding(tab: Tab) -> None:
    heading("Embedding")
    _method(tab)
    _dimension(tab)
    sentence_model(tab)
    if options := METHODS[tab.settings.method].options:
        with st.expander(listed([option.label for option in options]).capitalize()):
            for option in options:
                _option(tab, option)


def kind_of_search(tab: Tab, exact: str, by_meaning: str) -> None:
    """Draw the switch between exact predicates and a search by meaning, with these two labels.

    The search by meaning is kept, so that switching back restores it.
    """
    labels = {DEFAULT_METHOD: exact, MEANING_METHOD: by_meaning}
    shown = MEANING_METHOD if tab.settings.spec.takes_meaning else DEFAULT_METHOD
    link = linked_choices("method", labels, shown, partial(_choose_method, tab))
    st.segmented_control("Method", required=True, label_visibility="collapsed", **link)


def sentence_model(tab: Tab) -> None:
    """Draw the choice of sentence model, if the tab's method reads a column of text."""
    if not tab.settings.spec.takes_meaning or tab.settled.searches_vectors:
        return
    offered, chosen = offers(), tab.settings.text_model or DEFAULT_ENCODER

    def choose(label: str) -> None:
        tab.change(text_model=None if label == DEFAULT_ENCODER else label)

    labels = {
        label: f"{offer.n_bytes / 1e6:.0f} MB · {label}" if offer.n_bytes else label
        for label, offer in offered.items()
    }
    about = "\n".join(f"- **{literal(x)}**: {offer.about}." for x, offer in offered.items())
    link = linked_choice("text_model", labels, chosen, choose)
    st.selectbox("Sentence model", help=about, **link)


def table_titles(uploads: Mapping[str, Upload]) -> dict[str, str]:
    """The titles of these uploads and of the sample tables, by each table's key."""
    titles: dict[str, str] = {}
    for key, upload in uploads.items():
        title = f"Your file: {upload.file.name}"
        titles[key] = f"{title} ({key})" if title in titles.values() else title
    for key, table in shared_tables().items():
        titles[key] = f"{table.title} ({key})" if table.title in titles.values() else table.title
    return titles


def _source(tab: Tab) -> None:
    titles = table_titles(tab.visitor.table_uploads)

    def choose(key: str) -> None:
        leave_upload(tab)
        tab.switch_table(key)

    link = linked_choice("source", titles, tab.settings.table, choose)
    st.selectbox("Sample or upload", label_visibility="collapsed", **link)


def _columns(tab: Tab) -> None:
    names = tab.settled.origin.with_vectors.columns

    def choose(chosen: list[str]) -> None:
        tab.change(columns=tuple(name for name in names if name in chosen))

    st.multiselect(
        "Columns",
        placeholder=f"All {tab.settled.origin.table.n_columns:,}",
        help="Only these are embedded. The fewer columns, the less cross-talk. To leave one out, "
        "select all and remove it.",
        **linked_choices("columns", names, list(tab.settings.columns), choose),
    )


def _choose_method(tab: Tab, key: str) -> None:
    if METHODS[key].takes_meaning:
        tab.search_by_meaning()
    else:
        tab.change(method=key)


def _method(tab: Tab) -> None:
    names = {key: method.name for key, method in METHODS.items()}
    st.segmented_control(
        "Method",
        required=True,
        width="stretch",
        help="\n\n".join(f"**{method.name}.** {method.summary}" for method in METHODS.values()),
        **linked_choices("method", names, tab.settings.method, partial(_choose_method, tab)),
    )
    if tab.has_own_table:  # the example would switch from the user's table to the foods sample
        return
    st.button(
        "Try a search by meaning",
        key="seafood",
        type="tertiary",
        icon=":material/play_arrow:",
        on_click=open_example,
        args=(tab, SEAFOOD),
    )


def open_example(tab: Tab, example: Example) -> None:
    tab.open(from_params(example.query)[0])
    tab.notices = []


def _dimension(tab: Tab) -> None:
    dim, method = tab.settings.dim, METHODS[tab.settings.method]
    if method.takes_meaning:
        st.caption(
            "The column with the ~ gives the meaning. Each other one is a filter, in 32 more "
            "dimensions."
        )
        return
    if method.fixed_dim:
        st.markdown(f"Dimension d: always **{method.fixed_dim}** for {method.name}")
        return

    def choose(chosen: int | None) -> None:
        if chosen:
            tab.change(dim=chosen)

    st.segmented_control(
        "Dimension d",
        width="stretch",
        help="Numbers in each vector: more mean less cross-talk. The paper uses these sizes.",
        **linked_choices("paper_dim", PAPER_DIMS, dim if dim in PAPER_DIMS else None, choose),
    )
    label = f"Or any from {MIN_DIM} to {MAX_DIM}"
    st.number_input(label, MIN_DIM, MAX_DIM, step=32, **linked("dim", dim, choose))


def _option(tab: Tab, option: Option) -> None:
    value = tab.settings.options.get(option.name, option.default)
    choose = partial(tab.choose, option.name)
    link = linked_choice(f"option_{option.name}", list(option.choices), value, choose)
    st.radio(option.label, captions=list(option.choices.values()), **link)


def _seed_and_rows(tab: Tab) -> None:
    st.number_input(
        "Seed",
        0,
        MAX_SEED,
        help="The seed draws the random vectors, EmbDI's walks and the row sample. MiniLM has no "
        "seed.",
        **linked("seed", tab.settings.seed, lambda seed: tab.change(seed=seed)),
    )
    n_rows = tab.settled.origin.table.n_rows
    st.number_input(
        "Random sample of rows",
        min_value=1,
        step=1000,
        placeholder=f"All {n_rows:,}",
        **linked(
            "n_rows",
            tab.settings.n_rows,
            lambda n: tab.change(n_rows=n if n and n < n_rows else None),
        ),
    )
