"""The charts of the lesson on the Learn page."""

from collections.abc import Mapping, Sequence
from textwrap import wrap

import numpy as np
import pandas as pd

from hdcdash.charts import style
from hdcdash.charts.marks import Mark, marked
from hdcdash.charts.style import Figure, Props
from hdcdash.evaluation.metrics import Scores, top_rows
from hdcdash.lesson.planets import NAMES, Drawing
from hdcdash.queries.answer import Answer

_COSINE = "Cosine"


def distributions(
    samples: Mapping[str, tuple[Scores, str]],
    marks: Sequence[Mark],
    span: tuple[float, float],
    counted: str,
) -> Figure:
    """Overlaid histograms of cosines. `samples` maps a name to its cosines and its colour."""
    bins = {"start": span[0], "end": span[1], "size": (span[1] - span[0]) / 160}
    traces = [
        {
            "type": "histogram",
            "x": x,
            "name": name,
            "xbins": bins,
            "marker": {"color": colour, "opacity": 0.8},
        }
        for name, (x, colour) in samples.items()
    ]
    layout = {"yaxis": style.axis(counted), "barmode": "overlay", "showlegend": len(samples) > 1}
    return style.figure(traces, marked(marks, span, _COSINE) | layout)


def two_searches(answers: Sequence[Answer], is_told: bool) -> Figure:
    """A bar for the score of each search's nearest row.

    The bars say which rows truly match only if `is_told` is true.
    """
    traces: list[Props] = []
    for answer in answers:
        best = int(answer.scores.argmax())
        truth = ": a true match" if answer.truth[best] else ": no match"
        if not is_told:
            truth = ""
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "x": [float(answer.scores[best])],
                "y": ["<br>and ".join(map(str, answer.where.conditions))],
                "text": [f"{NAMES[best]}, {answer.scores[best]:.2f}{truth}"],
                "textfont": {"size": 16},
                "textposition": "outside",
                "marker": {"color": style.MATCH if is_told and answer.truth[best] else style.OTHER},
                "hoverinfo": "skip",
            }
        )
    x_axis = style.axis(
        "The nearest row's similarity score", range=[0, 1.6 * max(x["x"][0] for x in traces)]
    )
    layout = {"xaxis": x_axis, "yaxis": style.axis("", autorange="reversed"), "showlegend": False}
    return style.figure(traces, layout, 280)


def hidden_and_back(cosines: pd.DataFrame) -> Figure:
    traces = [
        _bars(cosines["bound"], "The bound pair", style.OTHER),
        _bars(cosines["unbound"], "Unbound again", style.MATCH),
    ]
    y_axis = style.axis("Cosine with each value's vector", range=[-0.2, 1], zeroline=True)
    return style.figure(traces, {"xaxis": style.axis("", tickangle=-50), "yaxis": y_axis}, 420)


def whole_and_grams(cosines: pd.DataFrame) -> Figure:
    traces = [
        _bars(cosines["whole"], "As one value", style.OTHER),
        _bars(cosines["grams"], "As a bundle of 3-grams", style.MATCH),
    ]
    y_axis = style.axis("Cosine with each planet's name", range=[-0.2, 1], zeroline=True)
    return style.figure(traces, {"xaxis": style.axis(""), "yaxis": y_axis})


def row_against_pairs(pairs: pd.DataFrame, expected: float, height: int = 420) -> Figure:
    traces = [
        _bars(pairs.loc[pairs["held"], "cosine"], "Mars holds this pair", style.MATCH),
        _bars(pairs.loc[~pairs["held"], "cosine"], "It doesn't", style.OTHER),
        style.line(
            [pairs.index[0], pairs.index[-1]],
            [expected] * 2,
            f"1/√m = {expected:.2f}",
            style.EXPECTED,
            "dot",
        ),
    ]
    x_axis = style.axis("", tickangle=-50, categoryorder="array", categoryarray=list(pairs.index))
    y_axis = style.axis("Cosine with Mars's row", range=[-0.4, 1.05], zeroline=True)
    return style.figure(traces, {"xaxis": x_axis, "yaxis": y_axis, "barmode": "overlay"}, height)


def ranked_planets(answer: Answer, marks: Sequence[Mark], k: int) -> Figure:
    order = top_rows(answer.scores, len(NAMES))
    scores = pd.Series(answer.scores[order], [NAMES[i] for i in order])
    truth = answer.truth[order]
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "x": part.tolist(),
            "y": list(part.index),
            "name": name,
            "marker": {"color": colour},
        }
        for name, part, colour in (
            ("True match", scores[truth], style.MATCH),
            ("No match", scores[~truth], style.OTHER),
        )
    ]
    layout = marked(marks, (-0.15, 0.7), answer.score_name)
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": -0.5, "y1": k - 0.5}
    layout["shapes"].append(band | {"line": {"color": style.CHOSEN, "width": 2}})
    label = {
        "text": f"<b>top-{k}</b>",
        "font": {"color": style.CHOSEN, "size": 14},
        "showarrow": False,
    }
    layout["annotations"].append(label | {"xref": "paper", "x": 1, "xanchor": "right", "y": 0})
    y_axis = style.axis(
        "", categoryorder="array", categoryarray=list(scores.index), autorange="reversed"
    )
    return style.figure(
        traces, layout | {"yaxis": y_axis, "barmode": "overlay", "showlegend": True}
    )


