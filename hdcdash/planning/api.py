"""`hdcdash.plan`: the Plan page's answer, without a browser."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Literal

from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.budget import BudgetError
from hdcdash.embeddings.hrr.scoring import Scoring
from hdcdash.evaluation.workloads import range_kinds
from hdcdash.planning import report, verification
from hdcdash.planning.counts import MatchCounts
from hdcdash.planning.forecast import Approach
from hdcdash.planning.plan import Plan, approaches, cheapest, make_plan
from hdcdash.planning.targets import RANGE, Targets
from hdcdash.table import DataWarning, Table, TableLike, as_table
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Rule
from hdcdash.values.accounts import doubts
from hdcdash.values.scales import decided_scale


def plan(
    table: TableLike,
    f1: float = Targets.f1,
    *,
    lengths: Iterable[int] | int = Targets.lengths,
    operators: Sequence[str] | str = Targets.operators,
    projection: float = Targets.projection,
    false_rows: float = Targets.false_rows,
    roles: Roles | Literal["any"] = "random",
    scoring: Scoring | Literal["any"] = "bundle",
    rule: Rule | Literal["any"] = "advised",
    verify: bool = False,
) -> Plan:
    """Plan the smallest dimension at which the targets hold for the worst of these lengths.

    The targets are the lowest `f1`, the lowest `projection` accuracy, and the most `false_rows`
    that are retrieved, on average, when no row matches. `lengths` are the numbers of conditions in
    a predicate, and `operators` any of "=", "!=" and "range".

    With "any" for the roles, scoring or rule, the plan takes the cheapest choice. With `verify`,
    its dimension is one that met the targets when it was measured.
    """
    targets = Targets(
        f1,
        projection,
        false_rows,
        tuple(lengths) if isinstance(lengths, Iterable) else (lengths,),
        (operators,) if isinstance(operators, str) else tuple(operators),
    )
    table = as_table(table)
    counts = counts_for(table, targets)
    plans = plans_for(table, counts, targets, approaches(roles, scoring, rule), verify=verify)
    best = cheapest(plans)
    twin = None
    if best.plateau:
        twin = make_plan(counts, targets, best.approach._replace(rule="separating"))
    said = report.doubts(best, targets, twin)
    if best.dim and best.too_large:
        raise BudgetError(said[-1])
    for doubt in said:
        warnings.warn(doubt, DataWarning, stacklevel=2)
    return best


def counts_for(table: Table, targets: Targets, progress: Progress = no_progress) -> MatchCounts:
    for name in range_kinds(table) if RANGE in targets.operators else ():
        domain = table.column(name).domain
        for doubt in doubts(name, domain, decided_scale(domain)):
            warnings.warn(doubt, DataWarning, stacklevel=3)
    return MatchCounts.of(table, targets.operators, targets.lengths_for(table.n_columns), progress)


def plans_for(
    table: Table,
    counts: MatchCounts,
    targets: Targets,
    chosen: Sequence[Approach],
    *,
    verify: bool = False,
    progress: Progress = no_progress,
) -> list[Plan]:
    plans = [make_plan(counts, targets, approach) for approach in chosen]
    return verification.verify(table, counts, targets, plans, progress) if verify else plans
