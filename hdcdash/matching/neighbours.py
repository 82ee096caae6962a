"""Each row's nearest rows in the other table, and the pairs that are nearest to each other."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from hdcdash.embeddings.blocks import Progress, no_progress, slices
from hdcdash.embeddings.vectors import Vectors
from hdcdash.metrics import Scores
from hdcdash.table import Mask, Rows

N_NEIGHBOURS = 12
N_RUNNERS_UP = 3
_TILE = 2048


@dataclass(frozen=True, eq=False)
class Neighbours:
    """(n_rows, N_NEIGHBOURS), the nearest first. Where there are too few, the row is −1."""

    rows: Rows
    scores: Scores

    @classmethod
    def none(cls, n_rows: int) -> "Neighbours":
        shape = (n_rows, N_NEIGHBOURS)
        return cls(np.full(shape, -1), np.full(shape, -np.inf, np.float32))

    def take_in(self, mine: slice, theirs: slice, scores: Scores) -> None:
        """Keep the best of those that it has and these. Few are better, so only they are sorted."""
        floor = self.scores[mine, -1]
        if np.isneginf(floor).any() and scores.shape[1] >= 8 * N_NEIGHBOURS:
            # The least of so many groups' best scores is no higher than the last one to keep.
            bests = [group.max(axis=1) for group in np.array_split(scores, N_NEIGHBOURS, axis=1)]
            floor = np.maximum(floor, np.nextafter(np.min(bests, axis=0), np.float32(-2)))
        i, j = np.nonzero(scores > floor[:, np.newaxis])
        owners = np.concatenate([np.repeat(np.arange(len(scores)), N_NEIGHBOURS), i])
        rows = np.concatenate([self.rows[mine].ravel(), j + theirs.start])
        merged = np.concatenate([self.scores[mine].ravel(), scores[i, j]])
        order = np.argsort(4.0 * owners - np.maximum(merged, -2), kind="stable")
        starts = np.searchsorted(owners[order], np.arange(len(scores)))
        kept = order[starts[:, np.newaxis] + np.arange(N_NEIGHBOURS)]
        self.rows[mine], self.scores[mine] = rows[kept], merged[kept]

    def without(self, is_gone: Mask) -> "Neighbours":
        """As if these rows of the other table weren't there. Gaps take the farthest score known."""
        is_lost = is_gone[self.rows] | (self.rows < 0)
        order = np.argsort(is_lost, axis=1, kind="stable")
        rows, scores = (
            np.where(is_lost, -1, self.rows),
            np.where(is_lost, self.scores[:, -1:], self.scores),
        )
        return Neighbours(np.take_along_axis(rows, order, 1), np.take_along_axis(scores, order, 1))


class Pairs(NamedTuple):
    left: Rows
    right: Rows
    similarity: Scores
    lead: Scores


def search(
    left: Vectors, right: Vectors, progress: Progress = no_progress
) -> tuple[Neighbours, Neighbours]:
    """In tiles, so that memory grows with the rows. No row is its own neighbour."""
    forth, back = Neighbours.none(len(left)), Neighbours.none(len(right))
    tiles = list(product(slices(len(left), _TILE), slices(len(right), _TILE)))
    if is_same := left is right:
        back, tiles = forth, [(a, b) for a, b in tiles if a.start <= b.start]
    for done, (a, b) in enumerate(tiles, 1):
        scores = left[a] @ right[b].T
        if is_same and a == b:
            np.fill_diagonal(scores, -np.inf)
        else:
            back.take_in(b, a, scores.T)
        forth.take_in(a, b, scores)
        progress(done / len(tiles))
    return forth, back


def mutual_pairs(forth: Neighbours, back: Neighbours) -> Pairs:
    """A pair's lead is (s − b)/(1 − b): s its cosine, b the mean of both rows' runners-up."""
    left = np.flatnonzero(forth.rows[:, 0] >= 0)
    left = left[back.rows[forth.rows[left, 0], 0] == left]
    right, similarity = forth.rows[left, 0], np.minimum(forth.scores[left, 0], 1)
    others = np.hstack(
        [side.scores[rows, 1 : 1 + N_RUNNERS_UP] for side, rows in ((forth, left), (back, right))]
    )
    behind = np.where(np.isfinite(others), others, 0).mean(axis=1)  # an unrelated row scores 0
    return Pairs(
        left, right, similarity, np.clip((similarity - behind) / np.maximum(1 - behind, 1e-6), 0, 1)
    )
