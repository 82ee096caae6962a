"""Labelled vertical lines on a chart.

Each label has a lane to itself above the plot, so that no two labels collide.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hdcdash.charts import style
from hdcdash.charts.style import Props
from hdcdash.queries.answer import Answer
from hdcdash.thresholds.threshold import Lines

LANE = 18  # the height of one label's lane, in pixels


@dataclass(frozen=True)
class Mark:
    x: float
    name: str
    colour: str
    dash: str
    is_band: bool = False  # whether to draw a wide, pale band instead of a thin line


def theory_marks(lines: Lines) -> list[Mark]:
    return [
        Mark(lines.expected, "expected", style.EXPECTED, "dot"),
        Mark(lines.advised, "advised", style.ADVISED, "dash"),
    ]


def marks_of(answer: Answer) -> list[Mark]:
    """The lines that stay put when the user moves τ: those of theory, or the method's own τ."""
    if answer.lines:
        return theory_marks(answer.lines)
    if not answer.default.name:
        return []
    return [Mark(answer.default.value, f"{answer.default.name} τ", style.ADVISED, "dashdot")]


def tau_mark(tau: float, k: int | None = None) -> Mark:
    """The mark for the user's τ or top k. It is a band, so that a line under it stays visible."""
    name = "τ" if k is None else f"top {k}, above"
    return Mark(tau, name, style.CHOSEN, "solid", is_band=True)


def marked(marks: Sequence[Mark], span: tuple[float, float], title: str) -> Props:
    """A layout with an x axis over `span`, a line for each mark, and room above for the labels."""
    shapes, labels = [], []
    for mark, (lane, side) in zip(marks, _places(marks, span), strict=True):
        stroke = {"color": mark.colour, "dash": mark.dash, "width": 2}
        upright = {"type": "line", "x0": mark.x, "x1": mark.x, "yref": "paper", "line": stroke}
        if mark.is_band:
            upright |= {"line": stroke | {"width": 7}, "opacity": 0.35}
        flagpole = {"ysizemode": "pixel", "yanchor": 1, "y0": 0, "y1": LANE * (lane + 1)}
        shapes += [upright | {"y0": 0, "y1": 1}, upright | flagpole]
        labels.append(
            {
                "text": f"<b>{mark.name}</b> {mark.x:.3f}".replace(" -", " −"),
                "font": {"color": mark.colour, "size": 13},
                "showarrow": False,
                "x": mark.x,
                "xanchor": side,
                "xshift": 4 if side == "left" else -4,
                "y": 1,
                "yref": "paper",
                "yanchor": "middle",
                "yshift": LANE * (lane + 0.5),
                "borderpad": 0,
            }
        )
    return {
        "xaxis": style.axis(title, range=list(span)),
        "shapes": shapes,
        "annotations": labels,
        "margin": {"l": style.LEFT_MARGIN, "r": 12, "t": LANE * len(marks) + 8, "b": 44},
    }


def _places(marks: Sequence[Mark], span: tuple[float, float]) -> list[tuple[int, str]]:
    """Each label's lane, and the side at which it is anchored to its line.

    A label passes only over lines that end in lower lanes, and points away from the plot's edges.
    """
    if not marks:
        return []
    at = np.array([(mark.x - span[0]) / (span[1] - span[0]) for mark in marks])
    order = np.argsort(at, kind="stable").tolist()
    if at.max() < 0.6:
        n_left = len(order)
    elif at.min() > 0.4:
        n_left = 0
    else:
        n_left = int(np.diff(at[order]).argmax()) + 1
    bottom_up = [*order[n_left:], *reversed(order[:n_left])]
    return [
        (bottom_up.index(i), "left" if i in order[:n_left] else "right") for i in range(len(marks))
    ]
