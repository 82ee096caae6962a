"""Quality against dimension: predicted as lines, measured as markers."""

from collections.abc import Sequence
from math import log10

from hdcdash.charts import style
from hdcdash.charts.f1 import unit_axis
from hdcdash.charts.style import Figure
from hdcdash.embeddings.base import MAX_DIM, MIN_DIM
from hdcdash.planning.forecast import Quality
from hdcdash.planning.plan import Measured, Plan

TITLES = {"f1": "F1", "projection": "Projection accuracy", "false_rows": "False rows"}
_FLOOR = 0.001  # where a log axis draws zero


def against_dimension(
    measure: str, plans: Sequence[Plan], measured: Measured, targets: Quality
) -> Figure:
    is_log = measure == "false_rows"

    def height(quality: Quality) -> float:
        value: float = getattr(quality, measure)
        return max(value, _FLOOR) if is_log else value

    traces, shapes = [], []
    for plan, look in zip(plans, style.ROLE_LOOKS, strict=True):
        predicted = [height(quality) for quality in plan.curve.values()]
        traces.append(style.line(list(plan.curve), predicted, plan.roles, look.colour, look.dash))
        if points := {d: q for (roles, d), q in measured.items() if roles == plan.roles}:
            marker = {"symbol": look.symbol, "size": 10, "color": look.colour}
            x, y = list(points), [height(quality) for quality in points.values()]
            traces.append(style.points(x, y, "measured", marker))
        if plan.dim:
            stroke = {"color": look.colour, "width": 1}
            label = {
                "text": f"d = {plan.dim}",
                "font": {"color": look.colour},
                "textposition": "middle",
                "yanchor": "bottom",
            }
            upright = {
                "type": "line",
                "x0": plan.dim,
                "x1": plan.dim,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
            }
            shapes.append(upright | {"line": stroke, "label": label})
    target = height(targets)
    traces.append(
        style.line([MIN_DIM, MAX_DIM], [target, target], "target", style.CHOSEN, "dot", width=1.5)
    )
    y_axis = unit_axis(TITLES[measure])
    if is_log:
        ticks = [_FLOOR, *(10.0**i for i in range(-2, 7))]
        names = ["≈ 0", *(f"{tick:,g}" for tick in ticks[1:])]
        y_axis = style.axis(TITLES[measure], type="log", tickvals=ticks, ticktext=names)
    x_axis = style.axis(
        "Dimension d",
        type="log",
        tickvals=[32, 128, 512, 2048, 8192],
        range=[log10(28), log10(9500)],
    )
    return style.figure(traces, {"xaxis": x_axis, "yaxis": y_axis, "shapes": shapes}, height=330)
