"""A folder's rows in memory, for FAISS. It catches up with SQLite, which alone is the truth."""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
import pyarrow as pa

from hdcdash.embeddings.hrr.storage import empty_rows
from hdcdash.stores.backend import Filters, Hits
from hdcdash.stores.faiss_index import Found, Index
from hdcdash.stores.header import Header
from hdcdash.table import Codes, Mask, numbered

_BYTES_AT_ONCE = 2**24
_UNSAVED = 0.05  # the share of an index's rows that a reader may have to add again


class Mirror:
    """A row's id is never used again, so a replaced row is a dead one and a new one."""

    def __init__(self, header: Header, kind: str | None, n_rows: int) -> None:
        self.index = Index(header.recipe.dim, header.storage, kind, n_rows)
        self.generation = -1
        self.ids = np.zeros(0, np.intp)
        self._keys = pa.array([], pa.large_string())
        self._alive = np.zeros(0, bool)
        self._are_all_alive = True
        self._cells: dict[str, tuple[dict[str, int], Codes]] = {}
        self._n_at_first, self._n_saved = n_rows, 0

    def is_outgrown(self, n_rows: int) -> bool:
        is_mostly_dead = len(self.ids) > 2 * n_rows
        return is_mostly_dead or (self.index.kind == "ivf" and n_rows > 2 * self._n_at_first)

    def catch_up(self, db: sqlite3.Connection, n_rows: int, generation: int) -> None:
        like = empty_rows(1, self.index.dim, self.index.storage)
        # IVF places its lists by the first rows that it is given, so it is given all.
        step = n_rows if self.index.kind == "ivf" else _BYTES_AT_ONCE // like.nbytes
        last = int(self.ids[-1]) if len(self.ids) else 0
        new = db.execute("SELECT id, key, vector FROM rows WHERE id > ? ORDER BY id", [last])
        all_ids, all_keys = [self.ids], [self._keys]
        while rows := new.fetchmany(max(1, min(step, n_rows))):
            ids, keys, vectors = zip(*rows, strict=True)
            self.index.add(np.frombuffer(b"".join(vectors), like.dtype).reshape(len(rows), -1))
            all_ids.append(np.array(ids))
            all_keys.append(pa.array(keys, pa.large_string()))
        self.ids, self._keys = np.concatenate(all_ids), pa.concat_arrays(all_keys)
        self._alive = np.append(self._alive, np.ones(len(self.ids) - len(self._alive), bool))
        if self._alive.sum() != n_rows:
            self._read_keys(db)
        self._are_all_alive, self._cells, self.generation = len(self.ids) == n_rows, {}, generation

    def among(self, db: sqlite3.Connection, filters: Filters) -> Mask | None:
        """None for all the rows."""
        if self._are_all_alive and not filters:
            return None
        passes = self._alive.copy()
        for column, (values, are_others) in filters.items():
            code_of, codes = self.cells(db, column)
            is_listed = np.zeros(len(code_of), bool)
            is_listed[[code_of[value] for value in values if value in code_of]] = True
            passes[self._alive] &= (is_listed != are_others)[codes]
        return passes

    def cells(self, db: sqlite3.Connection, column: str) -> tuple[dict[str, int], Codes]:
        """Of the living rows: each value's code, and each row's."""
        if column not in self._cells:
            texts = db.execute(f'SELECT "{column}" FROM rows ORDER BY id')
            values, codes = numbered(text for [text] in texts)
            self._cells[column] = {value: i for i, value in enumerate(values)}, codes
        return self._cells[column]

    def hits(self, found: Found, among: Mask | None = None) -> Hits:
        rows, raw = found
        if among is not None:
            rows, raw = rows[among[rows]], raw[among[rows]]
        return Hits(self._keys.take(rows), rows, raw)

    def save(self, path: Path) -> None:
        """A folder that can't be written to only makes the next reader slower."""
        if len(self.ids) - self._n_saved <= _UNSAVED * len(self.ids):
            return
        unfinished = path.with_suffix(f".{os.getpid()}-{id(self)}.npz")
        with suppress(OSError):
            np.savez(unfinished, index=self.index.to_bytes(), ids=self.ids)
            unfinished.replace(path)
        self._n_saved = len(self.ids)

    def load(self, path: Path, last_id: int) -> None:
        """Unless it is broken, or knows of rows that are later than this reader's."""
        with suppress(OSError, ValueError, EOFError, BadZipFile), np.load(path) as saved:
            if (ids := saved["ids"])[-1] <= last_id:
                self.index.restore(saved["index"])
                self.ids, self._alive, self._n_saved = ids, np.zeros(len(ids), bool), len(ids)

    def _read_keys(self, db: sqlite3.Connection) -> None:
        living = dict(db.execute("SELECT id, key FROM rows"))
        self._keys = pa.array(map(living.get, self.ids.tolist()), pa.large_string())
        self._alive = self._keys.is_valid().to_numpy(zero_copy_only=False)
