"""The edges of a search -> pairs of rows, the doubts about each, and estimates of precision."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from hdcdash.matching.assignment import Edges, Relationship, assign, rivals
from hdcdash.matching.codes import differ_in_a_code
from hdcdash.matching.estimates import Estimate
from hdcdash.matching.features import Features
from hdcdash.matching.fields import Field
from hdcdash.matching.sides import Side
from hdcdash.matching.words import swap_a_word
from hdcdash.metrics import Floats
from hdcdash.table import Mask, Rows

# Why a pair is at most possible, whatever its lead.
NO_DOUBT, TIE, CODE, WORD, VAGUE = range(5)

# Leads that strangers seldom reach, and that they seldom reach where the tables share rows. Pairs
# above them are possible even if near twins, which make many losers, sink the estimate.
CLEAR, LIKELY = 0.4, 0.22
_FAR_BEHIND = -0.1  # a lead under which only the winner, and not the loser, still varies
_TIED = 0.01  # of similarity
_SURE = 0.7  # the lead of a pair that tells how the tables are related
_MANY = 0.05  # of the clear pairs share a right row, where the tables are many to one


class Pairs(NamedTuple):
    """Of the tables' rows, in the order of the left one."""

    left: Rows
    right: Rows
    similarity: Floats
    lead: Floats
    is_identical: Mask
    doubt: Rows
    tied_right: Rows  # another right row that fits the left one as well, or −1
    tied_left: Rows


@dataclass(frozen=True, eq=False)
class Judgement:
    relationship: Relationship
    pairs: Pairs
    line: float  # the lead above which a pair is possible
    estimate: Estimate  # for all of them
    undoubted: Estimate | None  # for those that may be a match, unless chance explains them all
    n_sharing: int  # left rows whose clear partner is another left row's too


