"""Holographic reduced representations: rows as bundles of bound (column, value) pairs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from hdcdash import theory
from hdcdash.embeddings.algebra import Vectors, lengths, unbind
from hdcdash.embeddings.base import Embedding, Lines, Method
from hdcdash.embeddings.blocks import Progress, blocks, nearest, no_progress, on_threads, slices
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.embeddings.encoder import Encoder, peak_bytes
from hdcdash.metrics import Scores
from hdcdash.predicate import Predicate
from hdcdash.table import Mask, Table


@dataclass(frozen=True, eq=False)
class Codebook:
    """Every value of the table. Their atoms are drawn when projection first needs them."""

    encoder: Encoder
    values: tuple[str, ...]

    @cached_property
    def atoms(self) -> Vectors:
        atoms = np.empty((len(self.values), self.encoder.dim), np.float32)

        def draw(block: slice) -> None:
            atoms[block] = self.encoder.value_atoms(self.values[block])

        on_threads(draw, blocks(*atoms.shape))
        return atoms

    def decode(self, vectors: Vectors, column: str) -> list[str]:
        candidates = (self.atoms[block] for block in slices(len(self.values), 2048))
        winners = nearest(unbind(vectors, self.encoder.role(column)), candidates)
        return [self.values[i] for i in winners]


@dataclass(eq=False, repr=False)
class HRR(Embedding):
    encoder: Encoder
    codebook: Codebook

    @classmethod
    def fit(
        cls, table: Table, dim: int = 512, seed: int = 0, *, progress: Progress = no_progress
    ) -> Self:
        encoder = Encoder(table.columns, dim, seed)
        vectors = encoder.encode_rows(table, progress)
        return cls(table.columns, vectors, encoder, Codebook(encoder, table.values))

    def encode(self, where: Predicate) -> Vectors:
        return self.encoder.encode(where)

    def decode(self, vectors: Vectors, column: str) -> list[str]:
        return self.codebook.decode(vectors, column)

    def expected_similarity(self, where: Predicate) -> float:
        """The mean score of a matching row."""
        return self.lines(where).expected

    def advised_threshold(self, where: Predicate) -> float:
        return self.lines(where).advised

    def select(self, where: Predicate) -> Mask:
        """One bool a row: is its score above the advised threshold?"""
        return self.scores(where) > self.advised_threshold(where)

    def lines(self, where: Predicate) -> Lines:
        shape = (*where.resolve(self.columns).shape, len(self.columns))
        source = "our extension to mixed predicates" if all(where.shape) else "the paper's theory"
        advised = theory.advised_threshold(*shape, self.dim)
        return Lines(theory.expected_similarity(*shape), advised, source)

    def shares(self, row: Sequence[str], where: Predicate) -> Scores:
        pairs = self.encoder.pairs(row)
        return pairs @ self.encode(where) / lengths(pairs.sum(axis=0))

    @property
    def nbytes(self) -> int:
        return self.vectors.nbytes + 4 * self.dim * len(self.codebook.values)


def _cost(size: Size, dim: int, options: Mapping[str, str]) -> Cost:
    nanoseconds = dim * (7 * size.n_pairs + size.n_rows * (1 + 0.15 * size.n_columns))
    return Cost(nanoseconds / 1e9, peak_bytes(size, dim))


METHOD = Method(
    name="HRR",
    summary="Binds each value to its column and adds the pairs up. Theory gives the threshold.",
    fit=HRR.fit,
    cost=_cost,
    study_dims=(300, 512, 1024),
)
