"""A chart on a page, with the menu that saves it as SVG or PNG for a slide."""

import re
from collections.abc import Callable
from pathlib import Path

import plotly.graph_objects as go
import plotly.io
import streamlit as st

from hdcdash.charts.slides import PNG_HEIGHT, Title, as_slide
from hdcdash.charts.style import Figure
from hdcdash.ui.downloading import Order, asking, sending

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
_FORMATS = {"svg": "SVG for a slide", "png": "PNG for a slide"}


class _Drawn(go.Figure):  # type: ignore[misc]
    """A figure that Streamlit sends as it is, whereas it would validate and copy a dictionary."""

    def __init__(self, figure: Figure) -> None:
        object.__setattr__(self, "figure", figure)

    def to_dict(self) -> Figure:
        figure: Figure = vars(self)["figure"]
        return figure


def chart(
    figure: Figure,
    key: str,
    title: Title,
    for_slide: Callable[[], Figure] | None = None,
    *,
    fills: bool = False,
) -> None:
    """Draw a chart. Only the saved file shows its `title`.

    `for_slide` makes the figure to save, if that must show more than the page's figure does, such
    as τ. With `fills`, the chart takes its height from the style sheet.
    """
    menu = f"save_{key}"
    names = {kind: f"{_file_stem(key)}.{kind}" for kind in _FORMATS}
    ask_for = {kind: asking(name, title) for kind, name in names.items()}

    def chosen() -> None:
        ask_for[st.session_state[menu]]()

    with st.container(key=f"chart_{key}", gap=None):
        st.plotly_chart(
            _Drawn(figure),
            key=key,
            alt=title.what,
            height="stretch" if fills else "content",
            config={"displayModeBar": False},
        )
        st.menu_button(
            "Save",
            list(_FORMATS),
            format_func=_FORMATS.__getitem__,
            key=menu,
            icon=":material/download:",
            type="tertiary",
            on_click=chosen,
        )
        for name in names.values():
            with sending(name, title) as order:
                if order:
                    _save(as_slide(for_slide() if for_slide else figure, title), name, order)


def _file_stem(key: str) -> str:
    return "hdcdash-" + re.sub(r"[\W_]+", "-", key.lower()).strip("-")


def _save(slide: Figure, name: str, order: Order) -> None:
    """Have the browser's own Plotly draw the slide, so that the server needs no renderer."""
    data = {
        "figure": plotly.io.to_json(slide, validate=False),
        "name": name,
        "pngHeight": PNG_HEIGHT,
        "order": order.id,
    }
    saver = st.components.v2.component("saver", js=_SCRIPT)
    saver(key=f"saver_{order.id}", data=data, on_saved_change=order.done)
