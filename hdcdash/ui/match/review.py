"""Check a sample of the possible pairs, decide on them, and take the result away."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from hdcdash.downloads import csv_bytes
from hdcdash.matching import checking, report
from hdcdash.matching.checking import SAMPLE_SIZE, RowPair
from hdcdash.matching.links import NO_MATCH, POSSIBLE, Links
from hdcdash.text import counted, listed
from hdcdash.ui.controls import linked_choices
from hdcdash.ui.match.pairs import side_by_side
from hdcdash.ui.match.state import Work
from hdcdash.ui.state import Tab

_MARKS = {"Right": True, "Wrong": False}
_DECISIONS = {"Accept all": True, "Accept none": False, "Leave them as possible": None}


def check_panel(tab: Tab, links: Links, work: Work) -> None:
    n_possible, pairs = links.count(POSSIBLE), checking.row_pairs(links)
    drawn = checking.sample(links, work.n_to_check).tolist()
    marks = [work.marks[pairs[i]] for i in drawn if pairs[i] in work.marks]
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
    rest = " Mark the rest too: skipping the hard ones flatters it." * (len(marks) < n_drawn)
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


def download_panel(links: Links, work: Work) -> None:
    if links.count(POSSIBLE):
        _decision(links, work)
    verdicts = checking.reviewed(links, work.marks, work.decisions.get(_possible_key(links)))
    names, counts = np.unique(verdicts[verdicts != NO_MATCH], return_counts=True)
    n_joined = int(counts.sum())
    kinds = (
        f" ({listed([f'{n:,} “{name}”' for name, n in zip(names, counts, strict=True)])})"
        if n_joined
        else ""
    )
    st.markdown(
        f"The joined table has every left row with its verdict, and a partner beside {n_joined:,} "
        f"of them{kinds}."
    )
    files = {
        "joined.csv": ("The joined table", partial(report.joined, links, verdicts)),
        **{
            f"unmatched-{name}.csv": (
                f"{counted(table.n_rows - n_joined, f'unmatched {name} row')}",
                partial(report.unmatched, links, side, verdicts),
            )
            for side, (name, table) in enumerate((("left", links.left), ("right", links.right)))
        },
    }
    with st.container(horizontal=True):
        for name, (label, frame) in files.items():
            st.download_button(
                label,
                partial(_csv, frame),
                name,
                "text/csv",
                on_click="ignore",
                icon=":material/download:",
            )


def _csv(frame: Callable[[], pd.DataFrame]) -> bytes:
    return csv_bytes(frame())
