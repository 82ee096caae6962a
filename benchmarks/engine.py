"""HRR's fit and the whole study, against Torchhd.  python -m benchmarks.engine [TABLE ...]

The flights always run. Name other tables too, such as one with a great many distinct values.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import apart, flights, median_seconds, peak_bytes, report, seconds
from hdcdash import HRR, Table, read_table
from hdcdash.embeddings.registry import variants
from hdcdash.study.grid import Grid, run_study

DIM = 1024
BATCH_SIZES = (8, 16, 32, 64, 128, 256, 1024)


def main(paths: list[str]) -> None:
    table = flights()
    peer = _fit("flights_50k", table, target=8)
    for path in paths:
        _fit(Path(path).stem, read_table(path), target=2)

    grid = Grid(tuple(variants("hrr", (300, 512, 1024), {})), Grid.full(table).ms, n_seeds=3)
    study = seconds(lambda: list(run_study(table, grid)))
    result = f"{study / peer:.1f} Torchhd fits ({study:.0f} s for {len(grid.units)} embeddings)"
    report("The full HRR study, flights_50k", result, "at most 18", study <= 18 * peer)


def _fit(name: str, table: Table, target: int) -> float:
    # Each in a process of its own, where the other's idle threads can't slow it.
    peer, batch_size = apart(_time_torchhd, table)
    ours, memory = apart(_time_ours, table)
    result = f"{peer / ours:.1f}× Torchhd ({ours:.2f} s, {peer:.2f} s in batches of {batch_size})"
    report(f"HRR.fit, {name}", result, f"at least {target}×", peer >= target * ours)
    limit = 1.5 * (table.n_rows + len(table.values)) * DIM * 4 + 300e6
    result = f"{memory / limit:.2f} of the limit ({memory / 1e6:.0f} MB, {limit / 1e6:.0f} MB)"
    report(f"Peak memory, {name}", result, "at most 1", memory <= limit)
    return peer


def _time_ours(table: Table) -> tuple[float, int]:
    fit = partial(HRR.fit, table, dim=DIM)
    memory = peak_bytes(fit)
    return median_seconds(fit), memory


def _time_torchhd(table: Table) -> tuple[float, int]:
    """At its best: cells already numbered, no normalising of pairs, and its fastest batch size."""
    import torch
    import torchhd

    number = {value: i for i, value in enumerate(table.values)}
    columns = [np.array([number[v] for v in column.values])[column.codes] for column in table.cells]
    cells = torch.from_numpy(np.stack(columns, axis=1))

    @torch.inference_mode()
    def fit(batch_size: int) -> None:
        roles = torchhd.random(table.n_columns, DIM, "HRR")
        values = torchhd.random(len(number), DIM, "HRR")
        rows = torch.empty(table.n_rows, DIM)
        for start in range(0, table.n_rows, batch_size):
            batch = slice(start, start + batch_size)
            rows[batch] = torchhd.multiset(torchhd.bind(roles, values[cells[batch]]))
        rows /= rows.norm(dim=1, keepdim=True)

    best = min(BATCH_SIZES, key=lambda size: seconds(partial(fit, size)))
    return median_seconds(partial(fit, best)), best


if __name__ == "__main__":
    main(sys.argv[1:])
