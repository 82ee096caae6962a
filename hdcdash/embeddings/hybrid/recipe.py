"""Hybrid's recipe, which encodes rows and queries without the table that the model was fitted on.

With e a row's unit vector of meaning, and h its HRR row under orthogonal roles over m filters:

    row   = (e ⊕ h) / √2
    query = q ⊕ √m · Σ W · pair
    score = √2 · (row · query) − Σ W

A row that holds every pair scores e · q. One with another value, whose pair has the cosine c with
the wanted one, loses W(1 − c).
"""

import warnings
from dataclasses import asdict, dataclass, field
from functools import cached_property, reduce
from math import sqrt
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import betaincinv

from hdcdash.blocks import Progress, blocks, part_of
from hdcdash.embeddings.base import MAX_DIM, MIN_DIM, check_settings, warn_of
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.embeddings.hybrid.meanings import (
    pasted_vector,
    sought_doubts,
    sought_vector,
    text_vectors,
)
from hdcdash.embeddings.recipe import Recipe, respelling_doubts
from hdcdash.embeddings.search import LOWEST, Probe, Search, plain_search
from hdcdash.embeddings.storage import Storage, Stored, check_form, stored
from hdcdash.predicate import (
    Condition,
    Equals,
    Predicate,
    PredicateError,
    PredicateLike,
    RowName,
    as_predicate,
    find_column,
)
from hdcdash.table import DataWarning, Table
from hdcdash.text import listed, quoted
from hdcdash.text_models.encoder import Prefixes, Reader
from hdcdash.text_models.legibility import column_doubts
from hdcdash.text_models.registry import DEFAULT_ENCODER, text_encoder
from hdcdash.thresholds.promise import Promise
from hdcdash.thresholds.threshold import (
    Lines,
    Rule,
    Threshold,
    check_tau,
    resolve,
    tau_doubts,
)
from hdcdash.values.runs import joined
from hdcdash.values.vectors import fill_unit_rows, vector_dim
from hdcdash.vectors import Vectors, lengths, normalize

DIM_A_FILTER = 32
MOST_FILTERS = MAX_DIM // DIM_A_FILTER
_FILTERS_ONLY = 0.5  # the τ for a predicate with no ~
# The accepted chance that any two of a column's values are more alike than its weight allows for.
_RISK = 0.01


class Query(NamedTuple):
    """A predicate as a query vector, an offset, and the conditions left to the plain cells.

    A row that passes the plain conditions scores row · vector − offset.
    """

    vector: Vectors
    offset: float
    plain: tuple[Condition, ...]


def weight_for(n_values: int) -> float:
    """The weight W of a filter whose column has `n_values` values.

    At this weight, a row with any value but the wanted one scores 0 at most, whatever its meaning.
    Two pairs' cosine c has (1 + c)/2 ~ Beta(15.5, 15.5) in a column's 32 dimensions.
    """
    half = (DIM_A_FILTER - 1) / 2
    most_alike = 1 - 2 * float(betaincinv(half, half, _RISK / max(n_values, 10) ** 2))
    return round(1 / (1 - most_alike), 2)


