"""Each row's nearest rows in the other table."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from hdcdash.blocks import Progress, no_progress, slices
from hdcdash.evaluation.metrics import Scores
from hdcdash.table import Rows
from hdcdash.vectors import Vectors

N_NEIGHBOURS = 12
_TILE = 2048


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Each row's nearest rows in the other table and their scores, the nearest first.

    Both arrays are (n_rows, N_NEIGHBOURS). Where a row has too few neighbours, the rest are −1 in
    `rows`.
    """

    rows: Rows
    scores: Scores

    @classmethod
    def none(cls, n_rows: int) -> "Neighbours":
        shape = (n_rows, N_NEIGHBOURS)
        return cls(np.full(shape, -1), np.full(shape, -np.inf, np.float32))

    def take_in(self, mine: slice, theirs: slice, scores: Scores) -> None:
        """Merge in the scores of rows `mine` against rows `theirs`, keeping each row's best.

        Few of the new scores beat those already kept, so only those few are sorted.
        """
        floor = self.scores[mine, -1]
        if np.isneginf(floor).any() and scores.shape[1] >= 8 * N_NEIGHBOURS:
            # Split a row's scores into N_NEIGHBOURS groups. The least of the groups' best scores is
            # no higher than the last score to keep.
            bests = [group.max(axis=1) for group in np.array_split(scores, N_NEIGHBOURS, axis=1)]
            floor = np.maximum(floor, np.nextafter(np.min(bests, axis=0), np.float32(-2)))
        i, j = np.nonzero(scores > floor[:, np.newaxis])
        owners = np.concatenate([np.repeat(np.arange(len(scores)), N_NEIGHBOURS), i])
        rows = np.concatenate([self.rows[mine].ravel(), j + theirs.start])
        merged = np.concatenate([self.scores[mine].ravel(), scores[i, j]])
        order = np.argsort(4.0 * owners - merged.clip(-2, 1.9), kind="stable")
        starts = np.searchsorted(owners[order], np.arange(len(scores)))
        kept = order[starts[:, np.newaxis] + np.arange(N_NEIGHBOURS)]
        self.rows[mine], self.scores[mine] = rows[kept], merged[kept]


def search(
    left: Vectors, right: Vectors, progress: Progress = no_progress
) -> tuple[Neighbours, Neighbours]:
    """The neighbours of the left rows, and those of the right rows.

    Scores are computed in tiles, so that memory grows with the rows and not with the pairs.
    """
    forth, back = Neighbours.none(len(left)), Neighbours.none(len(right))
    tiles = list(product(slices(len(left), _TILE), slices(len(right), _TILE)))
    for done, (a, b) in enumerate(tiles, 1):
        scores = left[a] @ right[b].T
        forth.take_in(a, b, scores)
        back.take_in(b, a, scores.T)
        progress(done / len(tiles))
    return forth, back
