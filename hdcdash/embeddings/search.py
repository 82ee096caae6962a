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
    """A query vector, and the cut that a row must pass.

    A row's score is its cosine with the query, times `scale`, less `offset`.
    """

    query: Stored
    cut: float  # in the units of the storage form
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
    """What a store runs to answer a predicate: probes, and conditions on the plain cells.

    A row must pass every probe's cut and every plain condition. Its score is the lowest that any
    probe gives it.
    """

    probes: tuple[Probe, ...]
    plain: tuple[Condition, ...]
    tau: float | None  # the τ that a row's score must be above, where τ is a number
    doubts: list[str]


def plain_search(plain: tuple[Condition, ...], tau: float | Rule | None) -> Search:
    """A search with no query vector. Each row that passes the conditions scores 1."""
    if tau is None or isinstance(tau, str):
        return Search((), plain, None, [])
    return Search((), plain, tau, tau_doubts(tau))


def is_null_test(condition: Condition) -> bool:
    """Is the condition `is null` or `is not null`? A store's plain cells decide those."""
    return isinstance(condition, Equals) and not condition.value


def exactly(where: Predicate, *, also_equalities: bool = False) -> Predicate:
    """The predicate with each != rewritten as `not in`, which a store decides on the plain cells.

    With `also_equalities`, each = becomes `in` too. A test for the empty cell stays as it is.
    """
    return Predicate(
        tuple(
            OneOf(c.column, c.values, c.negated)
            if isinstance(c, Equals) and c.value and (c.negated or also_equalities)
            else c
            for c in where.conditions
        )
    )
