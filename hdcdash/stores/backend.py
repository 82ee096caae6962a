"""What a store asks of the place that keeps its rows. All text here is `escaped`."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hdcdash.embeddings.storage import Stored
from hdcdash.stores.cells import Cells
from hdcdash.stores.header import Header
from hdcdash.stores.readings import Spans
from hdcdash.table import Mask, Rows


class Listed(NamedTuple):
    """A filter that passes the rows with these values, or else all the others."""

    values: Sequence[str]
    are_others: bool


class Picked(NamedTuple):
    """A filter with one bool for each of the `Cells` that the back end gave for these spans."""

    spans: Spans
    passes: Mask


Filters = Mapping[str, Listed | Picked]  # each column's filter, by its name in the database


class State(NamedTuple):
    """The store as one transaction finds it."""

    header: str
    typed: frozenset[str]  # in format version 2, the columns whose numbers have a decimal point
    mark: object  # a value that changes with any write, restore or rebuild


@dataclass(frozen=True, eq=False)
class Batch:
    keys: Sequence[str]
    vectors: Stored
    cells: Sequence[Sequence[str]]  # the texts of each of the header's `plain` columns


@dataclass(frozen=True, eq=False)
class Hits:
    """Rows that a search found, in any order."""

    keys: pa.Array
    order: Rows  # each row's position, which is higher for rows that were added later
    raw: NDArray[np.floating | np.integer]  # inner products, or Hamming distances

    def take(self, some: Rows) -> Self:
        return type(self)(self.keys.take(some), self.order[some], self.raw[some])


class Backend(Protocol):
    """The place that keeps a store's rows: a folder, or PostgreSQL.

    It raises `OSError`, or `ValueError` if the place holds something other than a store.
    """

    is_exact_at_a_cut: bool  # whether `above` finds every row, whatever the effort

    def find(self) -> str | None:
        """The header's text, or None if there is no store."""

    def create(self, header: Header, index: str | None) -> None:
        """Make the store, unless another writer just has. A refusal leaves nothing behind."""

    def prepare(self, header: Header, index: str | None) -> None:
        """Get ready to read and write. This is called once, when the header has been accepted."""

    def close(self) -> None: ...

    def staged(self, batches: Iterable[Batch]) -> AbstractContextManager[Iterable[Batch]]:
        """The same batches, encoded beforehand if a transaction mustn't wait for that."""

    def reading(self) -> AbstractContextManager[State]:
        """A transaction that only reads.

        The methods below are called within a transaction, and all see one state.
        """

    def writing(self) -> AbstractContextManager[State]:
        """A transaction that waits for other writers, and keeps all of its changes or none."""

    def insert(self, batches: Iterable[Batch]) -> int:
        """Insert the rows, and replace any stored rows that have their keys.

        Returns a position such that these rows lie at or after it, and all earlier rows before it.
        """

    def delete(self, keys: Sequence[str]) -> int:
        """Delete the rows with these keys, and return how many there were."""

    def restate(self, header: str) -> None:
        """Replace the header's text."""

    def count(self, most: int | None = None) -> int:
        """The number of rows, counted no further than `most`."""

    def present(self, keys: Sequence[str]) -> set[str]:
        """The given keys that are in the store."""

    def vector(self, key: str) -> Stored | None: ...

    def values(self, column: str) -> dict[str, int]:
        """A column's distinct values, with their counts."""

    def cells(self, column: str, spans: Spans) -> Cells:
        """A column's cells, kept from one search to the next."""

    def passing(self, filters: Filters, k: int | None) -> Hits:
        """The rows that pass the filters: all, or the first k. Their `raw` is 0."""

    def above(self, query: Stored, cut: float, filters: Filters, effort: int | None) -> Hits:
        """The rows strictly better than the cut. With an `effort`, the index may be asked."""

    def best(self, query: Stored, k: int, filters: Filters, effort: int | None) -> Hits:
        """The best k rows that pass. With an `effort`, the index may be asked, and find fewer."""
