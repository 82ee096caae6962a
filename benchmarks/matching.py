"""Matching without labels.  python -m benchmarks.matching [FOLDER ...]

The airports always run. A folder holds left.csv.gz and right.csv.gz, each with a column `id`, and
the true pairs of ids in matches.csv.gz, or of columns in column_matches.csv.gz.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.harness import report
from hdcdash import Table, match, read_table
from hdcdash.matching.columns import pair_columns
from hdcdash.matching.links import MATCH, POSSIBLE, Links
from hdcdash.matching.truth import Truth, truth_by_key, truth_by_pairs
from hdcdash.reading.samples import MATCH_SAMPLE, SAMPLES

SEEDS = (0, 1, 2)


@dataclass(frozen=True)
class Case:
    left: Table
    right: Table
    pairs: Table

    @classmethod
    def read(cls, folder: Path) -> "Case":
        return cls(
            *(read_table(folder / f"{name}.csv.gz") for name in ("left", "right", "matches"))
        )

    @property
    def truth(self) -> Truth:
        return truth_by_pairs(self.left, self.right, "id", "id", self.pairs)

    def broken(self, share: float, seed: int) -> "Case":
        """So many of the true pairs lose one of their rows, from a random side."""
        rng, gone = np.random.default_rng(seed), (set(), set())
        for i in self.pairs.random_rows(round(share * self.pairs.n_rows), seed):
            side = rng.integers(2)
            gone[side].add(self.pairs.row(i)[side])
        tables = (
            table.take(
                np.flatnonzero([key not in lost for key in table.column("id").texts(slice(None))])
            )
            for table, lost in zip((self.left, self.right), gone, strict=True)
        )
        return Case(*tables, self.pairs)


def main(folders: list[Path]) -> None:
    left, right = (read_table(SAMPLES[key].path) for key in MATCH_SAMPLE.tables)
    runs = [match(left, right, MATCH_SAMPLE.columns, seed=seed) for seed in SEEDS]
    _quality("airports", runs, truth_by_key(left, right, *MATCH_SAMPLE.keys))
    for folder in folders:
        if (folder / "column_matches.csv.gz").exists():
            _columns(folder)
            continue
        case = Case.read(folder)
        runs = [match(case.left, case.right, seed=seed) for seed in SEEDS]
        print(f"{folder.name} matches on {', '.join(a for a, _ in runs[0].columns)}")
        _quality(folder.name, runs, case.truth)
        precisions, shares = [], []
        for seed in SEEDS:
            some, every = case.broken(0.6, seed), case.broken(1, seed)
            links = match(some.left, some.right, seed=seed)
            precisions.append(some.truth.confusion(links.candidates.pairs, links.verdicts == MATCH))
            links = match(every.left, every.right, seed=seed)
            shares.append(links.count(MATCH) / min(every.left.n_rows, every.right.n_rows))
        result = ", ".join(f"{c.precision:.3f} of {c.n_retrieved}" for c in precisions)
        report("  60% of the pairs broken, precision of the matches", result)
        result = ", ".join(f"{share:.2%}" for share in shares)
        report("  all broken, rows called a match", result, "at most 1%", max(shares) <= 0.01)


def _quality(name: str, runs: list[Links], truth: Truth) -> None:
    both = [
        truth.confusion(x.candidates.pairs, np.isin(x.verdicts, (MATCH, POSSIBLE))) for x in runs
    ]
    sure = truth.confusion(runs[0].candidates.pairs, runs[0].verdicts == MATCH)
    best = truth.curve(runs[0].candidates.pairs, np.linspace(0, 1, 201)).f1.max()
    report(
        name,
        f"F1 {', '.join(f'{c.f1:.3f}' for c in both)} by seed; at seed 0 the best τ gives "
        f"{best:.3f}, and {sure.n_retrieved:,} matches have a precision of {sure.precision:.3f}",
    )


def _columns(folder: Path) -> None:
    left, right, true = (
        read_table(folder / f"{x}.csv.gz") for x in ("left", "right", "column_matches")
    )
    found = set(pair_columns(left, right, by_name=False).pairs)
    truth = {tuple(true.row(i)) for i in range(true.n_rows)}
    f1 = 2 * len(found & truth) / (len(found) + len(truth))
    result = f"F1 {f1:.3f}; wrong {sorted(found - truth)}, missed {sorted(truth - found)}"
    report(f"{folder.name}, columns by vectors alone", result, "at least 0.85", f1 >= 0.85)


if __name__ == "__main__":
    main([*map(Path, sys.argv[1:])])
