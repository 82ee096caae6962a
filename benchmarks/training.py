"""EmbDI's two trainings at d = 300: their time, best F1 for `=`, and projection.

python -m benchmarks.training [TABLE] [--rows N] [--m M] [--training quick paper]
"""

import argparse
import time

import pandas as pd

from benchmarks.harness import report
from hdcdash import read_table
from hdcdash.embeddings.registry import Spec
from hdcdash.reading.samples import DEFAULT_SAMPLE, SAMPLES
from hdcdash.study.protocol import EQUALITY, draw_workloads, measure
from hdcdash.study.summaries import pick

N_WORKLOADS = 3  # draws of the study's predicates, and of its rows to project


def main() -> None:
    import gensim  # noqa: F401  (so that neither training pays for the import)

    parser = argparse.ArgumentParser()
    parser.add_argument("table", nargs="?", default=SAMPLES[DEFAULT_SAMPLE].path)
    parser.add_argument("--rows", type=int)
    parser.add_argument("--m", type=int)
    parser.add_argument("--training", nargs="+", default=["quick", "paper"])
    args = parser.parse_args()
    table = read_table(args.table)
    table = table.select(table.columns[: args.m]).sample(args.rows or table.n_rows, seed=0)
    for training in args.training:
        start = time.process_time()
        model = Spec.of("embdi", 300, 0, {"training": training}).fit(table)
        seconds = time.process_time() - start
        frame = pd.concat(
            pd.DataFrame(measure(model, table, draw_workloads(table, table, seed), seed)).assign(
                draw=seed
            )
            for seed in range(N_WORKLOADS)
        )
        f1 = pick(frame, workload=EQUALITY, measure="f1_best")
        by_length, by_draw = (f1.groupby(name)["value"].mean() for name in ("n", "draw"))
        accuracy = pick(frame, measure="projection").groupby("column")["value"].mean()
        report(
            f"EmbDI {training}, {table.n_rows:,} × {table.n_columns}",
            f"{seconds:.0f} s of processor time; best F1 {by_length.mean():.2f} (worst n "
            f"{by_length.min():.2f}, worst draw {by_draw.min():.2f}); projection "
            f"{accuracy.mean():.2f}, by column {accuracy.round(2).tolist()}",
        )


if __name__ == "__main__":
    main()