@dataclass(frozen=True, eq=False)
class Judge:
    edges: Edges
    fields: Sequence[Field]
    sides: tuple[Side, Side]
    features: Features
    _differences: dict[int, int] = field(default_factory=dict)  # by edge

    def judgement(self, relationship: Relationship | None) -> Judgement:
        n_sharing, n_clear = self._sharing()
        if relationship is None:
            relationship = "many-to-one" if n_sharing > _MANY * n_clear else "one-to-one"
        lead, lead_under = self.edges.leads(relationship)
        taken = assign(self.edges, lead, relationship)
        tied = self._ties(taken, relationship)
        doubt = self._doubts(taken)
        doubt[(tied[0] >= 0) | (tied[1] >= 0)] = TIE
        pairs = self._as_rows(taken, lead, doubt, tied, relationship)

        is_loser = lead_under > 0
        is_loser[taken] = False
        losers = np.flatnonzero(is_loser)
        n_rows = [len(side.identity) for side in self.sides]
        if relationship == "many-to-one":
            losers = np.array([*self.edges.best_of(0, is_loser).values()], np.intp)
            n_rows.pop()
        estimate = partial(Estimate.of, taken=lead[taken], n_rows=n_rows)
        # Without its winner a loser would lead by `lead_under`. That is too strict a measure of
        # most strangers, except to decide whether there is anything but strangers.
        losing = (np.maximum(lead, _FAR_BEHIND) + lead_under) / 2
        strict = estimate(lead[taken], lead_under[losers], floor=CLEAR)
        if not strict.beats_chance:
            return Judgement(relationship, pairs, CLEAR, strict, None, n_sharing)
        line = min(estimate(lead[taken], losing[losers], floor=CLEAR).even_line(), LIKELY)
        # Only strong losers are worth the time that it takes to find a doubt, and discount them.
        strong = losers[lead[losers] + lead_under[losers] > 0]
        plain = np.setdiff1d(losers, strong[self._doubts(strong) != NO_DOUBT], assume_unique=True)
        every = estimate(lead[taken], losing[losers], floor=LIKELY)
        undoubted = estimate(lead[taken[doubt == NO_DOUBT]], losing[plain], floor=CLEAR)
        return Judgement(relationship, pairs, line, every, undoubted, n_sharing)

    def _sharing(self) -> tuple[int, int]:
        """Of the left rows with a clear partner: how many have to share it, and all of them."""
        lead, _ = self.edges.leads("many-to-one")
        clear = assign(self.edges, np.where(lead > _SURE, lead, 0), "many-to-one")
        clear = clear[self._doubts(clear) == NO_DOUBT]
        left, right = (rows[clear] for rows in self.edges.rows)
        wanted = np.bincount(right, self.sides[0].counts[left], len(self.sides[1].counts))
        return int(np.maximum(wanted - self.sides[1].counts, 0).sum()), int(wanted.sum())

    def _doubts(self, edges: Rows) -> Rows:
        left, right = (rows[edges] for rows in self.edges.rows)
        rows = (self.sides[0].distinct[left].tolist(), self.sides[1].distinct[right].tolist())
        fields = sorted(self.fields, key=lambda field: not field.measure)  # the quickest first
        for edge, a, b in zip(edges.tolist(), *rows, strict=True):
            if edge not in self._differences:
                self._differences[edge] = _difference(fields, a, b)
        found = np.array([self._differences[edge] for edge in edges.tolist()], np.intp)
        is_vague = self.sides[0].is_vague[left] | self.sides[1].is_vague[right]
        return np.where(is_vague, VAGUE, found)

    def _ties(self, taken: Rows, relationship: Relationship) -> list[Rows]:
        """For each pair, a right kind that fits as well, and a left one, or −1.

        A rival ties if it scores alike, or holds the very same parts of the row: then only the
        length of the rest would decide, as for J Smith between John Smith and Jane Smith.
        """
        edges, tied = self.edges, []
        places = (edges.rows[0], edges.rows[1] + len(self.sides[0].identity))  # in the features
        for side, rival in enumerate(rivals(edges, taken, relationship)):
            own, held = places[side][taken], self.features.share_held
            is_alike = edges.similarity[taken] - edges.similarity[rival] < _TIED
            is_alike |= held(own, places[1 - side][taken]) == held(own, places[1 - side][rival])
            is_tied = is_alike & (rival >= 0) & ~edges.is_identical[taken]
            tied.append(np.where(is_tied, edges.rows[1 - side][rival], -1))
        return tied

    def _as_rows(
        self, taken: Rows, lead: Floats, doubt: Rows, tied: list[Rows], relationship: Relationship
    ) -> Pairs:
        """A kind's rows take its partner's in turn or, many to one, all take the first."""
        (ours, theirs), is_many = self.sides, relationship == "many-to-one"
        left, right = (rows[taken] for rows in self.edges.rows)
        counts = ours.counts[left]
        if not is_many:
            counts = np.minimum(counts, theirs.counts[right])
        pair = np.repeat(np.arange(len(taken)), counts)
        nth = np.arange(len(pair)) - (counts.cumsum() - counts)[pair]
        left_rows, tied_left = _with_rivals(ours, left[pair], nth, tied[1][pair])
        right_rows, tied_right = _with_rivals(
            theirs, right[pair], 0 * nth if is_many else nth, tied[0][pair]
        )
        if is_many:
            tied_left[:] = -1
        edges, order = taken[pair], np.argsort(left_rows)
        pairs = Pairs(
            left_rows,
            right_rows,
            self.edges.similarity[edges],
            lead[edges],
            self.edges.is_identical[edges],
            np.where((tied_left >= 0) | (tied_right >= 0), TIE, doubt[pair]),
            tied_right,
            tied_left,
        )
        return Pairs._make(part[order] for part in pairs)


def _difference(fields: Sequence[Field], left_row: int, right_row: int) -> int:
    if differ_in_a_code(fields, left_row, right_row):
        return CODE
    return WORD if swap_a_word(fields, left_row, right_row) else NO_DOUBT


def _with_rivals(side: Side, kinds: Rows, nth: Rows, tied_kinds: Rows) -> tuple[Rows, Rows]:
    """The nth row of each kind; and a duplicate of it, or a row of the tied kind, or −1."""
    starts, counts = side.starts[kinds], side.counts[kinds]
    of_tied = np.where(tied_kinds >= 0, side.distinct[tied_kinds], -1)
    duplicates = side.members[starts + (nth + 1) % counts]
    return side.members[starts + nth], np.where(counts > 1, duplicates, of_tied)
