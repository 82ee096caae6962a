"""Charts of a sample of queries: their best scores, and right against wrong answers at each τ."""

import numpy as np

from hdcdash.calibration import judged
from hdcdash.calibration.report import answers_at, verdict
from hdcdash.calibration.result import STEPS, Calibration
from hdcdash.charts import style
from hdcdash.charts.histogram import bars, bin_edges
from hdcdash.charts.marks import marked, tau_mark
from hdcdash.charts.slides import Title
from hdcdash.charts.style import Figure, Props
from hdcdash.text import shortened
from hdcdash.text_models.registry import short_name

_N_BINS = 45
_SCORE_AXIS = "Score of each query's best row"
_KINDS = {
    judged.RIGHT: (style.MATCH, ""),
    judged.WRONG_ROW: (style.WRONG, "/"),
    judged.WRONG: (style.WRONG, "/"),
    judged.NO_ANSWER: (style.NO_ANSWER, "."),
    judged.UNMARKED: (style.OTHER, ""),
}


def best_scores(found: Calibration, height: int = style.HEIGHT, *, has_tau: bool = False) -> Figure:
    """The histogram of the queries' best scores.

    With `has_tau`, the figure includes the line for τ. Otherwise the browser draws that line.
    """
    (low, high), scores = found.span, found.judged.best.scores
    tau = found.tau if has_tau else found.promised_tau
    edges = bin_edges(found.span, _N_BINS, tau)
    traces = [
        bars(scores[among], edges, kind, *look) | {"name": kind.capitalize()}
        for kind, look in _KINDS.items()
        if (among := found.judged.kinds == kind).any()
    ]
    layout: Props = {
        "barmode": "stack",
        "showlegend": True,
        "xaxis": style.axis(_SCORE_AXIS, range=[low, high]),
        "yaxis": style.axis("Queries"),
        "legend": style.LEGEND
        | {"itemclick": False, "itemdoubleclick": False, "traceorder": "normal"},
    }
    if has_tau and tau >= low:  # a lower τ answers every query, and the title says so
        layout |= marked([tau_mark(tau)], (low, high), _SCORE_AXIS)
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


def titles(found: Calibration) -> tuple[Title, Title]:
    """The titles of `best_scores` and of `right_against_wrong`."""
    recipe = found.judged.best.recipe
    reader = short_name(recipe.model) if recipe.model else "own vectors"
    subject = (
        f"{shortened(recipe.meaning)} ~ each of {found.n_queries:,} queries",
        f"{reader}, d = {recipe.meaning_dim}",
    )
    answer = verdict(found)
    return (
        Title(f"Histogram of the queries' best scores. {answer}", subject),
        Title(f"Right answers against wrong ones, at each τ. {answer}", subject),
    )
