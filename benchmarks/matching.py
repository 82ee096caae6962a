"""Matching without labels.  python -m benchmarks.matching [FOLDER ...]

The airports always run. A folder holds left.csv.gz and right.csv.gz, each with a column `id`, and
the true pairs of ids in matches.csv.gz, or of columns in column_matches.csv.gz. Or it holds
such folders, whose figures are averaged.
"""

import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import apart, peak_bytes, report, seconds
from hdcdash import DataWarning, Table, match, read_table
from hdcdash.evaluation.metrics import Confusion
from hdcdash.matching.fields.columns import pair_columns
from hdcdash.matching.links import MATCH, POSSIBLE, Links
from hdcdash.matching.truth import Truth, truth_by_pairs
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
    warnings.simplefilter("ignore", DataWarning)
    _quality("airports", _airports(), MATCH_SAMPLE.columns)
    _noise()
    for folder in folders:
        if (folder / "column_matches.csv.gz").exists():
            _columns(folder)
        elif (folder / "matches.csv.gz").exists():
            _quality(folder.name, Case.read(folder))
        else:
            _lookups(folder)


def _airports() -> Case:
    left, right = (
        read_table(SAMPLES[name].path).to_frame().rename(columns={key: "id"})
        for name, key in zip(MATCH_SAMPLE.tables, MATCH_SAMPLE.keys, strict=True)
    )
    both = left.loc[left["id"].isin(right["id"]), ["id", "id"]]
    return Case(*map(Table.from_frame, (left, right, both)))


def _noise() -> None:
    """Lists that share no name. The fewer syllables they have, the nearer strangers come."""
    syllables = [a + b for a in "bcdfghklmnprstvz" for b in ("a", "e", "i", "o", "u", "an", "er")]
    shares = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        some = rng.choice(syllables, (16, 32, 100)[seed % 3], replace=False)
        words = ["".join(rng.choice(some, rng.integers(2, 5))) for _ in range(6400)]
        names = list(dict.fromkeys(map("{} {}".format, words[::2], words[1::2])))
        links = match(*(pd.DataFrame({"name": names[i : i + 1500]}) for i in (0, 1500)))
        shares.append((links.count(POSSIBLE) + links.count(MATCH)) / 1500)
    result = f"{np.mean(shares):.1%} possible, at worst {max(shares):.1%}"
    report("30 pairs of lists of 1,500 random names", result, "2%", max(shares) <= 0.02)


def _measured(case: Case, links: Links, *verdicts: str) -> Confusion:
    return case.truth.confusion(links.candidates.pairs, np.isin(links.verdicts, verdicts))


def _quality(name: str, case: Case, columns: Sequence[tuple[str, str]] | None = None) -> None:
    runs = [match(case.left, case.right, columns, seed=seed) for seed in SEEDS]
    f1 = [_measured(case, links, MATCH, POSSIBLE).f1 for links in runs]
    sure, possible = (_measured(case, runs[0], verdict) for verdict in (MATCH, POSSIBLE))
    report(
        f"{name}, {runs[0].relationship}",
        f"F1 {f1[0]:.3f} ({min(f1):.3f}); {sure.n_retrieved:,} matches at a precision of "
        f"{sure.precision:.3f} and a recall of {sure.recall:.2f}; {possible.n_retrieved:,} "
        f"possible at {possible.precision:.2f}, estimated {runs[0].possible_precision:.2f}",
    )
    taken, memory = apart(_cost, case, columns)
    report("  cost, in a fresh process", f"{taken:.2f} s and {memory / 1e6:.0f} MB")
    thinned = [case.broken(0.6, seed) for seed in SEEDS]
    f1 = [_measured(x, match(x.left, x.right, columns), MATCH, POSSIBLE).f1 for x in thinned]
    report("  60% broken", f"F1 {np.mean(f1):.3f} ({min(f1):.3f})")
    n_matches, share = 0, 0.0
    for seed in SEEDS:
        strangers = case.broken(1, seed)
        links = match(strangers.left, strangers.right, columns, seed=seed)
        n_matches = max(n_matches, links.count(MATCH))
        share = max(share, links.count(POSSIBLE) / min(links.left.n_rows, links.right.n_rows))
    result = f"{n_matches} matches, {share:.1%} of the smaller table possible"
    report("  all broken, at worst", result, "5 and 15%", n_matches <= 5 and share <= 0.15)


def _cost(case: Case, columns: Sequence[tuple[str, str]] | None) -> tuple[float, int]:
    warnings.simplefilter("ignore", DataWarning)
    taken: list[float] = []
    run = partial(match, case.left, case.right, columns)
    memory = peak_bytes(lambda: taken.append(seconds(run)))
    return taken[0], memory


def _lookups(folder: Path) -> None:
    figures = {}
    for task in sorted(folder.iterdir()):
        case = Case.read(task)
        links = match(case.left, case.right)
        sure = _measured(case, links, MATCH)
        both = _measured(case, links, MATCH, POSSIBLE)
        figures[task.name] = sure.n_retrieved, sure.precision, sure.recall, both.f1
    frame = pd.DataFrame(
        figures, ["matches", "their precision", "their recall", "F1 with possibles"]
    )
    print(frame.assign(mean=frame.mean(axis=1)).T.round(3).to_string())


def _columns(folder: Path) -> None:
    left, right, true = (
        read_table(folder / f"{x}.csv.gz") for x in ("left", "right", "column_matches")
    )
    found = set(pair_columns(left, right, by_name=False).pairs)
    truth = {tuple(true.row(i)) for i in range(true.n_rows)}
    f1 = 2 * len(found & truth) / (len(found) + len(truth))
    result = f"F1 {f1:.3f}; wrong {sorted(found - truth)}, missed {sorted(truth - found)}"
    report(f"{folder.name}, columns by content alone", result, "at least 0.85", f1 >= 0.85)


if __name__ == "__main__":
    main([*map(Path, sys.argv[1:])])
