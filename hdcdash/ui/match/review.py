"""Mark pairs to move the line, and take the result away."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
import streamlit as st

from hdcdash.downloads import csv_bytes
from hdcdash.matching import report
from hdcdash.matching.links import NO_MATCH, Links
from hdcdash.text import counted, listed
from hdcdash.thresholds.marks import Marking
from hdcdash.thresholds.tuning import Tuner
from hdcdash.ui.downloading import download
from hdcdash.ui.marking import Keeper, marks_bar, questions_panel
from hdcdash.ui.match.pairs import side_by_side
from hdcdash.ui.match.state import SIDES, Work
from hdcdash.ui.session.tab import Tab
from hdcdash.work.cache import remember


def marking_of(links: Links, work: Work) -> Marking | None:
    if not len(leads := links.candidates.pairs.lead):
        return None
    likely = replace(links, tau=None).cut
    tuner = remember(("tuner", leads.tobytes(), likely), partial(Tuner, leads, likely=likely))
    places = {pair: i for i, pair in enumerate(links.row_pairs)}
    return Marking(tuner, work.marks, links.row_pairs, places.get)


def by_marks(links: Links, marking: Marking | None) -> Links:
    """With the line that the marks choose, unless the user has moved it since."""
    if links.tau is None and marking and marking.threshold:
        return replace(links, tau=max(0, marking.threshold.value))
    return links


def check_panel(tab: Tab, links: Links, work: Work, marking: Marking | None) -> None:
    if not marking:
        st.markdown("There is no pair to check.")
        return

    def frame() -> pd.DataFrame:
        rows = [(*pair, "right" if x else "wrong") for pair, x in work.marks.marks]
        return pd.DataFrame(rows, columns=["left_row", "right_row", "mark"])

    write, follow = partial(setattr, work, "marks"), partial(setattr, work, "tau", None)
    keeper = Keeper(lambda: work.marks, write, follow)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**Are these the same thing?** After each five, the line moves; about 40 settle it. "
            f"Pairs are now possible from a lead of **{links.cut:.3f}**."
        )
        marks_bar(marking, keeper, lambda: csv_bytes(frame()), (links.left, links.right))
    questions_panel(tab, marking, keeper, partial(side_by_side, links, with_scores=False))


def joined_button(links: Links, work: Work) -> None:
    joined = partial(report.joined, links, links.reviewed(dict(work.marks.marks)))
    _download("Download the joined table", "joined.csv", joined, type="primary")


def download_panel(links: Links, work: Work) -> None:
    verdicts = links.reviewed(dict(work.marks.marks))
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


def _download(
    label: str,
    name: str,
    frame: Callable[[], pd.DataFrame],
    type: Literal["primary", "secondary"] = "secondary",
) -> None:
    download(label, name, lambda: csv_bytes(frame()), None, type=type)
