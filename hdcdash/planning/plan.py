"""The smallest dimension that meets a user's targets: predicted, then verified by measurement."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from hdcdash.embeddings.base import MAX_DIM, MIN_DIM
from hdcdash.embeddings.blocks import Progress, no_progress, part_of
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.embeddings.hrr.encoder import min_dim
from hdcdash.embeddings.hrr.scoring import hrr_lines
from hdcdash.embeddings.registry import Spec
from hdcdash.planning.forecast import MatchCounts, Quality, lengths
from hdcdash.study.grid import measuring_seconds
from hdcdash.study.protocol import EQUALITY, ZERO_MATCH, draw_workloads, measure
from hdcdash.study.summaries import pick
from hdcdash.table import Table
from hdcdash.theory import Roles
from hdcdash.work.memory import job_limit

STEP = 32
SEEDS = (101, 102, 103)
_WORKLOAD_SEED = 2000

Trial = tuple[Roles, int]
Measured = Mapping[Trial, Quality]


@dataclass(frozen=True)
class Plan:
    roles: Roles
    dim: int | None  # None if no dimension meets the targets
    quality: Quality  # predicted at `dim`, or else at the largest dimension
    curve: Mapping[int, Quality]

    @property
    def spec(self) -> Spec:
        return spec_of(self.roles, self.dim or MAX_DIM)

    def vector_bytes(self, table: Table) -> int:
        return 4 * self.spec.dim * table.n_rows


def spec_of(roles: Roles, dim: int, seed: int = 0) -> Spec:
    return Spec.of("hrr", dim, seed, {"roles": roles})


def shortfalls(quality: Quality, targets: Quality) -> list[str]:
    """The targets that aren't met. False rows are compared to the three decimals that are shown."""
    missed = {
        "F1": quality.f1 < targets.f1,
        "projection": round(quality.projection, 6) < targets.projection,
        "false rows": round(quality.false_rows, 3) > targets.false_rows,
    }
    return [name for name, is_missed in missed.items() if is_missed]


def make_plans(counts: MatchCounts, targets: Quality) -> list[Plan]:
    return [_plan(counts, targets, roles) for roles in get_args(Roles)]


def _plan(counts: MatchCounts, targets: Quality, roles: Roles) -> Plan:
    least = min_dim(counts.n_columns, roles)
    dims = sorted({least, *(d for d in range(MIN_DIM, MAX_DIM + 1, STEP) if d > least)})
    i = bisect_left(dims, True, key=lambda d: not shortfalls(counts.predict(d, roles), targets))
    dim = dims[i] if i < len(dims) else None
    drawn = {round(d) for d in np.geomspace(least, MAX_DIM, 22)} | {dim or MAX_DIM}
    curve = {d: counts.predict(d, roles) for d in sorted(drawn)}
    return Plan(roles, dim, curve[dim or MAX_DIM], curve)


def trials(plans: Sequence[Plan], table: Table) -> tuple[Trial, ...]:
    """Each answer and some dimensions around it, as far as the memory budget allows."""
    chosen = []
    for plan in plans:
        around = (0.25, 0.5, 1, 1.25, 2) if plan.dim else (1 / 32, 1 / 8, 1)
        dims = {STEP * round(plan.spec.dim * x / STEP) if x != 1 else plan.spec.dim for x in around}
        chosen += [
            (plan.roles, dim)
            for dim in sorted(dims)
            if min_dim(table.n_columns, plan.roles) <= dim <= MAX_DIM
            and spec_of(plan.roles, dim).cost(Size.of(table)).peak_bytes <= job_limit()
        ]
    return tuple(chosen)


def verification_cost(table: Table, tried: Sequence[Trial]) -> Cost:
    size = Size.of(table)
    costs = [spec_of(*trial).cost(size) for trial in tried]
    share = len(lengths(table.n_columns)) / table.n_columns / 2
    seconds = sum(c.seconds for c in costs) + share * sum(
        measuring_seconds(size, d) for _, d in tried
    )
    return Cost(len(SEEDS) * seconds, max(cost.peak_bytes for cost in costs))


def verify(table: Table, tried: Sequence[Trial], progress: Progress = no_progress) -> Measured:
    """Embed and measure, with predicates and seeds that the prediction never saw."""
    drawn = draw_workloads(table, table, _WORKLOAD_SEED, lengths(table.n_columns))
    workloads = {n: [w for w in ws if w.kind in (EQUALITY, ZERO_MATCH)] for n, ws in drawn.items()}
    measured, n_fits = {}, len(tried) * len(SEEDS)
    for i, trial in enumerate(tried):
        found = []
        for j, seed in enumerate(SEEDS, i * len(SEEDS)):
            step = part_of(progress, j / n_fits, (j + 1) / n_fits)
            model = spec_of(*trial, seed).fit(table, part_of(step, 0, 0.3))
            found += list(measure(model, table, workloads, seed, part_of(step, 0.3, 1)))
            del model
        frame = pd.DataFrame(found)
        false_rows = pick(frame, workload=ZERO_MATCH, measure="rows_retrieved")["value"]
        measured[trial] = Quality(
            float(pick(frame, workload=EQUALITY, measure="f1_advised")["value"].mean()),
            float(pick(frame, measure="projection")["value"].mean()),
            float(false_rows.mean()) if len(false_rows) else 0,
        )
    return measured


def outcome(plan: Plan, measured: Measured, targets: Quality) -> tuple[bool, str]:
    """Whether measurement bears the plan out, and a sentence that says so."""
    mine = {dim: quality for (roles, dim), quality in measured.items() if roles == plan.roles}
    meeting = [dim for dim, quality in mine.items() if not shortfalls(quality, targets)]
    if plan.dim is None:
        if meeting:
            return False, f"Measured, though, d = {min(meeting)} did meet them."
        return bool(mine), "No dimension that was measured met them either."
    if plan.dim not in mine:
        return False, "Not measured: it is over the memory budget."
    lead = f"Measured: {describe(mine[plan.dim])}."
    if plan.dim in meeting:
        return True, f"{lead} That meets the targets."
    larger = [dim for dim in meeting if dim > plan.dim]
    way_out = (
        f"d = {min(larger)} met them all" if larger else "no larger d that was tried met them all"
    )
    return (
        False,
        f"{lead} That misses on {' and '.join(shortfalls(mine[plan.dim], targets))}; {way_out}.",
    )


def describe(quality: Quality) -> str:
    return (
        f"F1 {quality.f1:.3f}, projection {quality.projection:.3f}, "
        f"{quality.false_rows:.3f} false rows"
    )


def thresholds(plans: Sequence[Plan], n_columns: int) -> pd.DataFrame:
    """For each predicate length: what a match scores, and each plan's advised thresholds."""
    ns = pd.RangeIndex(1, n_columns + 1, name="Conditions n")
    columns = {}
    for plan in plans:
        if plan.dim:
            equal, unequal = (
                [hrr_lines(shape, n_columns, plan.dim, plan.roles, "bundle") for shape in shapes]
                for shapes in ([(n, 0) for n in ns], [(0, n) for n in ns])
            )
            columns["A match under = scores"] = [lines.expected for lines in equal]
            columns[f"τ for =, {plan.roles} roles, d = {plan.dim}"] = [x.advised for x in equal]
            columns[f"τ for ≠, {plan.roles} roles, d = {plan.dim}"] = [x.advised for x in unequal]
    return pd.DataFrame(columns, index=ns)
