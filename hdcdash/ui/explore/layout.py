"""The places of Explore's results. They are drawn once, so a move of τ only has to fill them."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from hdcdash.queries.answer import Answer
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.settings import DETAILS
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import Place, heading

_BESIDE = {
    "f1": (
        "F1 against τ",
        "How good each threshold would be, by the ground truth. Precision is the share of "
        "retrieved rows that match, recall the share of matches retrieved, and F1 their "
        "harmonic mean. With no true match, F1 is 1 until a row is retrieved, and then 0.",
    ),
    "rows": ("Rows near τ", "The last rows that τ retrieves, and the first that it leaves out."),
    "marks": ("Are these right?", "Five rows near the likely threshold. Their scores are hidden."),
}


@dataclass(frozen=True)
class Places:
    verdict: Place
    headline: Place  # projection's
    basis: Place
    numbers: Place
    control: Place
    histogram: Place
    beside: Place
    beside_bar: Place
    departures: Place
    detail: Place


def lay_out(tab: Tab, answer: Answer) -> Places:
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
        if answer.is_own_truth:
            link = linked("split", tab.is_split, partial(setattr, tab, "is_split"))
            st.toggle("Split by conditions met", **link)
    with (
        right,
        (beside := st.container(border=True, gap=None, key="beside")),
        (bar := _title_bar()),
    ):
        shown = view_beside(tab, answer)
        heading(*_BESIDE[shown])
        if answer.has_truth:
            other = "rows" if shown == "f1" else "f1"
            label = f"Show {_BESIDE[other][0].replace('Rows', 'rows')}"
            st.button(
                label,
                key="swap",
                type="tertiary",
                icon=":material/swap_horiz:",
                on_click=setattr,
                args=(tab, "beside", other),
            )
    departures = st.container()
    with (detail := st.container(border=True, key="detail")):
        link_to = linked_choices("detail", DETAILS, tab.detail, partial(setattr, tab, "detail"))
        st.segmented_control("Detail", required=True, label_visibility="collapsed", **link_to)
    return Places(
        verdict, headline, basis, numbers, control, histogram, beside, bar, departures, detail
    )


def view_beside(tab: Tab, answer: Answer) -> str:
    if tab.settings.truth == "marks":
        return "marks"
    if not answer.has_truth:
        return "rows"
    return tab.beside or ("rows" if answer.where.similar else "f1")


def _title_bar() -> Place:
    return st.container(horizontal=True, vertical_alignment="center", height=44, border=False)
