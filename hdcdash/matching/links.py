"""The one result of a matching: a verdict for each row, from candidates, lines and a review."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hdcdash.matching.candidates import Candidates
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.verdicts.assignment import Relationship
from hdcdash.matching.verdicts.judging import LEAST_LEAD, NO_DOUBT, TIE
from hdcdash.matching.verdicts.usual import Usual, UsualKey, usual_among
from hdcdash.table import Mask, Rows, Table
from hdcdash.thresholds.marks import MarkBook, Marking
from hdcdash.thresholds.threshold import Threshold, resolve
from hdcdash.thresholds.tuning import Tuner
from hdcdash.work.cache import cached

RowPair = tuple[int, int]  # row numbers, which no change of τ, columns or dimension moves

DIM, PRECISION = 1024, 0.95
MATCH, POSSIBLE, NO_MATCH = "match", "possible", "no match"
CHECKED = "checked"  # the verdict of a pair that the user marked right
_FEWEST = 12  # the fewest distinct rows that each table needs for any estimate
_UNRELATED = 0.15  # a similarity that a few chance letters give


@dataclass(frozen=True)
class Review:
    """What a user has said of a matching on its page."""

    typed: Threshold | None = None  # the lead under which a pair is no match
    marks: MarkBook = field(default_factory=MarkBook)  # the user's marks, on pairs of row numbers
    doubted: frozenset[UsualKey] = frozenset()  # usual differences that keep a pair possible


@dataclass(frozen=True, eq=False, repr=False)
class Links:
    left: Table
    right: Table
    candidates: Candidates
    precision: float = PRECISION
    review: Review = field(default_factory=Review)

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

    @property
    def scores(self) -> Hashable:
        """A key for the leads, so that a line set for some columns is never applied to others."""
        return self.candidates.columns, self.relationship

    @cached_property
    def line(self) -> Threshold:
        """The line for possible pairs.

        It is the one that the user set, or else the one that the marks give, or else the estimated
        one.
        """
        known = [self.review.typed, Threshold(self._fitted_line, "fitted", self.scores)]
        if self.review.marks.marks and self.marking and (by_marks := self.marking.threshold):
            known.append(replace(by_marks, value=max(0.0, by_marks.value)))
        return resolve("advised", None, known, self.scores)

    @property
    def cut(self) -> float:
        """The lead above which a pair is at least possible."""
        return self.line.value

    @property
    def _fitted_line(self) -> float:
        if not self.can_estimate:
            return 0.0
        line = self.candidates.judgement.line
        return line if self.match_line is None else min(line, self.match_line)

    @cached_property
    def marking(self) -> Marking | None:
        """The user's marks, laid against the candidates. None if there is no candidate."""
        if not len(leads := self.candidates.pairs.lead):
            return None
        tuner = cached(_tuner, leads.astype(float).tobytes(), self._fitted_line)
        places = {pair: i for i, pair in enumerate(self.row_pairs)}
        return Marking(tuner, self.review.marks, self.row_pairs, places.get, scores=self.scores)

    @cached_property
    def is_sure(self) -> Mask:
        """The candidates that are matches before any review."""
        pairs = self.candidates.pairs
        is_clear = pairs.is_identical
        if self.match_line is not None:
            is_clear = is_clear | (pairs.lead > self.match_line)
        return np.asarray(is_clear & (pairs.doubt == NO_DOUBT) & (pairs.similarity > _UNRELATED))

    @cached_property
    def usual(self) -> list[Usual]:
        """The differences that pass among the sure pairs, the most telling first."""
        return usual_among(self.candidates.fields, self.candidates.pairs.differences, self.is_sure)

    @cached_property
    def is_doubted(self) -> Mask:
        """The candidates with a usual difference that the user has made a doubt."""
        is_doubted = np.zeros_like(self.is_sure)
        for each in self.usual:
            if each.key in self.review.doubted:
                is_doubted |= each.pairs
        return is_doubted

    @cached_property
    def is_marked(self) -> Mask:
        return np.isin(np.arange(len(self.is_sure)), list(self._marks))

    @property
    def _marks(self) -> dict[int, bool]:
        return dict(self.marking.marks) if self.review.marks.marks and self.marking else {}

    @cached_property
    def verdicts(self) -> NDArray[np.str_]:
        """The verdict of each candidate. A pair that the user has marked follows its mark."""
        pairs = self.candidates.pairs
        is_above = (pairs.lead > self.cut) & (pairs.similarity > _UNRELATED)
        verdicts = np.where(is_above, POSSIBLE, NO_MATCH)
        # Marks on other pairs are too little evidence to make a sure pair no match.
        if self.line.source == "marks":
            verdicts[self.is_sure] = POSSIBLE
        verdicts[is_above & self.is_sure & ~self.is_doubted] = MATCH
        for i, is_right in self._marks.items():
            verdicts[i] = CHECKED if is_right else NO_MATCH
        return verdicts

    @cached_property
    def is_kept(self) -> Mask:
        """The candidates whose rows are joined."""
        return np.asarray(self.verdicts != NO_MATCH)

    @property
    def possible_precision(self) -> float | None:
        """A rough estimate of the share of the possible pairs that are right, or None."""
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
    def is_one_table(self) -> bool:
        """Whether both sides are the same table, with its rows in any order."""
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
        """The left and right row numbers of each candidate."""
        left, right, *_ = self.candidates.pairs
        numbers = self.left.row_numbers[left].tolist(), self.right.row_numbers[right].tolist()
        return list(zip(*numbers, strict=True))

    def count(self, verdict: str) -> int:
        """How many of the left table's rows have this verdict."""
        if verdict == NO_MATCH:
            return self.left.n_rows - int(np.count_nonzero(self.is_kept))
        return int(np.count_nonzero(self.verdicts == verdict))

    def unmatched_rows(self, side: int) -> Rows:
        """The rows that have no partner, in the left table (side 0) or the right (side 1)."""
        pairs = self.candidates.pairs
        n_rows = (self.left, self.right)[side].n_rows
        return np.delete(np.arange(n_rows), (pairs.left, pairs.right)[side][self.is_kept])

    def to_frame(self) -> pd.DataFrame:
        """A line for each left row: its candidate's right row, similarity, lead and verdict."""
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


def _tuner(leads: bytes, likely: float) -> Tuner:
    """A `Tuner` for these leads. They come as bytes, which can be part of the cache's key."""
    return Tuner(np.frombuffer(leads), likely=likely)
