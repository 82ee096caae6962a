"""Plans in words and tables, for the page, the command and the library alike."""

from collections.abc import Sequence
from itertools import product

import pandas as pd

from hdcdash import theory
from hdcdash.embeddings.base import MAX_DIM, RULE
from hdcdash.embeddings.budget import SETTING
from hdcdash.embeddings.hrr.scoring import hrr_lines
from hdcdash.planning.plan import PAPER, Plan, cheapest, recommended
from hdcdash.planning.targets import OPERATORS, RANGE, Quality, Targets, shape_of
from hdcdash.text import counted, listed, rate, size

_SERVED_BY = {"bundle": "One flat scan", "per-condition": "A scan a condition", "nearest": "No"}


def answer(plan: Plan, targets: Targets) -> str:
    if plan.dim and plan.measured:
        return f"d = {plan.dim}, verified"
    if plan.dim:
        return f"d = {plan.dim}, with no margin" if plan.plateau else f"d = {plan.dim}"
    if plan.measured:
        return "no dimension that was measured passes"
    if not plan.predicted.shortfalls(targets):
        return "no dimension is safe"
    return "no dimension meets the targets"


def recommendation(plans: Sequence[Plan], targets: Targets) -> str:
    best = recommended(plans)
    if not best.dim:
        return "No dimension meets these targets, with any of these plans. Lower a target."
    text = f"Take {answer(best, targets)}, with {best.name}"
    return text + (": the paper's method." if best.approach == PAPER else ".")


def in_a_store(plans: Sequence[Plan], targets: Targets) -> str:
    """Sentences on why the recommended plan was chosen, and whether a vector store can serve it."""
    best, other = recommended(plans), cheapest(plans)
    if best.scoring == "nearest":
        text = "Nearest-value scoring needs no threshold, and no vector store serves it."
    elif best.is_for_a_store and (other.dim or 0) < (best.dim or 0):
        text = (
            f"That is the cheapest for a vector store's one flat scan. With {other.name}, "
            f"d = {other.dim} would do."
        )
    else:
        text = "A vector store keeps this quality with a flat scan. An index can lose matches."
    if "!=" in targets.operators and best.is_for_a_store:
        text += " A store can also decide ≠ exactly, written as “not in”: then plan for = alone."
    if RANGE in targets.operators:
        text += " A range needs no threshold, and in a store it is a filter on a plain column."
    return text


def evidence(plan: Plan, targets: Targets) -> list[str]:
    """A sentence for the prediction, and one for each measurement."""
    if plan.dim:
        sentences = [f"Predicted: {plan.predicted}."]
    elif plan.measured:
        sentences = [f"Predicted at d = {min(plan.measured)}: {plan.predicted}."]
    elif missed := plan.predicted.shortfalls(targets):
        sentences = [
            f"Even d = {MAX_DIM} is predicted to miss on {listed(missed)}: {plan.predicted}."
        ]
    else:
        sentences = [f"Even d = {MAX_DIM} leaves no margin for the seed: {plan.predicted}."]
    for dim, quality in plan.measured.items():
        sentences.append(f"Measured at d = {dim}: {quality}. {_outcome(quality, targets)}")
    return sentences


def doubts(plan: Plan, targets: Targets, separating: Plan | None) -> list[str]:
    """Warnings about a plan whose F1 levels off, or that was too large to measure.

    `separating` is the same plan under the separating rule.
    """
    sentences = []
    if plan.plateau:
        text = (
            f"The advised threshold's F1 levels off near {rate(plan.plateau)}, however large the "
            "dimension. "
        )
        if plan.plateau >= targets.f1:
            text += f"That is so near your {targets.f1:g} that many seeds will fall short."
        else:
            text += f"That is under your {targets.f1:g}."
        if plan.plateau >= targets.f1 and not plan.dim:
            text += " A measurement could pass only by luck."
        if separating and separating.dim:
            text += f" Our separating threshold needs d = {separating.dim}."
        sentences.append(text)
    if plan.too_large:
        sentences.append(
            f"d = {plan.too_large} with {plan.name} couldn't be measured within the memory "
            f"budget. Sample the rows, or raise {SETTING}."
        )
    return sentences


def separating_twin(plan: Plan, plans: Sequence[Plan]) -> Plan | None:
    wanted = plan.approach._replace(rule="separating")
    return next((other for other in plans if other.approach == wanted), None)


def departures(plan: Plan) -> list[str]:
    """A note in Markdown on each way that the plan departs from the paper, with its price."""
    if plan.rule == RULE.paper:
        return plan.spec().departures
    return [*plan.spec().departures, RULE.departure(plan.rule)]


def overview(plans: Sequence[Plan], n_rows: int) -> pd.DataFrame:
    rows = [
        {
            "Roles": plan.roles,
            "Scoring": plan.scoring,
            "Threshold": plan.rule,
            "Dimension": str(plan.dim or "none"),
            "Worst F1": min(plan.f1.values()) if plan.dim else None,
            "Evidence": _basis(plan),
            "Vectors take": size(4 * plan.dim * n_rows) if plan.dim else "",
            "In a vector store": _SERVED_BY[plan.scoring],
        }
        for plan in plans
    ]
    return pd.DataFrame(rows).astype({"Worst F1": float})


def thresholds(plans: Sequence[Plan], targets: Targets, m: int) -> pd.DataFrame:
    """A table of the threshold at each predicate length, with a line for each plan and operator.

    Ranges and nearest-value scoring need no threshold, and so have no line.
    """
    rows = {}
    for plan, operator in product(plans, targets.operators):
        if plan.dim and plan.scoring != "nearest" and operator != RANGE:
            rows[_threshold_name(plan, operator)] = {
                counted(n, "condition"): _threshold(plan, operator, n, m)
                for n in targets.lengths_for(m)
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("The threshold")


def _threshold(plan: Plan, operator: str, n: int, m: int) -> float:
    if plan.scoring == "per-condition":
        return theory.condition_cut(m, plan.roles)
    shape = shape_of(operator, n)
    return hrr_lines(shape, m, plan.spec().dim, plan.roles, "bundle").threshold(plan.rule)


def _threshold_name(plan: Plan, operator: str) -> str:
    whose = f"{plan.roles.capitalize()} roles, d = {plan.dim}"
    if plan.scoring == "per-condition":
        side = "above" if operator == "=" else "under"
        return f"{whose}: each {OPERATORS[operator]} pair scores {side}"
    return f"{whose}: {plan.rule} τ for {OPERATORS[operator]}"


def _basis(plan: Plan) -> str:
    if plan.measured:
        return "measured"
    if plan.too_large:
        return "predicted: too large to measure"
    return "predicted, with no margin" if plan.dim and plan.plateau else "predicted"


def _outcome(quality: Quality, targets: Targets) -> str:
    missed = quality.shortfalls(targets)
    if missed == ["F1"] and quality.f1 >= targets.f1:
        return f"That may be luck: the true F1 could be as low as {quality.least_f1:.3f}."
    return f"That misses on {listed(missed)}." if missed else "That meets the targets."
