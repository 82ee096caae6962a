"""A study's curves and heat map."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hdcdash.charts import style
from hdcdash.charts.f1 import TAU_AXIS, unit_axis
from hdcdash.charts.marks import Mark, marked
from hdcdash.charts.style import Figure, Props
from hdcdash.study.summaries import over_seeds, pick

M_AXIS, N_AXIS = "Columns m", "Conditions n"
# A legend above the plot, for charts whose lower edge is below the first screen.
_ON_TOP = style.LEGEND | {"y": 1, "yanchor": "top"}


def against_m(
    spread: pd.DataFrame,
    worst: pd.DataFrame,
    models: Sequence[str],
    y_axis: Props,
    published: pd.DataFrame | None,
) -> Figure:
    traces = _series(spread, "m", models, with_range=True)
    for model, look in zip(models, style.looks(models), strict=True):
        rows = pick(worst, model=model)
        marker = {"symbol": f"{look.symbol}-open", "size": 9, "color": look.colour}
        title = f"{style.literal(model)}, worst n"
        traces.append(
            style.points(
                rows["m"].tolist(), rows["value"].tolist(), title, marker, showlegend=False
            )
        )
    if published is not None:
        for (name, values), look in zip(
            published.items(), style.looks(list(published.columns)), strict=True
        ):
            label = f"{name}, published on Movie"
            faint = {"width": 1.5, "opacity": 0.6}
            traces.append(
                style.line(list(values.index), list(values), label, look.colour, "dot", **faint)
            )
    x_axis = style.axis(M_AXIS, dtick=1 if spread["m"].max() <= 30 else None)
    layout = {"xaxis": x_axis, "yaxis": y_axis, "showlegend": True, "legend": _ON_TOP}
    return style.figure(traces, layout, height=300)


def published_against_m(published: pd.DataFrame, y_axis: Props) -> Figure:
    looks = style.looks(list(published.columns))
    traces = [
        style.line(list(values.index), list(values), str(name), look.colour, look.dash)
        for (name, values), look in zip(published.items(), looks, strict=True)
    ]
    layout = {"xaxis": style.axis(M_AXIS, dtick=1), "yaxis": y_axis, "legend": _ON_TOP}
    return style.figure(traces, layout, height=270)


def against_tau(cell: pd.DataFrame, models: Sequence[str]) -> Figure:
    """A chart of each model's F1 against τ. `cell` holds the results for one m, n and workload."""
    traces = _series(over_seeds(pick(cell, measure="f1"), "tau"), "tau", models, markers=False)
    looks = dict(zip(models, style.looks(models), strict=True))
    expected = pick(cell, measure="expected")["value"].round(3).unique()
    marks = [Mark(x, "expected", style.EXPECTED, "dot") for x in expected]
    for model, x in (
        pick(cell, measure="advised").groupby("model", sort=False)["value"].first().items()
    ):
        marks.append(
            Mark(x, f"advised, {style.literal(str(model))}", looks[str(model)].colour, "dash")
        )
    # Show only the range of τ that holds the marks and in which some curve changes.
    taus = [mark.x for mark in marks]
    for trace in traces:
        taus += np.array(trace["x"][1:])[np.abs(np.diff(trace["y"])) > 0.005].tolist()
    span = (min(taus, default=0) - 0.1, max(taus, default=1) + 0.1)
    layout = marked(marks, span, TAU_AXIS) | {"yaxis": unit_axis("F1"), "showlegend": True}
    return style.figure(traces, layout, height=440)


def against_k(cell: pd.DataFrame, measure: str, models: Sequence[str]) -> Figure:
    spread = over_seeds(pick(cell, measure=measure), "k")
    x_axis = style.axis("Rows returned, k", type="log", tickvals=spread["k"].unique().tolist())
    layout = {"xaxis": x_axis, "yaxis": unit_axis(measure.capitalize()), "showlegend": True}
    return style.figure(_series(spread, "k", models, with_range=True), layout)


def heat_map(f1: pd.DataFrame) -> Figure:
    cells = {
        "type": "heatmap",
        "x": [str(n) for n in f1.columns],
        "y": [str(m) for m in f1.index],
        "z": f1.to_numpy(float),
        "zmin": min(0.5, float(np.nanmin(f1.to_numpy(float)))),
        "zmax": 1,
        "colorscale": "Cividis",
        "colorbar": {"title": {"text": "F1"}},
        "texttemplate": "%{z:.2f}" if len(f1.columns) <= 20 else "",
        "xgap": 2,
        "ygap": 2,
        "hoverongaps": False,
        "hovertemplate": "m = %{y}, n = %{x}: F1 %{z:.3f}<extra></extra>",
    }
    layout = {
        "xaxis": style.axis(N_AXIS, type="category", showgrid=False),
        "yaxis": style.axis(M_AXIS, type="category", showgrid=False),
    }
    return style.figure([cells], layout, height=min(600, 160 + 30 * len(f1)))


def _series(
    spread: pd.DataFrame,
    along: str,
    models: Sequence[str],
    *,
    with_range: bool = False,
    markers: bool = True,
) -> list[Props]:
    """A line for each model, with whiskers from its worst seed to its best."""
    traces = []
    for model, look in zip(models, style.looks(models), strict=True):
        rows = pick(spread, model=model).sort_values(along)
        if rows.empty:
            continue
        x, y = rows[along].tolist(), rows["mean"].tolist()
        trace = style.line(
            x, y, style.literal(model), look.colour, "solid" if markers else look.dash
        )
        if markers:
            trace |= {"mode": "lines+markers", "marker": {"symbol": look.symbol, "size": 8}}
        if with_range:
            up, down = rows["max"] - rows["mean"], rows["mean"] - rows["min"]
            trace["error_y"] = {"array": up.tolist(), "arrayminus": down.tolist(), "thickness": 1}
        traces.append(trace)
    return traces
