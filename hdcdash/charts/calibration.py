"""A sample of queries: its best scores, and the right answers that each wrong one buys."""

import numpy as np

from hdcdash.calibration import judged
from hdcdash.calibration.report import answers_at
from hdcdash.calibration.result import STEPS, Calibration
from hdcdash.charts import style
from hdcdash.charts.histogram import bars
from hdcdash.charts.style import Figure, Props

_N_BINS = 45
_KINDS = {
    judged.RIGHT: (style.MATCH, ""),
    judged.WRONG_ROW: (style.WRONG, "/"),
    judged.WRONG: (style.WRONG, "/"),
    judged.NO_ANSWER: (style.NO_ANSWER, "."),
    judged.UNMARKED: (style.OTHER, ""),
}


def best_scores(found: Calibration, height: int = style.HEIGHT) -> Figure:
    """An edge falls on the promised τ, so that no bar holds queries from both its sides."""
    (low, high), scores = found.span, found.judged.best.scores
    step = (high - low) / _N_BINS
    edges = low - step + (found.promised_tau - low) % step + step * np.arange(_N_BINS + 2)
    traces = [
        bars(scores[among], edges, kind, *look) | {"name": kind.capitalize()}
        for kind, look in _KINDS.items()
        if (among := found.judged.kinds == kind).any()
    ]
    layout: Props = {
        "barmode": "stack",
        "showlegend": True,
        "xaxis": style.axis("Score of each query's best row", range=[low, high]),
        "yaxis": style.axis("Queries"),
        "legend": style.LEGEND
        | {"itemclick": False, "itemdoubleclick": False, "traceorder": "normal"},
    }
    return style.figure(traces, layout, height)


def right_against_wrong(found: Calibration, height: int = style.HEIGHT) -> Figure:
    first, last = (round(end * STEPS) for end in found.span)
    taus = np.arange(last, first - 1, -1) / STEPS
    right, wrong = (100 * n / found.n_queries for n in answers_at(found, taus))
    hover = "τ = %{customdata:.3f}: %{y:.0f} right, %{x:.1f} wrong<extra></extra>"
    curve = style.line(
        wrong.round(2).tolist(),
        right.round(2).tolist(),
        "The sample, at each τ",
        style.F1,
        customdata=taus.tolist(),
        hovertemplate=hover,
    )
    x, y = (100 * n / found.n_queries for n in (found.n_wrong, found.n_right))
    promise, top = 100 * found.wrong, max(10.0, 1.08 * right.max())
    traces = [
        curve,
        style.line([promise, promise], [0, top], "Promise", style.ADVISED, "dash", width=2),
        style.points([x], [y], "This τ", {"size": 13, "color": style.CHOSEN}, hoverinfo="skip"),
    ]
    widest = max(min(wrong.max(), 400 * found.limit), 1.2 * promise)
    layout = {
        "xaxis": style.axis("Wrong answers in 100 queries", range=[-0.02 * widest, widest]),
        "yaxis": style.axis("Right answers in 100", range=[0, top]),
    }
    return style.figure(traces, layout, height)
