"""The separating threshold, the smaller forms, and FAISS's speed on them.

    python -m benchmarks.storage [TABLE ...]

The flights always run. F1 is the worst mean over 1 to 4 equalities, of 3 seeds × 60 predicates.
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.harness import flights, median_seconds, report
from hdcdash import Table, read_table
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from hdcdash.evaluation.metrics import Confusion
from hdcdash.indexing.setups import Setup
from hdcdash.planning.counts import draw
from hdcdash.stores.faiss_index import Index, use_one_thread

SEEDS = (301, 302, 303)
RULES = ("advised", "separating")


def main(paths: list[str]) -> None:
    tables = {"flights_50k": flights(), **{Path(path).stem: read_table(path) for path in paths}}
    _speed(tables["flights_50k"])
    for name, table in tables.items():
        for dim in (256, 512, 1024, 2048, 4096):
            advised, separating, worst = _f1(table, Setup("float32", dim), "random")
            least = 0.99 if dim == 4096 else advised - 0.02
            result = f"advised {advised:.3f}, separating {separating:.3f} (one at {worst:.2f})"
            report(f"{name}, d = {dim}", result, f"at least {least:.3f}", separating >= least)
        for setup, roles, least in (
            (Setup("bit", 4096), "random", 0.97),
            (Setup("int8", 256), "orthogonal", 0.99),
        ):
            _, f1, worst = _f1(table, setup, roles)
            result = f"{f1:.3f} (one at {worst:.2f})"
            report(f"{name}, {roles}, {setup.form}", result, f"at least {least}", f1 >= least)


def _f1(table: Table, setup: Setup, roles: str) -> tuple[float, float, float]:
    """At each rule's worst length, and of the separating rule's worst predicate."""
    f1: dict[tuple[str, int], list[float]] = {}
    for seed in SEEDS:
        recipe = HRRRecipe(table.columns, setup.dim, seed, roles)
        rows = recipe.encode_rows(table, setup.storage)
        for n in range(1, min(4, table.n_columns) + 1):
            predicates = draw(table, "=", n, 60, np.random.default_rng([seed, n]))
            queries = np.stack([recipe.encode(where, setup.storage) for where in predicates])
            products = None if setup.storage == "bit" else queries.astype("f4") @ rows.T
            for i, where in enumerate(predicates):
                for rule in RULES:
                    cut = recipe.threshold(where, rule, setup.storage)
                    if products is None:
                        found = np.bitwise_count(rows ^ queries[i]).sum(axis=1) < cut
                    else:
                        found = products[i] > cut
                    f1.setdefault((rule, n), []).append(
                        Confusion.of(found, where.matches(table)).f1
                    )
    advised, separating = ([x for (r, _), x in f1.items() if r == rule] for rule in RULES)
    return min(map(np.mean, advised)), min(map(np.mean, separating)), np.min(separating)


def _speed(table: Table) -> None:
    use_one_thread()
    predicates = draw(table, "=", 2, 20, np.random.default_rng(0))

    def scan(setup: Setup) -> float:
        recipe = HRRRecipe(table.columns, setup.dim, 0, "random")
        index = Index(setup.dim, setup.storage, None, table.n_rows)
        index.add(recipe.encode_rows(table, setup.storage))
        cut = recipe.threshold(predicates[0], "separating", setup.storage)
        queries = [recipe.encode(where, setup.storage) for where in predicates]
        return median_seconds(lambda: [index.above(query, cut) for query in queries]) / 20

    floats, bits = scan(Setup("float32", 1024)), scan(Setup("bit", 4096))
    result = f"{floats / bits:.1f}× the speed ({1e3 * bits:.1f} ms against {1e3 * floats:.1f} ms)"
    report("FAISS, 4,096 bits against 1,024 floats", result, "5× or more", floats >= 5 * bits)


if __name__ == "__main__":
    main(sys.argv[1:])
