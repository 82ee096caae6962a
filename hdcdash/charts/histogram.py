"""The similarity histogram. Counts are on a log scale, so that 3 rows show beside 50,000."""

from collections.abc import Sequence
from math import log10

import numpy as np

from hdcdash.charts import style
from hdcdash.charts.marks import Mark, marked
from hdcdash.charts.style import Figure, Props
from hdcdash.evaluation.metrics import Floats, Scores
from hdcdash.queries.answer import Answer, Cut
from hdcdash.table import Mask

_N_BINS = 80
_FEW = 30  # with at most this many matches, each of their bars also gets a marker
_MISSES = [("#e69f00", "/"), ("#7fb8a4", "\\"), ("#b3a2d4", "."), (style.OTHER, "")]


def histogram(
    answer: Answer,
    marks: Sequence[Mark],
    *,
    split: bool = False,
    span: tuple[float, float] | None = None,
    height: int = style.HEIGHT,
    has_legend: bool = True,
    cut: Cut | None = None,
) -> Figure:
    """The histogram of the rows' scores.

    With a `cut`, the bars are coloured by outcome (found, missed, wrong or rejected), as the
    browser colours them while τ is dragged.
    """
    span = span or answer.span
    edges = bin_edges(span, _N_BINS, cut.tau if cut else answer.default.value)
    split = split and answer.is_own_truth
    matches, others = answer.ranking.matches, answer.ranking.others
    others = others[answer.n_filtered_out :]
    name, kind = ("Other rows", "others") if answer.has_truth else ("Rows", "rows")
    # The browser reads "meta" to colour the bars while τ is dragged.
    traces = [bars(others, edges, name) | {"meta": kind}]
    if split:
        traces = _by_conditions(answer, edges)
    found: Props = bars(matches, edges, "True matches", style.MATCH) | {"meta": "matches"}
    if answer.has_truth:
        traces.append(found)
    if cut and not split:
        traces = _by_outcome(answer, cut, edges)
    if 0 < len(matches) <= _FEW:
        pointer = {"symbol": "triangle-down", "size": 9, "color": style.MATCH}
        above = [1.5 * count for count in found["y"]]
        traces.append(
            style.points(found["x"], above, "", pointer, showlegend=False, hoverinfo="skip")
        )
    counts = count_axis("Rows (log)", traces)
    layout: Props = {"yaxis": counts, "barmode": "overlay", "showlegend": has_legend}
    layout |= marked(marks, span, answer.score_name)
    layout["legend"] = style.LEGEND | {"itemclick": False, "itemdoubleclick": False}
    return style.figure(traces, layout, height)


def bin_edges(span: tuple[float, float], n_bins: int, tau: float) -> Floats:
    """Edges that cover the span, with one on τ, so that no bar holds scores from both its sides."""
    step = (span[1] - span[0]) / n_bins
    return span[0] - step + (tau - span[0]) % step + step * np.arange(n_bins + 2)


def count_axis(title: str, traces: Sequence[Props]) -> Props:
    tallest = max(10, *(max(trace["y"], default=0) for trace in traces))
    return style.axis(
        title, type="log", range=[-0.3, log10(tallest) + 0.25], dtick=1, tickformat=","
    )


def _by_outcome(answer: Answer, cut: Cut, edges: Floats) -> list[Props]:
    """Bars for each outcome that the page counts, such as found, missed and wrong.

    Where matches share a bin with other rows, the matches' bar is half as wide.
    """
    is_in, is_out = cut.retrieved, ~cut.retrieved & (answer.is_ranked | answer.truth)

    def group(rows: Mask, name: str, colour: str, hatch: str = "") -> Props:
        drawn = bars(answer.scores[rows], edges, name, colour, hatch)
        if colour != style.OTHER:
            drawn["marker"]["opacity"] = 1
        return drawn

    if not answer.has_truth:
        return [group(is_out, "Below τ", style.OTHER), group(is_in, "Above τ", style.MATCH)]
    others = [
        group(is_out & ~answer.truth, "Rejected", style.OTHER),
        group(is_in & ~answer.truth, "Wrong", style.WRONG, "/"),
    ]
    matches = [
        group(is_out & answer.truth, "Missed", style.MISSED),
        group(is_in & answer.truth, "Found", style.MATCH),
    ]
    shared = {x for trace in others for x in trace["x"]}
    for trace in matches:
        trace["width"] = [trace["width"] / (2 if x in shared else 1) for x in trace["x"]]
    # Plotly's legend leaves out a group with no bar, and a count of 0 is worth reading.
    return [x if x["x"] else x | {"x": [None], "y": [0]} for x in (*others, *matches)]


def _by_conditions(answer: Answer, edges: Floats) -> list[Props]:
    """Bars for the rows that don't match, grouped by how many conditions they meet.

    The rows that meet the fewest conditions are pooled in one group.
    """
    n = len(answer.where)
    n_groups = min(n, len(_MISSES))
    traces = []
    for short in range(n_groups, 0, -1):
        met, is_last = n - short, short == n_groups
        rows = answer.n_satisfied <= met if is_last else answer.n_satisfied == met
        name = f"{'≤ ' if is_last and met else ''}{met} of {n} met"
        traces.append(
            bars(answer.scores[rows], edges, name, *_MISSES[-1 if is_last else short - 1])
        )
    return traces


def bars(
    scores: Scores | Floats, edges: Floats, name: str, colour: str = style.OTHER, hatch: str = ""
) -> Props:
    counts, _ = np.histogram(scores, edges)
    centres = (edges[:-1] + edges[1:]) / 2
    pattern = {"shape": hatch, "fillmode": "overlay", "size": 5, "solidity": 0.15}
    return {
        "type": "bar",
        "meta": "part",
        "name": f"{name} ({len(scores):,})",
        "x": centres[counts > 0].round(5).tolist(),
        "y": counts[counts > 0].tolist(),
        "width": float(edges[1] - edges[0]),
        "marker": {"color": colour, "opacity": 0.75, "pattern": pattern, "line": {"width": 0}},
        "hovertemplate": f"%{{y:,}} near %{{x:.3f}}<extra>{name}</extra>",
    }
