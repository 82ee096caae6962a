"""The projection accuracy table.

It is plain HTML, because the script of Streamlit's own table would hold up the opening charts.
"""

import html
from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from hdcdash.downloads import csv_bytes
from hdcdash.embeddings.base import Embedding
from hdcdash.queries.projection import Projection
from hdcdash.text import rate, shortened
from hdcdash.ui.downloading import download
from hdcdash.ui.embedding.results import projections
from hdcdash.ui.session.details import Scrolls
from hdcdash.ui.session.mirrors import linked
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import Place


@dataclass
class _Order:
    is_worst_first: bool = False


def projection_panel(tab: Tab, model: Embedding, headline: "Place | None") -> None:
    """Draw the overall projection accuracy in `headline`, and the table of accuracies here.

    With a `headline`, the table is drawn only if it is the chosen detail.
    """
    spec = tab.settings.spec
    if not model.projected_columns:
        return
    projection = projections(tab, "projection", {spec: model}).get(spec)
    if headline and not tab.where.similar:
        headline.button(
            "Projection accuracy" + (f" **{rate(projection.accuracy)}**" if projection else ""),
            key="to_projection",
            icon=":material/arrow_downward:",
            icon_position="right",
            width="stretch",
            on_click=_scroll_to_it,
            args=(tab,),
        )
    if not projection or (headline and tab.settings.looks.detail != "projection"):
        return
    order = tab.state(_Order)
    with st.container(key="projection"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                projection.sentence,
                width="stretch",
                help="Each column is decoded for the same random rows. A wrong decoding is written "
                "as true value → decoded value.",
            )
            if projection.accuracy < 1:
                choose = partial(setattr, order, "is_worst_first")
                st.toggle("Worst first", **linked("worst_first", order.is_worst_first, choose))
            shown = projection.worst_first() if order.is_worst_first else projection
            download(
                "This table as CSV", "projection.csv", partial(_as_csv, shown), (tab.table, spec)
            )
        st.html(_as_html(shown.to_frame()))


def _scroll_to_it(tab: Tab) -> None:
    tab.show(detail="projection")
    tab.state(Scrolls).n_asked += 1


def _as_csv(projection: Projection) -> bytes:
    return csv_bytes(projection.to_frame().round(6))


def _as_html(frame: pd.DataFrame) -> str:
    if not frame["Wrong decodings"].any():
        frame = frame.drop(columns="Wrong decodings")
    names = "".join(f"<th>{name}</th>" for name in frame.columns)
    lines = "".join(
        f"<tr>{''.join(map(_cell, frame.columns, line))}</tr>"
        for line in frame.itertuples(index=False)
    )
    table = f"<table><thead><tr>{names}</tr></thead><tbody>{lines}</tbody></table>"
    return f'<div class="accuracies" tabindex="0">{table}</div>'


def _cell(column: str, value: str | float) -> str:
    if isinstance(value, str):
        return f'<td dir="auto">{html.escape(shortened(value, 140))}</td>'
    if column == "Accuracy":
        return f'<td class="bar" style="--share: {value:.1%}">{rate(value)}</td>'
    return f"<td>{value:{'.3f' if column == 'Predicted' else ','}}</td>"
