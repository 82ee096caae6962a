"""The pairs, side by side, and why one of them scores as it does."""

import html
from functools import partial

import numpy as np
import streamlit as st

from hdcdash.charts.matching import pair_shares
from hdcdash.matching.differences import marked
from hdcdash.matching.encoding import shares
from hdcdash.matching.links import MATCH, NO_MATCH, POSSIBLE, Links
from hdcdash.matching.neighbours import N_RUNNERS_UP
from hdcdash.metrics import Scores
from hdcdash.queries.listing import unused_name
from hdcdash.table import Rows
from hdcdash.text import counted, shortened
from hdcdash.ui.controls import linked, linked_choices
from hdcdash.ui.match.state import Work
from hdcdash.ui.widgets import cells_table, chart

_A_PAGE = 8
_GROUPS = {MATCH: "Matches", POSSIBLE: "Possible", NO_MATCH: "Rejected candidates"}


def side_by_side(links: Links, i: int, *, with_scores: bool = True) -> None:
    """Candidate i, with a line for each pair of columns."""
    left, right, similarity, lead = (part[i] for part in links.candidates.pairs)
    scores = f"lead {lead:.3f}, similarity {similarity:.3f}" * with_scores
    numbers = (links.left.row_numbers[left], links.right.row_numbers[right])
    lines = [
        f"<tr><th>{scores}</th><th>Left row {numbers[0]:,}</th><th>Right row "
        f"{numbers[1]:,}</th></tr>"
    ]
    for a, b in links.columns:
        cells = marked(
            links.left.column(a).texts(slice(left, left + 1))[0],
            links.right.column(b).texts(slice(right, right + 1))[0],
        )
        lines.append(
            f"<tr><th>{html.escape(shortened(a))}</th>"
            + "".join(f'<td dir="auto">{c}</td>' for c in cells)
            + "</tr>"
        )
    st.html(f'<table class="pair">{"".join(lines)}</table>')


def pairs_panel(links: Links, work: Work) -> None:
    pairs = links.candidates.pairs
    members = np.flatnonzero(links.verdicts == work.group)
    members = members[
        np.argsort(pairs.lead[members] * (1 if work.group == MATCH else -1), kind="stable")
    ]
    n_pages = max(1, -(-len(members) // _A_PAGE))
    page = min(work.page, n_pages)

    def show(group: str) -> None:
        work.group, work.page, work.left_row = group, 1, None

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "Pairs",
            required=True,
            label_visibility="collapsed",
            **linked_choices("group", _GROUPS, work.group, show),
        )
        st.number_input(
            f"Page, of {n_pages:,}",
            1,
            n_pages,
            width=140,
            **linked("page", page, partial(setattr, work, "page"), n_pages),
        )
        link = linked("left_row", work.left_row, partial(setattr, work, "left_row"))
        st.number_input(
            "Or look up a left row", min_value=1, placeholder="Its number", width=170, **link
        )
    listed = members[(page - 1) * _A_PAGE :][:_A_PAGE].tolist()
    numbers = links.left.row_numbers[pairs.left]
    if work.left_row and work.left_row not in numbers[listed]:
        with st.container(border=True):
            _looked_up(links, work.left_row)
    order = "the least sure first" if work.group == MATCH else "the likeliest first"
    st.caption(f"{counted(len(members), 'pair')}, {order}. What differs is marked.")
    for i in listed:
        number = int(numbers[i])
        cells, action = st.columns([9, 1], vertical_alignment="center")
        with cells:
            side_by_side(links, i)
        with action:
            chosen = None if number == work.left_row else number
            st.button(
                "Why?" if chosen else "Close",
                key=f"why_{number}",
                on_click=setattr,
                args=(work, "left_row", chosen),
            )
        if not chosen:
            _explain(links, i)


def _looked_up(links: Links, number: int) -> None:
    rows = np.flatnonzero(links.left.row_numbers == number)
    found = np.flatnonzero(np.isin(links.candidates.pairs.left, rows))
    if len(found):
        st.markdown(f"Its verdict is **{links.verdicts[found[0]]}**.")
        side_by_side(links, found[0])
        _explain(links, found[0])
    elif len(rows) and links.candidates.sides[0].kind[rows[0]] >= 0:
        st.markdown(
            f"Left row {number:,} has **no match**: its nearest row is taken by another. These "
            "come nearest:"
        )
        _near_rows(links, 0, *links.candidates.nearest(0, rows[0], slice(N_RUNNERS_UP)))
    else:
        st.markdown(f"Left row {number:,} is empty in the paired columns, or isn't among the rows.")


def _explain(links: Links, i: int) -> None:
    found = links.candidates
    rows = int(found.pairs.left[i]), int(found.pairs.right[i])
    why, others = st.columns([2, 3])
    with why:
        figure = pair_shares([a for a, _ in links.columns], shares(found.fields, *rows))
        chart(figure, "shares", "Each column's share of this pair's similarity")
    with others:
        for side, name in enumerate(("left", "right")):
            st.caption(f"The {name} row's runners-up")
            _near_rows(links, side, *found.nearest(side, rows[side], slice(1, 1 + N_RUNNERS_UP)))


def _near_rows(links: Links, side: int, rows: Rows, scores: Scores) -> None:
    other = (links.right, links.left)[side]
    names = list(dict.fromkeys(pair[1 - side] for pair in links.columns))
    ours = {"row": other.row_numbers[rows], "similarity": scores.astype(float).round(3)}
    cells = {unused_name(name, names): x for name, x in ours.items()} | other.select(names).texts(
        rows
    )
    st.dataframe(**cells_table(cells), row_height=28)
