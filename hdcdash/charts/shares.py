"""The chart of what each of a row's columns adds to its score."""

from collections.abc import Sequence

import numpy as np

from hdcdash.charts import style
from hdcdash.charts.style import Figure
from hdcdash.embeddings.base import Shares
from hdcdash.text import shown

_MOST_BARS = 24
_SIGNAL, _NOISE, _CUT = "In the predicate", "Cross-talk", "Cut"
_COLOURS = {_SIGNAL: style.MATCH, _NOISE: style.OTHER, _CUT: style.ADVISED}


def score_shares(columns: Sequence[str], row: Sequence[str], shares: Shares) -> Figure:
    """A chart with a bar for each column's share of the row's score.

    If the row has very many columns, the smallest shares are pooled in one bar.
    """
    kept = np.sort(np.argsort(-np.abs(shares.by_column))[:_MOST_BARS]).tolist()
    labels = [f"{style.literal(columns[j], 18)}: {style.literal(shown(row[j]), 18)}" for j in kept]
    sizes = shares.by_column[kept].tolist()
    kinds = [_SIGNAL if shares.is_signal[j] else _NOISE for j in kept]
    if len(kept) < len(columns):
        labels.append(f"{len(columns) - len(kept)} more columns")
        sizes.append(float(shares.by_column.sum()) - sum(sizes))
        kinds.append(_NOISE)
    if shares.offset:
        labels.append("weakest condition's cut")
        sizes.append(shares.offset)
        kinds.append(_CUT)

    def bars(name: str) -> style.Props:
        places = [i for i, kind in enumerate(kinds) if kind == name]
        return {
            "type": "bar",
            "orientation": "h",
            "name": f"{name} ({sum(sizes[i] for i in places):+.3f})",
            "x": [sizes[i] for i in places],
            "y": places,
            "marker": {"color": _COLOURS[name]},
            "hovertemplate": "%{x:+.3f}<extra></extra>",
        }

    ticks = {"tickvals": list(range(len(labels))), "ticktext": labels, "showgrid": False}
    layout = {
        "xaxis": style.axis("Share of the score", zeroline=True),
        "yaxis": style.axis("", range=[len(labels) - 0.5, -0.5], **ticks),
        "barmode": "overlay",
        "showlegend": True,
    }
    traces = [bars(name) for name in _COLOURS if name in kinds]
    return style.figure(traces, layout, height=110 + 20 * max(len(labels), 4))
