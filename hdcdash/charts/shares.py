"""What each of a row's columns adds to its score."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from hdcdash.charts import style
from hdcdash.metrics import Scores
from hdcdash.predicate import Predicate
from hdcdash.text import shown

_MOST_BARS = 24


def score_shares(
    columns: Sequence[str], row: Sequence[str], shares: Scores, where: Predicate
) -> go.Figure:
    """A bar a column. Of a very wide row, the smallest shares are pooled."""
    named = {(condition.column, condition.value) for condition in where.conditions}
    pairs = list(zip(columns, row, strict=True))
    kept = np.sort(np.argsort(-np.abs(shares))[:_MOST_BARS]).tolist()
    labels = [f"{style.literal(columns[j], 18)}: {style.literal(shown(row[j]), 18)}" for j in kept]
    sizes, is_signal = shares[kept].tolist(), [pairs[j] in named for j in kept]
    if len(kept) < len(columns):
        labels.append(f"{len(columns) - len(kept)} more columns")
        sizes.append(float(shares.sum()) - sum(sizes))
        is_signal.append(False)

    def bars(name: str, signal: bool, colour: str) -> style.Props:
        places = [i for i, is_it in enumerate(is_signal) if is_it == signal]
        return {
            "type": "bar",
            "orientation": "h",
            "name": f"{name} ({sum(sizes[i] for i in places):+.3f})",
            "x": [sizes[i] for i in places],
            "y": places,
            "marker": {"color": colour},
            "hovertemplate": "%{x:+.3f}<extra></extra>",
        }

    ticks = {"tickvals": list(range(len(labels))), "ticktext": labels, "showgrid": False}
    layout = {
        "xaxis": style.axis("Share of the score", zeroline=True),
        "yaxis": style.axis("", range=[len(labels) - 0.5, -0.5], **ticks),
        "barmode": "overlay",
        "showlegend": True,
    }
    traces = [bars("In the predicate", True, style.MATCH), bars("Cross-talk", False, style.OTHER)]
    return style.figure(traces, layout, height=110 + 20 * max(len(labels), 4))
