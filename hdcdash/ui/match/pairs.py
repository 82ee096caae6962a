"""The pairs, side by side, and why one of them scores as it does."""

import html
from functools import partial

import numpy as np
import streamlit as st

from hdcdash.charts.matching import pair_shares
from hdcdash.matching.fields.features import shares
from hdcdash.matching.fields.field import cell
from hdcdash.matching.links import MATCH, NO_MATCH, POSSIBLE, Links
from hdcdash.matching.report import reasons
from hdcdash.matching.verdicts.assignment import N_RUNNERS_UP
from hdcdash.queries.listing import unused_name
from hdcdash.table import Rows
from hdcdash.text import counted, shortened
from hdcdash.ui.match.highlights import marked
from hdcdash.ui.match.state import Work
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.widgets import cells_table, chart, literal

_A_PAGE = 5
_GROUPS = {MATCH: "Matches", POSSIBLE: "Possible", NO_MATCH: "No match"}
_ORDERS = {
    MATCH: "the least sure first",
    POSSIBLE: "the likeliest first",
    NO_MATCH: "in their order",
}


def side_by_side(links: Links, i: int, *, with_scores: bool = True) -> None:
    """Candidate i, and the row that it ties with, if any."""
    pairs = links.candidates.pairs
    rivals = [(side, tied[i]) for side, tied in enumerate((pairs.tied_left, pairs.tied_right))]
    scores = (
        f"lead {pairs.lead[i]:.2f}, similarity {pairs.similarity[i]:.2f}" if with_scores else ""
    )
    _table(links, (pairs.left[i], pairs.right[i]), scores, [x for x in rivals if x[1] >= 0][-1:])
    if with_scores and pairs.doubt[i] and links.verdicts[i] == POSSIBLE:
        st.caption(literal(reasons(links, i)[0][0]))


