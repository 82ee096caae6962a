"""The projection accuracy table."""

import streamlit as st

from hdcdash.embeddings.base import Embedding
from hdcdash.ui.models import projections
from hdcdash.ui.state import Tab
from hdcdash.ui.widgets import heading


def projection_panel(tab: Tab, model: Embedding) -> None:
    with st.container(border=True, key="projection"):
        heading(
            "Projection accuracy",
            "Can a row's values be read back from its vector alone? Each column is decoded for "
            "the same random rows. A wrong decoding is written as true value → decoded value.",
        )
        spec = tab.settings.spec
        if not (projection := projections(tab, "projection", {spec: model}).get(spec)):
            return
        theory = (
            ""
            if projection.predicted is None
            else f" Our theory predicts {projection.predicted:.1%}."
        )
        st.markdown(
            f"**{projection.accuracy:.1%}** of the values tried come back from the vectors.{theory}"
        )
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
