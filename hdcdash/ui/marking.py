"""Five at a time to mark right or wrong, for Explore's rows and Match's pairs alike."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from hdcdash.downloads import csv_bytes
from hdcdash.table import Rows
from hdcdash.text import counted
from hdcdash.tuning import ROUND, Marks, Tuned, Tuner, whole_rounds
from hdcdash.ui.downloading import download
from hdcdash.ui.session.mirrors import linked_choices
from hdcdash.ui.session.tab import Tab

_LABELS = {True: "Right", False: "Wrong"}


@dataclass(frozen=True, eq=False)
class Marking:
    tuner: Tuner
    kept: dict[Any, bool]  # the visitor's marks, by names that outlast the scores
    names: Sequence[Any] | Rows  # of the scores' items
    find: Callable[[Any], int | None]  # a name's position, if it is among them

    @cached_property
    def marks(self) -> Marks:
        found = ((self.find(name), is_right) for name, is_right in list(self.kept.items()))
        return {i: is_right for i, is_right in found if i is not None}

    @cached_property
    def counted(self) -> Marks:
        return whole_rounds(self.marks, len(self.names))

    @cached_property
    def tuned(self) -> Tuned | None:
        return self.tuner.tuned(self.counted) if self.counted else None

    def finding(self, tau: float, noun: str) -> str:
        """For a τ of the user's too, though the marks say most about the one that they chose."""
        marks, n_above = counted(len(self.counted), "mark"), int(np.sum(self.tuner.scores > tau))
        if not n_above:
            return f"After your {marks}, no {noun} is kept."
        low, high = self.tuner.precision(self.counted, tau)
        share = f"{low:.0%}" if low == high else f"{low:.0%} to {high:.0%}"
        return f"By your {marks}, {share} of the {counted(n_above, noun)} kept are right."


def questions_panel(
    tab: Tab, marking: Marking, show: Callable[[int], object], on_round: Callable[[], object]
) -> None:
    """`on_round` is told when τ moves."""
    n_marked = len(marking.marks)

    def mark(name: Hashable, is_right: bool | None) -> None:
        tab.visitor.has_work = True
        marking.kept.pop(name, None)
        if is_right is not None:
            marking.kept[name] = is_right
        if len(marking.kept) - n_others >= len(marking.counted) + len(questions):
            on_round()

    n_others, questions = len(marking.kept) - n_marked, marking.tuner.questions(marking.counted)
    for place, i in enumerate(questions):
        name = marking.names[i]
        with st.container(
            horizontal=True, vertical_alignment="center", wrap=False, key=f"question_{place}"
        ):
            with st.container():
                show(i)
            link = linked_choices(
                f"mark_{place}", _LABELS, marking.marks.get(i), partial(mark, name), about=name
            )
            st.segmented_control(
                f"Mark {place + 1} of {ROUND}", label_visibility="collapsed", **link
            )
    if not questions:
        st.markdown("You have marked them all.")


def marks_bar(
    marking: Marking, frame: Callable[[], pd.DataFrame], on_undo: Callable[[], object]
) -> None:
    """The count, and buttons to undo and to download. `frame` lists the marks."""

    def undo() -> None:
        if marking.kept:
            marking.kept.popitem()
        on_undo()

    is_empty = not marking.kept
    st.button(
        "Undo",
        key="undo",
        icon=":material/undo:",
        type="tertiary",
        disabled=is_empty,
        on_click=undo,
    )
    label = counted(len(marking.kept), "mark")
    download(label, "marks.csv", lambda: csv_bytes(frame()), type="tertiary", disabled=is_empty)
