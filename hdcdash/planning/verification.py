"""Measure a plan, with predicates and seeds that its forecast never saw."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from hdcdash.blocks import Progress, no_progress, part_of, parts_of
from hdcdash.embeddings.base import MAX_DIM, Embedding
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.embeddings.registry import Spec
from hdcdash.evaluation.evaluate import Counts, evaluate
from hdcdash.planning.counts import ZERO_MATCH, MatchCounts, draw, kinds_of
from hdcdash.planning.forecast import predict
from hdcdash.planning.plan import STEP, Plan
from hdcdash.planning.targets import RANGE, Quality, Targets
from hdcdash.predicate import Predicate
from hdcdash.queries.projection import measure_projection
from hdcdash.table import Table
from hdcdash.thresholds.threshold import Rule
from hdcdash.work.memory import job_limit

SEEDS = range(101, 109)
N_PREDICATES = 20  # how many predicates are drawn of each kind and length, for each seed
_N_PROJECTED_ROWS = 40
_RAISES = (1.15, 1.4, 2)  # multiples of the predicted dimension, tried in turn until one passes


def verify(
    table: Table,
    counts: MatchCounts,
    targets: Targets,
    plans: Sequence[Plan],
    progress: Progress = no_progress,
) -> list[Plan]:
    """Measure each plan, and return it with the first dimension that passes, or with none.

    A plan that is too large to measure at all stays a prediction, and has `too_large` set.
    """
    steps = parts_of(progress, [_seconds(table, targets, plan) + 1e-3 for plan in plans])
    return [
        _verified(table, counts, targets, plan, step)
        for plan, step in zip(plans, steps, strict=True)
    ]


def verification_cost(table: Table, targets: Targets, plans: Sequence[Plan]) -> Cost:
    """The estimated time and peak memory of `verify`.

    The time assumes that about a quarter of the plans need a second try.
    """
    peaks = [_peak(table, plan, dim) for plan in plans for dim in _dimensions(plan)]
    return Cost(
        1.3 * sum(_seconds(table, targets, plan) for plan in plans),
        max((peak for peak in peaks if peak <= job_limit()), default=0),
    )


def measure(
    table: Table,
    spec: Spec,
    targets: Targets,
    seeds: Sequence[int] = SEEDS,
    progress: Progress = no_progress,
    rule: Rule = "advised",
) -> Quality:
    lengths = targets.lengths_for(table.n_columns)
    wanted = [(kind, n) for kind in kinds_of(targets.operators) for n in lengths]
    f1: dict[tuple[str, int], list[list[float]]] = {}
    false_rows: dict[int, list[int]] = {}
    accuracies = []
    for seed, step in zip(seeds, parts_of(progress, [1] * len(seeds)), strict=True):
        fitting, *parts = parts_of(step, [len(wanted) / 4] + [1] * len(wanted))
        model = replace(spec, seed=seed).fit(table, fitting)
        for (kind, n), part in zip(wanted, parts, strict=True):
            predicates = draw(table, kind, n, N_PREDICATES, np.random.default_rng([seed, n]))
            counts = _counts(model, table, predicates, rule, part) if predicates else None
            if counts and kind == ZERO_MATCH:
                false_rows.setdefault(n, []).extend(counts.false[:, 0].tolist())
            elif counts:
                f1.setdefault((kind, n), []).append(counts.f1[:, 0].tolist())
            part(1)
        accuracies.append(measure_projection(model, table, _N_PROJECTED_ROWS, seed).accuracy)
        del model  # before the next is fitted
    return Quality.measured(f1, false_rows, float(np.mean(accuracies)))


def _counts(
    model: Embedding, table: Table, predicates: Sequence[Predicate], rule: Rule, progress: Progress
) -> Counts:
    """The counts of rows retrieved by predicates of one kind and length, at their one threshold."""
    lines = model.lines(predicates[0])
    assert lines, "only HRR is planned"
    truths = (where.truth(table) for where in predicates)
    return evaluate(model.score_many(predicates, progress), truths, lines.threshold(rule))


def _verified(
    table: Table, counts: MatchCounts, targets: Targets, plan: Plan, progress: Progress
) -> Plan:
    if plan.plateau:  # on a plateau, a measurement could pass only by luck
        return replace(plan, dim=None, predicted=predict(counts, MAX_DIM, plan.approach))
    measured: dict[int, Quality] = {}
    too_large = None
    for i, dim in enumerate(_dimensions(plan)):
        if _peak(table, plan, dim) > job_limit():
            too_large = dim
            break
        step = part_of(progress, 1 - 0.3**i, 1 - 0.3 ** (i + 1))
        measured[dim] = measure(table, plan.spec(dim), targets, progress=step, rule=plan.rule)
        if not measured[dim].shortfalls(targets):
            predicted = predict(counts, dim, plan.approach)
            return replace(plan, dim=dim, predicted=predicted, measured=measured)
    return replace(plan, dim=None if measured else plan.dim, measured=measured, too_large=too_large)


def _dimensions(plan: Plan) -> list[int]:
    if not plan.dim:
        return []
    raised = (min(MAX_DIM, STEP * ceil(plan.dim * x / STEP)) for x in _RAISES)
    return list(dict.fromkeys([plan.dim, *raised]))


def _peak(table: Table, plan: Plan, dim: int) -> int:
    return plan.spec(dim).cost(Size.of(table)).peak_bytes


def _seconds(table: Table, targets: Targets, plan: Plan) -> float:
    if not plan.dim or plan.plateau or _peak(table, plan, plan.dim) > job_limit():
        return 0
    spec, size, lengths = plan.spec(), Size.of(table), targets.lengths_for(table.n_columns)
    n_conditions = N_PREDICATES * len(kinds_of(targets.operators)) * sum(lengths)
    asking = n_conditions * (2e-4 + size.n_rows * (5e-9 + 3e-11 * spec.dim))
    scoring = spec.scoring_seconds(size)
    if RANGE in targets.operators:  # a pass over the columns, and then a part of one for each bound
        scoring += 4 * replace(plan, scoring="nearest").spec().scoring_seconds(size)
    projecting = size.n_values * spec.dim * (5e-9 + 2e-11 * _N_PROJECTED_ROWS * size.n_columns)
    return len(SEEDS) * (spec.cost(size).seconds + scoring + asking + projecting)
