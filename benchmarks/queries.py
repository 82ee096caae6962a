"""F1 on short predicates and on ranges, and Plan's promises.

    python -m benchmarks.queries [TABLE ...]

The flights and a made-up survey always run. Every figure is over three seeds.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import flights, report
from hdcdash import HRR, Table, read_table
from hdcdash.embeddings.hrr.encoder import min_dim
from hdcdash.embeddings.registry import Spec
from hdcdash.metrics import Confusion
from hdcdash.planning.api import plans_for
from hdcdash.planning.targets import Targets
from hdcdash.planning.verification import measure
from hdcdash.queries.workloads import ranges

SEEDS = (201, 202, 203)  # neither the forecast nor Plan's own verification has seen them


def main(paths: list[str]) -> None:
    tables = {"flights_50k": flights(), **{Path(path).stem: read_table(path) for path in paths}}
    for roles, dim, target in (
        ("random", 512, 0.98),
        ("random", 1024, 0.999),
        ("orthogonal", 128, 0.999),
    ):
        _ranges(tables["flights_50k"], roles, dim, target)
    for name, table in tables.items():
        for scoring in ("bundle", "per-condition", "nearest"):
            spec = Spec.of("hrr", 640, 0, {"scoring": scoring})
            quality = measure(table, spec, Targets(), SEEDS)
            result = " ".join(f"{f1:.3f}" for f1 in quality.f1_by_kind.values())
            goal = ("at least 0.98", quality.f1 >= 0.98) if scoring == "nearest" else ()
            report(f"F1 at n = 1 to 4, {name}, {spec.label}", result, *goal)
    for name, table in (tables | {"survey": survey()}).items():
        _promises(name, table)


def survey(n_rows: int = 5000, n_columns: int = 60) -> Table:
    """Independent answers from 1 to 5."""
    answers = np.random.default_rng(0).integers(1, 6, (n_rows, n_columns))
    return Table.from_frame(pd.DataFrame(answers).add_prefix("q"))


def _ranges(table: Table, roles: str, dim: int, target: float) -> None:
    f1: dict[int, list[float]] = {1: [], 2: [], 3: []}
    for seed in SEEDS:
        model, rng = HRR.fit(table, dim, seed, roles=roles), np.random.default_rng(seed)
        for n, found in f1.items():
            found += [
                Confusion.of(model.select(p), p.matches(table)).f1
                for p in ranges(table, n, 15, rng)
            ]
    means = [float(np.mean(found)) for found in f1.values()]
    result = " ".join(f"{x:.4f}" for x in means) + f"; worst predicate {np.min([*f1.values()]):.3f}"
    report(
        f"1 to 3 ranges, {roles} roles, d = {dim}",
        result,
        f"at least {target}",
        min(means) >= target,
    )


def _promises(name: str, table: Table) -> None:
    for operator in ("=", "!="):
        targets = Targets(operators=(operator,))
        for plan in plans_for(table, targets, "any", "any", verify=False):
            work = f"Plan for {operator}, {name}, {plan.name}"
            if not plan.dim:
                report(work, f"no dimension; predicted {plan.predicted}")
                continue
            measured = measure(table, plan.spec(), targets, SEEDS)
            result = f"d = {plan.dim}: predicted F1 {plan.predicted.f1:.3f}, measured {measured}"
            is_met = measured.f1 >= targets.f1 - 0.03
            if (third := plan.dim // 3) >= min_dim(table.n_columns, plan.roles):
                lower = measure(table, plan.spec(third), targets, SEEDS).f1
                result, is_met = (
                    f"{result}; F1 {lower:.3f} at d = {third}",
                    is_met and lower < targets.f1,
                )
            report(work, result, "within 0.03 of 0.95, and short at a third", is_met)


if __name__ == "__main__":
    main(sys.argv[1:])
