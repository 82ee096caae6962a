"""A predicate as a store answers it: query vectors with their cuts, and plain conditions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdcdash.embeddings.storage import Storage, Stored, as_cosines
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import Condition, Equals, OneOf, Predicate
from hdcdash.table import Mask
from hdcdash.thresholds.threshold import Rule, tau_doubts
from hdcdash.vectors import within_cosines

LOWEST = -2  # a τ under any cosine, so that every row passes


@dataclass(frozen=True, eq=False)
class Probe:
    """A row scores its cosine with the query, times `scale`, less `offset`."""

    query: Stored
    cut: float  # in the form's own units
    scale: float = 1
    offset: float = 0

    def scores(self, raw: NDArray[np.generic], dim: int, storage: Storage) -> Scores:
        cosines = as_cosines(raw, dim, storage)
        return within_cosines(cosines * np.float32(self.scale) - np.float32(self.offset))

    def passes(self, raw: NDArray[np.floating | np.integer], storage: Storage) -> Mask:
        """One bool for each inner product or Hamming distance: is it strictly past the cut?"""
        return raw < self.cut if storage == "bit" else raw > np.float32(self.cut)


@dataclass(frozen=True, eq=False)
class Search:
    """A row must pass every probe's cut and every plain condition. Its score is its lowest."""

    probes: tuple[Probe, ...]
    plain: tuple[Condition, ...]
    tau: float | None  # that its scores must be above, where it is a number
    doubts: list[str]


def plain_search(plain: tuple[Condition, ...], tau: float | Rule | None) -> Search:
    """A search that asks no vector. Each row that passes the conditions scores 1."""
    if tau is None or isinstance(tau, str):
        return Search((), plain, None, [])
    return Search((), plain, tau, tau_doubts(tau))


def is_null_test(condition: Condition) -> bool:
    """Is it `is null` or `is not null`? A store's plain cells decide those."""
    return isinstance(condition, Equals) and not condition.value


def exactly(where: Predicate, *, also_equalities: bool = False) -> Predicate:
    """With each != as a list of one, which a store decides on the plain cells."""
    return Predicate(
        tuple(
            OneOf(c.column, c.values, c.negated)
            if isinstance(c, Equals) and c.value and (c.negated or also_equalities)
            else c
            for c in where.conditions
        )
    )
