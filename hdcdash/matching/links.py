"""Candidates and thresholds -> a verdict for each row, and tables of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hdcdash.matching.candidates import Candidates
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.verdicts.assignment import Relationship
from hdcdash.matching.verdicts.judging import DIFFERENCE, LEAST_LEAD, NO_DOUBT, TIE
from hdcdash.table import Table

RowPair = tuple[int, int]  # row numbers, which no change of τ, columns or dimension moves

DIM, PRECISION = 1024, 0.95
MATCH, POSSIBLE, NO_MATCH = "match", "possible", "no match"
_FEWEST = 12  # distinct rows in each table that it takes to estimate anything
_UNRELATED = 0.15  # a similarity that a few chance letters give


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

    @property
    def relationship(self) -> Relationship:
        return self.candidates.judgement.relationship

    @property
    def can_estimate(self) -> bool:
        return min(len(side.identity) for side in self.candidates.sides) >= _FEWEST

    @cached_property
    def match_line(self) -> float | None:
        """The lead above which pairs with no other doubt reach the target precision."""
        undoubted = self.candidates.judgement.undoubted
        line = undoubted.line_for(self.precision) if undoubted and self.can_estimate else None
        return None if line is None else max(line, LEAST_LEAD)

    @cached_property
    def cut(self) -> float:
        """The lead above which a pair is at least possible."""
        if self.tau is not None:
            return self.tau
        if not self.can_estimate:
            return 0.0
        line = self.candidates.judgement.line
        return line if self.match_line is None else min(line, self.match_line)

    @cached_property
    def verdicts(self) -> NDArray[np.str_]:
        """One for each candidate."""
        pairs = self.candidates.pairs
        is_kept = (pairs.lead > self.cut) & (pairs.similarity > _UNRELATED)
        is_sure = pairs.is_identical
        if self.match_line is not None:
            is_sure = is_sure | (pairs.lead > self.match_line)
        is_match = is_sure & (pairs.doubt == NO_DOUBT)
        return np.select([~is_kept, is_match], [NO_MATCH, MATCH], POSSIBLE)

    @property
    def possible_precision(self) -> float | None:
        """A rough estimate, for the possible pairs alone."""
        judgement, is_possible = self.candidates.judgement, self.verdicts == POSSIBLE
        if not (is_possible.any() and self.can_estimate):
            return None
        n_false = judgement.estimate.false_above(self.cut)
        if self.match_line is not None:  # the matches take their share of the false pairs
            precision = judgement.estimate.precision(max(self.match_line, self.cut))
            n_false -= (1 - precision) * self.count(MATCH)
        kinds = self.candidates.sides[0].kind[judgement.pairs.left[is_possible]]
        # Of two that tie, the one that is shown is the right one half of the time.
        at_most = 1 - np.mean(judgement.pairs.doubt[is_possible] == TIE) / 2
        return float(np.clip(1 - n_false / len(np.unique(kinds)), 0, at_most))

    @property
    def possibles_are_suspect(self) -> bool:
        """Do most have a rare difference? No loser shows that a relative is another person."""
        doubts = self.candidates.pairs.doubt[self.verdicts == POSSIBLE]
        return bool(np.mean(doubts == DIFFERENCE) > 0.5)

    @property
    def is_one_table(self) -> bool:
        """In any order of its rows."""
        left, right = self.candidates.sides
        return (
            self.left.columns == self.right.columns
            and len(left.identity) > 1
            and np.array_equal(left.identity, right.identity)
            and np.array_equal(left.counts, right.counts)
        )

    @property
    def ties(self) -> list[tuple[RowPair, RowPair]]:
        """Each possible pair that ties, and the pair that it ties with, as row numbers."""
        pairs, found = self.candidates.pairs, []
        lefts, rights = self.left.row_numbers.tolist(), self.right.row_numbers.tolist()
        for i in np.flatnonzero((pairs.doubt == TIE) & (self.verdicts == POSSIBLE)):
            a, b = lefts[pairs.left[i]], rights[pairs.right[i]]
            if pairs.tied_right[i] >= 0:
                found.append(((a, b), (a, rights[pairs.tied_right[i]])))
            else:
                found.append(((a, b), (lefts[pairs.tied_left[i]], b)))
        return found

    @cached_property
    def row_pairs(self) -> list[RowPair]:
        """One for each candidate."""
        left, right, *_ = self.candidates.pairs
        numbers = self.left.row_numbers[left].tolist(), self.right.row_numbers[right].tolist()
        return list(zip(*numbers, strict=True))

    def reviewed(self, marks: Mapping[RowPair, bool]) -> NDArray[np.str_]:
        """The verdicts, where a pair that the user has marked follows its mark."""
        verdicts = self.verdicts.copy()
        for i, pair in enumerate(self.row_pairs if marks else ()):
            if pair in marks:
                verdicts[i] = "checked" if marks[pair] else NO_MATCH
        return verdicts

    def count(self, verdict: str) -> int:
        """Of the left table's rows."""
        if verdict == NO_MATCH:
            return self.left.n_rows - self.count(MATCH) - self.count(POSSIBLE)
        return int(np.count_nonzero(self.verdicts == verdict))

    def to_frame(self) -> pd.DataFrame:
        """A line for each row of the left table."""
        left, right, similarity, lead, *_ = self.candidates.pairs
        found = {
            "right_row": pd.array(self.right.row_numbers[right], "Int64"),
            "similarity": similarity.astype(float),
            "lead": lead.astype(float),
            "verdict": pd.array(self.verdicts.tolist(), "str"),
        }
        frame = pd.DataFrame(found, left).reindex(pd.RangeIndex(self.left.n_rows))
        frame.insert(0, "left_row", self.left.row_numbers)
        return frame.fillna({"verdict": NO_MATCH})

    def __repr__(self) -> str:
        counts = (f"{self.count(name):,} {name}" for name in (MATCH, POSSIBLE, NO_MATCH))
        return f"<Links: {', '.join(counts)}>"
