"""Predicted projection accuracy against the measured.  python -m benchmarks.quality [TABLE ...]"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import flights, report
from hdcdash import HRR, Table, read_table, theory
from hdcdash.queries.projection import measure_projection

DIMS = (64, 128, 192, 256, 300, 384, 512, 768, 1024)


def main(paths: list[str]) -> None:
    tables = {"flights_50k": flights(), **{Path(path).stem: read_table(path) for path in paths}}
    for name, table in tables.items():
        _projection(name, table)


def _projection(name: str, table: Table) -> None:
    def measured(dim: int) -> float:
        models = ((HRR.fit(table, dim, seed), seed) for seed in range(3))
        return float(
            np.mean([measure_projection(m, table, seed=seed).accuracy for m, seed in models])
        )

    predicted = partial(theory.projection_accuracy, table.n_columns, len(table.values))
    frame = pd.DataFrame({d: {"predicted": predicted(d), "measured": measured(d)} for d in DIMS})
    print(frame.round(3).to_string())
    gap = float(frame.diff().abs().to_numpy()[1].max())
    report(f"Predicted projection, {name}", f"at most {gap:.3f} off", "within 0.05", gap <= 0.05)


if __name__ == "__main__":
    main(sys.argv[1:])
