"""An open store: all that is the same in a folder and in PostgreSQL."""

import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from hdcdash.embeddings.base import Rule
from hdcdash.embeddings.blocks import Progress, no_progress
from hdcdash.embeddings.hrr.recipe import Recipe
from hdcdash.embeddings.hrr.storage import cut_at
from hdcdash.embeddings.hybrid.recipe import HybridRecipe
from hdcdash.embeddings.vectors import Vectors, normalize
from hdcdash.metrics import TIE, Scores, top_k
from hdcdash.predicate import (
    Condition,
    Equals,
    OneOf,
    Predicate,
    PredicateError,
    PredicateLike,
    RowName,
    as_predicate,
)
from hdcdash.predicate.conditions import named
from hdcdash.stores.adding import batches, fitting
from hdcdash.stores.backend import Backend, Filters, Hits
from hdcdash.stores.faiss_index import usual_effort
from hdcdash.stores.header import MARK, Header, escaped, unescaped
from hdcdash.stores.search import Probe, Search, search_for
from hdcdash.table import DataWarning, Domain, TableLike, as_table
from hdcdash.text import as_text, clean, quoted

_MAY_BE_SHORT = (
    "An approximate index doesn't look at every row, so some above the threshold may be missing. "
    "For all of them, open the store without one."
)


