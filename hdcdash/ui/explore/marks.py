"""The user's marks as Explore's ground truth."""

from functools import partial

import streamlit as st

from hdcdash.downloads import csv_bytes
from hdcdash.queries.listing import row_in_words
from hdcdash.queries.marking import marks_frame
from hdcdash.text import shortened
from hdcdash.thresholds.marks import Marking
from hdcdash.ui.marking import Keeper, marks_bar, questions_panel
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal

_LONGEST = 170  # the most characters of a row's text that are shown


def marks_title(tab: Tab, marking: Marking) -> None:
    def as_csv() -> bytes:
        return csv_bytes(marks_frame(tab.settled.origin.table, tab.where, marking.book))

    marks_bar(marking, _keeper(tab), as_csv, tab.question)


def marks_panel(tab: Tab, marking: Marking) -> None:
    def show(i: int) -> None:
        number = int(marking.names[i])
        first, *rest = row_in_words(tab.table, tab.where, number) or [""]
        text = f"**{literal(shortened(first, _LONGEST) or f'Row {number:,}')}**"
        if room := max(0, _LONGEST // 2 - len(first)):
            text += f" :gray[{literal(shortened(' · '.join(filter(None, rest)), max(room, 20)))}]"
        st.markdown(text)

    questions_panel(tab, marking, _keeper(tab), show)
    text = "After each five, τ moves; about 40 settle it."
    if marking.asks_outside_the_filters:
        text = "Some of these rows fail your filters. Judge only their meaning, which τ is for."
    st.caption(f"{text} Marks can't tell how many right rows lie far below τ.")


def _keeper(tab: Tab) -> Keeper:
    return Keeper(lambda: tab.marks, tab.keep_marks, partial(tab.set_tau, None))
