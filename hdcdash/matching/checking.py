"""A user checks a random sample of the possible pairs, and then takes them all or none."""

from collections.abc import Mapping
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from hdcdash.matching.links import NO_MATCH, POSSIBLE, Links, RowPair
from hdcdash.table import Rows

SAMPLE_SIZE = 20
CHECKED, ACCEPTED = "checked", "accepted"
_Z = 1.96  # for 95%

Marks = Mapping[RowPair, bool]


def row_pairs(links: Links) -> list[RowPair]:
    left, right, *_ = links.candidates.pairs
    return list(
        zip(
            links.left.row_numbers[left].tolist(),
            links.right.row_numbers[right].tolist(),
            strict=True,
        )
    )


def sample(links: Links, size: int) -> Rows:
    """Places among the candidates. A left row keeps its lot, so another τ changes few of them."""
    lots = np.random.default_rng(0).random(links.left.n_rows)[links.candidates.pairs.left]
    possible = np.flatnonzero(links.verdicts == POSSIBLE)
    return possible[np.argsort(lots[possible])[:size]]


def sample_marks(links: Links, marks: Marks, size: int) -> list[bool]:
    """Those that the user has given to this sample."""
    if not marks:
        return []
    pairs = row_pairs(links)
    return [marks[pairs[i]] for i in sample(links, size) if pairs[i] in marks]


def interval(n_right: int, n_marked: int) -> tuple[float, float]:
    """Wilson's, which holds for a small sample and for 20 of 20."""
    middle = (n_right + _Z**2 / 2) / (n_marked + _Z**2)
    reach = _Z * sqrt(n_right * (n_marked - n_right) / n_marked + _Z**2 / 4) / (n_marked + _Z**2)
    return max(0, middle - reach), min(1, middle + reach)


def reviewed(links: Links, marks: Marks, accepts: bool | None) -> NDArray[np.str_]:
    """The verdicts, after the decision on the possible pairs. A pair's own mark comes before it."""
    decided = {None: POSSIBLE, True: ACCEPTED, False: NO_MATCH}[accepts]
    verdicts = np.where(links.verdicts == POSSIBLE, decided, links.verdicts)
    for i, pair in enumerate(row_pairs(links) if marks else ()):
        if pair in marks:
            verdicts[i] = CHECKED if marks[pair] else NO_MATCH
    return verdicts
