"""Charts of quality against predicate length and against dimension.

Predictions are drawn as lines, and measurements as markers.
"""

from collections.abc import Mapping, Sequence
from math import log10

from hdcdash.charts import style
from hdcdash.charts.f1 import unit_axis
from hdcdash.charts.style import Figure, Props
from hdcdash.embeddings.base import MAX_DIM, MIN_DIM
from hdcdash.planning.plan import Plan
from hdcdash.planning.targets import OPERATORS, RANGE, Quality, Targets

TITLES = {
    "f1": "F1 at the worst length",
    "projection": "Projection accuracy",
    "false_rows": "False rows at the worst length",
}
_FLOOR = 0.001  # the value at which zero is drawn on a log axis
_OPERATOR_LOOKS = {"=": ("solid", "diamond"), "!=": ("dash", "x"), RANGE: ("dashdot", "square")}


def against_length(plan: Plan, look: style.Look, targets: Targets) -> Figure:
    """A chart of F1 against the number of conditions, at the plan's dimension.

    If the plan has no dimension, the chart is for the dimension of the plan's prediction.
    """
    measured = plan.measured.get(plan.dim or min(plan.measured, default=0))
    traces: list[Props] = []
    for operator in targets.operators:
        dash, symbol = _OPERATOR_LOOKS[operator]
        sign = f" for {OPERATORS[operator]}" if len(targets.operators) > 1 else ""
        x, y = _by_length(plan.predicted, operator)
        traces.append(style.line(x, y, f"predicted{sign}", look.colour, dash, mode="lines+markers"))
        if measured:
            marker = {"symbol": symbol, "size": 11, "color": style.MATCH}
            traces.append(style.points(*_by_length(measured, operator), f"measured{sign}", marker))
    lengths = traces[0]["x"]
    span = [lengths[0] - 0.3, lengths[-1] + 0.3]
    traces.append(style.target(span, targets.f1))
    lowest = min(min(trace["y"], default=1) for trace in traces)
    y_axis = style.axis("F1", range=[lowest - 0.02, 1.004], hoverformat=".3f")
    x_axis = style.axis("Conditions n", tickvals=lengths, range=span)
    return style.figure(
        traces,
        {"xaxis": x_axis, "yaxis": y_axis, "showlegend": True},
        height=190 + 20 * len(traces),
    )


def against_dimension(
    measure: str, plans: Sequence[Plan], curves: Sequence[Mapping[int, Quality]], targets: Targets
) -> Figure:
    is_log = measure == "false_rows"

    def height(quality: Quality | Targets) -> float:
        value: float = getattr(quality, measure)
        return max(value, _FLOOR) if is_log else value

    traces, shapes = [], []
    for plan, curve, look in zip(plans, curves, style.PLAN_LOOKS, strict=True):
        name = f"{plan.roles}, {plan.scoring if plan.rule == 'advised' else plan.rule}"
        traces.append(
            style.line(list(curve), [*map(height, curve.values())], name, look.colour, look.dash)
        )
        if plan.measured:
            marker = {"symbol": look.symbol, "size": 10, "color": look.colour}
            y = [*map(height, plan.measured.values())]
            traces.append(style.points(list(plan.measured), y, "measured", marker))
        if plan.dim:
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
            shapes.append(upright | {"line": {"color": look.colour, "width": 1}, "label": label})
    traces.append(style.target([MIN_DIM, MAX_DIM], height(targets)))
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
    return style.figure(traces, {"xaxis": x_axis, "yaxis": y_axis, "shapes": shapes}, height=360)


def _by_length(quality: Quality, operator: str) -> tuple[list[int], list[float]]:
    f1 = {n: y for (kind, n), y in quality.f1_by_kind.items() if kind == operator}
    return list(f1), list(f1.values())
