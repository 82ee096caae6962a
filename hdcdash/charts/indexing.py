"""The chart of quality against cost, with a line for each storage form and each index."""

from collections.abc import Sequence

from hdcdash.charts import style
from hdcdash.charts.f1 import unit_axis
from hdcdash.charts.style import Figure
from hdcdash.indexing.report import Goal
from hdcdash.indexing.trials import Trial
from hdcdash.planning.targets import Targets


def quality_against_cost(
    trials: Sequence[Trial], best: Trial, targets: Targets, goal: Goal
) -> Figure:
    def cost(trial: Trial) -> float:
        return trial.setup.bytes_a_row if goal == "smallest" else 1000 * trial.seconds

    families: dict[str, list[Trial]] = {}
    for trial in trials:
        families.setdefault(_family(trial), []).append(trial)
    traces = []
    for name, members in families.items():
        look = style.SETUP_LOOKS[name]
        traces.append(
            style.line(
                [*map(cost, members)],
                [trial.quality.f1 for trial in members],
                name,
                look.colour,
                look.dash,
                mode="lines+markers",
                marker={"symbol": look.symbol, "size": 9},
                text=[trial.setup.label for trial in members],
                hovertemplate="%{text}<br>F1 %{y:.3f} at %{x:,.4~r}<extra></extra>",
            )
        )
    span = [min(map(cost, trials)) / 1.2, max(map(cost, trials)) * 1.2]
    traces.append(style.target(span, targets.f1))
    ring = {"symbol": "circle-open", "size": 22, "color": style.CHOSEN, "line": {"width": 3}}
    traces.append(
        style.points([cost(best)], [best.quality.f1], "recommended", ring, hoverinfo="skip")
    )
    title = "Bytes a row (log)" if goal == "smallest" else "Milliseconds a query (log)"
    ticks = [x * 10.0**i for i in range(-3, 5) for x in (1, 2, 5)]
    x_axis = style.axis(title, type="log", tickvals=ticks, ticktext=[f"{x:,g}" for x in ticks])
    legend = {"x": 1.01, "y": 0.5, "yanchor": "middle", "font": {"size": 13}}
    layout = {"xaxis": x_axis, "yaxis": unit_axis("F1 at the worst length"), "legend": legend}
    return style.figure(traces, layout, height=340)


def _family(trial: Trial) -> str:
    index = trial.setup.index or f"{trial.setup.storage}, flat"
    return index.upper() if index in ("hnsw", "ivf") else index
