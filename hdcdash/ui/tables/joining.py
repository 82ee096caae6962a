"""Offer to join an uploaded .npy to the current table, when they have as many rows."""

from dataclasses import replace

import streamlit as st

from hdcdash.reading.samples import shared_tables
from hdcdash.text import counted
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.tables.files import Attempt, File
from hdcdash.ui.widgets import literal


def offers_to_join(tab: Tab, key: str, attempt: Attempt) -> bool:
    """Ask what to do with a matrix that has been read. Return False if there is nothing to ask.

    Once asked, the question stays until it is answered, even if another table is chosen.
    """
    if not attempt.upload or attempt.file.kind != "npy" or attempt.offer == "answered":
        return False
    n_rows, origin = attempt.upload.table.n_rows, tab.settled.origin
    fits = n_rows == origin.table.n_rows
    if not fits and attempt.offer != "shown":
        return False
    attempt.offer = "shown"
    held = f"{attempt.file.name} holds {counted(n_rows, 'vector')}"
    if fits:
        text = f"{held}, one for each row of {origin.source.file}. Are they in the same order?"
    else:
        text = f"{held}, but {origin.source.file} has {counted(origin.table.n_rows, 'row')}."
    st.info(literal(text), icon=":material/polyline:")
    with st.container(horizontal=True, key="join_offer"):
        st.button(
            "Join it as a column",
            key="join_vectors",
            type="primary",
            disabled=not fits,
            on_click=_join,
            args=(tab, key),
        )
        st.button("Open it as its own table", key="open_alone", on_click=_decline, args=(tab, key))
        st.button("Discard it", key="discard_vectors", on_click=_discard, args=(tab, key))
    return True


def _join(tab: Tab, key: str) -> None:
    """Read the current table's file again, with the matrix. A sample thus becomes an upload."""
    if not (attempt := tab.visitor.attempts.get(key)) or attempt.offer != "shown":
        return
    if upload := tab.upload:
        file = upload.file
    elif sample := shared_tables().get(tab.settings.table):
        file = File(sample.file, sample.content())
    else:
        return
    file = replace(file, matrices=(*file.matrices, attempt.file))
    tab.visitor.attempts[key] = Attempt(file, offer="answered")


def _decline(tab: Tab, key: str) -> None:
    if attempt := tab.visitor.attempts.get(key):
        attempt.offer = "answered"


def _discard(tab: Tab, key: str) -> None:
    tab.visitor.attempts.pop(key, None)
