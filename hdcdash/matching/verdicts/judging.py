"""Turn a search's edges into pairs of rows, the doubts about each, and estimates of precision."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.fields.features import Features
from hdcdash.matching.search.sides import Side
from hdcdash.matching.verdicts.assignment import Edges, Relationship, assign, rivals
from hdcdash.matching.verdicts.differences import Comparer
from hdcdash.matching.verdicts.doubts import Norms
from hdcdash.matching.verdicts.estimates import Estimate
from hdcdash.matching.verdicts.overlap import beyond_chance
from hdcdash.table import Mask, Rows

# Why a pair is at most possible, whatever its lead.
NO_DOUBT, TIE, DIFFERENCE, VAGUE = range(4)

LEAST_LEAD = 0.2  # the least lead of a match between rows that aren't identical
_LIKELY = 0.3  # pairs that lead by more are the likely pairs, which show what true pairs are like
_CLEAR = 0.4  # a lead that unrelated rows seldom reach
# The highest line for possible pairs where the tables overlap, however many losers near twins make.
_HIGHEST_LINE = 0.27
_GENEROSITY = 3
_FAR_BEHIND = -0.1  # a lead under which only the winner, and not the loser, still varies
_TIED = 0.01  # two similarities that are closer than this tie
_SURE = 0.7  # pairs that lead by more decide between one-to-one and many-to-one
_MANY = 0.05  # the tables are many-to-one if over this share of clear pairs must share a right row


class Pairs(NamedTuple):
    """The candidate pairs of rows, in the order of the left table's rows."""

    left: Rows
    right: Rows
    similarity: Floats
    lead: Floats
    is_identical: Mask
    doubt: Rows
    tied_right: Rows  # another right row that fits the left one as well, or −1
    tied_left: Rows
    differences: Floats  # how far each pair differs, as `Comparer.differences` gives it


@dataclass(frozen=True, eq=False)
class Judgement:
    relationship: Relationship
    pairs: Pairs
    line: float  # the lead above which a pair is possible
    estimate: Estimate  # the estimate of false pairs among all the pairs
    # The estimate among the pairs with no doubt, or None if chance explains all the pairs.
    undoubted: Estimate | None
    norms: Norms
    n_sharing: int  # how many left rows have a clear partner that is another left row's too


