"""The user's marks as Explore's ground truth."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from hdcdash.embeddings.base import Embedding
from hdcdash.queries.answer import Answer
from hdcdash.queries.listing import readable, unused_name
from hdcdash.table import Rows
from hdcdash.text import shortened
from hdcdash.tuning import Tuner
from hdcdash.ui.marking import Marking, marks_bar, questions_panel
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal
from hdcdash.work.cache import remember

_LONGEST = 170  # characters of a row


@dataclass
class RowMarks:
    """By table and search, and then by row number, so no other method or filter loses any."""

    by_search: dict[object, dict[int, bool]] = field(default_factory=dict)


def marking_of(tab: Tab, model: Embedding, answer: Answer) -> Marking | None:
    if tab.settings.truth != "marks" or not answer.is_ranked.any():
        return None
    numbers = tab.table.row_numbers[answer.is_ranked]
    key = ("tuner", model.token, tab.settings.spec, answer.where)
    likely = None if answer.where.similar else answer.default_tau
    tuner = remember(key, lambda: Tuner(answer.scores[answer.is_ranked], likely=likely))
    kept = tab.visitor.state(RowMarks).by_search.setdefault(tab.search, {})
    return Marking(tuner, kept, numbers, partial(_position, numbers))


def marks_title(tab: Tab, marking: Marking) -> None:
    where = str(tab.where.similar or tab.where)

    def frame() -> pd.DataFrame:
        table, numbers = readable(tab.source, tab.where), np.array(list(marking.kept), np.intp)
        labels = ["right" if is_right else "wrong" for is_right in marking.kept.values()]
        ours = {"row": numbers, "mark": labels, "search": where}
        named = {unused_name(name, table.columns): x for name, x in ours.items()}
        return pd.DataFrame(named | table.texts(numbers - 1))

    marks_bar(marking, frame, partial(tab.change, tau=None))


def marks_panel(tab: Tab, marking: Marking) -> None:
    table = readable(tab.table, tab.where)

    def show(i: int) -> None:
        number = int(marking.names[i])
        first, *rest = table.row(int(np.searchsorted(table.row_numbers, number))) or [""]
        text = f"**{literal(shortened(first, _LONGEST) or f'Row {number:,}')}**"
        if room := max(0, _LONGEST // 2 - len(first)):
            text += f" :gray[{literal(shortened(' · '.join(filter(None, rest)), max(room, 20)))}]"
        st.markdown(text)

    questions_panel(tab, marking, show, partial(tab.change, tau=None, k=None))
    st.caption(
        "After each five, τ moves; about 40 settle it. That τ belongs to this query alone. Marks "
        "can't tell how many right rows lie far below it."
    )


def _position(numbers: Rows, number: int) -> int | None:
    i = int(np.searchsorted(numbers, number))
    return i if i < len(numbers) and numbers[i] == number else None
