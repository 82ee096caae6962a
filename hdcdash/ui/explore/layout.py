"""Explore's charts, and the places for whatever depends on τ. Moving τ only refills the places."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from hdcdash.charts import views
from hdcdash.charts.slides import enlarged
from hdcdash.charts.style import Figure, with_handle_lane
from hdcdash.embeddings.base import Embedding
from hdcdash.queries.answer import Answer, Cut
from hdcdash.ui.charting import chart
from hdcdash.ui.embedding.cutting import current_cut, marking_of
from hdcdash.ui.explore.full_screen import TEXT_SCALE, full_screen_button, is_full_screen
from hdcdash.ui.session.details import DETAILS
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import Place, heading

_HEIGHT = 290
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
    headline: Place  # for the overall projection accuracy
    basis: Place
    numbers: Place
    control: Place
    beside: Place
    beside_bar: Place
    departures: Place
    detail: Place


def lay_out(tab: Tab, model: Embedding, answer: Answer) -> Places:
    """Draw the charts, and return the empty places around them."""
    looks = tab.settings.looks
    with st.container(key="verdict", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            verdict, headline = (
                st.container(key="sentence"),
                st.container(width=215, key="headline"),
            )
        basis = st.container(gap="xsmall")
    numbers, control = st.columns(2, gap="medium", vertical_alignment="center")
    left, right = st.columns(2)
    with left, st.container(border=True, gap=None):
        with _title_bar():
            heading(
                "Similarity: drag τ",
                "Each bar counts the rows with about that score. Rows to the right of τ are "
                "retrieved. Drag τ, or click it and use the arrow keys.",
            )
            if answer.is_own_truth:
                link = linked("split", looks.is_split, lambda is_on: tab.show(is_split=is_on))
                st.toggle("Split by conditions met", **link)
        _histogram(tab, model, answer)
    with right, st.container(border=True, gap=None, key="beside"):
        with (bar := _title_bar()):
            shown = view_beside(tab, answer)
            heading(*_BESIDE[shown])
            if answer.has_truth:
                other = "rows" if shown == "f1" else "f1"
                st.button(
                    f"Show {_BESIDE[other][0].replace('Rows', 'rows')}",
                    key="swap",
                    icon=":material/swap_horiz:",
                    on_click=partial(tab.show, beside=other),
                )
            if shown != "marks" or is_full_screen(tab):  # the marks' own buttons need the room
                full_screen_button(tab)
        if shown == "f1":
            _f1_curve(tab, model, answer)
        beside = st.container()
    departures = st.container()
    with (detail := st.container(border=True, key="detail")):
        link_to = linked_choices("detail", DETAILS, looks.detail, lambda x: tab.show(detail=x))
        st.segmented_control("Detail", required=True, label_visibility="collapsed", **link_to)
    return Places(verdict, headline, basis, numbers, control, beside, bar, departures, detail)


def view_beside(tab: Tab, answer: Answer) -> str:
    if tab.settings.truth == "marks":
        return "marks"
    if not answer.has_truth:
        return "rows"
    return tab.settings.looks.beside or ("rows" if answer.where.similar else "f1")


def _histogram(tab: Tab, model: Embedding, answer: Answer) -> None:
    split = tab.settings.looks.is_split
    figure = with_handle_lane(views.scores_chart(answer, split=split, height=_HEIGHT))
    title = views.scores_title(model, answer, tab.settled.origin.source.file)

    def with_tau() -> Figure:
        return views.scores_chart(answer, _cut(tab, answer), split=split)

    chart(_sized(tab, figure), "histogram", title, with_tau, fills=is_full_screen(tab))


def _f1_curve(tab: Tab, model: Embedding, answer: Answer) -> None:
    figure = views.f1_chart(answer, height=_HEIGHT)
    title = views.f1_title(model, answer, tab.settled.origin.source.file)

    def with_tau() -> Figure:
        return views.f1_chart(answer, _cut(tab, answer))

    chart(_sized(tab, figure), "f1", title, with_tau, fills=is_full_screen(tab))


def _cut(tab: Tab, answer: Answer) -> Cut:
    return current_cut(tab, answer, marking_of(tab, answer))


def _sized(tab: Tab, figure: Figure) -> Figure:
    return enlarged(figure, TEXT_SCALE) if is_full_screen(tab) else figure


def _title_bar() -> Place:
    return st.container(
        horizontal=True, vertical_alignment="center", gap="xsmall", height=40, border=False
    )
