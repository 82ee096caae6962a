"""Rows as weighted grams, whose cosine is two rows' exact similarity. Rare grams weigh more.

In one half of a row a gram belongs to its field. The other half has each gram once, whatever its
field: it finds a value in the wrong column.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array, hstack

from hdcdash.blocks import Progress, on_threads, slices
from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.fields.field import Field
from hdcdash.table import Rows

_GRAMS_AT_ONCE = 2**18
# A cell's weights are divided by this power of their length. At 0 every gram would have an equal
# say, and at 1 every cell would.
_POWER, _POWER_IN_ANY_FIELD = 0.4, 0.5


@dataclass(frozen=True, eq=False)
class Features:
    """The weighted grams of some left rows, followed by those of some right rows."""

    weights: "csr_array[np.float32]"  # (rows × features), with unit rows

    @classmethod
    def of(cls, fields: Sequence[Field], rows: Sequence[Rows]) -> Self:
        by_field = [cell_weights(field)[codes_of(field, rows)] for field in fields]
        weights = _unit(csr_array(hstack(by_field, format="csr")))
        if len(fields) > 1:
            halves = [weights, _unit(_in_any_field(fields, rows))]
            weights = _unit(csr_array(hstack(halves, format="csr")))
        return cls(weights)

    def cosines(self, a: Rows, b: Rows, progress: Progress) -> Floats:
        """The exact cosines of these pairs of rows, rounded so that equal ones stay equal."""
        found = np.zeros(len(a))

        def score(block: slice) -> None:
            products = self.weights[a[block]].multiply(self.weights[b[block]])
            found[block] = products.sum(axis=1, dtype=float)

        a_row = 1 + self.weights.nnz // max(1, self.weights.shape[0])
        on_threads(score, slices(len(a), 1 + _GRAMS_AT_ONCE // a_row), progress)
        return np.minimum(found.round(5), 1)

    def share_held(self, a: Rows, b: Rows) -> Floats:
        """For each pair of rows, the weighted share of row a's features that row b has too."""
        held = self.weights[a].power(2).multiply(self.weights[b].astype(bool))
        return np.asarray(held.astype(float).sum(axis=1)).round(5)


def cell_weights(field: Field) -> "csr_array[np.float32]":
    """The weight of each gram in each of a field's entries, as (entries × grams)."""
    return _scaled(field.has, _rarity(field.n_holders, int(field.counts.sum())), _POWER)


def codes_of(field: Field, rows: Sequence[Rows]) -> Rows:
    return np.concatenate([field.codes[side][rows[side]] for side in (0, 1)], dtype=np.intp)


def shares(fields: Sequence[Field], left_row: int, right_row: int) -> Floats:
    """Each field's part of two rows' similarity, by where the left row has each gram."""
    weights = Features.of(fields, (np.array([left_row]), np.array([right_row]))).weights
    products = weights[[0]].multiply(weights[[1]]).toarray()[0]
    owners = np.repeat(np.arange(len(fields)), [len(field.grams) for field in fields])
    homes = np.zeros(len(products) - len(owners), np.intp)
    for i, (field, places) in enumerate(zip(fields, _places(fields), strict=True)):
        if len(homes):
            homes[places[field.has[[field.codes[0][left_row]]].indices]] = i
    return np.bincount(np.append(owners, homes), products, len(fields)).astype(float)


def _places(fields: Sequence[Field]) -> list[Rows]:
    """For each field, the positions of its grams in the sorted list of all the fields' grams."""
    place = {gram: i for i, gram in enumerate(sorted({g for f in fields for g in f.grams}))}
    return [np.array([place[gram] for gram in field.grams], np.intp) for field in fields]


def _in_any_field(fields: Sequence[Field], rows: Sequence[Rows]) -> "csr_array[np.float32]":
    """The half of the rows' features in which a gram belongs to no field.

    A gram weighs by its rarity in all fields, and counts for the cell where it weighs most.
    """
    places, n_rows = _places(fields), int(fields[0].counts.sum())
    n_holders = np.bincount(np.concatenate(places), np.concatenate([f.n_holders for f in fields]))
    rarity = _rarity(np.minimum(n_holders, n_rows), n_rows)
    best: Any = csr_array((sum(map(len, rows)), len(rarity)), dtype=np.float32)
    for field, at in zip(fields, places, strict=True):
        cells = _scaled(field.has, rarity[at], _POWER_IN_ANY_FIELD)
        parts = (cells.data, at.astype(np.int32)[cells.indices], cells.indptr)
        moved = csr_array(parts, (cells.shape[0], len(rarity)))
        best = best.maximum(moved[codes_of(field, rows)])
    return csr_array(best)


def _rarity(n_holders: Floats, n_rows: int) -> Floats:
    return np.log((n_rows + 1) / (n_holders + 0.5))


def _scaled(has: "csr_array[np.float32]", rarity: Floats, power: float) -> "csr_array[np.float32]":
    """Each row's grams, weighted by their rarity and divided by this power of the row's length."""
    weights = rarity[has.indices].astype(np.float32)
    return _divided(csr_array((weights, has.indices, has.indptr), has.shape), power)


def _unit(weights: "csr_array[np.float32]") -> "csr_array[np.float32]":
    return _divided(weights, 1)


def _divided(weights: "csr_array[np.float32]", power: float) -> "csr_array[np.float32]":
    length = np.maximum(np.sqrt(weights.power(2).sum(axis=1)), 1e-9)
    scale = np.repeat((length**-power).astype(np.float32), np.diff(weights.indptr))
    return csr_array((weights.data * scale, weights.indices, weights.indptr), weights.shape)
