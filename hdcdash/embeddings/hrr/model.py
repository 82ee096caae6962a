"""Holographic reduced representations: rows as bundles of bound (column, value) pairs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from hdcdash import theory
from hdcdash.embeddings.base import Advice, Embedding, Extras, Lines, Method, Shares
from hdcdash.embeddings.blocks import Progress, blocks, nearest, no_progress, on_threads, slices
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.embeddings.hrr.advice import hrr_advice
from hdcdash.embeddings.hrr.algebra import bind, unbind
from hdcdash.embeddings.hrr.encoder import Encoder, min_dim, peak_bytes
from hdcdash.embeddings.hrr.recipe import Recipe, faiss_snippet, recipe_json
from hdcdash.embeddings.hrr.scoring import ROLES, SCORING, Scoring, hrr_lines
from hdcdash.embeddings.vectors import Vectors, lengths
from hdcdash.metrics import Confusion, Scores
from hdcdash.predicate import Predicate
from hdcdash.table import Mask, Rows, Table
from hdcdash.theory import Roles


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
        role = self.encoder.role(column)
        atoms = (self.atoms[block] for block in slices(len(self.values), 2048))
        if self.encoder.roles == "orthogonal":
            # An atom's length within the column's band varies, so compare normalised pairs.
            winners = nearest(vectors, (bind(role, block) for block in atoms))
        else:
            winners = nearest(unbind(vectors, role), atoms)
        return [self.values[i] for i in winners]


@dataclass(eq=False, repr=False)
class HRR(Embedding):
    encoder: Encoder
    codebook: Codebook
    scoring: Scoring = "bundle"  # wherever a call doesn't name one

    @classmethod
    def fit(
        cls,
        table: Table,
        dim: int = 512,
        seed: int = 0,
        *,
        roles: Roles = "random",
        progress: Progress = no_progress,
    ) -> Self:
        encoder = Encoder(table.columns, dim, seed, roles)
        vectors = encoder.encode_rows(table, progress)
        return cls(table.columns, vectors, encoder, Codebook(encoder, table.values))

    @property
    def recipe(self) -> Recipe:
        return Recipe(self.columns, self.dim, self.encoder.seed, self.encoder.roles, self.scoring)

    def encode(self, where: Predicate) -> Vectors:
        return self.encoder.encode(where)

    def decode(self, vectors: Vectors, column: str) -> list[str]:
        return self.codebook.decode(vectors, column)

    def scores(self, where: Predicate, scoring: Scoring | None = None) -> Scores:
        """Each row's cosine with the predicate or, per condition, its smallest margin."""
        SCORING.check(scoring := scoring or self.scoring)
        return super().scores(where) if scoring == "bundle" else self._margins([where])[0]

    def score_many(self, predicates: Sequence[Predicate]) -> Scores:
        if self.scoring == "bundle":
            return super().score_many(predicates)
        return self._margins(predicates)

    def expected_similarity(self, where: Predicate, scoring: Scoring | None = None) -> float:
        """The mean score of a matching row."""
        return self.lines(where, scoring).expected

    def advised_threshold(self, where: Predicate, scoring: Scoring | None = None) -> float:
        return self.lines(where, scoring).advised

    def select(self, where: Predicate, scoring: Scoring | None = None) -> Mask:
        """One bool a row: is its score above the advised threshold?"""
        return self.scores(where, scoring) > self.advised_threshold(where, scoring)

    @property
    def score_name(self) -> str:
        return (
            super().score_name if self.scoring == "bundle" else "Smallest margin of any condition"
        )

    def lines(self, where: Predicate, scoring: Scoring | None = None) -> Lines:
        shape, m = where.resolve(self.columns).shape, len(self.columns)
        return hrr_lines(shape, m, self.dim, self.encoder.roles, scoring or self.scoring)

    def shares(self, row: Sequence[str], where: Predicate) -> Shares:
        pairs = self.encoder.pairs(row)
        pairs /= lengths(pairs.sum(axis=0))
        conditions, offset = where.resolve(self.columns).conditions, 0.0
        if self.scoring == "per-condition":  # the weakest condition is the whole score
            cuts = self._cuts(where)
            weakest = int(np.argmin(self.encoder.probes(where) @ pairs.sum(axis=0) - cuts))
            conditions, offset = conditions[weakest : weakest + 1], -float(cuts[weakest])
        named = {(condition.column, condition.value) for condition in conditions}
        is_signal = np.array([pair in named for pair in zip(self.columns, row, strict=True)])
        return Shares(pairs @ self.encode(Predicate(conditions)), is_signal, offset)

    def predicted_accuracy(self) -> float:
        sizes = (len(self.columns), len(self.codebook.values), self.dim)
        return theory.projection_accuracy(*sizes, self.encoder.roles)

    def advice(self, where: Predicate, errors: Confusion, n_near_misses: int) -> Advice:
        return hrr_advice(self.encoder, self.scoring, where, errors, n_near_misses)

    def extras(self, row_numbers: Rows, where: Predicate, tau: float) -> Extras:
        recipe = replace(self.recipe, where=str(where), tau=tau)
        return Extras(
            {"recipe.json": recipe_json(recipe)}, snippet=faiss_snippet(recipe, where, tau)
        )

    def _margins(self, predicates: Sequence[Predicate]) -> Scores:
        """Each predicate's smallest margin for each row, in one pass over the vectors."""
        probes = np.concatenate([self.encoder.probes(where) for where in predicates])
        cuts = np.concatenate([self._cuts(where) for where in predicates])[:, np.newaxis]
        ends = np.cumsum([len(where) for where in predicates])
        smallest = np.empty((len(predicates), len(self.vectors)), np.float32)
        for rows in slices(len(self.vectors), max(1, 2**22 // len(probes))):
            margins = np.split(probes @ self.vectors[rows].T - cuts, ends[:-1])
            smallest[:, rows] = [each.min(axis=0) for each in margins]
        return smallest

    def _cuts(self, where: Predicate) -> Scores:
        cut = theory.condition_cut(len(self.columns), self.encoder.roles)
        return np.array([condition.sign * cut for condition in where.conditions], np.float32)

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
    options=(ROLES, SCORING),
    study_dims=(300, 512, 1024),
    min_dim=lambda n_columns, options: min_dim(n_columns, options["roles"]),
)
