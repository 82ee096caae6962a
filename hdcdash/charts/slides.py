"""Prepare a chart for use away from its page: titled, on white, at a slide's size or enlarged."""

from math import ceil
from textwrap import wrap
from typing import Any, NamedTuple

from hdcdash.charts import style
from hdcdash.charts.style import Figure

PNG_HEIGHT = 1080  # pixels, at 16:9
_SLIDE_HEIGHT = 450  # in Plotly's units. At this height, 13-unit text is 16 points on a slide
_INK, _GREY = "#262730", "#555b66"
_HEADING_LINE, _DETAIL_LINE = 23, 17  # the height of a line of each, in pixels
_HEADING_LETTERS, _DETAIL_LETTERS = 72, 110  # how many letters fit on a line of each
_ON_WHITE = {
    "colorway": [style.NEUTRAL],
    "font": {"family": "Helvetica, Arial, sans-serif", "size": 13, "color": _INK},
    "paper_bgcolor": "white",
    "plot_bgcolor": "white",
    "xaxis": {"showgrid": False, "zerolinecolor": "#c9ced6"},
    "yaxis": {"gridcolor": "#e6eaf1", "zerolinecolor": "#c9ced6", "ticklabelstandoff": 4},
}
_IN_PIXELS = ("size", "xshift", "yshift", "ticklabelstandoff", "l", "r", "t", "b")


class Title(NamedTuple):
    """The words that let a chart be understood away from its page, in plain text and not HTML."""

    what: str  # what the chart shows. On the page, a screen reader reads this text
    subject: tuple[str, ...]  # the heading's parts, such as the predicate and then the method


def titled(figure: Figure, title: Title) -> Figure:
    """The figure on white, under its title. The plot keeps its height."""
    heading, detail = _heading_lines(title.subject), wrap(title.what, _DETAIL_LETTERS)
    room = 18 + _HEADING_LINE * len(heading) + _DETAIL_LINE * len(detail)
    layout = figure["layout"]
    text = {
        "text": "<br>".join(map(style.escaped, heading)),
        "font": {"size": 17, "weight": 600},
        "subtitle": {
            "text": "<br>".join(map(style.escaped, detail)),
            "font": {"size": 13, "color": _GREY},
        },
    }
    # Plotly ignores an anchor on a title of several lines, so this places the first baseline.
    place = {"x": 0.02, "xanchor": "left", "y": 1, "yanchor": "bottom", "pad": {"b": -28}}
    changes = {
        "template": {"layout": _ON_WHITE},
        "title": text | place,
        "margin": layout["margin"] | {"t": layout["margin"]["t"] + room, "r": 24},
        "height": layout["height"] + room,
    }
    if layout["legend"].get("yanchor") == "top":  # a legend at the top would overlap the title
        changes["legend"] = style.LEGEND
    return figure | {"layout": layout | changes}


def as_slide(figure: Figure, title: Title) -> Figure:
    """The titled figure, in a slide's proportions of 16:9."""
    slide = titled(figure, title)
    ninths = ceil(max(_SLIDE_HEIGHT, slide["layout"]["height"]) / 9)
    return slide | {"layout": slide["layout"] | {"width": 16 * ninths, "height": 9 * ninths}}


def enlarged(figure: Figure, factor: float) -> Figure:
    """The figure with its text, and the room for that text, scaled up for a projector."""

    def scaled(part: Any) -> Any:
        if isinstance(part, list):
            return [*map(scaled, part)]
        if not isinstance(part, dict):
            return part
        lengths = (*_IN_PIXELS, "y1") if part.get("ysizemode") == "pixel" else _IN_PIXELS
        return {
            name: round(factor * value) if name in lengths else scaled(value)
            for name, value in part.items()
        }

    layout = figure["layout"]
    for name in ("xaxis", "yaxis"):  # axis titles would otherwise keep the page's font size
        title = layout[name]["title"] | {"font": {"size": 13}}
        layout = layout | {name: layout[name] | {"title": title}}
    return figure | {"layout": scaled(layout)}


def _heading_lines(parts: tuple[str, ...]) -> list[str]:
    """The lines of a heading, with its parts side by side where they fit.

    Only a part that is too long for a line is broken.
    """
    lines: list[str] = []
    for part in parts:
        if lines and len(joined := f"{lines[-1]}  ·  {part}") <= _HEADING_LETTERS:
            lines[-1] = joined
        else:
            lines += wrap(part, _HEADING_LETTERS)
    return lines
