"""The retrieved and missed rows, and where one row's score comes from."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from hdcdash.charts.shares import score_shares
from hdcdash.downloads import csv_bytes
from hdcdash.embeddings.base import Embedding
from hdcdash.predicate import Predicate, RowName
from hdcdash.queries.answer import Answer, Cut
from hdcdash.queries.listing import Group, Listing, around, best_rows, listing, readable
from hdcdash.table import Rows
from hdcdash.ui.downloading import download
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import cells_table, chart, literal
from hdcdash.work.cache import remember

_MOST_ROWS, _N_NEAR, _N_BEST = 100, 3, 3
_CLICK = "Click a row to search for rows like it."


def near_panel(tab: Tab, answer: Answer, cut: Cut) -> None:
    table, rows = readable(tab.table, answer.where), around(answer, cut, _N_NEAR)
    first = [name for name in answer.where.columns if name in table.columns]
    best = rows[:0]
    if answer.where.similar:
        best = best_rows(answer, cut, "Retrieved", _N_BEST)
        rows = np.concatenate([best, rows[~np.isin(rows, best)]])
    else:
        table = table.select(list(dict.fromkeys([*first, *table.columns])))
    listed = dict(listing(table, answer, cut, rows))
    name = next(iter(listed))
    listed[name] = listed.pop(name)  # the row's number goes last, where room is short
    _grid(tab, listed, rows, "near", row_height=28, height="content")
    n_above = int(cut.retrieved[rows].sum())
    text = f"last {n_above - len(best)} above τ, and the first {len(rows) - n_above} below."
    st.caption(
        f"The best {len(best)}, the {text} {_CLICK}" if answer.where.similar else f"The {text}"
    )


def _grid(tab: Tab, listed: Listing, rows: Rows, name: str, **options: Any) -> None:
    """In a search by meaning, a click on a row searches for rows like it."""
    numbers = {
        x: st.column_config.NumberColumn(format="%.3f") for x in listed if x.endswith("score")
    }
    if tab.where.similar:
        options |= {"on_select": "rerun", "selection_mode": "single-cell"}
    key = f"{name}_{hash((rows.tobytes(), tab.where))}"  # a selection mustn't outlive its list
    state = st.dataframe(**cells_table(listed), column_config=numbers, key=key, **options)
    if (similar := tab.where.similar) and (cells := state["selection"]["cells"]):
        like_it = replace(similar, to=RowName.numbered(tab.table.row_numbers[rows[cells[0][0]]]))
        if like_it != similar:
            tab.change(where=Predicate((like_it, *tab.where.filters)))
            st.rerun()


def rows_panel(tab: Tab, model: Embedding, answer: Answer, cut: Cut) -> None:
    c, table = cut.confusion, readable(tab.table, answer.where)
    sizes: dict[Group, int] = {"Retrieved": c.n_retrieved}
    if answer.has_truth:
        sizes |= {"Wrongly retrieved": c.false, "Missed": c.missed}
    sizes["Rejected"] = c.rejected - int(np.count_nonzero(~(answer.is_ranked | answer.truth)))

    def as_csv() -> bytes:
        rows = best_rows(answer, cut, "Retrieved or missed")
        return csv_bytes(pd.DataFrame(listing(table, answer, cut, rows)))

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
            download(label, "rows.csv", as_csv)
        if not sizes[group] and group == "Retrieved":
            st.caption("No row is retrieved. These come nearest.")
            group = "Missed" if c.missed else "Rejected"
        if sizes[group]:
            _list(tab, model, answer, cut, group, sizes[group])
        else:
            st.caption(f"No row is {group.lower()}.")


def _list(tab: Tab, model: Embedding, answer: Answer, cut: Cut, group: Group, n: int) -> None:
    rows = best_rows(answer, cut, group, _MOST_ROWS)
    table, listed = tab.table, listing(readable(tab.table, answer.where), answer, cut, rows)
    if answer.where.similar or model.has_exact_filters:
        _grid(tab, listed, rows, "rows")
        st.caption(f"{_showing(len(rows), n)} {_CLICK if answer.where.similar else ''}")
        return
    key = f"rows_{hash(rows.tobytes())}"  # a selection is a position: it must not outlive the list
    selected = st.session_state.get(key, {}).get("selection", {}).get("rows", [])
    row = int(rows[selected[0] if selected else 0])
    explain = partial(model.shares, table.row(row), answer.where)
    shares = remember(("shares", model.token, answer.score_name, answer.where, row), explain)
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
            chart(figure, "shares", "Each column's share of the selected row's score")


def _showing(n_shown: int, n: int) -> str:
    if n_shown < n:
        return f"Showing the {n_shown:,} highest scores of {n:,} rows."
    return f"Showing all {n:,} rows." if n > 1 else "Showing the only row."
