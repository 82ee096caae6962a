"""Trials in words and tables."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from hdcdash.embeddings.hrr.storage import Storage, threshold
from hdcdash.indexing.setups import Setup
from hdcdash.indexing.trials import Trial
from hdcdash.planning.targets import OPERATORS, Targets, shape_of
from hdcdash.text import counted, listed, rate
from hdcdash.theory import Roles

Goal = Literal["smallest", "fastest"]


def recommended(trials: Sequence[Trial], targets: Targets, goal: Goal) -> Trial:
    """Of those that surely meet the targets. If none does, the one with the best F1."""
    if not (good := _good(trials, targets)):
        return max(trials, key=lambda t: (round(t.quality.f1, 3), -t.setup.bytes_a_row))
    if goal == "fastest":
        return min(good, key=lambda trial: trial.seconds)
    return min(good, key=lambda trial: trial.setup.bytes_a_row)


def recommendation(trial: Trial, targets: Targets, m: int, roles: Roles) -> str:
    setup, (operator, n) = trial.setup, trial.quality.worst_kind
    cut = _cut(setup, operator, n, m, roles)
    text = (
        f"Store {setup.form} ({setup.bytes_a_row:,} bytes a row), and search by {setup.search}. "
        f"The worst length has F1 {rate(trial.quality.f1)}. For {counted(n, 'condition')} with "
        f"{OPERATORS[operator]}, keep the rows with {cut_text(cut, setup.storage)}."
    )
    if missed := trial.quality.shortfalls(targets):
        return f"No setup surely meets your target for {listed(missed)}. The nearest: {text}"
    return text


def cut_text(cut: float, storage: Storage) -> str:
    if storage == "bit":
        return f"a Hamming distance under {cut:,}"
    return f"an inner product above {cut:,}" if storage == "int8" else f"a score above {cut:.4f}"


def losses(trials: Sequence[Trial], best: Trial, targets: Targets) -> list[str]:
    """What the recommended form would lose without its cut, and what an index would."""
    unchanged = best.qualities["unchanged"].f1
    sentences = [
        f"Use this page's cuts: the paper's τ, unchanged, would give F1 {rate(unchanged)}."
    ]
    smaller = [t for t in trials if t.setup.bytes_a_row < best.setup.bytes_a_row]
    if near := [t for t in smaller if (t.quality.least_f1 or 0) < targets.f1 <= t.quality.f1]:
        sentences.append(
            f"The smaller {near[0].setup.form} measured {rate(near[0].quality.f1)}, too near the "
            "target to rely on."
        )
    indexed = [trial for trial in trials if trial.setup.index in ("HNSW", "IVF")]
    if good := _good(indexed, targets):
        quickest = min(good, key=lambda trial: trial.seconds)
        sentences.append(
            f"The quickest approximate index that meets the targets is {quickest.setup.search}, "
            f"at {_milliseconds(quickest)} a query."
        )
    else:
        flat = next(t for t in trials if t.setup == Setup("float32", indexed[0].setup.dim))
        f1 = [trial.quality.f1 for trial in indexed]
        sentences.append(
            f"Over {flat.setup.form}, where a flat scan has F1 {rate(flat.quality.f1)}, HNSW and "
            f"IVF give {rate(min(f1))} to {rate(max(f1))}."
        )
    if not best.setup.is_approximate:
        sentences.append(f"This scan takes {_milliseconds(best)}.")
    return sentences


def overview(trials: Sequence[Trial]) -> pd.DataFrame:
    rows = {
        trial.setup.label: {
            "Bytes a row": trial.setup.bytes_a_row,
            "ms": 1000 * trial.seconds,
            "τ unchanged": trial.qualities["unchanged"].f1,
            "Advised": trial.qualities["advised"].f1,
            "Separating": trial.quality.f1,
            **{f"n = {n}": f1 for n, f1 in trial.quality.f1_by_length.items()},
            "False rows": trial.quality.false_rows if trial.quality.false_rows_by_length else None,
        }
        for trial in sorted(trials, key=lambda t: (t.setup.is_approximate, t.setup.storage))
    }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Setup")
    return frame.astype({"False rows": float})


def cuts(setup: Setup, targets: Targets, m: int, roles: Roles) -> pd.DataFrame:
    """The separating cut for each operator and length."""
    rows = {
        f"Cut for {OPERATORS[operator]}": {
            counted(n, "condition"): _cut(setup, operator, n, m, roles)
            for n in targets.lengths_for(m)
        }
        for operator in targets.operators
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(setup.form)


def _cut(setup: Setup, operator: str, n: int, m: int, roles: Roles) -> float:
    return threshold(shape_of(operator, n), m, setup.dim, roles, "separating", setup.storage)


def _good(trials: Sequence[Trial], targets: Targets) -> list[Trial]:
    return [trial for trial in trials if not trial.quality.shortfalls(targets)]


def _milliseconds(trial: Trial) -> str:
    return f"{1000 * trial.seconds:,.2f} ms"
