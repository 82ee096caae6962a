"""`hdcdash.plan`: the Plan page's answer, without a browser."""

from collections.abc import Iterable, Sequence
from typing import Literal

from hdcdash.embeddings.blocks import Progress, no_progress
from hdcdash.embeddings.hrr.scoring import ROLES, SCORING, Scoring
from hdcdash.planning import verification
from hdcdash.planning.counts import MatchCounts
from hdcdash.planning.plan import APPROACHES, Plan, cheapest, make_plan
from hdcdash.planning.targets import Targets
from hdcdash.reading import TableLike, as_table
from hdcdash.table import Table
from hdcdash.theory import Roles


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
    verify: bool = False,
) -> Plan:
    """The smallest dimension at which the targets hold for the worst of these predicate lengths.

    With "any" for the roles or the scoring, the cheapest choice. With `verify`, one that passed.
    """
    targets = Targets(
        f1,
        projection,
        false_rows,
        tuple(lengths) if isinstance(lengths, Iterable) else (lengths,),
        (operators,) if isinstance(operators, str) else tuple(operators),
    )
    return cheapest(plans_for(as_table(table), targets, roles, scoring, verify=verify))


def plans_for(
    table: Table,
    targets: Targets,
    roles: str,
    scoring: str,
    *,
    verify: bool,
    progress: Progress = no_progress,
) -> list[Plan]:
    for option, value in ((ROLES, roles), (SCORING, scoring)):
        if value != "any":
            option.check(value)
    counts = MatchCounts.of(table, targets.operators, targets.lengths_for(table.n_columns))
    chosen = [(r, s) for r, s in APPROACHES if roles in (r, "any") and scoring in (s, "any")]
    plans = [make_plan(counts, targets, approach) for approach in chosen]
    return verification.verify(table, counts, targets, plans, progress) if verify else plans
