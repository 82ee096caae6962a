"""EmbDI's two trainings on the default sample: their time, F1 and projection at d = 300."""

import time

import pandas as pd

from benchmarks.harness import report
from hdcdash import read_table
from hdcdash.embeddings.registry import Spec
from hdcdash.reading.samples import DEFAULT_SAMPLE, SAMPLES
from hdcdash.study.protocol import EQUALITY, draw_workloads, measure
from hdcdash.study.summaries import pick


def main() -> None:
    import gensim  # noqa: F401  (so that neither training pays for the import)

    table = read_table(SAMPLES[DEFAULT_SAMPLE].path)
    workloads, seconds = draw_workloads(table, table), {}
    for training in ("quick", "paper"):
        start = time.perf_counter()
        model = Spec.of("embdi", 300, 0, {"training": training}).fit(table)
        seconds[training] = time.perf_counter() - start
        frame = pd.DataFrame(measure(model, table, workloads, seed=0))
        f1 = pick(frame, workload=EQUALITY, measure="f1_best")["value"].mean()
        projection = pick(frame, measure="projection")["value"].mean()
        result = f"{seconds[training]:.1f} s, best F1 {f1:.2f}, projection {projection:.2f}"
        report(f"EmbDI {training}", result, "both at least 0.80", min(f1, projection) >= 0.8)
    report("quick against paper", f"{seconds['quick'] / seconds['paper']:.2f} of the time")


if __name__ == "__main__":
    main()
