"""One palette and one frame for every chart.

The hues follow Okabe and Ito's colour-blind-safe set, and are legible on light and dark
backgrounds. Each means one thing everywhere, and comes with a dash, a shape or a label.
"""

import html
from base64 import b64encode
from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hdcdash.embeddings.registry import paper_models
from hdcdash.text import shortened

Props = dict[str, Any]
# A figure in the form of Plotly's JSON. Plotly's own classes are slow: they would take a third of
# the time of each move of τ.
Figure = dict[str, Any]

MATCH = "#2487d0"  # true matches, and the conditions that they meet
OTHER = "#9aa3ad"  # every other row, and cross-talk
MISSED = "#8fd0f0"  # true matches that τ leaves out
WRONG = "#d55e00"  # a row that is wrongly retrieved, or a query's best row that is wrong
NO_ANSWER = "#e0b000"  # a query that no row answers
EXPECTED = "#009e73"
ADVISED = "#c98500"
CHOSEN = "#c4569b"  # the τ or top k that the user chose
F1 = "#7d6ee7"
NEUTRAL = "#7b8591"

_FONT = {"size": 13}
_HANDLE_LANE = 20  # the height of the lane in which τ's handle slides, in pixels

LEGEND = {
    "orientation": "h",
    "x": 0,
    "y": 0,
    "yref": "container",
    "yanchor": "bottom",
    "font": _FONT,
}
HEIGHT = 350
LEFT_MARGIN = 68  # enough for any tick label, so that stacked charts line up


class Look(NamedTuple):
    """The colour, dash and marker that tell one model from the others on a chart."""

    colour: str
    dash: str
    symbol: str


_MODEL_LOOKS = [  # after Paul Tol's muted set
    Look("#4bb3d9", "dot", "circle"),
    Look("#2f7f9e", "dash", "square"),
    Look("#6f5fd6", "solid", "diamond"),
    Look("#cc6677", "dashdot", "triangle-up"),
    Look("#a39a2c", "longdash", "triangle-down"),
    Look("#b455a4", "solid", "star"),
    Look("#b07a4a", "dash", "cross"),
    Look("#3c9a4f", "dot", "x"),
    Look("#7b8591", "dashdot", "hexagon"),
]


PLAN_LOOKS = (_MODEL_LOOKS[2], _MODEL_LOOKS[6])  # for the paper's method, and for another plan
_SETUPS = ["float32, flat", "float16, flat", "int8, flat", "bit, flat", "HNSW", "IVF", "bits first"]
SETUP_LOOKS = dict(zip(_SETUPS, (_MODEL_LOOKS[i] for i in (0, 1, 7, 2, 3, 4, 8)), strict=True))


def looks(labels: Sequence[str]) -> list[Look]:
    """A look for each of these models' labels.

    The paper's models keep the same look on every chart, and the others take the spare looks.
    """
    fixed = {}
    for spec, look in zip(paper_models(), _MODEL_LOOKS[:5], strict=False):
        fixed[spec.label] = fixed[f"{spec.method.name} {spec.dim}"] = look
    spare = cycle(_MODEL_LOOKS[5:])
    return [fixed.get(label) or next(spare) for label in labels]


def literal(text: str, width: int = 40) -> str:
    """Users' text on one short line, made safe by `escaped`."""
    return escaped(shortened(text, width))


def escaped(text: str) -> str:
    """Users' text, escaped so that it is shown as it was typed.

    Otherwise Plotly would read HTML and TeX in it, and Streamlit would replace a code such as
    #000001 with a colour of its theme.
    """
    return html.escape(text, quote=False).replace("#", "&#35;").replace("$", "&#36;")


def figure(traces: Sequence[Props], layout: Props, height: int = HEIGHT) -> Figure:
    frame = {
        "template": {"layout": {"colorway": [NEUTRAL]}},
        "height": height,
        "margin": {"l": LEFT_MARGIN, "r": 12, "t": 12, "b": 44},
        "legend": LEGEND,
        "dragmode": False,  # so that a finger scrolls the page
    }
    return {"data": list(traces), "layout": frame | layout}


def packed(numbers: ArrayLike) -> Props:
    """The numbers in Plotly's binary form, which keeps a long series small."""
    return {"dtype": "f4", "bdata": b64encode(np.asarray(numbers, "<f4").tobytes()).decode()}


def axis(title: str, **more: object) -> Props:
    heading = {"text": title, "standoff": 14}
    return {"title": heading, "tickfont": _FONT, "zeroline": False, "automargin": True, **more}


def with_handle_lane(figure: Figure) -> Figure:
    """The figure with room between its x axis and the tick labels, where τ's handle slides."""
    x_axis = figure["layout"]["xaxis"]
    lane = {"ticklabelstandoff": _HANDLE_LANE, "title": x_axis["title"] | {"standoff": 2}}
    margin = figure["layout"]["margin"] | {"b": 44 + _HANDLE_LANE}
    return figure | {"layout": figure["layout"] | {"xaxis": x_axis | lane, "margin": margin}}


def line(x: object, y: object, name: str, colour: str, dash: str = "solid", **more: Any) -> Props:
    stroke = {"color": colour, "dash": dash, "width": more.pop("width", 2.5)}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": stroke} | more


def target(span: Sequence[float], y: float) -> Props:
    return line(span, [y, y], "target", CHOSEN, "dot", width=1.5)


def points(x: object, y: object, name: str, marker: Props, **more: object) -> Props:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "name": name,
        "marker": marker,
    } | more
