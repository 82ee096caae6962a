"""A folder's rows in memory, for FAISS. It catches up with SQLite, which alone is the truth."""

import secrets
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from glob import escape
from pathlib import Path
from typing import Any, Self
from zipfile import BadZipFile
from zlib import crc32

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hdcdash.embeddings.storage import bytes_a_row, empty_rows
from hdcdash.stores.backend import Filters, Hits, Listed
from hdcdash.stores.cells import Cells
from hdcdash.stores.faiss_index import Found, Index
from hdcdash.stores.header import DAMAGED, Header
from hdcdash.stores.readings import History, Spans
from hdcdash.table import Codes, Mask, Rows

_BYTES_AT_ONCE, _CELLS_AT_ONCE = 2**24, 2**16
_UNSAVED = 0.05  # the share of an index's rows that a reader may have to add again


@dataclass(eq=False)
class _Column:
    spans: Spans
    cells: Cells = field(default_factory=Cells)
    # The code of each row's cell.
    codes: Codes = field(default_factory=lambda: np.zeros(0, np.int32))
    is_counted: bool = False


class Mirror:
    """A copy in memory of a folder's rows, in which each row is known by its position.

    Replacing a row marks the old one as dead and adds a new one.
    """

    def __init__(self, header: Header, kind: str | None, n_rows: int) -> None:
        self.index = Index(header.recipe.dim, header.storage, kind, n_rows)
        self.ids = np.zeros(0, np.intp)  # the rows' ids in SQLite, ascending
        self._checksums = np.zeros(0, np.uint32)  # a checksum of each row's vector
        self._keys = pa.array([], pa.large_string())
        self._alive = np.zeros(0, bool)
        self._columns: dict[tuple[str, bool], _Column] = {}
        self._n_at_first, self._n_saved = n_rows, 0

    @classmethod
    def load(cls, path: Path, header: Header, kind: str) -> Self | None:
        """The mirror that was saved at `path`, or None if the file is missing or broken.

        It is of no use until it `recognises` the rows. A file without checksums, as version 0.4
        saved, counts as broken.
        """
        faults = (OSError, ValueError, KeyError, EOFError, BadZipFile, RuntimeError, TypeError)
        with suppress(*faults), np.load(path) as saved:
            mirror = cls(header, kind, int(saved["n_at_first"]))
            mirror.ids, mirror._checksums = saved["ids"], saved["checksums"]
            mirror.index.restore(saved["index"])
            mirror._n_saved = len(mirror.ids)
            if len(mirror.index) == len(mirror.ids) == len(mirror._checksums):
                return mirror
        return None

    def save(self, path: Path) -> None:
        """Save the index at `path`, if enough rows have been added since it was last saved.

        A folder that can't be written to raises no error, and only makes the next reader slower.
        """
        if len(self.ids) - self._n_saved <= _UNSAVED * len(self.ids):
            return
        self._n_saved = len(self.ids)
        arrays: dict[str, Any] = {"ids": self.ids, "checksums": self._checksums}
        unfinished = path.with_name(f"{path.name}.{secrets.token_hex(4)}.unfinished")
        try:
            with suppress(OSError), unfinished.open("wb") as file:
                np.savez(file, index=self.index.to_bytes(), n_at_first=self._n_at_first, **arrays)
                file.close()
                unfinished.replace(path)
        finally:  # remove unfinished files, also those of readers that were killed as they saved
            for left_over in path.parent.glob(f"{escape(path.name)}.*.unfinished"):
                with suppress(OSError):
                    left_over.unlink()

    def recognises(self, db: sqlite3.Connection) -> bool:
        """Does the mirror have each of the file's rows up to its own last id, with the same vector?

        If so, it takes the keys from the file, and so learns which of its rows are still alive.
        """
        issued = db.execute("SELECT seq FROM sqlite_sequence WHERE name = 'rows'").fetchone()
        if not issued or issued[0] < self._last_id:  # the file will give its ids to other rows
            return False
        keys = np.full(len(self.ids), None)
        for ids, some_keys, vectors in self._rows(db, "id <= ?", self._rows_at_once):
            rows = np.searchsorted(self.ids, ids)
            if (self.ids[rows] != ids).any() or (
                self._checksums[rows] != _checksums(vectors)
            ).any():
                return False
            keys[rows] = some_keys
        self._keys, self._columns = pa.array(keys, pa.large_string()), {}
        self._alive = self._keys.is_valid().to_numpy(zero_copy_only=False, writable=True)
        return True

    def forget(self, ids: Sequence[int]) -> None:
        """Mark the rows with these ids as dead, since they were deleted.

        Rows that were both added and deleted since the mirror last caught up aren't in it.
        """
        known = [each for each in ids if len(self.ids) and self.ids[0] <= each <= self._last_id]
        self._alive[np.searchsorted(self.ids, known)] = False

    def is_outgrown(self, db: sqlite3.Connection) -> bool:
        """Should the mirror be built again?

        It should if at least half of the rows are dead, or if at most half of today's rows were
        there when IVF placed its lists.
        """
        [n_new] = db.execute("SELECT count(*) FROM rows WHERE id > ?", [self._last_id]).fetchone()
        n_alive = np.count_nonzero(self._alive)
        n_placing = np.count_nonzero(self._alive[: self._n_at_first])
        if self.index.kind == "ivf" and 2 * n_placing <= n_alive + n_new:
            return True
        return bool(2 * (len(self.ids) - n_alive) >= len(self.ids) + n_new)

    def add_new_rows(self, db: sqlite3.Connection) -> None:
        kind = empty_rows(0, self.index.dim, self.index.storage).dtype
        # IVF places its lists by the first rows that it is given, so it is given all.
        is_training = self.index.kind == "ivf" and not len(self.ids)
        step = max(1, self._n_at_first) if is_training else self._rows_at_once
        all_ids, all_keys, checksums = [self.ids], [self._keys], [self._checksums]
        for ids, keys, vectors in self._rows(db, "id > ?", step):
            self.index.add(np.frombuffer(b"".join(vectors), kind).reshape(len(ids), -1))
            all_ids.append(ids)
            all_keys.append(pa.array(keys, pa.large_string()))
            checksums.append(_checksums(vectors))
        self.ids, self._keys = np.concatenate(all_ids), pa.concat_arrays(all_keys)
        self._checksums = np.concatenate(checksums)
        self._alive = np.append(self._alive, np.ones(len(self.ids) - len(self._alive), bool))
        for column in self._columns.values():
            column.is_counted = False

    def cells(self, db: sqlite3.Connection, name: str, spans: Spans) -> Cells:
        return self._column(db, name, spans).cells

    def passing(self, db: sqlite3.Connection, filters: Filters, rows: Rows | slice) -> Mask:
        """A mask over these rows of those that are alive and pass every filter."""
        passes = self._alive[rows].copy()
        for name, test in filters.items():
            if isinstance(test, Listed):
                column = self._column(db, name, None)
                by_cell = column.cells.among(test.values) != test.are_others
            else:
                column, by_cell = self._column(db, name, test.spans), test.passes
            # A row that died before its column was read has the code -1.
            passes &= np.append(by_cell, False).take(column.codes[rows])
        return passes

    def hits(self, found: Found) -> Hits:
        rows, raw = found
        return Hits(self._keys.take(rows), rows, raw)

    @property
    def _last_id(self) -> int:
        return int(self.ids[-1]) if len(self.ids) else 0

    @property
    def _rows_at_once(self) -> int:
        return max(1, _BYTES_AT_ONCE // bytes_a_row(self.index.dim, self.index.storage))

    def _rows(
        self, db: sqlite3.Connection, test: str, step: int
    ) -> Iterator[tuple[Rows, Sequence[str], Sequence[bytes]]]:
        """The ids, keys and vectors of the file's rows that pass `test`, `step` rows at a time.

        `test` is SQL that compares a row's id with the mirror's last id.
        """
        n_bytes = bytes_a_row(self.index.dim, self.index.storage)
        found = db.execute(
            f"SELECT id, key, CAST(vector AS BLOB) FROM rows WHERE {test} ORDER BY id",
            [self._last_id],
        )
        while rows := found.fetchmany(step):
            ids, keys, vectors = zip(*rows, strict=True)
            if other_sizes := set(map(len, vectors)) - {n_bytes}:
                raise ValueError(
                    f"{DAMAGED}: its header describes vectors of {n_bytes:,} bytes, and it holds "
                    f"one of {min(other_sizes):,}."
                )
            yield np.array(ids), keys, vectors

    def _column(self, db: sqlite3.Connection, name: str, spans: Spans | None) -> _Column:
        """A column, brought up to date. With no `spans`, its cells are only compared as text."""
        key, spans = (name, spans is None), spans or History().spans
        # Take the column out, so that an interruption can't leave it half updated.
        column = self._columns.pop(key, None)
        if not column or column.spans != spans[: len(column.spans)]:
            column = _Column(spans)
        column.spans = spans
        if (n_known := len(column.codes)) < len(self.ids):
            first, codes = int(self.ids[n_known]), np.full(len(self.ids), -1, np.int32)
            codes[:n_known] = column.codes
            rows = db.execute(f'SELECT id, "{name}" FROM rows WHERE id >= ? ORDER BY id', [first])
            while some := rows.fetchmany(_CELLS_AT_ONCE):
                ids, texts = zip(*some, strict=True)
                codes[np.searchsorted(self.ids, ids)] = _codes(column, ids, texts)
            column.codes = codes
        if not column.is_counted:
            codes, alive, cells = column.codes, self._alive, column.cells
            cells.count_with(lambda: np.bincount(codes[alive], minlength=len(cells)))
            column.is_counted = True
        self._columns[key] = column
        return column


def _codes(column: _Column, ids: Sequence[int], texts: Sequence[str]) -> Codes:
    """The codes of the cells of some rows, whose ids must be in ascending order."""
    starts = np.searchsorted(ids, [first for first, _ in column.spans]).tolist()
    ends = [*starts[1:], len(ids)]
    return np.concatenate(
        [
            column.cells.codes(texts[start:end], reading)
            for (_, reading), start, end in zip(column.spans, starts, ends, strict=True)
            if start < end
        ]
    )


def _checksums(vectors: Sequence[bytes]) -> NDArray[np.uint32]:
    return np.fromiter(map(crc32, vectors), np.uint32)
