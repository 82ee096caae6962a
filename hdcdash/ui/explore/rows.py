"""The retrieved and missed rows, and where one row's score comes from."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hdcdash.charts.shares import score_shares
from hdcdash.charts.slides import Title
from hdcdash.charts.views import subject_of
from hdcdash.embeddings.base import Embedding, Shares
from hdcdash.embeddings.protocols import FiltersExactly
from hdcdash.predicate import Predicate, RowName
from hdcdash.queries.answer import Answer, Cut
from hdcdash.queries.listing import (
    Group,
    Listing,
    best_rows,
    group_sizes,
    listing,
    near_the_cut,
    readable,
    rows_file,
)
from hdcdash.queries.question import Question
from hdcdash.table import Rows
from hdcdash.ui.charting import chart
from hdcdash.ui.downloading import download
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import cells_table, literal
from hdcdash.work.cache import cached

_MOST_ROWS, _N_NEAR = 100, 3
_CLICK = "Click a row to search for rows like it."


def near_panel(tab: Tab, answer: Answer, cut: Cut) -> None:
    table, (rows, text) = readable(tab.table, answer.where), near_the_cut(answer, cut, _N_NEAR)
    if not answer.where.similar:
        first = [name for name in answer.where.columns if name in table.columns]
        table = table.select(list(dict.fromkeys([*first, *table.columns])))
    listed = dict(listing(table, answer, cut, rows))
    name = next(iter(listed))
    listed[name] = listed.pop(name)  # the row's number goes last, where room is short
    _grid(tab, listed, rows, "near", row_height=28, height="content")
    st.caption(f"{text} {_CLICK}" if answer.where.similar and len(rows) else text)


def _grid(tab: Tab, listed: Listing, rows: Rows, name: str, **options: Any) -> None:
    """Draw the listed rows as a table. In a search by meaning, a click seeks rows like that row."""
    numbers = {
        x: st.column_config.NumberColumn(format="%.3f") for x in listed if x.endswith("score")
    }
    key = f"{name}_{hash((rows.tobytes(), tab.where))}"  # a selection mustn't outlive its list

    def search_like_it() -> None:
        cells = st.session_state[key]["selection"]["cells"]
        if cells and (similar := tab.where.similar):
            row = RowName.numbered(tab.table.row_numbers[rows[cells[0][0]]])
            tab.change(where=Predicate((replace(similar, to=row), *tab.where.filters)))

    if tab.where.similar:
        options |= {"on_select": search_like_it, "selection_mode": "single-cell"}
    st.dataframe(**cells_table(listed), column_config=numbers, key=key, **options)


def rows_panel(tab: Tab, model: Embedding, answer: Answer, cut: Cut) -> None:
    sizes = group_sizes(answer, cut)
    with st.container(key="rows"):
        with st.container(horizontal=True, vertical_alignment="center"):
            group = st.segmented_control(
                "Rows to list",
                list(sizes),
                default="Retrieved",
                required=True,
                key=f"group--{len(sizes)}",
                label_visibility="collapsed",
            )
            label = "Retrieved and missed rows" if answer.has_truth else "Retrieved rows"
            content = partial(rows_file, tab.table, answer, cut)
            download(label, "rows.csv", content, (tab.question, cut.tau, cut.k))
        if not sizes[group] and group == "Retrieved":
            st.caption("No row is retrieved. These come nearest.")
            group = "Missed" if cut.confusion.missed else "Rejected"
        if sizes[group]:
            _list(tab, model, answer, cut, group, sizes[group])
        else:
            st.caption(f"No row is {group.lower()}.")


def _list(tab: Tab, model: Embedding, answer: Answer, cut: Cut, group: Group, n: int) -> None:
    rows = best_rows(answer, cut, group, _MOST_ROWS)
    table, listed = tab.table, listing(readable(tab.table, answer.where), answer, cut, rows)
    if answer.where.similar or isinstance(model, FiltersExactly):
        _grid(tab, listed, rows, "rows")
        st.caption(f"{_showing(len(rows), n)} {_CLICK if answer.where.similar else ''}")
        return
    key = f"rows_{hash(rows.tobytes())}"  # a selection is a position: it must not outlive the list
    selected = st.session_state.get(key, {}).get("selection", {}).get("rows", [])
    row = int(rows[selected[0] if selected else 0])
    shares = cached(_shares, model, tab.question, row)
    left, right = (st.container(), None) if shares is None else st.columns([3, 2], gap="medium")
    with left:
        st.dataframe(
            **cells_table(listed),
            column_config={list(listed)[1]: st.column_config.NumberColumn(format="%.3f")},
            key=key,
            on_select="ignore" if shares is None else "rerun",
            selection_mode="single-row",
        )
        st.caption(_showing(len(rows), n))
    if right and shares is not None:
        with right:
            st.markdown(
                f"**Why row {table.row_numbers[row]:,} scores {answer.scores[row]:.3f}**",
                help="Tick a row to see another. A value that the predicate names adds to the "
                "score, or takes from it under ≠. Every other value adds a little noise, "
                "called cross-talk, which shrinks as the dimension grows.",
            )
            if shares.about:
                st.caption(literal(shares.about))
            figure = score_shares(table.columns, table.row(row), shares)
            what = f"Each column's share of the score of row {table.row_numbers[row]:,}"
            chart(figure, "shares", Title(what, subject_of(tab.where, model)))


def _shares(model: Embedding, question: Question, row: int) -> Shares | None:
    return model.shares(question.table.row(row), question.where)


def _showing(n_shown: int, n: int) -> str:
    if n_shown < n:
        return f"Showing the {n_shown:,} highest scores of {n:,} rows."
    return f"Showing all {n:,} rows." if n > 1 else "Showing the only row."
