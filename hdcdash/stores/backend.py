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


Filters = Mapping[str, Listed | Picked]  # by a column's name in the database


class State(NamedTuple):
    """The store as one transaction finds it."""

    header: str
    typed: frozenset[str]  # in format version 2, the columns whose numbers have a decimal point
    mark: object  # differs after any write, restore or rebuild


@dataclass(frozen=True, eq=False)
class Batch:
    keys: Sequence[str]
    vectors: Stored
    cells: Sequence[Sequence[str]]  # by plain column


@dataclass(frozen=True, eq=False)
class Hits:
    """Rows that a search found, in any order."""

    keys: pa.Array
    order: Rows  # grows as rows are added
    raw: NDArray[np.floating | np.integer]  # inner products, or Hamming distances

    def take(self, some: Rows) -> Self:
        return type(self)(self.keys.take(some), self.order[some], self.raw[some])


class Backend(Protocol):
    """Its errors are `OSError`s, but for a `ValueError` where the place holds something else."""

    is_exact_at_a_cut: bool  # whatever the effort

    def find(self) -> str | None:
        """The header's text, or None if there is no store."""

    def create(self, header: Header, index: str | None) -> None:
        """Make the store, unless another writer just has. A refusal leaves nothing behind."""

    def prepare(self, header: Header, index: str | None) -> None:
        """Called once, when the header has been accepted."""

    def close(self) -> None: ...

    def staged(self, batches: Iterable[Batch]) -> AbstractContextManager[Iterable[Batch]]:
        """The same batches, encoded beforehand if a transaction mustn't wait for that."""

    def reading(self) -> AbstractContextManager[State]:
        """The calls below are made within a transaction, and all see one state."""

    def writing(self) -> AbstractContextManager[State]:
        """A transaction that waits for other writers, and keeps all of its changes or none."""

    def insert(self, batches: Iterable[Batch]) -> int:
        """Returns a position that these rows lie at or after, and all the earlier ones before."""

    def delete(self, keys: Sequence[str]) -> int:
        """Returns how many of the keys were there."""

    def restate(self, header: str) -> None:
        """Replace the header's text."""

    def count(self, most: int | None = None) -> int:
        """The number of rows, counted no further than `most`."""

    def present(self, keys: Sequence[str]) -> set[str]:
        """Those of the keys that are there."""

    def vector(self, key: str) -> Stored | None: ...

    def values(self, column: str) -> dict[str, int]:
        """A column's distinct values, with their counts."""

    def cells(self, column: str, spans: Spans) -> Cells:
        """A column's cells, kept from one search to the next."""

    def passing(self, filters: Filters, k: int | None) -> Hits:
        """All the rows that pass, or the first k. Their `raw` is 0."""

    def above(self, query: Stored, cut: float, filters: Filters, effort: int | None) -> Hits:
        """The rows strictly better than the cut. With an `effort`, the index may be asked."""

    def best(self, query: Stored, k: int, filters: Filters, effort: int | None) -> Hits:
        """The best k rows that pass. With an `effort`, the index may be asked, and find fewer."""