@dataclass(frozen=True, kw_only=True)
class HybridRecipe(Recipe):
    """The settings that reproduce a Hybrid encoding without its table.

    `columns` are all of the table's columns, `meaning` is the one that `~` searches, and `filters`
    are those whose `=` is in the vector. `dim` is the length of the whole vector.
    """

    meaning: str
    model: str | None  # the name of the sentence model, or None for the user's own vectors
    filters: tuple[str, ...]
    weights: tuple[float, ...]  # each filter's W
    revision: str | None = None  # the sentence model's revision
    prefixes: Prefixes = field(default_factory=Prefixes)
    promise: Promise | None = None  # with a promise, `tau` applies to every search by meaning

    @classmethod
    def for_table(
        cls,
        table: Table,
        meaning: str,
        filters: tuple[str, ...],
        seed: int,
        reader: Reader | None,
    ) -> Self:
        """The recipe for a table, given the column of its meaning and those of its filters.

        `reader` embeds the meaning's text. It is None for a column of the user's own vectors.
        """
        check_settings(MIN_DIM, seed)
        if len(filters) > MOST_FILTERS:
            raise ValueError(
                f"Hybrid takes up to {MOST_FILTERS} filter columns, not {len(filters):,}. "
                "Choose those that you filter on."
            )
        meaning_dim = reader.encoder.dim if reader else vector_dim(table.column(meaning))
        assert meaning_dim, "a column that no model reads holds vectors"
        return cls(
            table.columns,
            meaning_dim + DIM_A_FILTER * len(filters),
            seed,
            "orthogonal",
            meaning=meaning,
            model=reader.encoder.name if reader else None,
            filters=filters,
            weights=tuple(weight_for(len(table.column(name).values)) for name in filters),
            revision=reader.encoder.revision if reader else None,
            prefixes=reader.prefixes if reader else Prefixes(),
        )

    @property
    def meaning_dim(self) -> int:
        return self.dim - DIM_A_FILTER * len(self.filters)

    @property
    def reader(self) -> Reader | None:
        """The sentence model that `model` names, or None for the user's own vectors."""
        return (
            Reader(text_encoder(self.model, self.revision), self.prefixes) if self.model else None
        )

    @cached_property
    def encoder(self) -> Encoder:
        return Encoder(self.filters, DIM_A_FILTER * len(self.filters), self.seed, "orthogonal")

    def query(self, where: Predicate, row_meaning: Vectors | None = None) -> Query:
        """The predicate as a query vector, an offset and plain conditions.

        `row_meaning` is the meaning's vector of the row that the predicate names, if it names one.
        """
        fitting = [c for c in where.filters if self._fits(c)]
        vector = np.zeros(self.dim, np.float32)
        weights = np.array([self.weights[self.filters.index(c.column)] for c in fitting], "f4")
        if fitting:
            pairs = self.encoder.probes([Predicate(tuple(fitting))])
            vector[self.meaning_dim :] = sqrt(len(self.filters)) * weights @ pairs
        offset = float(weights.sum(dtype=float))
        if where.similar:
            vector[: self.meaning_dim] = self._sought(where, row_meaning)
        else:
            offset -= 1
        plain = tuple(c for c in where.filters if c not in fitting)
        return Query(vector / self.scale, offset, plain)

    def unit_query(self, query: Query) -> Vectors:
        plain = listed([quoted(str(c)) for c in query.plain] or [""])
        if not query.vector.any():
            raise PredicateError(f"{plain} has no query vector: filter on the plain cells.")
        if query.plain:
            message = f"The query vector leaves out {plain}: filter on the plain cells too."
            warnings.warn(message, DataWarning, stacklevel=3)
        return normalize(query.vector)

    def encode(self, where: PredicateLike, storage: Storage = "float32") -> Stored:
        self.check_storage(storage)
        where = as_predicate(where, self.columns)
        query = self.query(where)
        warn_of(self.query_doubts(where))
        return stored(self.unit_query(query), storage)

    def with_its_columns(self, table: Table) -> Table:
        return reduce(joined, self.columns, table)

    def doubts(self, table: Table) -> list[str]:
        doubts = respelling_doubts(self.filters, table)
        if self.reader:
            name = find_column(self.meaning, table.columns)
            doubts += column_doubts(self.reader.encoder, name, table.column(name).domain)
        return doubts

    def query_doubts(self, where: Predicate) -> list[str]:
        """What the sentence model can't read of the text that this predicate searches for."""
        if self.reader and where.similar and isinstance(where.similar.to, str):
            return sought_doubts(self.reader.encoder, where.similar)
        return []

    def row_vectors(self, table: Table, storage: Storage, progress: Progress) -> Stored:
        meaning, *filters = (find_column(x, table.columns) for x in (self.meaning, *self.filters))
        rows = np.empty((table.n_rows, self.dim), np.float32)
        meanings, column = rows[:, : self.meaning_dim], table.column(meaning)
        if self.reader:
            vectors = text_vectors(self.reader, column.domain, part_of(progress, 0, 0.95))
            for block in blocks(*meanings.shape):
                meanings[block] = vectors[column.codes[block]]
        else:
            fill_unit_rows(meanings, table, meaning)
        if filters:
            held = self.encoder.encode_rows(table.select(filters), part_of(progress, 0.95, 1))
            rows[:, self.meaning_dim :] = held
            rows *= self.scale
        progress(1)
        return stored(rows, storage)

    def threshold(
        self,
        where: PredicateLike,
        rule: Rule | float = "advised",
        storage: Storage = "float32",
        *,
        tau: Rule | float | None = None,
    ) -> float:
        """The cut on rows' inner products with `encode(where)` that corresponds to the cosine τ.

        Give τ as `tau`, or in the place of `rule`. Without one, a search by meaning takes the τ
        that the recipe was calibrated to, or tuned to for that same search.
        """
        self.check_storage(storage)
        if tau is not None and rule != "advised":
            raise TypeError("Give τ once: as tau, or as the second argument.")
        where, given = as_predicate(where, self.columns), rule if tau is None else tau
        query, cosine = self.query(where), self.tau_for(where, given)
        warn_of(tau_doubts(cosine))
        return (cosine + query.offset) / max(lengths(query.vector).item(), 1e-9)

    def search(
        self,
        where: Predicate,
        tau: float | Rule | None,
        storage: Storage,
        row_meaning: Vectors | None = None,
    ) -> Search:
        """The search by which a store answers a predicate.

        The plain cells decide every filter. A filter that is also in the query vector helps an
        index to find the right rows.
        """
        if tau is not None:
            check_tau(tau)
        if not where.similar:
            return plain_search(where.filters, tau)
        if tau is None and self.promise:
            tau = self.tau
        query = self.query(where, row_meaning)
        length = lengths(query.vector).item()
        cosine = LOWEST if tau is None else self.tau_for(where, tau)
        cut = (min(max(cosine, LOWEST), 2) + query.offset) / length
        probe = Probe(stored(normalize(query.vector), storage), cut, length, query.offset)
        doubts = tau_doubts(cosine) + self.query_doubts(where)
        return Search((probe,), where.filters, cosine, doubts)

    def tau_for(self, where: Predicate, given: Rule | float) -> float:
        """The τ for a predicate, which is `given` if that is a number.

        Otherwise a search by meaning takes the promised τ, or one tuned for this very search, and a
        predicate with only filters takes 0.5.
        """
        tuned = None
        if self.tau is not None and self.promise and where.similar:
            tuned = Threshold(self.tau, "promise", where.similar)
        elif self.tau is not None and self.where and where.similar:
            tuned = Threshold(self.tau, "typed", Predicate.parse(self.where).similar)
        return resolve(given, self.lines(where), [tuned], where.similar).value

    def lines(self, where: Predicate) -> Lines | None:
        """A match's expected score and the thresholds, or None for a search by meaning.

        With only filters, a row that passes them scores 1.
        """
        return (
            None if where.similar else Lines(1, _FILTERS_ONLY, _FILTERS_ONLY, "our exact filters")
        )

    def check_storage(self, storage: str) -> None:
        if storage in ("int8", "bit"):
            raise ValueError(
                f"Hybrid can't be stored as {storage}: its filters multiply the rounding, and a "
                "row would no longer score its cosine. Use float16."
            )
        check_form(storage)

    @property
    def file_version(self) -> int:
        """The format version that this recipe is saved in.

        It is 2 wherever version 2 can hold the recipe, so that earlier releases can read it.
        """
        is_plain = self.model in (None, DEFAULT_ENCODER) and not any(self.prefixes)
        return 2 if is_plain and not self.promise else 3

    def file_entries(self, storage: Storage) -> dict[str, Any]:
        meaning = {"column": self.meaning, "model": self.model}
        filters = dict(zip(self.filters, self.weights, strict=True))
        if self.file_version == 2:
            return {"meaning": meaning, "filters": filters}
        return {
            "meaning": {**meaning, "revision": self.revision, "prefixes": self.prefixes},
            "filters": filters,
            "promise": asdict(self.promise) if self.promise else None,
        }

    def facts(self) -> dict[str, object]:
        return {
            "method": "Hybrid",
            "list of filters and weights": str(dict(zip(self.filters, self.weights, strict=True))),
            "dim": self.dim,
            "seed": self.seed,
            "roles": self.roles,
            "meaning": self.meaning,
            "model": self.model,
            "model's revision": self.revision,
            "pair of prefixes": tuple(self.prefixes),
        }

    @property
    def columns_without_cells(self) -> tuple[str, ...]:
        return () if self.model else (self.meaning,)

    @property
    def indexed_columns(self) -> tuple[str, ...]:
        return self.filters

    def sought_key(self, where: Predicate) -> str | None:
        """The key of the stored row that the predicate's `~` may name, or None if it names none.

        With the user's own vectors, no text can be embedded, so any text may be a key.
        """
        if not where.similar:
            return None
        if isinstance(where.similar.to, RowName):
            return where.similar.to.text
        return None if self.model or where.similar.given_as == "vector" else where.similar.to

    def meaning_of(self, row: Stored) -> Vectors:
        return normalize(row[: self.meaning_dim].astype(np.float32))

    @property
    def scale(self) -> float:
        """The length that the meaning has within a row's vector."""
        return sqrt(0.5) if self.filters else 1

    def _fits(self, condition: Condition) -> bool:
        is_equality = isinstance(condition, Equals) and not condition.negated
        return is_equality and condition.column in self.filters

    def _sought(self, where: Predicate, row_meaning: Vectors | None) -> Vectors:
        assert where.similar
        column, to = where.similar.column, where.similar.to
        if column != self.meaning:
            raise PredicateError(
                f"The meaning here is that of {quoted(self.meaning)}, so ~ can't search "
                f"{quoted(column)}."
            )
        if row_meaning is not None:
            return row_meaning
        if isinstance(to, str):
            if self.reader:
                return sought_vector(self.reader, where.similar)
            return pasted_vector(where.similar, self.meaning_dim)
        raise PredicateError(f"A recipe holds no rows to look up. Give the text or vector of {to}.")
