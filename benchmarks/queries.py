"""F1 on short predicates and on ranges.

    python -m benchmarks.queries [TABLE ...]

The flights always run. Every figure is over three seeds.
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.harness import flights, report
from hdcdash import HRR, Table, read_table
from hdcdash.embeddings.registry import Spec
from hdcdash.evaluation.metrics import Confusion
from hdcdash.evaluation.workloads import ranges
from hdcdash.planning.targets import Targets
from hdcdash.planning.verification import measure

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


if __name__ == "__main__":
    main(sys.argv[1:])
