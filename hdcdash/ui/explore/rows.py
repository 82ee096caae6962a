"""The retrieved and missed rows, and where one row's score comes from."""

from functools import partial

import pandas as pd
import streamlit as st

from hdcdash.charts.shares import score_shares
from hdcdash.downloads import csv_bytes
from hdcdash.embeddings.base import Embedding
from hdcdash.queries.answer import Answer, Cut
from hdcdash.queries.listing import Group, best_rows, listing
from hdcdash.table import Table
from hdcdash.ui.widgets import cells_table, chart, literal
from hdcdash.work.cache import remember

_MOST_ROWS = 100


def rows_panel(table: Table, model: Embedding, answer: Answer, cut: Cut) -> None:
    c = cut.confusion
    sizes: dict[Group, int] = {
        "Retrieved": c.n_retrieved,
        "Wrongly retrieved": c.false,
        "Missed": c.missed,
        "Rejected": c.rejected,
    }

    def download() -> bytes:
        rows = best_rows(answer, cut, "Retrieved or missed")
        return csv_bytes(pd.DataFrame(listing(table, answer, cut, rows)))

    with st.container(key="rows"):
        with st.container(horizontal=True, vertical_alignment="center"):
            group = st.segmented_control(
                "Rows to list",
                list(sizes),
                default="Retrieved",
                required=True,
                key="group",
                label_visibility="collapsed",
            )
            st.download_button(
                "Retrieved and missed rows",
                download,
                "rows.csv",
                "text/csv",
                icon=":material/download:",
                on_click="ignore",
            )
        if not sizes[group] and group == "Retrieved":
            st.caption("No row is retrieved. These come nearest.")
            group = "Missed" if c.missed else "Rejected"
        if sizes[group]:
            _list(table, model, answer, cut, group, sizes[group])
        else:
            st.caption(f"No row is {group.lower()}.")


def _list(table: Table, model: Embedding, answer: Answer, cut: Cut, group: Group, n: int) -> None:
    rows = best_rows(answer, cut, group, _MOST_ROWS)
    listed = listing(table, answer, cut, rows)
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
        if len(rows) < n:
            st.caption(f"Showing the {len(rows):,} highest scores of {n:,} rows.")
        else:
            st.caption(f"Showing all {n:,} rows." if n > 1 else "Showing the only row.")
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
