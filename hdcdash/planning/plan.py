"""The smallest dimension that is predicted to meet a user's targets, for each way to use HRR."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import get_args

import numpy as np

from hdcdash.embeddings.base import MAX_DIM, MIN_DIM
from hdcdash.embeddings.hrr.encoder import min_dim
from hdcdash.embeddings.hrr.scoring import Scoring
from hdcdash.embeddings.registry import Spec
from hdcdash.planning.counts import MatchCounts
from hdcdash.planning.forecast import predict
from hdcdash.planning.targets import Quality, Targets
from hdcdash.theory import Roles

STEP = 32
# Where F1 levels off this little below the target, the forecast can't say that it falls short.
PLATEAU_ERROR = 0.005

Approach = tuple[Roles, Scoring]
APPROACHES: list[Approach] = list(product(get_args(Roles), get_args(Scoring)))  # the paper's first


@dataclass(frozen=True)
class Plan:
    roles: Roles
    scoring: Scoring
    dim: int | None  # None if none meets the targets. Once verified, one that passed
    predicted: Quality  # at `dim`, or else at the largest dimension
    measured: Mapping[int, Quality] = field(default_factory=dict)  # at each dimension tried

    @property
    def f1(self) -> dict[int, float]:
        """By length, for the worse operator: measured if it has been, and otherwise predicted."""
        by_kind = self.measured.get(self.dim or 0, self.predicted).f1_by_kind
        return {n: min(f1 for (_, k), f1 in by_kind.items() if k == n) for _, n in by_kind}

    @property
    def approach(self) -> Approach:
        return self.roles, self.scoring

    @property
    def name(self) -> str:
        return f"{self.roles} roles, {self.scoring} scoring"

    def spec(self, dim: int | None = None, seed: int = 0) -> Spec:
        options = {"roles": self.roles, "scoring": self.scoring}
        return Spec.of("hrr", dim or self.dim or MAX_DIM, seed, options)


def make_plan(counts: MatchCounts, targets: Targets, approach: Approach) -> Plan:
    least = min_dim(counts.n_columns, approach[0])
    dims = [least, *(d for d in range(MIN_DIM, MAX_DIM + 1, STEP) if d > least)]

    def first_to_meet(wanted: Targets) -> int | None:
        i = bisect_left(
            dims, True, key=lambda d: not predict(counts, d, *approach).shortfalls(wanted)
        )
        return dims[i] if i < len(dims) else None

    dim = first_to_meet(targets)
    if not dim and PLATEAU_ERROR <= targets.f1 <= 1 - 4 * PLATEAU_ERROR:
        dim = first_to_meet(replace(targets, f1=targets.f1 - PLATEAU_ERROR))
    return Plan(*approach, dim, predict(counts, dim or MAX_DIM, *approach))


def cheapest(plans: Sequence[Plan]) -> Plan:
    """The smallest dimension. Of equals the first, the nearest to the paper and to an index."""
    return min(plans, key=lambda plan: plan.dim or MAX_DIM + 1)


def curve(counts: MatchCounts, plan: Plan) -> dict[int, Quality]:
    """The prediction across the dimensions that its roles allow."""
    least = min_dim(counts.n_columns, plan.roles)
    dims = {round(d) for d in np.geomspace(least, MAX_DIM, 20)} | {plan.dim or MAX_DIM}
    return {dim: predict(counts, dim, *plan.approach) for dim in sorted(dims)}