def pairs_panel(links: Links, work: Work) -> None:
    rows = _left_rows(links, work.group)
    n_pages = max(1, -(-len(rows) // _A_PAGE))
    page = min(work.page, n_pages)

    def show(group: str) -> None:
        work.group, work.page, work.left_row = group, 1, None

    with st.container(horizontal=True, vertical_alignment="center"):
        link_to = linked_choices("group", _GROUPS, work.group, show)
        st.segmented_control("Pairs", required=True, label_visibility="collapsed", **link_to)
        st.caption(
            f"{counted(len(rows), 'left row')}, {_ORDERS[work.group]}. "
            f"Page {page:,} of {n_pages:,}."
        )
        link = linked("page", page, partial(setattr, work, "page"), n_pages)
        st.number_input("Page", 1, n_pages, width=130, label_visibility="collapsed", **link)
        link = linked("left_row", work.left_row, partial(setattr, work, "left_row"))
        label = "Look up a left row"
        st.number_input(
            label, 1, placeholder=label, width=220, label_visibility="collapsed", **link
        )
    numbers, listed = links.left.row_numbers, rows[(page - 1) * _A_PAGE :][:_A_PAGE]
    asked = np.flatnonzero(numbers == work.left_row)
    if work.left_row and not len(asked):
        st.markdown(f"Left row {work.left_row:,} isn't among the rows.")
    for row in [*np.setdiff1d(asked, listed).tolist(), *listed.tolist()]:
        _entry(links, work, row)


def _left_rows(links: Links, group: str) -> Rows:
    pairs = links.candidates.pairs
    if group == NO_MATCH:
        return np.delete(np.arange(links.left.n_rows), pairs.left[links.verdicts != NO_MATCH])
    members = np.flatnonzero(links.verdicts == group)
    lead = pairs.lead[members] if group == MATCH else -pairs.lead[members]
    return pairs.left[members[np.argsort(lead, kind="stable")]]


def _entry(links: Links, work: Work, row: int) -> None:
    number = int(links.left.row_numbers[row])
    is_open = number == work.left_row
    kept = np.flatnonzero((links.candidates.pairs.left == row) & (links.verdicts != NO_MATCH))
    cells, action = st.columns([8, 1], vertical_alignment="center")
    with cells, st.container(gap=None):
        if len(kept):
            side_by_side(links, kept[0])
        else:
            _without_a_match(links, row, is_open)
    label = "Why?" if len(kept) else "Nearest"
    action.button(
        "Close" if is_open else label,
        key=f"why_{number}",
        on_click=setattr,
        args=(work, "left_row", None if is_open else number),
    )
    if is_open and len(kept):
        _verdict(links, kept[0])
        _explain(links, kept[0])


def _verdict(links: Links, i: int) -> None:
    doubts, usual = reasons(links, i)
    text = f"Its verdict is **{links.verdicts[i]}**."
    if links.verdicts[i] == POSSIBLE and not doubts:
        text += " Nothing rare differs, but its lead over other rows is too small for a match."
    lines = [f"- **A doubt:** {literal(each)}" for each in doubts]
    lines += [f"- No doubt: {literal(each)}" for each in usual]
    likely = "The likely pairs are those that are far ahead of any other partner."
    st.markdown("\n".join([text, *lines]), help=likely)


def _without_a_match(links: Links, row: int, is_open: bool) -> None:
    near, scores = links.candidates.nearest(0, row)
    if not (is_open and len(near)):
        _table(links, (row, None), "no match", [])
        if is_open:
            st.caption("What it holds is missing, or too common in both tables to match on.")
        return
    _table(links, (row, near[0]), f"no match: the nearest has a similarity of {scores[0]:.2f}", [])
    pairs = links.candidates.pairs
    takers = pairs.left[(pairs.right == near[0]) & (links.verdicts != NO_MATCH)]
    if len(takers) and links.relationship == "one-to-one":
        st.caption(f"That right row is paired with left row {links.left.row_numbers[takers[0]]:,}.")


def _table(
    links: Links, rows: tuple[int, int | None], corner: str, rivals: list[tuple[int, int]]
) -> None:
    """A line for each field, with what differs marked. `rivals` are (side, row)."""
    tables, (left, right) = (links.left, links.right), rows
    shown = [(0, left)] if right is None else [(0, left), (1, right), *rivals]
    titles = [
        f"{('Left', 'Right')[side]} row {tables[side].row_numbers[row]:,}" for side, row in shown
    ]
    if rivals:
        titles[-1] += ", which ties"
    lines = ["".join(f"<th>{title}</th>" for title in (corner, *titles))]
    for field in links.candidates.fields:
        texts = [cell(tables[side], field.columns[side], row) for side, row in shown]
        pair = marked(texts[0], texts[min(1, len(texts) - 1)])
        cells = [
            *pair,
            *(
                marked(text, texts[1 - side])[0]
                for text, (side, _) in zip(texts[2:], rivals, strict=True)
            ),
        ]
        line = "".join(f'<td dir="auto">{text}</td>' for text in cells[: len(shown)])
        lines.append(f"<th>{html.escape(shortened(field.name))}</th>{line}")
    st.html(f'<table class="pair">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>')


def _explain(links: Links, i: int) -> None:
    found = links.candidates
    rows = int(found.pairs.left[i]), int(found.pairs.right[i])
    why, others = st.columns([2, 3])
    with why:
        figure = pair_shares([field.name for field in found.fields], shares(found.fields, *rows))
        chart(figure, "shares", "Each column's share of this pair's similarity")
    with others:
        for side, name in enumerate(("left", "right")):
            st.caption(f"The {name} row's runners-up")
            _runners_up(links, side, rows[side], rows[1 - side])


def _runners_up(links: Links, side: int, row: int, partner: int) -> None:
    other, kinds = (links.right, links.left)[side], links.candidates.sides[1 - side].kind
    rows, scores = links.candidates.nearest(side, row)
    shown = np.flatnonzero(kinds[rows] != kinds[partner])[:N_RUNNERS_UP]
    names = list(dict.fromkeys(pair[1 - side] for pair in links.columns))
    ours = {"row": other.row_numbers[rows[shown]], "similarity": scores[shown].round(3)}
    numbers = {unused_name(name, names): x for name, x in ours.items()}
    st.dataframe(**cells_table(numbers | other.select(names).texts(rows[shown])), row_height=28)
