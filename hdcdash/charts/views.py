"""Explore's two charts, the histogram of scores and F1 against τ.

On the page the browser draws τ. For a slide or a notebook, τ is drawn into the figure.
"""

from hdcdash.charts import style
from hdcdash.charts.f1 import f1_curve
from hdcdash.charts.histogram import histogram
from hdcdash.charts.marks import Mark, marks_of, tau_mark
from hdcdash.charts.slides import Title
from hdcdash.charts.style import Figure
from hdcdash.embeddings.base import Embedding
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer, Cut
from hdcdash.text import counted, rate, shortened

_LONGEST_PREDICATE, _SHORTEST_CONDITION = 200, 30  # in characters, as a title shows them


def scores_chart(
    answer: Answer, cut: Cut | None = None, *, split: bool = False, height: int = style.HEIGHT
) -> Figure:
    """The histogram of the rows' scores.

    Without a `cut`, the browser draws τ, and the counts on the page serve as the legend.
    """
    split = split and answer.is_own_truth
    return histogram(
        answer,
        _marks(answer, cut),
        split=split,
        span=_span(answer, cut),
        height=height,
        has_legend=split or cut is not None,
        cut=cut,
    )


def f1_chart(answer: Answer, cut: Cut | None = None, *, height: int = style.HEIGHT) -> Figure:
    """The chart of F1 against τ.

    Without a `cut`, the browser draws τ and its point on the curve.
    """
    figure = f1_curve(answer, _marks(answer, cut), height, _span(answer, cut))
    if cut:
        f1, dot = cut.confusion.f1, {"size": 13, "color": style.CHOSEN}
        name = f"F1 at τ: {rate(f1)}"
        figure["data"].append(style.points([cut.tau], [f1], name, dot, hoverinfo="skip"))
    return figure


def scores_title(model: Embedding, answer: Answer, file: str | None = None) -> Title:
    what = f"Histogram of the scores of {_rows(answer, file)}"
    return Title(what, subject_of(answer.where, model))


def f1_title(model: Embedding, answer: Answer, file: str | None = None) -> Title:
    what = f"F1, precision and recall at each τ, on {_rows(answer, file)}"
    return Title(what, subject_of(answer.where, model))


def subject_of(where: Predicate, *models: Embedding) -> tuple[str, ...]:
    """The parts of a title that name the predicate, and each model's method and dimension."""
    return _short_text(where), *(model.title for model in models)


def _short_text(where: Predicate) -> str:
    """The predicate for a title. Long values are cut first, so that every condition shows."""
    conditions = [*map(str, where.conditions)]
    for width in range(_LONGEST_PREDICATE, _SHORTEST_CONDITION, -10):
        text = " and ".join(shortened(condition, width) for condition in conditions)
        if len(text) <= _LONGEST_PREDICATE:
            break
    return shortened(text, _LONGEST_PREDICATE)


def _rows(answer: Answer, file: str | None) -> str:
    rows = counted(len(answer.scores), "row") + (f" of {file}" if file else "")
    if answer.n_filtered_out:
        return f"{rows}, with {answer.n_filtered_out:,} filtered out"
    return rows


def _marks(answer: Answer, cut: Cut | None) -> list[Mark]:
    marks = [] if answer.where.similar else marks_of(answer)
    return [tau_mark(cut.tau, cut.k), *marks] if cut else marks


def _span(answer: Answer, cut: Cut | None) -> tuple[float, float]:
    """The answer's range of scores, widened to hold a τ that lies outside it."""
    low, high = answer.span
    if not cut or low <= cut.tau <= high:
        return low, high
    room = (high - low) / 20
    return min(low, cut.tau - room), max(high, cut.tau + room)
