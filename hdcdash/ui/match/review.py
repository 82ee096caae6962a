"""The panels for marking pairs right or wrong, and for downloading the result."""

from functools import partial

import streamlit as st

from hdcdash.downloads import csv_bytes
from hdcdash.matching import remarks, report
from hdcdash.matching.links import Links
from hdcdash.text import counted
from hdcdash.ui.downloading import download
from hdcdash.ui.marking import Keeper, marks_bar, questions_panel
from hdcdash.ui.match.pairs import side_by_side
from hdcdash.ui.match.state import SIDES, Editor
from hdcdash.ui.match.tables import Inputs


def check_panel(editor: Editor, links: Links) -> None:
    if not (marking := links.marking):
        st.markdown("There is no pair to check.")
        return
    keeper = Keeper(
        lambda: editor.work.review.marks,
        lambda book: editor.review(marks=book),
        partial(editor.review, typed=None),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**Are these the same thing?** After each five, the line moves; about 40 settle it. "
            f"Pairs are now possible from a lead of **{links.cut:.3f}**."
        )
        marks_bar(marking, keeper, lambda: csv_bytes(report.marks(links)), editor.tables)
    questions_panel(editor.tab, marking, keeper, partial(side_by_side, links, is_question=True))


def joined_button(inputs: Inputs, links: Links) -> None:
    download(
        "Download the joined table",
        "joined.csv",
        lambda: csv_bytes(report.joined(links)),
        _made_of(inputs, links),
        type="primary",
    )


def download_panel(inputs: Inputs, links: Links) -> None:
    def unmatched(side: int) -> bytes:
        return csv_bytes(report.unmatched(links, side))

    st.markdown(remarks.joined_contents(links))
    with st.container(horizontal=True):
        for side, name in enumerate(SIDES):
            label = counted(len(links.unmatched_rows(side)), f"unmatched {name} row")
            content = partial(unmatched, side)
            download(label, f"unmatched-{name}.csv", content, _made_of(inputs, links))


def _made_of(inputs: Inputs, links: Links) -> tuple[object, ...]:
    """All that the verdicts, and so the files, depend on."""
    search = (links.left, links.right, links.columns, inputs.dim, inputs.seed, links.relationship)
    return (*search, links.precision, links.review)
