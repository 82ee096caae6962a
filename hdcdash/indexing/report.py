"""The results of the trials, as sentences and tables."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from hdcdash.embeddings.base import MAX_DIM
from hdcdash.embeddings.hrr.storage import NO_BITS, storages_for
from hdcdash.indexing.setups import Setup
from hdcdash.indexing.trials import Trial
from hdcdash.planning.plan import Plan
from hdcdash.planning.targets import Targets
from hdcdash.text import listed, rate
from hdcdash.theory import Roles

Goal = Literal["smallest", "fastest"]


def recommended(trials: Sequence[Trial], targets: Targets, goal: Goal) -> Trial:
    """The smallest or fastest trial that surely meets the targets.

    If none does, it is the trial with the best F1.
    """
    if not (good := _good(trials, targets)):
        return max(trials, key=lambda t: (round(t.quality.f1, 3), -t.setup.bytes_a_row))
    if goal == "fastest":
        return min(good, key=lambda trial: trial.seconds)
    return min(good, key=lambda trial: trial.setup.bytes_a_row)


def recommendation(trial: Trial, targets: Targets, roles: Roles) -> str:
    setup = trial.setup
    text = (
        f"Store {setup.form} with {roles} roles ({setup.bytes_a_row:,} bytes a row), and search by "
        f"{setup.search}. On average, the hardest kind of query that we tried has "
        f"F1 {rate(trial.quality.f1)}."
    )
    if missed := trial.quality.shortfalls(targets):
        return f"No setup surely meets your target for {listed(missed)}. The nearest: {text}"
    return text


def refinement(trials: Sequence[Trial], best: Trial, plan: Plan, targets: Targets) -> str:
    """A sentence or two on how the recommendation follows from the plan."""
    if not plan.dim:
        return f"Plan finds no dimension for these targets, so this tries the largest, {MAX_DIM}."
    planned = next(trial for trial in trials if trial.setup == Setup("float32", plan.dim))
    text = (
        f"The comparison starts from Plan's d = {plan.dim} as float32 ({4 * plan.dim:,} bytes a "
        "row), which "
    )
    if missed := planned.quality.shortfalls(targets):
        return f"{text}with this seed doesn't surely meet your target for {listed(missed)}."
    if best.setup.storage == "bit":
        return f"{text}meets the targets too. Bits need more dimensions, and take less room."
    return f"{text}meets the targets{' too' * (best is not planned)}."


def losses(trials: Sequence[Trial], best: Trial, targets: Targets) -> list[str]:
    """Sentences on what the recommended form would lose at the paper's τ, or with an index."""
    sentences = []
    if (unchanged := best.qualities["unchanged"].f1) < best.quality.f1 - 0.005:
        sentences.append(
            "This form shifts the scores, and a store shifts its threshold with them. The paper's "
            f"τ, unchanged, would give F1 {rate(unchanged)}."
        )
    smaller = [t for t in trials if t.setup.bytes_a_row < best.setup.bytes_a_row]
    if near := [t for t in smaller if (t.quality.least_f1 or 0) < targets.f1 <= t.quality.f1]:
        sentences.append(
            f"The smaller {near[0].setup.form} measured {rate(near[0].quality.f1)}, too near the "
            "target to rely on."
        )
    indexed = [trial for trial in trials if trial.setup.index in ("hnsw", "ivf")]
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
    if not best.setup.index:
        sentences.append(f"This scan takes {_milliseconds(best)}.")
    return sentences


def forms_left_out(roles: Roles) -> str:
    """A sentence on why bits aren't tried with these roles, or "" if they are."""
    return "" if "bit" in storages_for(roles) else NO_BITS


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
        for trial in sorted(trials, key=lambda t: (bool(t.setup.index), t.setup.storage))
    }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Setup")
    return frame.astype({"False rows": float})


def _good(trials: Sequence[Trial], targets: Targets) -> list[Trial]:
    return [trial for trial in trials if not trial.quality.shortfalls(targets)]


def _milliseconds(trial: Trial) -> str:
    return f"{1000 * trial.seconds:,.2f} ms"
