"""The label on whatever goes beyond the paper."""

from collections.abc import Iterable

import streamlit as st

from hdcdash.embeddings.registry import Spec


def departures(specs: Iterable[Spec], more: Iterable[str | None] = ()) -> None:
    """Label whatever these models do that the paper doesn't, with its price."""
    chosen = (sentence for spec in specs for sentence in spec.departures)
    if sentences := dict.fromkeys([*filter(None, more), *chosen]):
        st.caption("  \n".join(sentences))
