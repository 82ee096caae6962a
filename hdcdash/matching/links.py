"""Candidates and thresholds -> a verdict for each row, and tables of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hdcdash.embeddings.base import check_settings
from hdcdash.embeddings.blocks import Progress, no_progress, part_of
from hdcdash.matching.candidates import Candidates, ColumnPair, check_size, find_candidates
from hdcdash.matching.columns import pair_columns
from hdcdash.predicate import find_column
from hdcdash.reading import TableLike, as_table
from hdcdash.table import Mask, Table

DIM, PRECISION = 1024, 0.95
MATCH, POSSIBLE, NO_MATCH = "match", "possible", "no match"
NO_COLUMNS = "The tables have no column in common, by name or by content, to match on."
_IDENTICAL = 0.9999
_CHANCE = 5  # deviations of 1/√d, within which a cosine may be all noise


@dataclass(frozen=True, eq=False, repr=False)
class Links:
    left: Table
    right: Table
    candidates: Candidates
    precision: float = PRECISION
    tau: float | None = None  # a user's own, under which a pair is no match

    @property
    def columns(self) -> list[ColumnPair]:
        return list(self.candidates.columns)

    @cached_property
    def cautious_tau(self) -> float | None:
        """Above it, the cautious estimate of precision reaches the target."""
        return self.candidates.cautious.tau_for(self.precision)

    @cached_property
    def hopeful_tau(self) -> float | None:
        """The hopeful estimate's best. With too few rows for one, all but noise is possible."""
        hopeful = self.candidates.hopeful
        return hopeful.best_tau() if hopeful.is_possible else 0.0

    @property
    def cut(self) -> float:
        """The lead above which a pair is at least possible."""
        lines = [line for line in (self.cautious_tau, self.hopeful_tau) if line is not None]
        return min(lines, default=1.0) if self.tau is None else self.tau

    @cached_property
    def verdicts(self) -> NDArray[np.str_]:
        """One for each candidate."""
        _, _, similarity, lead = self.candidates.pairs
        is_kept: Mask = (lead > self.cut) & (similarity > _CHANCE / sqrt(self.candidates.dim))
        # Many sure pairs can hold the precision up for a few poor ones, so a match passes both
        # lines.
        is_sure = lead > (
            np.inf if self.cautious_tau is None else max(self.cautious_tau, self.hopeful_tau or 0)
        )
        if not self.candidates.cautious.is_possible:
            is_sure = similarity > _IDENTICAL
        return np.where(is_kept, np.where(is_sure, MATCH, POSSIBLE), NO_MATCH)

    def count(self, verdict: str) -> int:
        """Of the left table's rows."""
        if verdict == NO_MATCH:
            return self.left.n_rows - self.count(MATCH) - self.count(POSSIBLE)
        return int(np.count_nonzero(self.verdicts == verdict))

    def to_frame(self) -> pd.DataFrame:
        """A line for each row of the left table."""
        left, right, similarity, lead = self.candidates.pairs
        found = {
            "right_row": pd.array(self.right.row_numbers[right], "Int64"),
            "similarity": similarity.astype(float),
            "lead": lead.astype(float),
            "verdict": pd.array(self.verdicts.tolist(), "str"),
        }
        frame = pd.DataFrame(found, index=left).reindex(pd.RangeIndex(self.left.n_rows))
        frame.insert(0, "left_row", self.left.row_numbers)
        return frame.fillna({"verdict": NO_MATCH})

    def __repr__(self) -> str:
        return (
            f"<Links: {', '.join(f'{self.count(v):,} {v}' for v in (MATCH, POSSIBLE, NO_MATCH))}>"
        )


def match(
    left: TableLike,
    right: TableLike,
    columns: Iterable[ColumnPair | str] | Mapping[str, str] | None = None,
    dim: int = DIM,
    seed: int = 0,
    precision: float = PRECISION,
    *,
    progress: Progress = no_progress,
) -> Links:
    """Pair the rows that are the same thing. Without `columns`, those are paired first."""
    check_settings(dim, seed)
    if not isinstance(precision, Real) or not 0 < precision <= 1:
        raise ValueError(f"precision must be a number above 0, and at most 1, not {precision!r}.")
    left, right = as_table(left), as_table(right)
    check_size(left.n_rows, right.n_rows)
    if columns is None:
        pairing = pair_columns(left, right, part_of(progress, 0, 0.1))
        if not (pairs := pairing.pairs):
            others = "".join(
                f" {a} and {b} look like {why}." for (a, b), why in pairing.left_out.items()
            )
            raise ValueError(f"{NO_COLUMNS}{others} Name the columns to pair.")
    else:
        pairs = _named(columns, left, right)
    return Links(
        left,
        right,
        find_candidates(left, right, pairs, dim, seed, part_of(progress, 0.1, 1)),
        precision,
    )


def _named(columns: object, left: Table, right: Table) -> list[ColumnPair]:
    given = (
        columns.items()
        if isinstance(columns, Mapping)
        else [columns]
        if isinstance(columns, str)
        else columns
    )
    pairs = (
        [(x, x) if isinstance(x, str) else x for x in given] if isinstance(given, Iterable) else []
    )
    if not pairs or not all(isinstance(pair, Sequence) and len(pair) == 2 for pair in pairs):
        raise ValueError(
            f"columns must be names, or (left name, right name) pairs, not {columns!r}."
        )
    return list(
        dict.fromkeys(
            (find_column(a, left.columns), find_column(b, right.columns)) for a, b in pairs
        )
    )
