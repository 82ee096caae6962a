"""What a store asks of the place that keeps its rows."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hdcdash.embeddings.hrr.storage import Stored
from hdcdash.stores.header import Header
from hdcdash.table import Rows

# A plain column's name -> the values that pass, and whether it is all the others that do.
Filters = Mapping[str, tuple[Sequence[str], bool]]


@dataclass(frozen=True, eq=False)
class Batch:
    keys: Sequence[str]
    vectors: Stored
    cells: Sequence[Sequence[str]]  # by plain column


@dataclass(frozen=True, eq=False)
class Hits:
    """In any order."""

    keys: pa.Array
    order: Rows  # grows as rows are added
    raw: NDArray[np.floating | np.integer]  # inner products, or Hamming distances

    def take(self, some: Rows) -> Self:
        return type(self)(self.keys.take(some), self.order[some], self.raw[some])


class Backend(Protocol):
    """Its errors are `OSError`s, but for a `ValueError` where the place holds something else."""

    is_exact_at_a_cut: bool  # whatever the effort

    def open(self, new: Header | None) -> str | None:
        """The header's text, or None if there is no store. Given a `new` one, it makes one."""

    def prepare(self, header: Header, index: str | None) -> None:
        """Called once, when the header has been accepted."""

    def write(self, batches: Iterable[Batch], typed: frozenset[str]) -> None:
        """All of them or none. `typed` names the columns whose numbers we spelt ourselves."""

    def delete(self, keys: Sequence[str]) -> int: ...

    def count(self) -> int: ...

    def close(self) -> None: ...

    def reading(self) -> AbstractContextManager[object]:
        """The calls below are made within it, and all see one state."""

    def state(self) -> tuple[int, frozenset[str]]:
        """A number that every write raises, and the columns that every write called typed."""

    def values(self, column: str) -> dict[str, int]:
        """With their counts."""

    def vector(self, key: str) -> Stored | None: ...

    def passing(self, filters: Filters, k: int | None) -> Hits:
        """All the rows that pass, or the first k. Their `raw` is 0."""

    def above(self, query: Stored, cut: float, filters: Filters, effort: int | None) -> Hits:
        """Those strictly better than the cut. With an `effort`, the index may be asked."""

    def best(self, query: Stored, k: int, filters: Filters, effort: int | None) -> Hits:
        """With an `effort`, they are filtered from what the index finds, and may be fewer."""
