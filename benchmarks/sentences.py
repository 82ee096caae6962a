"""MiniLM against sentence-transformers, and the three methods on the same predicates.

python -m benchmarks.sentences [TABLE ...]    the planes and the 5,000 flights always run
python -m benchmarks.sentences --reference    writes the vectors that a test compares with
"""

import json
import sys
from pathlib import Path

import numpy as np
from sentence_transformers import SentenceTransformer

from benchmarks.harness import median_seconds, report
from hdcdash import Table, read_table
from hdcdash.embeddings.registry import Spec
from hdcdash.reading.samples import SAMPLES
from hdcdash.study.protocol import EQUALITY, draw_workloads, measure
from hdcdash.text_models.registry import text_encoder

NAMES = ["plain words", "Zoë Ångström, café", "北京大学", "a long report of many words " * 60]
SPECS = [
    Spec.of("hrr", 384, 0),
    Spec.of("embdi", 384, 0),
    Spec.of("minilm", 384, 0, {"text": "cells"}),
    Spec.of("minilm", 384, 0, {"text": "row"}),
]


def main(paths: list[str]) -> None:
    peer = SentenceTransformer("sentence-transformers/all-MiniLM-L6-v2", device="cpu")
    odd = [f"name: {name}\nn: 1" for name in NAMES]
    if paths == ["--reference"]:
        content = {"names": NAMES, "vectors": peer.encode(odd).astype(float).round(4).tolist()}
        Path("tests/embeddings/minilm/reference.json").write_text(json.dumps(content) + "\n")
        return
    tables = {key: read_table(SAMPLES[key].path) for key in ("planes", "flights")}
    frame = tables["planes"].to_frame()[:400]
    rows = ["\n".join(f"{name}: {x}" for name, x in row.items()) for _, row in frame.iterrows()]
    for name, texts in (("rows", rows + odd), ("cells", sorted(set("\n".join(rows).split("\n"))))):
        cosine = (text_encoder().embed(texts) * peer.encode(texts)).sum(axis=1).min()
        ours = median_seconds(lambda texts=texts: text_encoder().embed(texts), 3)
        theirs = median_seconds(lambda texts=texts: peer.encode(texts), 3)
        result = f"{theirs / ours:.2f}× its speed ({ours:.2f} s); the least cosine {cosine:.6f}"
        report(f"{len(texts)} {name} against sentence-transformers", result, "1×", ours <= theirs)
    for name, table in (tables | {Path(path).stem: read_table(path) for path in paths}).items():
        _quality(name, table.sample(2000, 0))


def _quality(name: str, table: Table) -> None:
    workloads = draw_workloads(table, table, lengths=range(1, min(4, table.n_columns) + 1))
    for spec in SPECS:
        found = list(measure(spec.fit(table), table, workloads, 0))
        f1 = [
            max(x.value for x in found if (x.measure, x.workload, x.n) == ("f1", EQUALITY, n))
            for n in workloads
        ]
        chance = [x.value for x in found if x.measure == "outscores"]
        result = "F1 {}, outscores {}".format(
            *(f"{np.mean(x):.2f} ({min(x):.2f})" for x in (f1, chance))
        )
        report(f"{name}, {spec.label}", result)


if __name__ == "__main__":
    main(sys.argv[1:])
