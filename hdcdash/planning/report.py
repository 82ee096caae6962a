"""Plans in words and tables, for the page and the command alike."""

from collections.abc import Sequence

import pandas as pd

from hdcdash.embeddings.base import MAX_DIM
from hdcdash.embeddings.hrr.scoring import hrr_lines
from hdcdash.planning.plan import APPROACHES, Plan, cheapest
from hdcdash.planning.targets import Targets
from hdcdash.text import listed, size

SERVED_BY = {
    "bundle": "Yes, in one search",
    "per-condition": "Yes, a search a condition",
    "nearest": "No",
}


def answer(plan: Plan) -> str:
    if plan.dim:
        return f"d = {plan.dim}" + ", verified" * bool(plan.measured)
    return (
        "no dimension that was measured passes"
        if plan.measured
        else "no dimension meets the targets"
    )


def recommendation(plans: Sequence[Plan]) -> str:
    best = cheapest(plans)
    if not best.dim:
        return "No dimension meets these targets, with any roles or scoring. Lower one of them."
    text = f"The cheapest is {answer(best)}, with {best.name}"
    text += ": the paper's method." if best.approach == APPROACHES[0] else ", beyond the paper."
    indexed = [plan for plan in plans if plan.dim and plan.scoring != "nearest"]
    if best.scoring != "nearest":
        return f"{text} A vector index can serve it."
    if not indexed:
        return f"{text} No vector index can serve it."
    other = cheapest(indexed)
    return f"{text} No vector index can serve it; for that, take d = {other.dim} with {other.name}."


def evidence(plan: Plan, targets: Targets) -> list[str]:
    """A sentence for the prediction, and one for each measurement."""
    if plan.dim:
        sentences = [f"Predicted: {plan.predicted}."]
        if plan.predicted.shortfalls(targets) and not plan.measured:
            sentences.append("F1 levels off just under the target, too near to call: verify it.")
    elif plan.measured:
        sentences = [f"Predicted at d = {min(plan.measured)}: {plan.predicted}."]
    else:
        missed = listed(plan.predicted.shortfalls(targets))
        sentences = [f"Even d = {MAX_DIM} is predicted to miss on {missed}: {plan.predicted}."]
    for dim, quality in plan.measured.items():
        missed_on = quality.shortfalls(targets)
        outcome = f"misses on {listed(missed_on)}" if missed_on else "meets the targets"
        sentences.append(f"Measured at d = {dim}: {quality}. That {outcome}.")
    return sentences


def overview(plans: Sequence[Plan], n_rows: int) -> pd.DataFrame:
    rows = [
        {
            "Roles": plan.roles,
            "Scoring": plan.scoring,
            "Dimension": str(plan.dim or "none"),
            "Worst F1": min(plan.f1.values()) if plan.dim else None,
            "Evidence": "measured" if plan.measured else "predicted",
            "Vectors take": size(4 * plan.dim * n_rows) if plan.dim else "",
            "A vector index can serve it": SERVED_BY[plan.scoring],
        }
        for plan in plans
    ]
    return pd.DataFrame(rows).astype({"Worst F1": float})


def thresholds(plans: Sequence[Plan], lengths: Sequence[int], m: int) -> pd.DataFrame:
    """For each length: what a match scores in a bundle, and each plan's advised thresholds."""
    columns = {}
    for plan in plans:
        if plan.dim and plan.scoring == "bundle":
            equal, unequal = (
                [hrr_lines(shape, m, plan.dim, plan.roles, "bundle") for shape in shapes]
                for shapes in ([(n, 0) for n in lengths], [(0, n) for n in lengths])
            )
            columns["A match under = scores"] = [lines.expected for lines in equal]
            columns[f"τ for =, {plan.roles} roles, d = {plan.dim}"] = [x.advised for x in equal]
            columns[f"τ for ≠, {plan.roles} roles, d = {plan.dim}"] = [x.advised for x in unequal]
    return pd.DataFrame(columns, index=pd.Index(lengths, name="Conditions n"))
