"""The pairs, side by side, and why one of them scores as it does."""

import html
from functools import partial

import streamlit as st

from hdcdash.charts.matching import pair_shares
from hdcdash.charts.slides import Title
from hdcdash.matching import listing
from hdcdash.matching.fields.features import shares
from hdcdash.matching.fields.field import cell
from hdcdash.matching.links import CHECKED, MATCH, NO_MATCH, POSSIBLE, Links
from hdcdash.matching.report import cause, reasons
from hdcdash.text import shortened
from hdcdash.ui.charting import chart
from hdcdash.ui.match.highlights import marked
from hdcdash.ui.match.state import SIDES, Editor, Work
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.widgets import cells_table, literal

_GROUPS = {MATCH: "Matches", POSSIBLE: "Possible", NO_MATCH: "No match", CHECKED: "Checked"}
_ORDERS = {
    MATCH: "the least sure first",
    POSSIBLE: "the likeliest first",
    NO_MATCH: "in their order",
    CHECKED: "which you marked right",
}


def side_by_side(links: Links, i: int, *, is_question: bool = False) -> None:
    """Draw the two rows of candidate pair i side by side, with any row that still ties.

    With `is_question`, the pair's scores and doubts are hidden.
    """
    pairs, is_possible = links.candidates.pairs, links.verdicts[i] == POSSIBLE
    rival = listing.rival_of(links, i) if is_possible or is_question else None
    corner = f"lead {pairs.lead[i]:.2f}, similarity {pairs.similarity[i]:.2f}"
    if not links.is_kept[i]:
        corner = "no match: you marked it wrong" if links.is_marked[i] else f"no match: {corner}"
    rows = pairs.left[i], pairs.right[i]
    _table(links, rows, "" if is_question else corner, [rival] if rival else [])
    if is_possible and not is_question and (doubts := reasons(links, i)[0]):
        st.caption(literal(doubts[0]))


def pairs_panel(links: Links, work: Work, editor: Editor) -> None:
    groups = {name: x for name, x in _GROUPS.items() if name != CHECKED or links.count(name)}
    group = work.group if work.group in groups else MATCH
    rows, page, n_pages = listing.page_of(links, group, work.page)

    def show(group: str) -> None:
        editor.change(group=group, page=1, left_row=None)

    with st.container(horizontal=True, vertical_alignment="center"):
        link_to = linked_choices("group", groups, group, show)
        st.segmented_control("Pairs", required=True, label_visibility="collapsed", **link_to)
        if (n_rows := links.count(group)) > 1:
            st.caption(f"{n_rows:,} left rows, {_ORDERS[group]}. Page {page:,} of {n_pages:,}.")
        else:
            st.caption("1 left row." if n_rows else "No left row has this verdict.")
        link = linked("page", page, partial(editor.set, "page"), n_pages)
        st.number_input("Page", 1, n_pages, width=130, label_visibility="collapsed", **link)
        link = linked("left_row", work.left_row, partial(editor.set, "left_row"))
        label = "Look up a left row"
        st.number_input(
            label, 1, placeholder=label, width=220, label_visibility="collapsed", **link
        )
    asked = listing.left_row_numbered(links, work.left_row)
    if work.left_row and asked is None:
        st.markdown(f"Left row {work.left_row:,} isn't among the rows.")
    if asked is not None and asked not in rows:
        rows = [asked, *rows]
    for row in rows:
        _entry(links, editor, row, is_open=row == asked)


def _entry(links: Links, editor: Editor, row: int, *, is_open: bool) -> None:
    number, i = int(links.left.row_numbers[row]), listing.candidate_of(links, row)
    cells, action = st.columns([8, 1], vertical_alignment="center")
    with cells, st.container(gap=None):
        if i is None or not (is_open or links.is_kept[i] or links.is_marked[i]):
            _without_a_match(links, row, is_open)
        else:
            side_by_side(links, i)
    label = "Nearest" if i is None else "Why?"
    action.button(
        "Close" if is_open else label,
        key=f"why_{number}",
        on_click=editor.set,
        args=("left_row", None if is_open else number),
    )
    if is_open and i is not None:
        _verdict(links, i)
        _explain(links, i)


def _verdict(links: Links, i: int) -> None:
    doubts, usual = reasons(links, i)
    text = f"Its verdict is **{links.verdicts[i]}**. {cause(links, i)}".strip()
    lines = [f"- **A doubt:** {literal(each)}" for each in doubts]
    lines += [f"- No doubt: {literal(each)}" for each in usual]
    likely = "The likely pairs are those that are far ahead of any other partner."
    st.markdown("\n".join([text, *lines]), help=likely)


def _without_a_match(links: Links, row: int, is_open: bool) -> None:
    near, scores = links.candidates.nearest(0, row)
    if not (is_open and len(near)):
        _table(links, (row, None), "no match", [])
        if is_open:
            st.caption("This row's values are missing, or too common in both tables to match on.")
        return
    _table(links, (row, near[0]), f"no match: the nearest has a similarity of {scores[0]:.2f}", [])
    if taker := listing.taker_of(links, near[0]):
        st.caption(f"That right row is paired with left row {taker:,}.")


def _table(
    links: Links, rows: tuple[int, int | None], corner: str, rivals: list[tuple[int, int]]
) -> None:
    """Draw the rows as a table with a line for each field, and with what differs marked.

    `rivals` holds the (side, row) of each row that ties with the pair.
    """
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
        left, right = links.left.row_numbers[rows[0]], links.right.row_numbers[rows[1]]
        subject = (f"Left row {left:,} against right row {right:,}", "HRR of 3-grams")
        chart(figure, "shares", Title("Each column's share of the pair's similarity", subject))
    with others:
        for side, name in enumerate(SIDES):
            if nearest := listing.runners_up(links, i, side):
                st.caption(f"The {name} row's runners-up")
                st.dataframe(**cells_table(nearest), row_height=28)
            else:
                st.caption(f"The {name} row has no runner-up.")
