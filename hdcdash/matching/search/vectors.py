"""Rows as HRR vectors, which find each row's neighbours without scoring every pair exactly.

row = norm(Σ weight · (role ⊛ gram + gram)), where a field's columns share a role. Two rows' product
is then about their similarity, ± 1/√d. A gram that only one table has would add nothing but noise,
and counts only towards the row's length.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from hdcdash.blocks import Progress, blocks, on_threads, parts_of, slices
from hdcdash.embeddings.hrr.algebra import bind
from hdcdash.embeddings.hrr.atoms import atoms
from hdcdash.matching.fields.features import cell_weights, codes_of
from hdcdash.matching.fields.field import Field
from hdcdash.table import Rows
from hdcdash.vectors import Vectors

PAIR_BYTES = 128_000_000  # the most bytes of bound (role, gram) vectors that are held at once


def encode(
    fields: Sequence[Field], rows: Sequence[Rows], dim: int, seed: int, progress: Progress
) -> Vectors:
    """The HRR vectors of these rows of the left table, followed by those of the right."""
    n_left, vectors = len(rows[0]), np.zeros((sum(map(len, rows)), dim), np.float32)
    squares = np.zeros(len(vectors), np.float32)
    steps = parts_of(progress, [field.has.nnz + 1 for field in fields])
    for field, step in zip(fields, steps, strict=True):
        [role] = atoms([str(field.columns)], "column", dim=dim, seed=seed)
        # Binding to (1, 0, 0, …) changes nothing, so this one binding gives both terms.
        role[0] += 1
        weights = cell_weights(field)[codes_of(field, rows)]
        squares += weights.power(2).sum(axis=1)
        shared = np.intersect1d(_used(weights[:n_left]), _used(weights[n_left:]))
        parts = [shared[part] for part in slices(len(shared), PAIR_BYTES // (4 * dim))]
        for part, share in zip(parts, parts_of(step, [1] * len(parts)), strict=True):
            _add(vectors, role, [field.grams[i] for i in part], weights[:, part], seed, share)
    vectors /= np.maximum(np.sqrt(squares), 1e-20)[:, np.newaxis]
    return vectors


def _used(weights: "csr_array[np.float32]") -> Rows:
    return np.flatnonzero(np.bincount(weights.indices))


def _add(
    vectors: Vectors,
    role: Vectors,
    grams: Sequence[str],
    weights: "csr_array[np.float32]",
    seed: int,
    progress: Progress,
) -> None:
    pairs = np.empty((len(grams), len(role)), np.float32)

    def bind_block(block: slice) -> None:
        bind(role, atoms(grams[block], "value", dim=len(role), seed=seed), out=pairs[block])

    def sum_block(block: slice) -> None:
        vectors[block] += weights[block] @ pairs

    binding, summing = parts_of(progress, [3, 7])
    on_threads(bind_block, blocks(*pairs.shape), binding)
    on_threads(sum_block, blocks(*vectors.shape), summing)
