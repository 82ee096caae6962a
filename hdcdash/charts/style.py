"""One palette and one frame for every chart.

The hues follow Okabe and Ito's colour-blind-safe set, and read on light and dark. Each means one
thing everywhere, and comes with a dash, a shape or a label.
"""

import html
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from hdcdash.text import shortened

Props = dict[str, Any]

MATCH = "#2487d0"  # true matches, and the conditions that they meet
OTHER = "#9aa3ad"  # every other row, and cross-talk
WRONG = "#d55e00"
EXPECTED = "#009e73"
ADVISED = "#c98500"
CHOSEN = "#c4569b"  # the user's own cut
F1 = "#7d6ee7"
NEUTRAL = "#7b8591"

_FONT = {"size": 13}

SCORE_AXIS = "Similarity to the predicate"


def literal(text: str, width: int = 40) -> str:
    """Users' text, safe from Plotly's HTML."""
    return html.escape(shortened(text, width), quote=False)


def figure(traces: Sequence[Props], layout: Props, height: int = 380) -> go.Figure:
    """Figures are written as plain dictionaries, which Plotly takes far faster than calls."""
    frame = {
        "height": height,
        "margin": {"l": 56, "r": 12, "t": 12, "b": 44},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "font": _FONT,
        },
        "dragmode": False,  # so that a finger scrolls the page
    }
    return go.Figure({"data": list(traces), "layout": frame | layout}, _validate=False)


def axis(title: str, **more: object) -> Props:
    heading = {"text": title, "standoff": 8}
    return {"title": heading, "tickfont": _FONT, "zeroline": False, "automargin": True, **more}


def line(x: object, y: object, name: str, colour: str, dash: str = "solid", **more: Any) -> Props:
    stroke = {"color": colour, "dash": dash, "width": more.pop("width", 2.5)}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": stroke} | more