@dataclass(frozen=True, eq=False)
class Judge:
    edges: Edges
    sides: tuple[Side, Side]
    features: Features
    comparer: Comparer

    def judgement(self, relationship: Relationship | None) -> Judgement:
        n_sharing, n_clear = self._sharing()
        if relationship is None:
            relationship = "many-to-one" if n_sharing > _MANY * n_clear else "one-to-one"
        lead, lead_under = self.edges.leads(relationship)
        taken = assign(self.edges, lead, relationship)
        tied = self._ties(taken, relationship)
        norms = Norms.of(self.comparer.fields, self._differences(taken[lead[taken] > _LIKELY]))
        doubt = self._doubts(taken, norms)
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
        # Without its winner a loser would lead by `lead_under`, which flatters most strangers.
        losing = (np.maximum(lead, _FAR_BEHIND) + lead_under) / 2
        sure = lead[beyond_chance(self.edges, taken, relationship, min(n_rows))]
        line, undoubted = _sparing_line(lead[taken], min(n_rows)), None
        if len(sure):
            even = estimate(lead[taken], losing[losers], floor=_CLEAR).even_line()
            line = min(even, _generous_line(lead[taken], sure))
            strong = losers[losing[losers] > LEAST_LEAD / 2]  # the others barely bear on a match
            plain = np.setdiff1d(losers, strong[self._doubts(strong, norms) != NO_DOUBT])
            floor = min(_CLEAR, float(np.median(sure)))
            undoubted = estimate(lead[taken[doubt == NO_DOUBT]], losing[plain], floor=floor)
        # The lines may be generous, but the precision that is reported should be unbiased.
        kinder = (losing + lead_under)[losers] / 2
        every = estimate(lead[taken], kinder, floor=line).with_true(len(sure))
        return Judgement(relationship, pairs, line, every, undoubted, norms, n_sharing)

    def _sharing(self) -> tuple[int, int]:
        """How many left rows have to share their clear partner, and how many have one at all."""
        lead, _ = self.edges.leads("many-to-one")
        clear = assign(self.edges, np.where(lead > _SURE, lead, 0), "many-to-one")
        norms = Norms.of(self.comparer.fields, self._differences(clear))
        clear = clear[self._doubts(clear, norms) == NO_DOUBT]
        left, right = (rows[clear] for rows in self.edges.rows)
        wanted = np.bincount(right, self.sides[0].counts[left], len(self.sides[1].counts))
        return int(np.maximum(wanted - self.sides[1].counts, 0).sum()), int(wanted.sum())

    def _differences(self, edges: Rows) -> Floats:
        left, right = (self.sides[i].distinct[self.edges.rows[i][edges]] for i in (0, 1))
        return self.comparer.differences(left, right)

    def _doubts(self, edges: Rows, norms: Norms) -> Rows:
        left, right = (rows[edges] for rows in self.edges.rows)
        is_vague = self.sides[0].is_vague[left] | self.sides[1].is_vague[right]
        differs = norms.are_doubted(self._differences(edges))
        return np.select([is_vague, differs], [VAGUE, DIFFERENCE], NO_DOUBT)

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
        """The taken pairs of kinds, expanded to pairs of the tables' rows.

        A left kind's rows take its partner's rows in turn or, many-to-one, all take the first.
        """
        (ours, theirs), is_many = self.sides, relationship == "many-to-one"
        left, right = (rows[taken] for rows in self.edges.rows)
        counts = ours.counts[left]
        if not is_many:
            counts = np.minimum(counts, theirs.counts[right])
        pair = np.repeat(np.arange(len(taken)), counts)
        nth = np.arange(len(pair)) - (counts.cumsum() - counts)[pair]
        left_rows, tied_left = _with_rivals(ours, left[pair], nth, tied[1][pair])
        nth_right = 0 * nth if is_many else nth
        right_rows, tied_right = _with_rivals(theirs, right[pair], nth_right, tied[0][pair])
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
            self._differences(taken)[pair],
        )
        return Pairs._make(part[order] for part in pairs)


def _sparing_line(leads: Floats, n_rows: int) -> float:
    """The line for possible pairs where chance could explain all the pairs.

    Only clear leads are above it. Apart from identical rows, it keeps at most one pair for each 100
    rows, or ten pairs if that is more.
    """
    return float(leads[leads < 1][max(10, n_rows // 100) :].max(initial=_CLEAR))


def _generous_line(leads: Floats, sure: Floats) -> float:
    """A line for possible pairs that keeps three times as many pairs as are sure.

    It stops at a third of the sure pairs' median lead, and is never above `_HIGHEST_LINE`. `leads`
    descend. Hiding most true pairs is a worse fault than showing some false ones.
    """
    by_count = leads[min(_GENEROSITY * len(sure), len(leads)) - 1]
    return min(_HIGHEST_LINE, float(max(by_count, np.median(sure) / _GENEROSITY)))


def _with_rivals(side: Side, kinds: Rows, nth: Rows, tied_kinds: Rows) -> tuple[Rows, Rows]:
    """The nth row of each kind, and the row that each ties with.

    That rival is a duplicate of the row, or else a row of the tied kind, or else −1.
    """
    starts, counts = side.starts[kinds], side.counts[kinds]
    of_tied = np.where(tied_kinds >= 0, side.distinct[tied_kinds], -1)
    duplicates = side.members[starts + (nth + 1) % counts]
    return side.members[starts + nth], np.where(counts > 1, duplicates, of_tied)
