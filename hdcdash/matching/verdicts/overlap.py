"""Do the tables share rows at all? Each row's own neighbours say how near strangers come.

With x = −ln(1 − similarity), the strangers' tail is near exponential. Its scale s is the mean of
i · (xᵢ − xᵢ₊₁) over the ranks 2 to 8, and p = 2 · (1 + (x − x₂)/7s)⁻⁷ strangers are then expected
as high as x. Among N rows of noise, at most p · N pairs reach p.
"""

import numpy as np

from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.verdicts.assignment import Edges, Relationship
from hdcdash.table import Rows

_N_ERRORS = 3  # the pairs must outnumber those that noise would give by this many standard errors


def beyond_chance(edges: Edges, taken: Rows, relationship: Relationship, n_rows: int) -> Rows:
    """The clearest of the taken edges, as many as there are beyond what noise would give.

    They come clearest first. There are none unless the excess is over `_N_ERRORS` standard errors.
    """
    sides = (0, 1) if relationship == "one-to-one" else (0,)
    best = [edges.standings[side].best[edges.rows[side][taken]] for side in sides]
    chances = [_n_strangers(edges.similarity[taken], each) for each in best]
    chance = np.prod(chances, axis=0) ** (1 / len(sides))
    order = np.argsort(chance, kind="stable")
    expected = n_rows * chance[order]
    excess = np.arange(1, len(order) + 1) - expected
    if not np.any(excess > _N_ERRORS * np.sqrt(expected + 1)):
        return taken[:0]
    return taken[order[: int(excess.max())]]


def _n_strangers(similarity: Floats, best: Floats) -> Floats:
    x, tail = (-np.log(1 - np.minimum(each, 0.999)) for each in (similarity, best[:, 1:]))
    ranks = np.arange(2, best.shape[1])
    spread = -np.diff(tail, axis=1) @ ranks
    return np.asarray(2 * (1 + np.maximum(x - tail[:, 0], 0) / (spread + 1e-9)) ** -len(ranks))
