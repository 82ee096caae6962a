"""An open store: all that is the same in a folder and in PostgreSQL."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Self

import pandas as pd

from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.base import warn_of
from hdcdash.embeddings.recipe import Recipe
from hdcdash.predicate import Predicate, PredicateError, PredicateLike, RowName, as_predicate
from hdcdash.stores.adding import batches, evidence_in, fitting, notation_doubts
from hdcdash.stores.backend import Backend, State
from hdcdash.stores.escaping import escaped
from hdcdash.stores.faiss_index import usual_effort
from hdcdash.stores.finding import Finder
from hdcdash.stores.header import Header, histories_in
from hdcdash.stores.keys import keys_in, stored_twins, twins_doubt, unremoved_doubt
from hdcdash.stores.snapshot import Snapshot
from hdcdash.table import TableLike, as_table
from hdcdash.text import quoted
from hdcdash.thresholds.threshold import Rule
from hdcdash.vectors import Vectors

_MAY_BE_SHORT = (
    "An approximate index doesn't look at every row, so some above the threshold may be missing. "
    "For all of them, open the store without one."
)


class Store:
    """An open store of rows and their vectors, as `open_store` returns it.

    Threads may share it, and take turns. Each call finds the store as it is then, also after it has
    been restored or rebuilt.
    """

    def __init__(
        self,
        backend: Backend,
        header: Header,
        index: str | None,
        effort: int | None,
        *,
        has_own_recipe: bool,
    ) -> None:
        self._backend: Backend | None = backend
        self._header, self._index, self._effort = header, index, effort
        # If the caller gave a recipe, its tuning overrules that of the stored recipe.
        self._has_own_recipe = has_own_recipe
        self._lock = threading.RLock()
        self._snapshot: Snapshot | None = None

    @property
    def recipe(self) -> Recipe:
        return self._header.recipe

    @property
    def columns(self) -> list[str]:
        """The recipe's columns, and the key."""
        return self._header.columns

    def add(self, table: TableLike, *, progress: Progress = no_progress) -> None:
        """Add the table's rows. All of them are written, or none.

        A row whose key is already in the store replaces the stored row.
        """
        if isinstance(table, pd.DataFrame) and not len(table):
            return
        header = self._header
        table, doubts = fitting(as_table(table), header)
        warn_of(doubts)
        evidence = evidence_in(table, header)
        with (
            self._turn() as backend,
            backend.staged(batches(table, header, progress)) as encoded,
            backend.writing() as state,
        ):
            snapshot, earlier = self._snapshot_of(backend, state), {}
            if backend.count(most=1):
                earlier = snapshot.histories()
                warn_of(notation_doubts(evidence, earlier, header))
                if twins := stored_twins(table.column(header.key).values, backend.present):
                    warn_of([twins_doubt(twins)])
            snapshot.record_batch(earlier, evidence, backend.insert(encoded))

    def remove(self, keys: object) -> int:
        """Remove one key, several, or the rows that a search found. Returns how many were there."""
        texts = keys_in(keys, self._header.key)
        with self._turn() as backend:
            if not texts:
                return 0
            with backend.writing() as state:
                snapshot = self._snapshot_of(backend, state)
                # Record the readings before the cells that settle them are deleted.
                snapshot.record(snapshot.histories())
                if twins := stored_twins(texts, backend.present):
                    warn_of([unremoved_doubt(twins)])
                return backend.delete([*map(escaped, texts)])

    def search(
        self, where: PredicateLike, *, tau: float | Rule | None = None, k: int | None = None
    ) -> pd.DataFrame:
        """The rows above τ, or the best k, or with both the best k of those above τ.

        With neither, τ is the separating threshold.
        """
        if k is not None and (isinstance(k, bool) or not isinstance(k, Integral) or k < 1):
            raise ValueError(f"k must be a whole number from 1, not {k!r}.")
        where, k = as_predicate(where, self.columns), k and int(k)
        if tau is None and not k:
            tau = "separating"
        with self._turn() as backend, backend.reading() as state:
            snapshot = self._snapshot_of(backend, state)
            meaning = self._meaning_of_row(backend, where)
            search = self.recipe.search(where, tau, self._header.storage, meaning)
            filters, doubts = snapshot.filters(search.plain)
            effort = self._effort_in(backend)
            if effort and search.probes and not (k or backend.is_exact_at_a_cut):
                doubts.append(_MAY_BE_SHORT)
            found = Finder(backend, self._header, filters, effort).find(search, k)
            doubts += snapshot.hints(where.filters)
        warn_of([*search.doubts, *doubts])
        return found

    def close(self) -> None:
        with self._lock:
            if self._backend:
                self._backend.close()
            self._backend = self._snapshot = None

    def __len__(self) -> int:
        with self._turn() as backend, backend.reading() as state:
            self._snapshot_of(backend, state)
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

    def _snapshot_of(self, backend: Backend, state: State) -> Snapshot:
        """The snapshot of the store in this state.

        Raises `ValueError` if the store was made anew, with other vectors, since it was opened.
        """
        known = self._snapshot
        if known and known.state == state:
            return known
        if known and known.state.header == state.header:
            recorded = known.recorded
        else:
            found, recorded = Header.from_json(state.header), histories_in(state.header)
            if differences := found.differences(self._header):
                raise ValueError(
                    f"This store has been made anew since it was opened, and now {differences}. "
                    "Open it again."
                )
            if not self._has_own_recipe:
                self._header = found
        self._snapshot = Snapshot(backend, self._header, state, recorded)
        return self._snapshot

    def _effort_in(self, backend: Backend) -> int | None:
        if self._effort or not self._index:
            return self._effort
        return usual_effort(self._index, backend.count() if self._index == "ivf" else 0)

    def _meaning_of_row(self, backend: Backend, where: Predicate) -> Vectors | None:
        """The stored meaning of the row that a `~` names by its key, if it names one."""
        if (key := self.recipe.sought_key(where)) is None:
            return None
        if (vector := backend.vector(escaped(key))) is not None:
            return self.recipe.meaning_of(vector)
        if where.similar and isinstance(where.similar.to, str):  # the text may still spell a vector
            return None
        advice = "Give another, or that row's text or vector."
        if twin := stored_twins([key], backend.present).get(key):
            advice = f"Keys are text: did you mean {RowName(twin)}?"
        raise PredicateError(
            f"A store knows its rows by key, and none has the key {quoted(key)}. {advice}"
        )
