"""Do plans keep their word on fresh seeds?  python -m benchmarks.plans [TABLE ...]

The 5,000 flights always run, and `survey` names a made-up wide table.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import report
from hdcdash import Table, read_table
from hdcdash.planning.api import counts_for, plans_for
from hdcdash.planning.counts import no_ranges
from hdcdash.planning.forecast import Approach
from hdcdash.planning.plan import PAPER
from hdcdash.planning.targets import Targets
from hdcdash.planning.verification import measure
from hdcdash.reading.samples import SAMPLES

SEEDS = range(401, 413)  # neither the forecast nor Plan's own verification has seen them
SEPARATING = PAPER._replace(rule="separating")
ASKED = [  # the operator, the target, the approach, and whether to verify
    ("=", 0.9, PAPER, False),
    ("=", 0.9, PAPER, True),
    ("=", 0.95, PAPER, False),
    ("=", 0.95, PAPER, True),
    ("=", 0.95, SEPARATING, False),
    ("=", 0.95, SEPARATING, True),
    ("=", 0.99, SEPARATING, False),
    ("=", 0.95, Approach("random", "per-condition", "advised"), False),
    ("=", 0.95, Approach("orthogonal", "bundle", "advised"), False),
    ("!=", 0.9, PAPER, False),
    ("!=", 0.95, SEPARATING, False),
    ("range", 0.95, PAPER, False),
]


def main(paths: list[str]) -> None:
    for path in [str(SAMPLES["flights"].path), *paths]:
        name, table = Path(path).stem, survey() if path == "survey" else read_table(path)
        for operator, f1, approach, verify in ASKED:
            targets = Targets(f1, operators=(operator,))
            if operator == "range" and no_ranges(table, targets.lengths):
                continue
            [plan] = plans_for(
                table, counts_for(table, targets), targets, [approach], verify=verify
            )
            work = f"{name}, {operator}, {f1}, {plan.name}{', verified' if verify else ''}"
            if not plan.dim:
                report(work, "no dimension")
                continue
            measured = measure(table, plan.spec(), targets, SEEDS, rule=plan.rule).f1
            result = f"d = {plan.dim}: {measured:.3f}{' on the plateau' if plan.plateau else ''}"
            report(work, result, f"at least {f1 - 0.01:.2f}", measured >= f1 - 0.01)


def survey(n_rows: int = 2000, n_columns: int = 30) -> Table:
    """Independent answers from 1 to 5."""
    answers = np.random.default_rng(0).integers(1, 6, (n_rows, n_columns))
    return Table.from_frame(pd.DataFrame(answers).add_prefix("q"))


if __name__ == "__main__":
    main(sys.argv[1:])
