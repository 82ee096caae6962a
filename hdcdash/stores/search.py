"""A predicate as a store answers it: query vectors with their cuts, and plain conditions."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from hdcdash import theory
from hdcdash.embeddings.base import RULE, Rule, refuse_meaning
from hdcdash.embeddings.hrr.recipe import Recipe
from hdcdash.embeddings.hrr.storage import Storage, Stored, as_cosines, cut_at, stored
from hdcdash.embeddings.hybrid.recipe import HybridRecipe
from hdcdash.embeddings.vectors import Vectors, lengths, normalize
from hdcdash.metrics import Scores
from hdcdash.predicate import Condition, Equals, OneOf, Predicate

_CLEAR = 7  # deviations of the noise between a match and a near miss, at which few rows cross


@dataclass(frozen=True, eq=False)
class Probe:
    """A row scores its cosine with the query, times `scale`, less `offset`."""

    query: Stored
    cut: float  # in the form's own units
    scale: float = 1
    offset: float = 0

    def scores(self, raw: NDArray[np.generic], dim: int, storage: Storage) -> Scores:
        return as_cosines(raw, dim, storage) * np.float32(self.scale) - np.float32(self.offset)


@dataclass(frozen=True, eq=False)
class Search:
    """A row must pass every probe's cut and every plain condition. Its score is its lowest."""

    probes: tuple[Probe, ...]
    plain: tuple[Condition, ...]
    doubt: str | None = None


def search_for(
    recipe: Recipe,
    storage: Storage,
    where: Predicate,
    tau: float | Rule,
    row_meaning: Vectors | None = None,
) -> Search:
    if tau not in RULE.choices and (
        isinstance(tau, bool) or not isinstance(tau, Real) or math.isnan(tau)
    ):
        raise ValueError(f"tau must be a number, 'advised' or 'separating', not {tau!r}.")
    if isinstance(recipe, HybridRecipe):
        return _by_meaning(recipe, storage, where, tau, row_meaning)
    refuse_meaning(where, "HRR")
    equals = tuple(
        c for c in where.conditions if isinstance(c, Equals) and c.column in recipe.columns
    )
    plain = tuple(c for c in where.conditions if c not in equals)
    if not equals:
        return Search((), plain)
    if recipe.scoring == "per-condition":
        margin = 0 if isinstance(tau, str) else tau
        return Search(tuple(_one_condition(recipe, storage, c, margin) for c in equals), plain)
    bundled = Predicate(equals)
    if isinstance(tau, str):
        cut = recipe.threshold(bundled, tau, storage)
    else:
        cut = cut_at(tau, recipe.dim, storage)
    probe = Probe(recipe.encode(bundled, storage), cut)
    return Search((probe,), plain, _doubt(recipe, storage, bundled))


def exactly(where: Predicate, *, also_equalities: bool = False) -> Predicate:
    """With each != as a list of one, which a store decides on the plain cells."""
    return Predicate(
        tuple(
            OneOf(c.column, c.values, c.negated)
            if isinstance(c, Equals) and (c.negated or also_equalities)
            else c
            for c in where.conditions
        )
    )


def _by_meaning(
    recipe: HybridRecipe,
    storage: Storage,
    where: Predicate,
    tau: float | Rule,
    row_meaning: Vectors | None,
) -> Search:
    """The cells decide every filter. Those in the vector as well lead an index to the rows."""
    if not where.similar:
        return Search((), where.filters)
    query = recipe.query(where, row_meaning)
    length = lengths(query.vector).item()
    cut = (recipe.tau_for(where, tau) + query.offset) / length
    probe = Probe(stored(normalize(query.vector), storage), cut, length, query.offset)
    return Search((probe,), where.filters)


def _one_condition(recipe: Recipe, storage: Storage, condition: Equals, margin: float) -> Probe:
    offset = condition.sign * theory.condition_cut(len(recipe.columns), recipe.roles)
    query = recipe.encode(Predicate((condition,)), storage)
    return Probe(query, cut_at(margin + offset, recipe.dim, storage), offset=offset)


def _doubt(recipe: Recipe, storage: Storage, where: Predicate) -> str | None:
    if not where.shape[1]:
        return None
    gap = theory.near_miss_gap(*where.shape, len(recipe.columns))
    if gap * math.sqrt(recipe.dim) * (2 / math.pi if storage == "bit" else 1) >= _CLEAR:
        return None
    return (
        f"At d = {recipe.dim}, a != in the query vector can return wrong rows and miss right ones. "
        f"As “not in”, the plain cells decide it: {exactly(where)}."
    )
