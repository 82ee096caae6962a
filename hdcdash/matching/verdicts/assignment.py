"""Choose one partner for each row from its neighbours.

A row here is a kind: identical rows count once.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from hdcdash.evaluation.metrics import Floats
from hdcdash.table import Mask, Rows

Relationship = Literal["one-to-one", "many-to-one"]

N_RUNNERS_UP, N_BEST = 3, 9


class Standing(NamedTuple):
    """How each edge compares with the other edges of its row, on one side."""

    others: Floats  # the mean score of the row's best three other edges. An unrelated row scores 0
    under: Floats  # the mean score of the row's three edges that rank next below this one
    best: Floats  # (rows × N_BEST): each row's highest scores


@dataclass(frozen=True, eq=False)
class Edges:
    """Pairs of rows of which one is among the other's nearest, in the order of their kinds."""

    rows: tuple[Rows, Rows]
    similarity: Floats
    is_identical: Mask

    @cached_property
    def standings(self) -> tuple[Standing, Standing]:
        return _standing(self.rows[0], self.similarity), _standing(self.rows[1], self.similarity)

    def leads(self, relationship: Relationship) -> tuple[Floats, Floats]:
        """Two leads for each edge, as (s − b)/(1 − b), where s is its similarity.

        For the first, b comes from its rows' best other edges, and for the second from the edges
        that rank below it. In a many-to-one matching, other left rows are no rivals.
        """
        counted = self.standings if relationship == "one-to-one" else self.standings[:1]
        over_others, over_under = (
            (self.similarity - behind) / np.maximum(1 - behind, 1e-6)
            for behind in np.mean([(x.others, x.under) for x in counted], axis=0)
        )
        return np.where(self.is_identical, 1, over_others.round(5)), over_under.round(5)

    def best_of(self, side: int, is_open: Mask) -> dict[int, int]:
        """For each of this side's rows, its best edge among the open ones."""
        edges = np.flatnonzero(is_open)
        edges = edges[np.argsort(self.similarity[edges], kind="stable")]
        return dict(zip(self.rows[side][edges].tolist(), edges.tolist(), strict=True))


def assign(edges: Edges, lead: Floats, relationship: Relationship) -> Rows:
    """The edges that are taken as pairs, in the order in which they are taken.

    Edges between identical rows come first, and the rest by lead. Each is taken if its rows are
    still free.
    """
    ahead = np.flatnonzero(lead > 0)
    order = ahead[np.lexsort((-edges.similarity[ahead], -lead[ahead], ~edges.is_identical[ahead]))]
    taken, lefts, rights = [], set(), set()
    ends = (rows[order].tolist() for rows in edges.rows)
    for edge, left, right in zip(order.tolist(), *ends, strict=True):
        if left not in lefts and right not in rights:
            taken.append(edge)
            lefts.add(left)
            if relationship == "one-to-one":
                rights.add(right)
    return np.array(taken, np.intp)


def rivals(edges: Edges, taken: Rows, relationship: Relationship) -> tuple[Rows, Rows]:
    """For each taken edge, its left row's next best edge and its right row's, or −1.

    A row that has a better partner of its own is no rival.
    """
    is_open = np.ones(len(edges.similarity), bool)
    is_open[taken] = False
    found = [np.full(len(taken), -1), np.full(len(taken), -1)]
    for side in (0, 1) if relationship == "one-to-one" else (0,):
        others = edges.rows[1 - side]
        own = np.zeros(others.max(initial=0) + 1)
        if relationship == "one-to-one":
            own[others[taken]] = edges.similarity[taken] + edges.is_identical[taken]
        best = edges.best_of(side, is_open & (edges.similarity >= own[others]))
        found[side][:] = [best.get(row, -1) for row in edges.rows[side][taken].tolist()]
    return found[0], found[1]


def _standing(owners: Rows, scores: Floats) -> Standing:
    order = np.lexsort((-scores, owners))
    place = np.argsort(order)
    padded_scores = np.append(scores[order], np.zeros(N_BEST))
    padded_owners = np.append(owners[order], np.full(N_BEST, -1))

    def at(places: Rows, owners: Rows) -> Floats:
        return np.where(padded_owners[places] == owners, padded_scores[places], 0)

    rows, starts = np.unique(owners[order], return_index=True)
    best = np.zeros((owners.max(initial=0) + 1, N_BEST))
    best[rows] = np.transpose([at(starts + i, rows) for i in range(N_BEST)])
    top = best[owners, : N_RUNNERS_UP + 1]
    others = top.sum(axis=1) - np.maximum(scores, top[:, -1])
    under = np.mean([at(place + i, owners) for i in range(1, N_RUNNERS_UP + 1)], axis=0)
    return Standing(others / N_RUNNERS_UP, under, best)