def graph(drawing: Drawing) -> Figure:
    """EmbDI's graph, with rows, values and columns in three tiers, and one walk as arrows."""
    tiers = np.array(drawing.tiers)
    y = np.empty(len(tiers))
    for tier in range(3):
        size = np.count_nonzero(tiers == tier)
        y[tiers == tier] = 1 - (np.arange(size) + 0.5) / size
    ends = [node for edge in drawing.edges for node in (*edge, None)]
    xs, ys = ([None if node is None else float(at[node]) for node in ends] for at in (tiers, y))
    edges = style.line(xs, ys, "", style.OTHER, width=0.7, hoverinfo="skip")
    arrow = {
        "symbol": "arrow",
        "angleref": "previous",
        "size": 14,
        "standoff": 6,
        "color": style.CHOSEN,
    }
    walk = style.line(
        tiers[drawing.walk].tolist(),
        y[drawing.walk].tolist(),
        "",
        style.CHOSEN,
        mode="lines+markers",
        marker=arrow,
        hoverinfo="skip",
    )
    nodes = style.points(
        tiers.tolist(),
        y.tolist(),
        "",
        {"size": 10, "color": style.NEUTRAL},
        mode="markers+text",
        text=drawing.labels,
        textposition=[("middle left", "top center", "middle right")[tier] for tier in tiers],
        textfont={"size": 14},
        hoverinfo="skip",
    )
    ticks = {"tickvals": [0, 1, 2], "ticktext": ["rows", "values", "columns"], "showgrid": False}
    layout = {
        "xaxis": style.axis("", range=[-0.6, 2.5], **ticks),
        "yaxis": {"visible": False, "range": [0, 1.03]},
        "showlegend": False,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 30},
    }
    return style.figure([edges, walk, nodes], layout, 340)


def scores_by_predicate(scores: pd.DataFrame) -> Figure:
    """The planets' scores by predicate: EmbDI's on the left, and HRR's with τ on the right."""
    scores = scores.assign(predicate=scores["predicate"].str.replace(" and ", "<br>"))
    traces = [
        style.points(
            rows[method].tolist(),
            rows["predicate"].tolist(),
            name,
            {"color": colour, "symbol": symbol, "size": 10},
            text=rows["planet"].tolist(),
            xaxis=axis,
            showlegend=axis == "x",
        )
        for method, axis in (("EmbDI", "x"), ("HRR", "x2"))
        for name, rows, colour, symbol in (
            ("No match", scores[~scores["matches"]], style.OTHER, "x"),
            ("True match", scores[scores["matches"]], style.MATCH, "circle"),
        )
    ]
    tick = {"symbol": "line-ns", "size": 20, "line": {"color": style.ADVISED, "width": 3}}
    advised = scores["advised"].tolist(), scores["predicate"].tolist()
    traces.append(style.points(*advised, "Advised τ", tick, xaxis="x2"))
    layout = {
        "xaxis": style.axis("EmbDI", domain=[0, 0.48], range=[-0.4, 1]),
        "xaxis2": style.axis("HRR", domain=[0.52, 1], range=[-0.4, 1]),
        "yaxis": style.axis("", autorange="reversed", dtick=1),
    }
    return style.figure(traces, layout, 400)


def by_meaning(found: pd.DataFrame) -> Figure:
    """A bar for each planet's score in a search by meaning.

    A planet with no score has the words "filtered out" in place of a bar.
    """
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": found["score"].fillna(0).tolist(),
        "y": ["<br>".join(wrap(f"<b>{x}</b>: {text}", 36)) for x, text in found["text"].items()],
        "marker": {"color": [style.MATCH if x else style.OTHER for x in found["is_right"]]},
        "text": ["filtered out" if pd.isna(x) else f"{x:.2f}" for x in found["score"]],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    x_axis = style.axis("Score (blue is right)", range=[-0.2, 0.5], zeroline=True)
    return style.figure([bars], {"xaxis": x_axis, "yaxis": style.axis("", autorange="reversed")})


def spectra(strengths: pd.DataFrame) -> Figure:
    cells = {
        "type": "heatmap",
        "z": strengths.to_numpy(),
        "y": list(strengths.index),
        "zmin": 0,
        "colorscale": [[0, "rgba(128,128,128,0.08)"], [1, style.F1]],
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
        "hoverinfo": "skip",
    }
    layout = {
        "xaxis": style.axis("The frequencies that each column's role uses", showgrid=False),
        "yaxis": style.axis("", autorange="reversed", showgrid=False, dtick=1),
    }
    return style.figure([cells], layout, 220)


def _bars(heights: "pd.Series[float]", name: str, colour: str) -> Props:
    bars = {"type": "bar", "x": list(heights.index), "y": heights.tolist(), "name": name}
    return bars | {"marker": {"color": colour}, "hovertemplate": "%{x}: %{y:.2f}<extra></extra>"}
