"""The Match page's charts: the pairs' leads, precision, and each field's share in one pair."""

from collections.abc import Sequence

import numpy as np

from hdcdash.charts import style
from hdcdash.charts.f1 import unit_axis
from hdcdash.charts.histogram import bars, count_axis
from hdcdash.charts.marks import Mark, marked
from hdcdash.charts.style import Figure
from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.links import Links
from hdcdash.matching.truth import Truth

_SPAN = (0.0, 1.02)
_EDGES = np.linspace(0, 1.0001, 51)
_TAUS = np.linspace(0, 0.999, 250)
_HEIGHT = 340
_LEAD = "A pair's lead over its runners-up"


def lead_histogram(links: Links, truth: Truth | None) -> Figure:
    pairs = links.candidates.pairs
    traces = [bars(pairs.lead, _EDGES, "Pairs", style.F1)]
    if truth:
        is_true = truth.holds(pairs)
        traces = [
            bars(pairs.lead[~is_true], _EDGES, "False pairs"),
            bars(pairs.lead[is_true], _EDGES, "True pairs", style.MATCH),
        ]
    layout = marked(_marks(links), _SPAN, _LEAD)
    layout |= {"yaxis": count_axis("Pairs (log)", traces), "barmode": "overlay", "showlegend": True}
    return style.figure(traces, layout, _HEIGHT)


def precision_curves(links: Links, truth: Truth | None) -> Figure:
    x, traces = style.packed(_TAUS), []
    if links.can_estimate:
        estimated = style.packed(links.candidates.judgement.estimate.precision(_TAUS))
        traces.append(style.line(x, estimated, "Precision, estimated", style.F1, width=3))
    if truth:
        curve = truth.curve(links.candidates.pairs, _TAUS)
        traces += [
            style.line(
                x, style.packed(curve.precision), "Precision, measured", style.MATCH, "dash"
            ),
            style.line(x, style.packed(curve.recall), "Recall, measured", style.MATCH, "dot"),
        ]
    layout = marked(_marks(links), _SPAN, "Keeping every pair above this lead")
    layout["xaxis"]["hoverformat"] = ".3f"
    layout |= {"yaxis": unit_axis("Share"), "hovermode": "x unified", "showlegend": True}
    return style.figure(traces, layout, _HEIGHT)


def pair_shares(names: Sequence[str], shares: Floats) -> Figure:
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": shares.tolist(),
        "y": list(range(len(names))),
        "marker": {"color": style.F1},
        "texttemplate": "%{x:.3f}",
        "hoverinfo": "skip",
    }
    ticks = {"tickvals": trace["y"], "ticktext": [style.literal(name, 24) for name in names]}
    layout = {
        "xaxis": style.axis("Share of the similarity"),
        "yaxis": style.axis("", autorange="reversed", **ticks),
        "showlegend": False,
    }
    return style.figure([trace], layout, 80 + 28 * len(names))


def _marks(links: Links) -> list[Mark]:
    marks = [Mark(links.cut, "possible from", style.CHOSEN, "solid")]
    if links.match_line is not None:
        marks.append(
            Mark(max(links.match_line, links.cut), "can match from", style.ADVISED, "dash")
        )
    return marks