class Store:
    """Made by `open_store`. Threads may share it, and take turns."""

    def __init__(
        self, backend: Backend, header: Header, index: str | None, effort: int | None
    ) -> None:
        self._backend: Backend | None = backend
        self._header, self._index, self._effort = header, index, effort
        self._lock = threading.RLock()
        self._domains: dict[str, tuple[int, Domain]] = {}

    @property
    def recipe(self) -> Recipe:
        return self._header.recipe

    @property
    def columns(self) -> list[str]:
        """The recipe's, and the key."""
        return self._header.columns

    def add(self, table: TableLike, *, progress: Progress = no_progress) -> None:
        """A row whose key is there replaces it. All the rows are written, or none."""
        if isinstance(table, pd.DataFrame) and not len(table):
            return
        table = fitting(as_table(table), self._header)
        plain = self._header.plain
        typed = frozenset(plain[name] for name in plain if table.column(name).domain.is_typed)
        with self._turn() as backend:
            backend.write(batches(table, self._header, progress), typed)

    def remove(self, keys: Iterable[object]) -> int:
        """How many of them were there."""
        given = [keys] if isinstance(keys, str | Integral) else keys
        texts = [escaped(clean(as_text(key))) for key in given]
        with self._turn() as backend:
            return backend.delete(texts) if texts else 0

    def search(
        self, where: PredicateLike, *, tau: float | Rule | None = None, k: int | None = None
    ) -> pd.DataFrame:
        """The rows above τ, by default the separating threshold, or else the best k."""
        if k is not None and (isinstance(k, bool) or not isinstance(k, Integral) or k < 1):
            raise ValueError(f"k must be a whole number from 1, not {k!r}.")
        if k and tau is not None:
            raise ValueError("Give tau or k, and not both.")
        where, k = as_predicate(where, self.columns), k and int(k)
        if tau is None:
            tau = 0 if k else "separating"
        with self._turn() as backend, backend.reading():
            meaning = self._meaning_of_row(backend, where)
            search = search_for(self.recipe, self._header.storage, where, tau, meaning)
            if search.doubt:
                warnings.warn(search.doubt, DataWarning, stacklevel=2)
            hits, scores = self._find(backend, search, self._filters(backend, search.plain), k)
        return _frame(hits, scores, k)

    def close(self) -> None:
        with self._lock:
            if self._backend:
                self._backend.close()
            self._backend = None

    def __len__(self) -> int:
        with self._turn() as backend:
            return backend.count()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        header = self._header
        return f"<Store of {header.storage} at dim {header.recipe.dim}, by {header.key!r}>"

    @contextmanager
    def _turn(self) -> Iterator[Backend]:
        with self._lock:
            if not self._backend:
                raise ValueError("This store is closed.")
            yield self._backend

    def _find(
        self, backend: Backend, search: Search, filters: Filters, k: int | None
    ) -> tuple[Hits, Scores]:
        """With a k, at least the best k, and any that tie with the last."""
        if not search.probes:
            hits = backend.passing(filters, k)
            return hits, np.ones(len(hits.order), np.float32)
        effort = self._effort
        if self._index and not effort:
            effort = usual_effort(self._index, backend.count() if self._index == "ivf" else 0)
        if k and len(search.probes) == 1:
            hits = self._best(backend, search.probes[0], filters, k, effort)
            return hits, self._scores(search.probes[0], hits)
        if not (k or backend.is_exact_at_a_cut) and effort:
            warnings.warn(_MAY_BE_SHORT, DataWarning, stacklevel=3)
        found = []
        for probe in search.probes:
            cut, some_effort = (self._cut(-2), None) if k else (probe.cut, effort)
            hits = backend.above(probe.query, cut, filters, some_effort)
            found.append((hits, self._scores(probe, hits)))
        hits, scores = found[0]
        for others, theirs in found[1:]:
            _, here, there = np.intersect1d(hits.order, others.order, return_indices=True)
            hits, scores = hits.take(here), np.minimum(scores[here], theirs[there])
        return hits, scores

    def _best(
        self, backend: Backend, probe: Probe, filters: Filters, k: int, effort: int | None
    ) -> Hits:
        """An index that comes back short gives way to a scan."""
        if effort and len((hits := backend.best(probe.query, k, filters, effort)).order) == k:
            return hits
        hits = backend.best(probe.query, k + 1, filters, None)
        scores = np.sort(self._scores(probe, hits))
        if len(scores) <= k or scores[1] - scores[0] > TIE:
            return hits
        cosine = (scores[1] - 10 * TIE + probe.offset) / probe.scale
        return backend.above(probe.query, self._cut(float(cosine)), filters, None)

    def _cut(self, cosine: float) -> float:
        return cut_at(cosine, self.recipe.dim, self._header.storage)

    def _scores(self, probe: Probe, hits: Hits) -> Scores:
        return probe.scores(hits.raw, self.recipe.dim, self._header.storage)

    def _meaning_of_row(self, backend: Backend, where: Predicate) -> Vectors | None:
        recipe, similar = self.recipe, where.similar
        if not (isinstance(recipe, HybridRecipe) and similar):
            return None
        if isinstance(similar.to, RowName):
            keys = [escaped(similar.to.text)]
        else:
            keys = [] if recipe.model else [escaped(similar.to)]
        for key in dict.fromkeys(keys):
            if (vector := backend.vector(key)) is not None:
                return normalize(vector[: recipe.meaning_dim].astype(np.float32))
        if isinstance(similar.to, RowName):
            raise PredicateError(
                f"A store knows its rows by key, and none has the key {similar.to.text}. Give another, "
                "or that row's text or vector."
            )
        return None

    def _filters(self, backend: Backend, conditions: Sequence[Condition]) -> Filters:
        """Each as a set of values, worked out as Explore does it."""
        filters: dict[str, tuple[Sequence[str], bool]] = {}
        for condition in conditions:
            if not (column := self._header.plain.get(condition.column)):
                raise PredicateError(f"{quoted(condition.column)} holds vectors: use ~ on it.")
            values: Sequence[str] = condition.values
            if not isinstance(condition, Equals | OneOf):
                domain = self._domain(backend, column)
                if domain.values:
                    Predicate((condition,)).warn({condition.column: domain})
                    values = [domain.values[i] for i in np.flatnonzero(named(condition, domain))]
            filters[column] = [*map(escaped, values)], condition.negated
        return filters

    def _domain(self, backend: Backend, column: str) -> Domain:
        generation, typed = backend.state()
        if column not in self._domains or self._domains[column][0] != generation:
            counts = backend.values(column)
            values = sorted(counts, key=lambda value: (-counts[value], value))
            by_value = np.array([counts[value] for value in values], np.intp)
            domain = Domain(tuple(map(unescaped, values)), by_value, column in typed)
            self._domains[column] = generation, domain
        return self._domains[column][1]


def _frame(hits: Hits, scores: Scores, k: int | None) -> pd.DataFrame:
    """The best first, and among equals the earliest."""
    rows = np.argsort(hits.order, kind="stable")
    if k and len(rows) > k:
        rows = rows[top_k(scores[rows], k)]
    rows = rows[np.argsort(-scores[rows], kind="stable")]
    keys = hits.keys.take(pa.array(rows))
    if MARK.encode() in bytes(keys.buffers()[2] or b""):
        texts = pd.Series([*map(unescaped, keys.to_pylist())], dtype=object)
    else:
        texts = pd.Series(keys, dtype=str)
    return pd.DataFrame({"key": texts, "score": scores[rows]}, copy=False)
