"""A predicate as a store answers it: query vectors with their cuts, and plain conditions."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdcdash import theory
from hdcdash.embeddings.base import refuse_meaning
from hdcdash.embeddings.hrr.recipe import Recipe
from hdcdash.embeddings.hrr.storage import Storage, Stored, as_cosines, cut_at, stored
from hdcdash.embeddings.hybrid.recipe import HybridRecipe
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import Condition, Equals, OneOf, Predicate
from hdcdash.table import Mask
from hdcdash.thresholds.threshold import Rule, check_tau, tau_doubts
from hdcdash.vectors import Vectors, lengths, normalize, within_cosines

_LOWEST = -2  # under any cosine
_CLEAR = 7  # deviations of the noise between a match and a near miss, at which few rows cross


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


def search_for(
    recipe: Recipe,
    storage: Storage,
    where: Predicate,
    tau: float | Rule | None,
    row_meaning: Vectors | None = None,
) -> Search:
    """With no `tau`, every row passes the probes, which then only rank the rows."""
    if tau is not None:
        check_tau(tau)
    if isinstance(recipe, HybridRecipe):
        return _by_meaning(recipe, storage, where, tau, row_meaning)
    refuse_meaning(where, "HRR")
    in_recipe = [
        c for c in where.conditions if isinstance(c, Equals) and c.column in recipe.columns
    ]
    equals = tuple(c for c in in_recipe if not is_null_test(c))
    plain = tuple(c for c in where.conditions if c not in equals)
    number = None if isinstance(tau, str) else tau
    doubts = [] if number is None else tau_doubts(number)
    if not equals:
        return Search((), plain, number, doubts)
    if recipe.scoring == "per-condition":
        margin = 0 if isinstance(tau, str) else tau
        probes = tuple(_one_condition(recipe, storage, c, margin) for c in equals)
        return Search(probes, plain, number, doubts)
    # A number was chosen for a model's scores, and those count `is null` too.
    bundled = Predicate(equals if number is None else tuple(in_recipe))
    if isinstance(tau, str):
        cut = recipe.threshold(bundled, tau, storage)
    else:
        cut = cut_at(_LOWEST if tau is None else tau, recipe.dim, storage)
    probe = Probe(recipe.encode(bundled, storage), cut)
    return Search((probe,), plain, number, doubts + _doubts(recipe, storage, Predicate(equals)))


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


def _by_meaning(
    recipe: HybridRecipe,
    storage: Storage,
    where: Predicate,
    tau: float | Rule | None,
    row_meaning: Vectors | None,
) -> Search:
    """The cells decide every filter. Those in the vector as well lead an index to the rows."""
    if not where.similar:
        number = None if isinstance(tau, str) else tau
        return Search((), where.filters, number, [] if number is None else tau_doubts(number))
    query = recipe.query(where, row_meaning)
    length = lengths(query.vector).item()
    cosine = _LOWEST if tau is None else recipe.tau_for(where, tau)
    cut = (min(max(cosine, _LOWEST), 2) + query.offset) / length
    probe = Probe(stored(normalize(query.vector), storage), cut, length, query.offset)
    return Search((probe,), where.filters, cosine, tau_doubts(cosine) + recipe.query_doubts(where))


def _one_condition(
    recipe: Recipe, storage: Storage, condition: Equals, margin: float | None
) -> Probe:
    offset = condition.sign * theory.condition_cut(len(recipe.columns), recipe.roles)
    query = recipe.encode(Predicate((condition,)), storage)
    cosine = _LOWEST if margin is None else margin + offset
    return Probe(query, cut_at(cosine, recipe.dim, storage), offset=offset)


def _doubts(recipe: Recipe, storage: Storage, where: Predicate) -> list[str]:
    if not where.shape[1]:
        return []
    gap = theory.near_miss_gap(*where.shape, len(recipe.columns))
    if gap * math.sqrt(recipe.dim) * (2 / math.pi if storage == "bit" else 1) >= _CLEAR:
        return []
    return [
        f"At d = {recipe.dim}, a != in the query vector can return wrong rows and miss right ones. "
        f"As “not in”, the plain cells decide it: {exactly(where)}."
    ]
