"""A matching's two charts, and one pair's shares."""

from collections.abc import Sequence

import numpy as np

from hdcdash.charts import style
from hdcdash.charts.f1 import unit_axis
from hdcdash.charts.histogram import bars, count_axis
from hdcdash.charts.marks import Mark, marked
from hdcdash.charts.style import Figure
from hdcdash.matching.links import Links
from hdcdash.matching.truth import Truth
from hdcdash.metrics import Curve, Scores

_SPAN = (0.0, 1.02)
_EDGES = np.linspace(0, 1.0001, 51)
_TAUS = np.linspace(0, 0.999, 250)
_HEIGHT = 390


def lead_histogram(links: Links, truth: Truth | None) -> Figure:
    """Each sample of non-matches is a line, scaled to the false candidates that it expects."""
    found = links.candidates
    lead = found.pairs.lead
    traces = [bars(lead, _EDGES, "Candidates", style.F1)]
    if truth:
        is_true = truth.holds(found.pairs)
        traces = [
            bars(lead[~is_true], _EDGES, "False pairs"),
            bars(lead[is_true], _EDGES, "True pairs", style.MATCH),
        ]
    y_axis = count_axis("Pairs (log)", traces)
    for name, estimate, dash in (
        ("cautious", found.cautious, "dash"),
        ("hopeful", found.hopeful, "solid"),
    ):
        if estimate.is_possible:
            counts = (
                np.histogram(estimate.sample, _EDGES)[0]
                * max(1, estimate.n_false)
                / len(estimate.sample)
            )
            x, y = _EDGES[:-1] + 0.01, np.maximum(counts, 0.01)
            traces.append(
                style.line(
                    style.packed(x),
                    style.packed(y),
                    f"Non-matches ({name} estimate)",
                    style.NEUTRAL,
                    dash,
                    width=2,
                    hoverinfo="skip",
                )
            )
    layout = marked(_marks(links), _SPAN, "A pair's lead over its runners-up")
    return style.figure(
        traces, layout | {"yaxis": y_axis, "barmode": "overlay", "showlegend": True}, _HEIGHT
    )


def estimated_curves(links: Links, truth: Truth | None) -> Figure:
    found, x = links.candidates, style.packed(_TAUS)

    def lines(curve: Curve, name: str, colour: str) -> list[style.Props]:
        return [
            style.line(x, style.packed(curve.f1), f"F1, {name}", colour, width=3),
            style.line(
                x, style.packed(curve.precision), f"Precision, {name}", colour, "dash", width=1.5
            ),
            style.line(x, style.packed(curve.recall), f"Recall, {name}", colour, "dot", width=1.5),
        ]

    traces = (
        lines(found.hopeful.curve(_TAUS), "estimated", style.F1)
        if found.hopeful.is_possible
        else []
    )
    if truth:
        traces += lines(truth.curve(found.pairs, _TAUS), "measured", style.MATCH)
    if found.cautious.is_possible:
        precision = style.packed(found.cautious.curve(_TAUS).precision)
        traces.append(
            style.line(
                x, precision, "Precision, cautious estimate", style.ADVISED, "dash", width=1.5
            )
        )
    layout = marked(_marks(links), _SPAN, "Threshold τ")
    layout["xaxis"]["hoverformat"] = ".3f"
    layout |= {
        "yaxis": unit_axis("F1, precision, recall"),
        "hovermode": "x unified",
        "showlegend": True,
    }
    return style.figure(traces, layout, _HEIGHT)


def pair_shares(names: Sequence[str], shares: Scores) -> Figure:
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
    advised = (("cautious", links.cautious_tau, "dash"), ("hopeful", links.hopeful_tau, "dashdot"))
    marks = [
        Mark(tau, f"{name} τ", style.ADVISED, dash)
        for name, tau, dash in advised
        if tau is not None
    ]
    return [Mark(links.cut, "your τ", style.CHOSEN, "solid"), *marks]
