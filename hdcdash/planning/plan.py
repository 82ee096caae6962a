"""The smallest dimension that is predicted to meet a user's targets, for each way to use HRR."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import get_args

import numpy as np

from hdcdash.embeddings.base import MAX_DIM, MIN_DIM, RULE
from hdcdash.embeddings.hrr.encoder import min_dim
from hdcdash.embeddings.hrr.scoring import ROLES, SCORING, Scoring
from hdcdash.embeddings.registry import Spec
from hdcdash.planning.counts import MatchCounts
from hdcdash.planning.forecast import Approach, predict
from hdcdash.planning.targets import Quality, Targets
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Rule

STEP = 32
# Margins for the luck of the seed and the table. A plan must hold with the noise of a dimension
# NOISE_MARGIN times smaller, even if it then loses LOSS_MARGIN times as much F1 as is predicted.
NOISE_MARGIN, LOSS_MARGIN = 1.2, 1.5
_PLATEAU_MARGIN = 0.005  # a plateau's F1 must clear the target by this much
_LEVEL = 0.003  # an F1 this near to its plateau has levelled off

PAPER = Approach("random", "bundle", "advised")


def approaches(roles: str = "any", scoring: str = "any", rule: str = "any") -> list[Approach]:
    """The ways to use HRR that fit these choices, with the paper's first.

    The rules differ only for bundle scoring, so with "any" rule, each other scoring comes with the
    advised rule alone.
    """
    for option, value in ((ROLES, roles), (SCORING, scoring), (RULE, rule)):
        if value != "any":
            option.check(value)
    every = product(get_args(Roles), get_args(Scoring), get_args(Rule))
    return [
        each
        for each in (Approach(*choices) for choices in every)
        if roles in (each.roles, "any")
        and scoring in (each.scoring, "any")
        and rule in (each.rule, "any")
        and (rule != "any" or each.scoring == "bundle" or each.rule == "advised")
    ]


@dataclass(frozen=True)
class Plan:
    roles: Roles
    scoring: Scoring
    rule: Rule
    # The planned dimension, or None if none meets the targets. Once verified, it is one that
    # passed.
    dim: int | None
    predicted: Quality  # the predicted quality at `dim`, or else at the largest dimension
    plateau: float | None = None  # where F1 levels off, if the rule keeps it near or under target
    # The measured quality at each dimension that was tried.
    measured: Mapping[int, Quality] = field(default_factory=dict)
    too_large: int | None = None  # a dimension that the memory budget kept from being measured

    @property
    def f1(self) -> dict[int, float]:
        """The worst operator's F1 at each length: measured if it has been, or else predicted."""
        return self.measured.get(self.dim or 0, self.predicted).f1_by_length

    @property
    def approach(self) -> Approach:
        return Approach(self.roles, self.scoring, self.rule)

    @property
    def is_for_a_store(self) -> bool:
        return (self.scoring, self.rule) == ("bundle", "separating")

    @property
    def name(self) -> str:
        name = f"{self.roles} roles, {self.scoring} scoring"
        return name if self.rule == "advised" else f"{name}, separating threshold"

    def spec(self, dim: int | None = None) -> Spec:
        options = {"roles": self.roles, "scoring": self.scoring}
        return Spec.of("hrr", dim or self.dim or MAX_DIM, 0, options)


def make_plan(counts: MatchCounts, targets: Targets, approach: Approach) -> Plan:
    safe = replace(targets, f1=1 - (1 - targets.f1) / LOSS_MARGIN)
    dim, plateau = _smallest(counts, safe, approach), None
    if not dim:
        plateau = _plateau(counts, safe, approach)
    # Under ≠ a seed moves most rows together, so there a mean above the target promises little.
    if plateau and plateau >= targets.f1 + _PLATEAU_MARGIN and "!=" not in targets.operators:
        dim = _smallest(counts, replace(targets, f1=plateau - _LEVEL), approach)
    return Plan(*approach, dim, predict(counts, dim or MAX_DIM, approach), plateau)


def cheapest(plans: Sequence[Plan]) -> Plan:
    """The plan with the smallest dimension, among those with the best evidence.

    Verified plans come first, then those predicted with a margin, then those on a plateau, and last
    those with no dimension.
    """

    def doubt(plan: Plan) -> int:
        if not plan.dim:
            return 3
        if plan.measured:
            return 0
        return 2 if plan.plateau else 1

    return min(plans, key=lambda plan: (doubt(plan), plan.dim or 0))


def recommended(plans: Sequence[Plan]) -> Plan:
    """The cheapest plan that a store can serve, as the Index page tries it.

    If no such plan has a dimension, it is the cheapest of all the plans.
    """
    served = [plan for plan in plans if plan.is_for_a_store and plan.dim]
    return cheapest(served or plans)


def curve(counts: MatchCounts, approach: Approach, planned_dim: int | None) -> dict[int, Quality]:
    """The predicted quality at a spread of the dimensions that the approach's roles allow."""
    least = min_dim(counts.n_columns, approach.roles)
    dims = {round(d) for d in np.geomspace(least, MAX_DIM, 20)} | {planned_dim or MAX_DIM}
    return {dim: predict(counts, dim, approach) for dim in sorted(dims)}


def _smallest(counts: MatchCounts, targets: Targets, approach: Approach) -> int | None:
    least = min_dim(counts.n_columns, approach.roles)
    dims = [least, *(d for d in range(MIN_DIM, MAX_DIM + 1, STEP) if d > least)]

    def is_enough(dim: int) -> bool:
        return not predict(counts, round(dim / NOISE_MARGIN), approach).shortfalls(targets)

    i = bisect_left(dims, True, key=is_enough)
    return dims[i] if i < len(dims) else None


def _plateau(counts: MatchCounts, targets: Targets, approach: Approach) -> float | None:
    """The F1 at the largest dimension, if only the rule keeps it from the target."""
    f1 = predict(counts, MAX_DIM, approach).f1
    separating = predict(counts, MAX_DIM, approach._replace(rule="separating")).f1
    return f1 if f1 < targets.f1 + _LEVEL and separating > f1 + _LEVEL else None
