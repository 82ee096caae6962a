"""The places of Explore's results. They are drawn once, so a move of τ only has to fill them."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.settings import DETAILS
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import Place, heading


@dataclass(frozen=True)
class Places:
    verdict: Place
    headline: Place  # projection's
    basis: Place
    numbers: Place
    control: Place
    histogram: Place
    f1: Place
    departures: Place
    detail: Place


def lay_out(tab: Tab) -> Places:
    with st.container(key="verdict", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            verdict, headline = (
                st.container(key="sentence"),
                st.container(width=215, key="headline"),
            )
        basis = st.container(gap="xsmall")
    numbers, control = st.columns(2, gap="medium", vertical_alignment="center")
    left, right = st.columns(2)
    with left, (histogram := st.container(border=True, gap=None)), _title_bar():
        heading(
            "Similarity",
            "Each bar counts the rows with about that score. Rows to the right of your τ are "
            "retrieved. A threshold works if it has blue on its right and grey on its left.",
        )
        link = linked("split", tab.is_split, partial(setattr, tab, "is_split"))
        st.toggle("Split by conditions met", **link)
    with right, (f1 := st.container(border=True, gap=None)), _title_bar():
        heading(
            "F1 against τ",
            "How good each threshold would be, by the ground truth. Precision is the share of "
            "retrieved rows that match, recall the share of matches retrieved, and F1 their "
            "harmonic mean. With no true match, F1 is 1 until a row is retrieved, and then 0.",
        )
    departures = st.container()
    with (detail := st.container(border=True, key="detail")):
        link_to = linked_choices("detail", DETAILS, tab.detail, partial(setattr, tab, "detail"))
        st.segmented_control("Detail", required=True, label_visibility="collapsed", **link_to)
    return Places(verdict, headline, basis, numbers, control, histogram, f1, departures, detail)


def _title_bar() -> Place:
    return st.container(horizontal=True, vertical_alignment="center", height=44, border=False)
