"""Charts that compare several models' answers to one predicate."""

from collections.abc import Mapping, Sequence

from hdcdash.charts import style
from hdcdash.charts.f1 import TAU_AXIS, drawn_taus, unit_axis
from hdcdash.charts.style import Figure
from hdcdash.queries.answer import Answer


def shared_span(answers: Mapping[str, Answer], taus: Sequence[float] = ()) -> tuple[float, float]:
    lows, highs = zip(*(answer.span for answer in answers.values()), strict=True)
    return min([*lows, *(tau - 0.02 for tau in taus)]), max([*highs, *(tau + 0.02 for tau in taus)])


def overlaid_f1(answers: Mapping[str, Answer]) -> Figure:
    """A chart of F1 against τ, with a curve for each model.

    A marker sits on each curve at the model's own threshold. It is hollow if no theory gives that
    threshold.
    """
    span, traces = shared_span(answers), []
    for (label, answer), look in zip(answers.items(), style.looks(list(answers)), strict=True):
        taus = drawn_taus(answer, span)
        f1 = answer.ranking.curve(taus).f1
        traces.append(
            style.line(style.packed(taus), style.packed(f1), label, look.colour, look.dash)
        )
        symbol = look.symbol if answer.lines else f"{look.symbol}-open"
        marker = {
            "symbol": symbol,
            "size": 12,
            "color": look.colour,
            "line": {"width": 0 if answer.lines else 2},
        }
        at = [answer.default.value], [answer.cut().confusion.f1]
        traces.append(
            style.points(*at, f"{label}, {answer.default.name}", marker, showlegend=False)
        )
    layout = {
        "xaxis": style.axis(TAU_AXIS, range=list(span), hoverformat=".3f"),
        "yaxis": unit_axis("F1"),
        "showlegend": True,
    }
    return style.figure(traces, layout, height=360)
