"""The chart of F1, precision and recall against the threshold."""

from collections.abc import Sequence

import numpy as np

from hdcdash.charts import style
from hdcdash.charts.marks import Mark, marked
from hdcdash.charts.style import Figure, Props
from hdcdash.evaluation.metrics import Floats
from hdcdash.queries.answer import Answer
from hdcdash.text import rate

TAU_AXIS = "Threshold τ"
_N_POINTS = 500


def unit_axis(title: str) -> Props:
    ticks = [0, 0.25, 0.5, 0.75, 1]
    return style.axis(
        title,
        range=[-0.03, 1.1],
        tickvals=ticks,
        ticktext=list(map(str, ticks)),
        hoverformat=".3f",
    )


def drawn_taus(answer: Answer, span: tuple[float, float], *more: float) -> Floats:
    """The values of τ at which to compute the curve.

    They are an even grid over `span`, the answer's best and default τ, and any in `more`.
    """
    return np.unique([*np.linspace(*span, _N_POINTS), answer.best_tau, answer.default.value, *more])


def f1_curve(
    answer: Answer,
    marks: Sequence[Mark],
    height: int = style.HEIGHT,
    span: tuple[float, float] | None = None,
) -> Figure:
    span = span or answer.span
    taus = drawn_taus(answer, span, *(mark.x for mark in marks))
    curve = answer.ranking.curve(taus)
    x = style.packed(taus)
    hover = {"hovertemplate": "%{y:.3f}"}
    traces = [
        style.line(x, style.packed(curve.precision), "Precision", style.NEUTRAL, "dash", width=1.5),
        style.line(x, style.packed(curve.recall), "Recall", style.NEUTRAL, "dot", width=1.5),
        style.line(x, style.packed(curve.f1), "F1", style.F1, width=3),
    ]
    name = f"Highest F1: {rate(answer.best_f1)}"
    star = {"symbol": "star", "size": 15, "color": style.F1}
    best = style.points([answer.best_tau], [answer.best_f1], name, star, hoverinfo="skip")
    layout = marked(marks, span, TAU_AXIS)
    layout["xaxis"]["hoverformat"] = ".3f"
    layout["margin"]["b"] = 100  # room for the legend, or Plotly draws the chart twice to make it
    layout |= {"yaxis": unit_axis("F1, precision, recall"), "hovermode": "x unified"}
    return style.figure([*(trace | hover for trace in traces), best], layout, height)
