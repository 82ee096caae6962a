"""Small helpers around Streamlit's elements."""

import re
from collections.abc import Callable
from typing import Any, TypedDict

import plotly.graph_objects as go
import streamlit as st


class Link(TypedDict):
    key: str
    on_change: Callable[[], None]


def linked(key: str, value: object, on_change: Callable[[Any], object]) -> Link:
    """Keywords for a widget that only mirrors state: it shows `value`, and reports each edit."""
    st.session_state[key] = value

    def report() -> None:
        on_change(st.session_state[key])

    return {"key": key, "on_change": report}


def literal(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))


def chart(figure: go.Figure, key: str, alt: str) -> None:
    st.plotly_chart(figure, key=key, alt=alt, config={"displayModeBar": False})


def heading(title: str, how_to_read: str | None = None) -> None:
    st.subheader(title, help=how_to_read, anchor=False)
