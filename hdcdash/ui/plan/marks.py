"""Marking for queries with no known answers: the user judges each best row, highest score first."""

from collections.abc import Hashable

import streamlit as st

from hdcdash.calibration import listing, report
from hdcdash.calibration.judged import mark_names
from hdcdash.calibration.result import Calibration
from hdcdash.text import counted, shortened
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import heading, literal

_LONGEST = 200  # the most characters of a query or a row that are shown


def marks_panel(tab: Tab, found: Calibration) -> None:
    best, marks = found.judged.best, dict(tab.asking.marks.marks)
    names = mark_names(best)
    own = set(names)
    given = [name for name in marks if name in own]
    i = found.judged.next_to_mark(found.n_allowed)
    heading("Does this row answer the query?" if i is not None else "You have marked enough")
    with st.container(height=135, border=False, key="asked"):
        if i is not None:
            asked, row = listing.query_words(best)[i], listing.row_words(best)[i]
            details = literal(shortened(listing.row_details(best, i), _LONGEST))
            st.markdown(
                f"Query: **{literal(shortened(asked, _LONGEST))}**  \n"
                f"Row: **{literal(shortened(row, _LONGEST))}**  \n"
                + (f":gray[{details}]" if details else "")
            )
    # A button's key names its mark, so a second quick press can't mark a query that wasn't shown.
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        for label, key, is_right in (("Right", "Y", True), ("Wrong", "N", False)):
            st.button(
                label,
                key=f"mark_{label.lower()}--{i}",
                shortcut=key,
                disabled=i is None,
                on_click=_mark,
                args=(tab, None if i is None else names[i], is_right),
            )
        st.button(
            "Undo",
            key=f"undo--{len(given)}",
            shortcut="U",
            type="tertiary",
            disabled=not given,
            on_click=_mark,
            args=(tab, given[-1] if given else None, None),
        )
        st.caption(counted(len(given), "mark"))
    st.caption(report.more_marks(found))


def _mark(tab: Tab, name: Hashable, is_right: bool | None) -> None:
    tab.visitor.has_work = True
    tab.ask(marks=tab.asking.marks.with_mark(name, is_right, [name]), typed=None)
