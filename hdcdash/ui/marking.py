"""The controls that mark Explore's rows or Match's pairs right or wrong, five at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from hdcdash.text import counted
from hdcdash.thresholds.marks import MarkBook, Marking
from hdcdash.thresholds.tuning import ROUND
from hdcdash.ui.downloading import download
from hdcdash.ui.session.mirrors import linked_choices
from hdcdash.ui.session.tab import Tab

_LABELS = {True: "Right", False: "Wrong"}


@dataclass(frozen=True)
class Keeper:
    """The functions that read and write a page's book of marks.

    Each click reads the book afresh, so the second of two quick clicks sees the first one's mark.
    """

    read: Callable[[], MarkBook]
    write: Callable[[MarkBook], object]
    follow: Callable[[], object]  # drops the user's own τ, so that the τ from the marks holds


def questions_panel(
    tab: Tab, marking: Marking, keeper: Keeper, show: Callable[[int], object]
) -> None:
    def mark(i: int, is_right: bool | None) -> None:
        tab.visitor.has_work = True
        keeper.write(book := marking.marked(keeper.read(), i, is_right))
        if marking.is_round_whole(book):
            keeper.follow()

    for place, i in enumerate(marking.questions):
        with st.container(
            horizontal=True, vertical_alignment="center", wrap=False, key=f"question_{place}"
        ):
            with st.container():
                show(i)
            link = linked_choices(
                f"mark_{place}", _LABELS, marking.marks.get(i), partial(mark, i), marking.names[i]
            )
            st.segmented_control(
                f"Mark {place + 1} of {ROUND}", label_visibility="collapsed", **link
            )
    if not marking.questions:
        st.markdown("You have marked them all.")


def marks_bar(marking: Marking, keeper: Keeper, as_csv: Callable[[], bytes], of: object) -> None:
    """Draw the buttons that undo a mark and download all the marks.

    `of` is what the file is made from besides the marks, in the form that `download` takes.
    """

    def undo() -> None:
        keeper.write(marking.undone(keeper.read()))
        keeper.follow()

    st.button(
        "Undo",
        key="undo",
        icon=":material/undo:",
        type="tertiary",
        disabled=not marking.marks,
        on_click=undo,
    )
    label, shown = counted(len(marking.book.marks), "mark"), (of, marking.book)
    download(label, "marks.csv", as_csv, shown, type="tertiary", disabled=not marking.book.marks)
