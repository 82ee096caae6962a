"""Small helpers around Streamlit's elements."""

import re
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import pandas as pd
import pyarrow as pa
import streamlit as st

from hdcdash.queries.listing import Listing
from hdcdash.text import EMPTY

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

Place: TypeAlias = "DeltaGenerator"  # a container or a column, to be filled later

_MOST_CHARACTERS = 300


# Streamlit turns these patterns into icons, links or arrows even if their characters are escaped.
_ALWAYS_MARKUP = re.compile(
    r":(?=[\w+-]+[:/]|//)|(?<=www)(?=\.)|@|(?<!\S)[-<>~](?=[-=>]>?(?!\S))", re.IGNORECASE
)


def literal(text: str) -> str:
    """The text, escaped so that Markdown shows it as it is."""
    broken = _ALWAYS_MARKUP.sub("\\g<0>\N{WORD JOINER}", " ".join(text.split()))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", broken)


def cells_table(columns: Listing) -> dict[str, Any]:
    """The keywords with which `st.dataframe` shows a table's cells.

    An empty cell shows a placeholder, and a very long one is cut short.
    """

    def shown(cell: str) -> str | None:
        return cell[:_MOST_CHARACTERS] + "…" if len(cell) > _MOST_CHARACTERS else cell or None

    arrays = {
        name: pa.array([*map(shown, cells)], pa.string()) if isinstance(cells, list) else cells
        for name, cells in columns.items()
    }
    return {"data": pa.table(arrays), "hide_index": True, "placeholder": EMPTY}


def rates_table(frame: pd.DataFrame, digits: int = 2, most_rows: int = 20) -> None:
    number = st.column_config.NumberColumn(format=f"%.{digits}f")
    rates = list(frame.select_dtypes(float).columns)
    height: Literal["content", "auto"] = "content" if len(frame) <= most_rows else "auto"
    # The browser measures the labels only once, and a slower model's row arrives after that.
    longest = max(len(str(label)) for label in (frame.index.name, *frame.index))
    config = {"_index": st.column_config.Column(width=24 + 7 * longest)}
    config |= dict.fromkeys(rates, number)
    st.dataframe(frame, column_config=config, height=height, placeholder="")


def heading(title: str, how_to_read: str | None = None) -> None:
    st.subheader(title, help=how_to_read, anchor=False)
