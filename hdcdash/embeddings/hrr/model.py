"""The HRR model: its row vectors, and three ways to score them against a predicate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Self

import numpy as np

from hdcdash import theory
from hdcdash.blocks import Progress, no_progress, slices
from hdcdash.embeddings.base import (
    Advice,
    Embedding,
    Method,
    Option,
    Shares,
    refuse_meaning,
)
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.embeddings.hrr.advice import hrr_advice
from hdcdash.embeddings.hrr.codebook import Codebook
from hdcdash.embeddings.hrr.encoder import Encoder, max_pairs, min_dim, peak_bytes
from hdcdash.embeddings.hrr.nearest import Scorer, forget_summaries, pass_seconds
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from hdcdash.embeddings.hrr.scoring import NEAREST, ROLES, SCORING, Scoring, hrr_lines
from hdcdash.evaluation.metrics import Confusion, Scores
from hdcdash.predicate import Predicate, PredicateLike, as_predicate
from hdcdash.predicate.conditions import n_values_by_side
from hdcdash.table import Domain, Mask, Table, TableLike, as_table
from hdcdash.text import quoted
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Lines, Rule
from hdcdash.vectors import Vectors, lengths


@dataclass(eq=False, repr=False)
class HRR(Embedding):
    """A table's rows as holographic reduced representations, with thresholds from theory.

    Make one with `HRR.fit`. Each value is bound to its column, and a row's vector is the sum of
    those pairs at unit length. `vectors` holds the rows, `scores` and `select` query them, and
    `project` decodes cells from them. `recipe` encodes more rows without the table.
    """

    encoder: Encoder
    codebook: Codebook
    domains: Mapping[str, Domain]
    scoring: Scoring = "bundle"  # the scoring for = and !=, wherever a call doesn't name one

    @classmethod
    def fit(
        cls,
        table: TableLike,
        dim: int = 512,
        seed: int = 0,
        *,
        roles: Roles = "random",
        progress: Progress = no_progress,
    ) -> Self:
        """Encode each row of `table`, which is a table, a data frame or a path.

        `dim` is the length of a vector, from 32 to 8192: a larger one has less noise. `seed` fixes
        the random vectors of the columns and values. `roles` is "random", as in the paper, or
        "orthogonal", which removes the cross-talk between columns but needs 8 dimensions for each.
        `progress` is called with the share of the work that is done.

        Bad settings, and a fit over the memory budget, raise `ValueError`.
        """
        table = as_table(table)
        encoder = Encoder(table.columns, dim, seed, roles)
        vectors = encoder.encode_rows(table, progress)
        codebook = Codebook(encoder, table.values)
        return cls(table.columns, vectors, encoder, codebook, table.domains, fitted_on=table)

    @property
    def recipe(self) -> HRRRecipe:
        """The settings that encode rows and predicates as this model does, without its table."""
        return HRRRecipe(
            self.columns, self.dim, self.encoder.seed, self.encoder.roles, self.scoring
        )

    @property
    def choices(self) -> dict[Option, str]:
        return {ROLES: self.encoder.roles, SCORING: self.scoring}

    def query(self, where: Predicate) -> Vectors:
        query: Vectors = self.encoder.encode([where])[0]
        return query

    def decode(self, vectors: Vectors, column: str) -> list[str]:
        return self.codebook.decode(vectors, [column])[0]

    def decode_many(self, vectors: Vectors, columns: Sequence[str]) -> list[list[str]]:
        return self.codebook.decode(vectors, columns)

    def scores(self, where: PredicateLike, scoring: Scoring | None = None) -> Scores:
        """Each row's score for `where`, a predicate or its text.

        With `scoring="bundle"`, the default, that is the row's cosine with the query vector. With
        "per-condition" or "nearest", it is the row's smallest margin on any condition. A list or a
        range is always scored by "nearest".
        """
        where = as_predicate(where, self.columns)
        model = self._scoring_by(scoring, where)
        where.warn(self.domains)
        scores: Scores = (
            super().scores(where) if model.scoring == "bundle" else model.score_many([where])[0]
        )
        return scores

    def score_many(
        self, predicates: Sequence[Predicate], progress: Progress = no_progress
    ) -> Scores:
        """The scores for several predicates, of shape (len(predicates), n_rows).

        Each predicate gets the scoring that it would get alone, in one pass for each scoring.
        """
        is_nearest = np.array([self._scoring(where) == "nearest" for where in predicates], bool)
        if is_nearest.all():
            return self._nearest.scores([p.resolve(self.columns) for p in predicates], progress)
        if is_nearest.any():
            scores = np.empty((len(predicates), len(self.vectors)), np.float32)
            for is_of_kind in (~is_nearest, is_nearest):
                of_kind = list(compress(predicates, is_of_kind))
                scores[is_of_kind] = self.score_many(of_kind, progress)
            return scores
        if self.scoring == "bundle":
            return self.encoder.encode(predicates) @ self.vectors.T
        return self._margins(predicates)

    def expected_similarity(self, where: PredicateLike, scoring: Scoring | None = None) -> float:
        """The mean score that theory predicts for a row that matches `where`.

        `scoring` is "bundle", "per-condition" or "nearest", as in `scores`.
        """
        where = as_predicate(where, self.columns)
        return self._scoring_by(scoring, where).lines(where).expected

    def advised_threshold(self, where: PredicateLike, scoring: Scoring | None = None) -> float:
        """The τ that theory advises for `where`: a row that scores above it counts as a match.

        `scoring` is "bundle", "per-condition" or "nearest", as in `scores`.
        """
        where = as_predicate(where, self.columns)
        return self._scoring_by(scoring, where).lines(where).advised

    def select(
        self,
        where: PredicateLike,
        scoring: Scoring | None = None,
        *,
        tau: float | Rule | None = None,
    ) -> Mask:
        """One bool for each row: whether its score for the predicate `where` is above `tau`.

        `tau` is a number, "advised" (the default) or "separating". `scoring` is "bundle",
        "per-condition" or "nearest", as in `scores`.
        """
        where = as_predicate(where, self.columns)
        return Embedding.select(self._scoring_by(scoring, where), where, tau=tau)

    def score_name(self, where: Predicate) -> str:
        return {
            "bundle": super().score_name(where),
            "per-condition": "Smallest margin of any condition",
            "nearest": "Smallest lead of a fitting value over the rest",
        }[self._scoring(where)]

    def scoring_seconds(self, where: Predicate) -> float:
        return self._nearest.seconds(where) if self._scoring(where) == "nearest" else 0

    def departure(self, where: Predicate) -> str | None:
        if self._scoring(where) == self.scoring:
            return None
        return (
            "**A list or a range is scored by nearest value,** because many values in one query "
            f"vector drown each other out. {NEAREST}"
        )

    def lines(self, where: Predicate) -> Lines:
        where = where.resolve(self.columns)
        sizes = (len(self.columns), self.dim, self.encoder.roles)
        if (scoring := self._scoring(where)) != "nearest":
            return hrr_lines(where.shape, *sizes, scoring)
        sides = [n_values_by_side(c, self.domains[c.column]) for c in where.conditions]
        margin = theory.expected_nearest_margin(sides, *sizes)
        return Lines(margin, 0.0, 0.0, "our nearest-value scoring")

    def shares(self, row: Sequence[str], where: Predicate) -> Shares:
        pairs = self.encoder.pairs(row)
        pairs /= lengths(pairs.sum(axis=0))
        where, scoring = where.resolve(self.columns), self._scoring(where)
        if scoring == "nearest":
            return self._nearest.shares(pairs, where)
        offset, about = 0.0, None
        if scoring == "per-condition":  # the weakest condition is the whole score
            cuts = self._cuts(where)
            weakest = int(np.argmin(self.encoder.probes([where]) @ pairs.sum(axis=0) - cuts))
            where = Predicate(where.conditions[weakest : weakest + 1])
            offset = -float(cuts[weakest])
            about = f"Its weakest condition is {quoted(str(where))}."
        named = {(c.column, value) for c in where.conditions for value in c.values}
        is_signal = np.array([pair in named for pair in zip(self.columns, row, strict=True)])
        return Shares(pairs @ self.query(where), is_signal, offset, about)

    def predicted_accuracy(self) -> float:
        sizes = (len(self.columns), len(self.codebook.values), self.dim)
        return theory.projection_accuracy(*sizes, self.encoder.roles)

    def advice(self, where: Predicate, errors: Confusion, n_near_misses: int) -> Advice:
        n_values = [len(self.domains[name].values) for name in where.columns]
        return hrr_advice(
            self.encoder, self._scoring(where), where, n_values, errors, n_near_misses
        )

    def recipe_for(self, where: Predicate, tau: float | None) -> HRRRecipe:
        return replace(self.recipe, scoring=self._scoring(where), where=str(where), tau=tau)

    def _scoring(self, where: Predicate) -> Scoring:
        refuse_meaning(where, "HRR")
        return "nearest" if where.has_sets else self.scoring

    def _scoring_by(self, scoring: Scoring | None, where: Predicate) -> Self:
        own = self._scoring(where)
        SCORING.check(scoring := scoring or own)
        if where.has_sets and scoring != "nearest":
            raise ValueError(
                f"A list or a range needs scoring='nearest', its default, not {scoring!r}."
            )
        return replace(self, scoring=scoring)

    @property
    def _nearest(self) -> Scorer:
        return Scorer(self.vectors, self.encoder, self.domains)

    def _margins(self, predicates: Sequence[Predicate]) -> Scores:
        """Each predicate's smallest margin for each row, in one pass over the vectors."""
        probes = self.encoder.probes(predicates)
        cuts = np.concatenate([self._cuts(where) for where in predicates])[:, np.newaxis]
        ends = np.cumsum([len(where) for where in predicates])
        smallest = np.empty((len(predicates), len(self.vectors)), np.float32)
        for rows in slices(len(self.vectors), max(1, 2**22 // len(probes))):
            margins = np.split(probes @ self.vectors[rows].T - cuts, ends[:-1])
            smallest[:, rows] = [each.min(axis=0) for each in margins]
        return smallest

    def _cuts(self, where: Predicate) -> Scores:
        cut = theory.condition_cut(len(self.columns), self.encoder.roles)
        return np.array([-cut if c.negated else cut for c in where.conditions], np.float32)

    @property
    def nbytes(self) -> int:
        return self.vectors.nbytes + 4 * self.dim * len(self.codebook.values)


def _grown(
    table: Table,
    ms: Sequence[int],
    dim: int,
    seed: int,
    options: Mapping[str, str],
    progress: Progress,
) -> Iterator[HRR] | None:
    """A model of the first m columns for each m, each built on the one before, or None.

    It is None for orthogonal roles, which change with the number of columns, and for a table with
    too many bound pairs to hold at once.
    """
    if options["roles"] != "random" or table.n_pairs > max_pairs(Size.of(table), dim):
        return None
    narrow = [table.select(table.columns[:m]) for m in ms]
    encoders = (Encoder(each.columns, dim, seed) for each in narrow)
    wider = Codebook(Encoder(table.columns, dim, seed), table.values)
    rows = wider.encoder.encode_widths(table, ms, progress)
    return (
        HRR(each.columns, vectors, encoder, Codebook(encoder, each.values, wider), each.domains)
        for each, encoder, vectors in zip(narrow, encoders, rows, strict=True)
    )


def _cost(size: Size, dim: int, options: Mapping[str, str]) -> Cost:
    nanoseconds = dim * (7 * size.n_pairs + size.n_rows * (1 + 0.15 * size.n_columns))
    return Cost(nanoseconds / 1e9, peak_bytes(size, dim))


def _scoring_seconds(size: Size, dim: int, options: Mapping[str, str]) -> float:
    return pass_seconds(size.n_rows, size.n_pairs, dim) if options["scoring"] == "nearest" else 0


METHOD = Method(
    name="HRR",
    summary="Binds each value to its column and adds the pairs up. Theory gives the threshold.",
    fit=HRR.fit,
    cost=_cost,
    options=(ROLES, SCORING),
    study_dims=(300, 512, 1024),
    scoring_seconds=_scoring_seconds,
    grow=_grown,
    forget=forget_summaries,
    min_dim=lambda n_columns, options: min_dim(n_columns, options["roles"]),
)
