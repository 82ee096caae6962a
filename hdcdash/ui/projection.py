"""The projection accuracy table."""

import streamlit as st

from hdcdash.embeddings.base import Embedding
from hdcdash.ui.frame import Scene
from hdcdash.ui.models import projection_order
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import heading


def projection_panel(scene: Scene, model: Embedding) -> None:
    with st.container(border=True, key="projection"):
        heading(
            "Projection accuracy",
            "Can a row's values be read back from its vector alone? Each column is decoded for "
            "the same random rows. A wrong decoding is written as true value → decoded value.",
        )
        order = projection_order(scene.table, scene.space.settings.spec, model)
        [projection] = obtain("projection", [order])
        if projection is None:
            return
        st.markdown(
            f"**{projection.accuracy:.1%}** of the values tried come back from the vectors."
        )
        count = st.column_config.NumberColumn(format="localized")
        st.dataframe(
            projection.to_frame(),
            hide_index=True,
            height="content" if scene.table.n_columns <= 20 else "auto",
            column_config={
                "Distinct values": count,
                "Rows tried": count,
                "Accuracy": st.column_config.ProgressColumn(
                    format="%.3f", min_value=0, max_value=1
                ),
            },
        )
