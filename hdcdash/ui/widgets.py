"""Small helpers around Streamlit's elements."""

import re
from typing import Any, Literal

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from hdcdash.text import EMPTY

_MOST_CHARACTERS = 300


# Streamlit turns these into icons, links or arrows even after their characters are escaped.
_ALWAYS_MARKUP = re.compile(
    r":(?=[\w+-]+[:/]|//)|(?<=www)(?=\.)|@|(?<!\S)[-<>~](?=[-=>]>?(?!\S))", re.IGNORECASE
)


def literal(text: str) -> str:
    """Text that Markdown shows as it is."""
    broken = _ALWAYS_MARKUP.sub("\\g<0>\N{WORD JOINER}", " ".join(text.split()))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", broken)


def cells_table(frame: pd.DataFrame) -> dict[str, Any]:
    """Keywords for `st.dataframe` to show a table's cells: the empty ones named, none huge."""

    def shown(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        return cell[:_MOST_CHARACTERS] + "…" if len(cell) > _MOST_CHARACTERS else cell or None

    data = pd.DataFrame({name: [*map(shown, column.tolist())] for name, column in frame.items()})
    return {"data": data, "hide_index": True, "placeholder": EMPTY}


def rates_table(frame: pd.DataFrame, digits: int = 2) -> None:
    number = st.column_config.NumberColumn(format=f"%.{digits}f")
    rates = list(frame.select_dtypes(float).columns)
    height: Literal["content", "auto"] = "content" if len(frame) <= 20 else "auto"
    st.dataframe(frame, column_config=dict.fromkeys(rates, number), height=height, placeholder="")


def chart(figure: go.Figure, key: str, alt: str) -> None:
    st.plotly_chart(figure, key=key, alt=alt, config={"displayModeBar": False})


def heading(title: str, how_to_read: str | None = None) -> None:
    st.subheader(title, help=how_to_read, anchor=False)
