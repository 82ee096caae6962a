"""The paper's published results, which show what a study gives until the user has results."""

import streamlit as st

from hdcdash.charts.slides import Title
from hdcdash.charts.study import published_against_m
from hdcdash.charts.style import axis
from hdcdash.study import published
from hdcdash.ui.charting import chart
from hdcdash.ui.widgets import heading, rates_table

_SUBJECT = ("Equality predicates, as published by Bugedo and Vansummeren",)


def published_panel() -> None:
    with st.container(border=True, key="published_results"):
        heading("What you will get")
        st.markdown(
            ":gray-badge[Published] These are **the paper's results, on its own tables**. Run the "
            f"study to get the same for yours, with curves and the worst n. {published.ONLY_MEANS}"
        )
        f1, zero_match = st.columns(2, gap="medium")
        with f1:
            figure = published_against_m(published.F1, axis("F1 for ="))
            what = (
                f"On {published.MOVIE}: HRR at its advised threshold, EmbDI at its best in "
                "hindsight."
            )
            chart(figure, "f1", Title(f"F1 by the table's width. {what}", _SUBJECT))
            st.caption(what)
        with zero_match:
            figure = published_against_m(published.ZERO_MATCH_ROWS, axis("Zero-match rows"))
            what = f"Rows returned for a zero-match predicate, on {published.MOVIE}"
            chart(figure, "zero_match", Title(what, _SUBJECT))
            st.caption(
                "Rows returned when none matches: the right number is 0. EmbDI has no advised "
                "threshold, and so no line."
            )
        for column, (name, accuracies) in zip(
            st.columns(2), published.PROJECTION.items(), strict=True
        ):
            with column:
                st.markdown(f"**Projection accuracy** on {name}")
                rates_table(accuracies)
