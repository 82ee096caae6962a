"""The paper's tables and curves, from tidy results. Means are over n first, then over seeds."""

import pandas as pd

from hdcdash.queries.projection import with_overall
from hdcdash.study.protocol import EQUALITY, MIXED, N_PREDICATES, NON_EQUALITY, ZERO_MATCH
from hdcdash.study.results import Results
from hdcdash.text import counted, listed

MEAN_AND_WORST = "the mean over n (and the worst n)"
_LEVEL = 0.02  # a smaller difference in F1 than this may be the luck of ten predicates
OUTSCORES = "The chance that a predicate with matches outscores one with none"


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
    """The mean, min and max over seeds, with a row for each model and value of `along`."""
    per_seed = rows.groupby(["model", along, "seed"], sort=False)["value"].mean()
    spread = per_seed.groupby(["model", along], sort=False).agg(["mean", "min", "max"])
    return spread.reset_index()


def worst_length(rows: pd.DataFrame, *, is_lower_better: bool = False) -> pd.DataFrame:
    """The worst length n and its mean over seeds, with a row for each model and m.

    A mean over n would hide that length.
    """
    means = rows.groupby(["model", "m", "n"], sort=False)["value"].mean().reset_index()
    by_cell = means.groupby(["model", "m"], sort=False)["value"]
    return means.loc[by_cell.idxmax() if is_lower_better else by_cell.idxmin()]


def with_worst(rows: pd.DataFrame, digits: int, *, is_lower_better: bool = False) -> pd.DataFrame:
    """A table of each mean with its worst length, as texts such as "0.95 (0.85 at n = 2)".

    It has a row for each m and a column for each model.
    """
    both = over_seeds(rows, "m").merge(worst_length(rows, is_lower_better=is_lower_better))
    texts = []
    for mean, worst, n in zip(both["mean"], both["value"], both["n"], strict=True):
        text, at_worst = f"{mean:.{digits}f}", f"{worst:.{digits}f}"
        where = "" if at_worst == text else f" at n = {n}"
        texts.append(f"{text} ({at_worst}{where})")
    return by_model(both.assign(mean=texts), "m")


def by_model(spread: pd.DataFrame, along: str) -> pd.DataFrame:
    """The means, with a row for each of `along` and a column for each model."""
    means = spread.pivot(index=along, columns="model", values="mean")
    return means.reindex(columns=spread["model"].unique()).rename_axis(columns=None)


def conclusion(frame: pd.DataFrame) -> str | None:
    """A comparison in words of the best model with a theory and the best without.

    It is for equality predicates, at one width. It is None if there are no results for those.
    """
    rows, baselines = headline_f1(frame, EQUALITY), without_theory(frame)
    if rows.empty:
        return None
    both = over_seeds(rows, "m").merge(worst_length(rows)).sort_values("mean", kind="stable")
    is_baseline = both["model"].isin(baselines)
    m = max(set(both["m"][is_baseline]) & set(both["m"][~is_baseline]) or both["m"])
    ours, theirs = (both[(both["m"] == m) & side] for side in (~is_baseline, is_baseline))

    def said(side: pd.DataFrame) -> str:
        best = side.iloc[-1]
        how = "best τ in hindsight" if best["model"] in baselines else "advised τ"
        return (
            f"{best['model']} has F1 {best['mean']:.2f} at its {how} ({best['value']:.2f} at the "
            "worst length)"
        )

    where = f"For equality predicates on {counted(m, 'column')}"
    if ours.empty or theirs.empty:
        return f"{where}, {said(theirs if ours.empty else ours)}. No other method has results yet."
    leads = ours["mean"] - theirs["mean"].iloc[-1]
    outcome = "beats" if leads.iloc[-1] > 0 else "trails"
    if abs(leads.iloc[-1]) < _LEVEL:
        outcome = "is level with"
    text = f"{where}, theory {outcome} the baseline: {said(ours)}, and {said(theirs)}."
    if outcome != "trails" and (behind := list(ours["model"][leads <= -_LEVEL])):
        text += f" {listed(behind)} {'trail' if behind[1:] else 'trails'} the baseline."
    return text + _like_for_like(frame, m, ours["model"].iloc[-1], theirs["model"].iloc[-1])


def _like_for_like(frame: pd.DataFrame, m: int, ours: str, theirs: str) -> str:
    """A sentence that compares both models at their best τ in hindsight.

    The baseline's τ is always chosen that way, so this gives both the same advantage.
    """
    rows = pick(frame, measure="f1_best", workload=EQUALITY, m=m)
    best = over_seeds(rows, "m").set_index("model")["mean"]
    return (
        f" Like for like, with both at their best τ in hindsight (in steps of 0.05), {ours} has "
        f"{best[ours]:.2f} and {theirs} {best[theirs]:.2f}."
    )


def heat(rows: pd.DataFrame, model: str) -> pd.DataFrame:
    """One model's mean values for a heat map, with a row for each m and a column for each n."""
    return pick(rows, model=model).pivot_table("value", index="m", columns="n")


def projection(results: Results, m: int) -> pd.DataFrame:
    """Projection accuracy, with a row for each model and a column for each of the first m."""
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
        f"F1, {kind} predicates: {MEAN_AND_WORST}": with_worst(rows, 3)
        for kind in (EQUALITY, NON_EQUALITY, MIXED)
        if not (rows := headline_f1(frame, kind)).empty
    }
    if not (rows := zero_match_rows(frame)).empty:
        title = f"Rows retrieved for a zero-match predicate: {MEAN_AND_WORST}"
        tables[title] = with_worst(rows, 3, is_lower_better=True)
    if not (rows := pick(frame, measure="outscores")).empty:
        tables[f"{OUTSCORES}: {MEAN_AND_WORST}"] = with_worst(rows, 3)
    tables["Projection accuracy"] = by_model(
        over_seeds(pick(frame, measure="projection"), "m"), "m"
    )
    parts = [
        f"{title}\n{table.reset_index().to_string(index=False, float_format='{:.4f}'.format)}"
        for title, table in tables.items()
    ]
    if models := without_theory(frame):
        parts.append(f"F1 is at the best τ in hindsight for {listed(models)}.")
    return "\n\n".join(filter(None, [*parts, *shortfalls(frame), conclusion(frame)]))
