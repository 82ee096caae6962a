"""Measure a plan, with predicates and seeds that its forecast never saw."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from hdcdash.embeddings.base import MAX_DIM
from hdcdash.embeddings.blocks import Progress, no_progress, part_of, parts_of
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.embeddings.registry import Spec
from hdcdash.metrics import Confusion
from hdcdash.planning.counts import ZERO_MATCH, MatchCounts, draw, kinds_of
from hdcdash.planning.forecast import predict
from hdcdash.planning.plan import STEP, Plan
from hdcdash.planning.targets import Quality, Targets
from hdcdash.queries.projection import measure_projection
from hdcdash.table import Table
from hdcdash.work.memory import job_limit

SEEDS = (101, 102, 103)
N_PREDICATES = 30  # of each kind and length, for each seed
_N_PROJECTED_ROWS = 100
_RAISES = (1, 1.15, 1.4, 2)  # of the predicted dimension, until one passes


def verify(
    table: Table,
    counts: MatchCounts,
    targets: Targets,
    plans: Sequence[Plan],
    progress: Progress = no_progress,
) -> list[Plan]:
    """Each plan, with the first dimension that passes, or with none."""
    steps = parts_of(progress, [_seconds(table, targets, plan) + 1e-3 for plan in plans])
    return [
        _verified(table, counts, targets, plan, step)
        for plan, step in zip(plans, steps, strict=True)
    ]


def verification_cost(table: Table, targets: Targets, plans: Sequence[Plan]) -> Cost:
    """In time, as if half of the plans needed a second try."""
    size = Size.of(table)
    peaks = [spec.cost(size).peak_bytes for plan in plans for spec in _trials(table, plan)]
    return Cost(1.5 * sum(_seconds(table, targets, plan) for plan in plans), max(peaks, default=0))


def measure(
    table: Table,
    spec: Spec,
    targets: Targets,
    seeds: Sequence[int] = SEEDS,
    progress: Progress = no_progress,
) -> Quality:
    wanted = [
        (k, n) for k in kinds_of(targets.operators) for n in targets.lengths_for(table.n_columns)
    ]
    figures: dict[tuple[str, int], list[float]] = {}
    accuracies = []
    for i, seed in enumerate(seeds):
        step = part_of(progress, i / len(seeds), (i + 1) / len(seeds))
        model = replace(spec, seed=seed).fit(table, part_of(step, 0, 0.2))
        for j, (kind, n) in enumerate(wanted):
            part = part_of(step, 0.2 + 0.8 * j / len(wanted), 0.2 + 0.8 * (j + 1) / len(wanted))
            if predicates := draw(table, kind, n, N_PREDICATES, np.random.default_rng([seed, n])):
                lines = model.lines(predicates[0])
                assert lines, "only HRR is planned"
                for where, scores in zip(
                    predicates, model.score_many(predicates, part), strict=True
                ):
                    c = Confusion.of(scores > lines.advised, where.matches(table))
                    figures.setdefault((kind, n), []).append(
                        c.false if kind == ZERO_MATCH else c.f1
                    )
            part(1)
        accuracies.append(measure_projection(model, table, _N_PROJECTED_ROWS, seed).accuracy)
        del model  # before the next is fitted
    means = {key: float(np.mean(values)) for key, values in figures.items()}
    return Quality(
        {key: mean for key, mean in means.items() if key[0] != ZERO_MATCH},
        {n: mean for (kind, n), mean in means.items() if kind == ZERO_MATCH},
        float(np.mean(accuracies)),
    )


def _verified(
    table: Table, counts: MatchCounts, targets: Targets, plan: Plan, progress: Progress
) -> Plan:
    measured = {}
    for i, spec in enumerate(_trials(table, plan)):
        step = part_of(progress, 1 - 0.3**i, 1 - 0.3 ** (i + 1))
        measured[spec.dim] = measure(table, spec, targets, progress=step)
        if not measured[spec.dim].shortfalls(targets):
            return Plan(
                *plan.approach, spec.dim, predict(counts, spec.dim, *plan.approach), measured
            )
    return replace(plan, dim=None, measured=measured) if measured else plan


def _trials(table: Table, plan: Plan) -> Iterator[Spec]:
    """As far as the memory budget allows."""
    if plan.dim:
        raised = (min(MAX_DIM, STEP * ceil(plan.dim * x / STEP)) for x in _RAISES[1:])
        for spec in map(plan.spec, dict.fromkeys([plan.dim, *raised])):
            if spec.cost(Size.of(table)).peak_bytes <= job_limit():
                yield spec


def _seconds(table: Table, targets: Targets, plan: Plan) -> float:
    if not (spec := next(_trials(table, plan), None)):
        return 0
    size, lengths = Size.of(table), targets.lengths_for(table.n_columns)
    n_conditions = N_PREDICATES * len(kinds_of(targets.operators)) * sum(lengths)
    asking = n_conditions * (2e-4 + size.n_rows * (5e-9 + 3e-11 * spec.dim))
    projecting = size.n_values * spec.dim * (5e-9 + 2e-11 * _N_PROJECTED_ROWS * size.n_columns)
    return len(SEEDS) * (spec.cost(size).seconds + spec.scoring_seconds(size) + asking + projecting)
