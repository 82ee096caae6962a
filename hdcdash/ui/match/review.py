"""Check a sample of the possible pairs, decide on them, and take the result away."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
import streamlit as st
from numpy.typing import NDArray

from hdcdash.downloads import csv_bytes
from hdcdash.matching import checking, report
from hdcdash.matching.checking import SAMPLE_SIZE
from hdcdash.matching.links import NO_MATCH, POSSIBLE, Links, RowPair
from hdcdash.text import counted, listed
from hdcdash.ui.match.pairs import side_by_side
from hdcdash.ui.match.state import SIDES, Work
from hdcdash.ui.session.mirrors import linked_choices
from hdcdash.ui.session.tab import Tab

_MARKS = {"Right": True, "Wrong": False}
_DECISIONS = {"Accept all": True, "Accept none": False, "Leave them as possible": None}


def check_panel(tab: Tab, links: Links, work: Work) -> None:
    n_possible, pairs = links.count(POSSIBLE), checking.row_pairs(links)
    drawn = checking.sample(links, work.n_to_check).tolist()
    marks = checking.sample_marks(links, work.marks, work.n_to_check)
    kept = (
        f" Your {counted(n, 'other mark')} still count in the downloads."
        if (n := len(work.marks) - len(marks))
        else ""
    )
    if not drawn:
        st.markdown(
            f"No pair is merely possible at these thresholds, so there is nothing to check.{kept}"
        )
        return

    def mark(pair: RowPair, label: str | None) -> None:
        tab.visitor.has_work = True
        work.marks.pop(pair, None)
        work.marks.update({pair: _MARKS[label]} if label else {})

    st.markdown(
        f"Mark these **{len(drawn)}**, drawn at random from the "
        f"{counted(n_possible, 'possible pair')}. Their scores are hidden.{kept}"
    )
    st.info(_finding(marks, len(drawn), n_possible))
    _decision(links, work)
    for place, i in enumerate(drawn):
        cells, action = st.columns([5, 1], vertical_alignment="center")
        with cells:
            side_by_side(links, i, with_scores=False)
        with action:
            given = next(
                (label for label, x in _MARKS.items() if x == work.marks.get(pairs[i])), None
            )
            link = linked_choices(
                f"mark_{place}", list(_MARKS), given, partial(mark, pairs[i]), about=pairs[i]
            )
            st.segmented_control(f"Pair {place + 1}", label_visibility="collapsed", **link)
    if marks:
        st.info(_finding(marks, len(drawn), n_possible))
    if len(drawn) < n_possible:
        st.button(
            f"Check {SAMPLE_SIZE} more",
            key="more",
            on_click=setattr,
            args=(work, "n_to_check", len(drawn) + SAMPLE_SIZE),
        )


def _finding(marks: list[bool], n_drawn: int, n_possible: int) -> str:
    if not marks:
        return "Their precision appears here as you mark them."
    n_right = sum(marks)
    verb = "is" if n_right == 1 else "are"
    lead = f"{n_right} of the {len(marks)} that you marked {verb} right"
    if len(marks) == n_possible:
        return f"{lead}, and that is all of the possible pairs."
    low, high = checking.interval(n_right, len(marks))
    rest = " Mark the rest too: skipping the hard ones flatters it." if len(marks) < n_drawn else ""
    return (
        f"{lead}. So the possible pairs' precision is about **{n_right / len(marks):.0%}**, "
        f"and from **{low:.0%}** to **{high:.0%}** with 95% confidence.{rest}"
    )


def _possible_key(links: Links) -> int:
    pairs = links.candidates.pairs
    return hash(np.stack([pairs.left, pairs.right])[:, links.verdicts == POSSIBLE].tobytes())


def _decision(links: Links, work: Work) -> None:
    key = _possible_key(links)

    def decide(label: str) -> None:
        work.decisions[key] = _DECISIONS[label]

    chosen = next(label for label, x in _DECISIONS.items() if x == work.decisions.get(key))
    link = linked_choices("decision", list(_DECISIONS), chosen, decide, about=key)
    title = (
        f"In the downloads, what becomes of the {counted(links.count(POSSIBLE), 'possible pair')}?"
    )
    st.segmented_control(
        title, required=True, help="A pair that you marked follows its mark.", **link
    )


def joined_button(links: Links, work: Work) -> None:
    joined = partial(report.joined, links, _reviewed(links, work))
    _download("Download the joined table", "joined.csv", joined, type="primary")


def download_panel(links: Links, work: Work) -> None:
    if links.count(POSSIBLE):
        _decision(links, work)
    verdicts = _reviewed(links, work)
    is_joined = verdicts != NO_MATCH
    text = (
        "The joined table has every left row with its verdict, and a partner beside "
        f"{np.count_nonzero(is_joined):,} of them"
    )
    if kinds := [f"{n:,} “{name}”" for name, n in sorted(Counter(verdicts[is_joined]).items())]:
        text += f" ({listed(kinds)})"
    st.markdown(f"{text}.")
    pairs = links.candidates.pairs
    with st.container(horizontal=True):
        for side, (table, rows) in enumerate(
            ((links.left, pairs.left), (links.right, pairs.right))
        ):
            n = table.n_rows - len(np.unique(rows[is_joined]))
            unmatched = partial(report.unmatched, links, side, verdicts)
            name = SIDES[side]
            _download(counted(n, f"unmatched {name} row"), f"unmatched-{name}.csv", unmatched)


def _reviewed(links: Links, work: Work) -> NDArray[np.str_]:
    return checking.reviewed(links, work.marks, work.decisions.get(_possible_key(links)))


def _download(
    label: str,
    name: str,
    frame: Callable[[], pd.DataFrame],
    type: Literal["primary", "secondary"] = "secondary",
) -> None:
    content, icon = partial(_csv, frame), ":material/download:"
    st.download_button(label, content, name, "text/csv", on_click="ignore", icon=icon, type=type)


def _csv(frame: Callable[[], pd.DataFrame]) -> bytes:
    return csv_bytes(frame())
