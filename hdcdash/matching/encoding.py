"""Rows of two tables as HRR vectors, whose cosine is their weighted overlap of grams, ± 1/√d.

row = norm(Σ weight · (role ⊛ gram's atom)). Paired columns share a role, and rare grams weigh more.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from hdcdash.embeddings.blocks import Progress, blocks, on_threads, part_of, slices
from hdcdash.embeddings.hrr.algebra import bind
from hdcdash.embeddings.hrr.atoms import atoms
from hdcdash.embeddings.vectors import Vectors, lengths
from hdcdash.matching.grams import gram_matrix
from hdcdash.metrics import Scores
from hdcdash.table import Codes, Column, Rows

PAIR_BYTES = 128_000_000  # of bound pairs, held at once


@dataclass(frozen=True, eq=False)
class Field:
    """A pair of columns."""

    role: Vectors
    seed: int
    grams: list[str]
    weights: "csr_array[np.float32]"  # (values × grams): the left column's values, then the right's
    codes: tuple[Codes, Codes]  # each row's value

    @property
    def nbytes(self) -> int:
        return 8 * self.weights.nnz + 60 * len(self.grams) + sum(c.nbytes for c in self.codes)

    def pairs(self, grams: Sequence[str]) -> Vectors:
        return bind(self.role, atoms(grams, "value", dim=len(self.role), seed=self.seed))

    def part(self, side: int, row: int) -> Vectors:
        """What this field adds to a row's vector."""
        cell = self.weights[[self.codes[side][row]]]
        total = np.zeros_like(self.role)
        for block in blocks(cell.nnz, len(total)):
            total += cell.data[block] @ self.pairs([self.grams[i] for i in cell.indices[block]])
        return total


def field_of(name: str, left: Column, right: Column, dim: int, seed: int) -> Field:
    grams, has = gram_matrix([*left.values, *right.values])
    counts = np.concatenate([left.counts, right.counts])
    rarity = np.log((counts.sum() + 1) / (has.T @ counts + 0.5))
    weights = csr_array(has @ diags_array(rarity))
    # Between giving every gram and every cell an equal say.
    length = np.sqrt(weights.power(2).sum(axis=1))
    scaled = csr_array(diags_array(np.maximum(length, 1e-9) ** -0.25) @ weights).astype(np.float32)
    scaled.sort_indices()
    [role] = atoms([name], "column", dim=dim, seed=seed)
    return Field(role, seed, grams, scaled, (left.codes, right.codes + len(left.values)))


def encode(fields: Sequence[Field], rows: Sequence[Rows], progress: Progress) -> list[Vectors]:
    """Unit vectors for these rows of the left table and of the right."""
    dim = len(fields[0].role)
    vectors = np.zeros((len(rows[0]) + len(rows[1]), dim), np.float32)
    for i, field in enumerate(fields):
        codes = np.concatenate([field.codes[side][rows[side]] for side in (0, 1)])
        parts = slices(len(field.grams), PAIR_BYTES // (4 * dim))
        for j, part in enumerate(parts):
            start, share = (i + j / len(parts)) / len(fields), 1 / len(parts) / len(fields)
            _add(vectors, field, part, codes, part_of(progress, start, start + share))
    vectors /= np.maximum(lengths(vectors), 1e-20)
    return np.split(vectors, [len(rows[0])])


def shares(fields: Sequence[Field], left_row: int, right_row: int) -> Scores:
    """Each field's part of two rows' cosine."""
    left, right = (
        np.stack([f.part(side, row) for f in fields])
        for side, row in enumerate((left_row, right_row))
    )
    overlaps = left @ right.T / (lengths(left.sum(axis=0)) * lengths(right.sum(axis=0)))
    parts: Scores = (overlaps.sum(axis=0) + overlaps.sum(axis=1)) / 2
    return parts


def _add(vectors: Vectors, field: Field, part: slice, codes: Codes, progress: Progress) -> None:
    grams, weights, dim = field.grams[part], field.weights[:, part], vectors.shape[1]
    pairs = np.empty((len(grams), dim), np.float32)

    def bind_block(block: slice) -> None:
        pairs[block] = field.pairs(grams[block])

    def sum_block(block: slice) -> None:
        vectors[block] += weights[codes[block]] @ pairs

    on_threads(bind_block, blocks(len(grams), dim), part_of(progress, 0, 0.3))
    on_threads(sum_block, blocks(len(codes), dim), part_of(progress, 0.3, 1))
