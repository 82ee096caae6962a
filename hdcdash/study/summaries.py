"""Tidy results -> the paper's tables and curves. Means are over n first, then over seeds."""

import pandas as pd

from hdcdash.queries.projection import with_overall
from hdcdash.study.protocol import EQUALITY, MIXED, N_PREDICATES, NON_EQUALITY, ZERO_MATCH
from hdcdash.study.results import Results
from hdcdash.text import listed


def pick(frame: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    for name, value in wanted.items():
        frame = frame[frame[name].isin([value])]
    return frame


def headline_f1(frame: pd.DataFrame, workload: str) -> pd.DataFrame:
    """F1 at the advised threshold or, for a model without one, at its best in hindsight."""
    advised = pick(frame, measure="f1_advised", workload=workload)
    best = pick(frame, measure="f1_best", workload=workload)
    return pd.concat([advised, best[~best["model"].isin(advised["model"])]])


def without_theory(frame: pd.DataFrame) -> list[str]:
    with_theory = set(pick(frame, measure="advised")["model"])
    return [model for model in frame["model"].unique() if model not in with_theory]


def zero_match_rows(frame: pd.DataFrame) -> pd.DataFrame:
    return pick(frame, measure="rows_retrieved", workload=ZERO_MATCH)


def over_seeds(rows: pd.DataFrame, along: str) -> pd.DataFrame:
    """Columns: model, `along`, and the mean, min and max over seeds."""
    per_seed = rows.groupby(["model", along, "seed"], sort=False)["value"].mean()
    spread = per_seed.groupby(["model", along], sort=False).agg(["mean", "min", "max"])
    return spread.reset_index()


def by_model(spread: pd.DataFrame, along: str) -> pd.DataFrame:
    """The means, with a row for each of `along` and a column for each model."""
    means = spread.pivot(index=along, columns="model", values="mean")
    return means.reindex(columns=spread["model"].unique()).rename_axis(columns=None)


def heat(rows: pd.DataFrame, model: str) -> pd.DataFrame:
    """A row for each m, and a column for each n."""
    return pick(rows, model=model).pivot_table("value", index="m", columns="n")


def projection(results: Results, m: int) -> pd.DataFrame:
    """A row for each model, and a column for each of the table's first m."""
    spread = over_seeds(pick(results.frame, measure="projection", m=m), "column")
    table = by_model(spread, "column").T
    return with_overall(table.rename(columns=lambda j: results.setup.columns[j - 1]))


def shortfalls(frame: pd.DataFrame) -> list[str]:
    """A sentence for each workload of which the table has too few distinct predicates."""
    counts = pick(frame, measure="n_predicates").drop_duplicates(["workload", "m", "n"])
    sentences = []
    for workload, few in counts[counts["value"] < N_PREDICATES].groupby("workload", sort=False):
        places = [f"{row.value:.0f} at (m, n) = ({row.m}, {row.n})" for row in few.itertuples()]
        sentences.append(
            f"Found fewer than {N_PREDICATES} {workload} predicates: {listed(places, 6)}."
        )
    return sentences


def as_text(frame: pd.DataFrame) -> str:
    """The main tables, for a terminal."""
    tables = {
        f"F1, {kind} predicates": headline_f1(frame, kind)
        for kind in (EQUALITY, NON_EQUALITY, MIXED)
    }
    tables["Rows retrieved for a zero-match predicate"] = zero_match_rows(frame)
    tables["Projection accuracy"] = pick(frame, measure="projection")
    parts = [
        f"{title}\n{means.to_string(index=False, float_format='{:.4f}'.format)}"
        for title, rows in tables.items()
        if not (means := by_model(over_seeds(rows, "m"), "m").reset_index()).empty
    ]
    if models := without_theory(frame):
        parts.append(f"F1 is at the best τ in hindsight for {listed(models)}.")
    return "\n\n".join([*parts, *shortfalls(frame)])
