"""A store in a folder: SQLite keeps the rows, and FAISS searches them."""

import json
import secrets
import sqlite3
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from urllib.parse import quote

import numpy as np

from hdcdash.embeddings.blocks import slices
from hdcdash.embeddings.hrr.storage import Stored, empty_rows
from hdcdash.stores.backend import Batch, Filters, Hits
from hdcdash.stores.header import Header
from hdcdash.stores.mirror import Mirror

_SLOW_TO_BUILD = ("hnsw", "ivf")
_VALUES_AT_ONCE = 4000


class Folder:
    is_exact_at_a_cut = False

    def __init__(self, folder: Path, name: str) -> None:
        self._path = folder / f"{quote(name, safe='')}.sqlite"
        self._mirror: Mirror | None = None

    def open(self, new: Header | None) -> str | None:
        if not (new or self._path.exists()):
            return None
        if self._path.parent.is_file():
            raise ValueError(f"{self._path.parent} is a file, and a store needs a folder.")
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._errors():
            self._db = sqlite3.connect(self._path, isolation_level=None, check_same_thread=False)
            if new and not self._tables():
                self._patiently("PRAGMA page_size = 16384")
                self._patiently("PRAGMA journal_mode = WAL")  # in which no reader waits
                self._create(new)
            if not (tables := self._tables()):
                return None
            if "hdcdash" not in tables:
                raise ValueError(f"{self._path} is no store of hdcdash's. Choose another name.")
            self._db.execute("PRAGMA journal_size_limit = 4000000")
            return str(self._db.execute("SELECT header FROM hdcdash").fetchone()[0])

    def prepare(self, header: Header, index: str | None) -> None:
        self._header, self._kind = header, index

    def write(self, batches: Iterable[Batch], typed: frozenset[str]) -> None:
        with self._transaction("BEGIN IMMEDIATE"):
            if self._db.execute("SELECT 1 FROM rows LIMIT 1").fetchone():
                typed &= self.state()[1]
            with ThreadPoolExecutor(1) as writer:  # of one batch, while the next is encoded
                written = writer.submit(lambda: None)
                for batch in batches:
                    written.result()
                    written = writer.submit(self._insert, batch)
                written.result()
            self._db.execute(
                "UPDATE hdcdash SET generation = generation + 1, typed = ?",
                [json.dumps(sorted(typed))],
            )

    def delete(self, keys: Sequence[str]) -> int:
        with self._transaction("BEGIN IMMEDIATE"):
            self._db.execute("UPDATE hdcdash SET generation = generation + 1")
            return self._db.executemany("DELETE FROM rows WHERE key = ?", zip(keys)).rowcount

    def count(self) -> int:
        with self._errors():
            return int(self._db.execute("SELECT count(*) FROM rows").fetchone()[0])

    def close(self) -> None:
        self._mirror = None
        if hasattr(self, "_db"):
            self._db.close()

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._transaction("BEGIN"):
            generation = self.state()[0]
            if not self._mirror or self._mirror.generation != generation:
                self._catch_up(generation)
            yield

    def state(self) -> tuple[int, frozenset[str]]:
        generation, typed = self._db.execute("SELECT generation, typed FROM hdcdash").fetchone()
        return generation, frozenset(json.loads(typed))

    def values(self, column: str) -> dict[str, int]:
        code_of, codes = self._rows.cells(self._db, column)
        return dict(zip(code_of, np.bincount(codes).tolist(), strict=True))

    def vector(self, key: str) -> Stored | None:
        found = self._db.execute("SELECT vector FROM rows WHERE key = ?", [key]).fetchone()
        kind = empty_rows(0, self._header.recipe.dim, self._header.storage).dtype
        return np.frombuffer(found[0], kind) if found else None

    def passing(self, filters: Filters, k: int | None) -> Hits:
        among = self._rows.among(self._db, filters)
        rows = (np.arange(len(self._rows.ids)) if among is None else np.flatnonzero(among))[:k]
        return self._rows.hits((rows, np.zeros(len(rows))))

    def above(self, query: Stored, cut: float, filters: Filters, effort: int | None) -> Hits:
        found = self._rows.index.above(query, cut, effort)
        return self._rows.hits(found, self._rows.among(self._db, filters))

    def best(self, query: Stored, k: int, filters: Filters, effort: int | None) -> Hits:
        among = self._rows.among(self._db, filters)
        return self._rows.hits(self._rows.index.best(query, k, among, effort))

    @property
    def _rows(self) -> Mirror:
        assert self._mirror, "only while reading"
        return self._mirror

    def _insert(self, batch: Batch) -> None:
        """Many rows to a statement, during which other threads can run."""
        names = ["key", "vector", *(f'"{name}"' for name in self._header.plain.values())]
        start = f"INSERT OR REPLACE INTO rows ({', '.join(names)}) VALUES "
        a_row = f"({', '.join('?' * len(names))})"
        for block in slices(len(batch.keys), max(1, _VALUES_AT_ONCE // len(names))):
            keys, cells = batch.keys[block], (column[block] for column in batch.cells)
            rows = zip(keys, map(bytes, batch.vectors[block]), *cells, strict=True)
            self._db.execute(start + ", ".join([a_row] * len(keys)), [*chain.from_iterable(rows)])

    def _catch_up(self, generation: int) -> None:
        mirror, self._mirror, n_rows = self._mirror, None, self.count()  # lost if interrupted
        [token] = self._db.execute("SELECT token FROM hdcdash").fetchone()
        saved = self._path.with_suffix(f".{token}.{self._kind}")
        if not mirror:
            mirror = Mirror(self._header, self._kind, n_rows)
            if self._kind in _SLOW_TO_BUILD:
                last = self._db.execute("SELECT seq FROM sqlite_sequence WHERE name = 'rows'")
                mirror.load(saved, (last.fetchone() or [0])[0])
        if mirror.is_outgrown(n_rows):
            mirror = Mirror(self._header, self._kind, n_rows)
        mirror.catch_up(self._db, n_rows, generation)
        if self._kind in _SLOW_TO_BUILD:
            mirror.save(saved)
        self._mirror = mirror

    def _tables(self) -> list[str]:
        return [name for [name] in self._patiently("SELECT name FROM sqlite_master")]

    def _create(self, header: Header) -> None:
        cells = "".join(f', "{name}" TEXT NOT NULL' for name in header.plain.values())
        with self._transaction("BEGIN IMMEDIATE"):
            if self._tables():  # another writer was quicker
                return
            self._db.execute("CREATE TABLE hdcdash (header, generation, typed, token)")
            self._db.execute(
                "INSERT INTO hdcdash VALUES (?, 0, '[]', ?)",
                [header.to_json(), secrets.token_hex(4)],
            )
            self._db.execute(
                "CREATE TABLE rows (id INTEGER PRIMARY KEY AUTOINCREMENT, "
                f"key TEXT NOT NULL UNIQUE{cells}, vector BLOB NOT NULL)"
            )

    def _patiently(self, statement: str) -> sqlite3.Cursor:
        """Wait for another writer, for as long as it takes, and so that Ctrl-C is heard."""
        while True:
            try:
                return self._db.execute(statement)
            except sqlite3.OperationalError as error:
                if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
                    raise
                time.sleep(0.05)

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[None]:
        with self._errors(), self._db:
            self._patiently(begin)
            yield

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise OSError(f"SQLite, in {self._path}: {error}.") from error
