"""The projection accuracy table."""

from functools import partial

import streamlit as st

from hdcdash.downloads import csv_bytes
from hdcdash.embeddings.base import Embedding
from hdcdash.queries.projection import Projection
from hdcdash.text import rate
from hdcdash.ui.downloading import download
from hdcdash.ui.embedding.results import projections
from hdcdash.ui.session.details import Detail, show_detail
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import Place


def projection_panel(tab: Tab, model: Embedding, headline: "Place | None") -> None:
    """The headline goes beside the verdict, and the table here, if it is the chosen detail."""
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
            on_click=show_detail,
            args=(tab, "projection"),
        )
    if not projection or (headline and tab.state(Detail).shown != "projection"):
        return
    with st.container(key="projection"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                projection.sentence,
                width="stretch",
                help="Each column is decoded for the same random rows. A wrong decoding is written "
                "as true value → decoded value.",
            )
            content = partial(_as_csv, projection)
            download("This table as CSV", "projection.csv", content, (tab.table, spec))
        count = st.column_config.NumberColumn(format="localized")
        st.dataframe(
            projection.to_frame(),
            hide_index=True,
            height="content" if tab.table.n_columns <= 20 else "auto",
            column_config={
                "Distinct values": count,
                "Rows tried": count,
                "Predicted": st.column_config.NumberColumn(format="%.3f"),
                "Accuracy": st.column_config.ProgressColumn(
                    format="%.3f", min_value=0, max_value=1
                ),
            },
        )


def _as_csv(projection: Projection) -> bytes:
    return csv_bytes(projection.to_frame().round(6))
