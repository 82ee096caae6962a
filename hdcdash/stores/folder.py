"""A store in a folder: SQLite keeps the rows, and FAISS searches them."""

import json
import secrets
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from itertools import chain
from pathlib import Path
from urllib.parse import quote

import numpy as np

from hdcdash.blocks import slices
from hdcdash.embeddings.storage import Stored, empty_rows
from hdcdash.stores import sqlite_file
from hdcdash.stores.backend import Batch, Filters, Hits, State
from hdcdash.stores.cells import Cells
from hdcdash.stores.changes import Mark, current_mark, deleted_between, log_write
from hdcdash.stores.header import DAMAGED, Header
from hdcdash.stores.mirror import Mirror
from hdcdash.stores.readings import Spans

_SLOW_TO_BUILD = ("hnsw", "ivf")
_MOST_VALUES = 4000  # the most values in one statement, if SQLite allows so many


def file_of(folder: Path, name: str) -> Path:
    return folder / f"{quote(name, safe='')}.sqlite"


class Folder:
    is_exact_at_a_cut = False

    def __init__(self, path: Path) -> None:
        self._path = path
        self._mirrored: tuple[Mirror, Mark] | None = None

    def find(self) -> str | None:
        if not self._path.exists():
            return None
        with sqlite_file.reading(self._path) as self._db:
            tables = {name for [name] in self._db.execute("SELECT name FROM sqlite_master")}
            if tables and not {"hdcdash", "rows"} <= tables:
                raise ValueError(f"{self._path} is no store of hdcdash's. Choose another name.")
            return self._state().header if tables else None

    def create(self, header: Header, index: str | None) -> None:
        if self._path.parent.is_file():
            raise ValueError(f"{self._path.parent} is a file, and a store needs a folder.")
        self._path.parent.mkdir(parents=True, exist_ok=True)
        cells = "".join(f', "{name}" TEXT NOT NULL' for name in header.plain.values())
        with sqlite_file.writing(self._path, is_new=True) as db:
            if db.execute("SELECT 1 FROM sqlite_master").fetchone():  # another writer was quicker
                return
            db.execute("CREATE TABLE hdcdash (header, generation, typed, token)")
            given = [header.to_json(), secrets.token_hex(4)]
            db.execute("INSERT INTO hdcdash VALUES (?, 0, '[]', ?)", given)
            db.execute(
                "CREATE TABLE rows (id INTEGER PRIMARY KEY AUTOINCREMENT, "
                f"key TEXT NOT NULL UNIQUE{cells}, vector BLOB NOT NULL)"
            )
            log_write(db)

    def prepare(self, header: Header, index: str | None) -> None:
        self._header, self._kind = header, index

    def close(self) -> None:
        self._mirrored = None

    def staged(self, batches: Iterable[Batch]) -> AbstractContextManager[Iterable[Batch]]:
        return nullcontext(batches)

    @contextmanager
    def reading(self) -> Iterator[State]:
        try:
            with sqlite_file.reading(self._path) as self._db:
                yield self._state()
        except OSError:
            self._mirrored = None  # the mirror may hold rows that were read while the file changed
            raise

    @contextmanager
    def writing(self) -> Iterator[State]:
        with sqlite_file.writing(self._path) as self._db:
            state = self._state()
            log_write(self._db)
            yield state

    def insert(self, batches: Iterable[Batch]) -> int:
        issued = self._db.execute("SELECT seq FROM sqlite_sequence WHERE name = 'rows'").fetchone()
        with ThreadPoolExecutor(1) as writer:  # writes one batch while the next is encoded
            written = writer.submit(lambda: None)
            for batch in batches:
                written.result()
                written = writer.submit(self._insert, batch)
            written.result()
        return int(issued[0]) + 1 if issued else 0

    def delete(self, keys: Sequence[str]) -> int:
        return self._db.executemany("DELETE FROM rows WHERE key = ?", zip(keys)).rowcount

    def restate(self, header: str) -> None:
        self._db.execute("UPDATE hdcdash SET header = ?", [header])

    def count(self, most: int | None = None) -> int:
        rows = "rows" if most is None else f"(SELECT 1 FROM rows LIMIT {most:d})"
        return int(self._db.execute(f"SELECT count(*) FROM {rows}").fetchone()[0])

    def present(self, keys: Sequence[str]) -> set[str]:
        found: set[str] = set()
        for part in slices(len(keys), self._most_values):
            marks = ", ".join("?" * len(keys[part]))
            rows = self._db.execute(f"SELECT key FROM rows WHERE key IN ({marks})", keys[part])
            found.update(key for [key] in rows)
        return found

    def vector(self, key: str) -> Stored | None:
        self._mirror()  # raises if the stored vectors have the wrong size
        found = self._db.execute("SELECT vector FROM rows WHERE key = ?", [key]).fetchone()
        kind = empty_rows(0, self._header.recipe.dim, self._header.storage).dtype
        return np.frombuffer(found[0], kind) if found else None

    def values(self, column: str) -> dict[str, int]:
        return dict(self._db.execute(f"SELECT {column}, count(*) FROM rows GROUP BY 1"))

    def cells(self, column: str, spans: Spans) -> Cells:
        return self._mirror().cells(self._db, column, spans)

    def passing(self, filters: Filters, k: int | None) -> Hits:
        mirror = self._mirror()
        rows = np.flatnonzero(mirror.passing(self._db, filters, slice(None)))[:k]
        return mirror.hits((rows, np.zeros(len(rows))))

    def above(self, query: Stored, cut: float, filters: Filters, effort: int | None) -> Hits:
        mirror = self._mirror()
        rows, raw = mirror.index.above(query, cut, effort)
        passes = mirror.passing(self._db, filters, rows)
        return mirror.hits((rows[passes], raw[passes]))

    def best(self, query: Stored, k: int, filters: Filters, effort: int | None) -> Hits:
        mirror = self._mirror()
        among = mirror.passing(self._db, filters, slice(None))
        if filters and self._kind == "ivf":
            effort = None  # the best rows that pass lie scattered, far past the nearest lists
        return mirror.hits(mirror.index.best(query, k, None if among.all() else among, effort))

    @property
    def _most_values(self) -> int:
        return min(_MOST_VALUES, self._db.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER))

    def _state(self) -> State:
        row = self._db.execute("SELECT header, typed, token, generation FROM hdcdash").fetchone()
        try:
            header, typed, token, generation = row
            self._mark = current_mark(self._db, str(token), int(generation))
            return State(str(header), frozenset(json.loads(typed)), self._mark)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{DAMAGED}: its header is missing or damaged.") from error

    def _insert(self, batch: Batch) -> None:
        """Insert one batch, with many rows to a statement. Other threads can run during each."""
        names = ["key", "vector", *(f'"{name}"' for name in self._header.plain.values())]
        start = f"INSERT OR REPLACE INTO rows ({', '.join(names)}) VALUES "
        a_row = f"({', '.join('?' * len(names))})"
        for block in slices(len(batch.keys), max(1, self._most_values // len(names))):
            keys, cells = batch.keys[block], (column[block] for column in batch.cells)
            rows = zip(keys, map(bytes, batch.vectors[block]), *cells, strict=True)
            self._db.execute(start + ", ".join([a_row] * len(keys)), [*chain.from_iterable(rows)])

    def _mirror(self) -> Mirror:
        """The rows of this transaction, in memory."""
        if self._mirrored and self._mirrored[1] == self._mark:
            return self._mirrored[0]
        mirror = self._proven_mirror()
        if not mirror or mirror.is_outgrown(self._db):
            mirror = Mirror(self._header, self._kind, self.count())
        mirror.add_new_rows(self._db)
        if self._kind in _SLOW_TO_BUILD:
            mirror.save(self._saved_index)
            # Delete any index that version 0.4 saved: it can't be checked against the rows.
            with suppress(OSError):
                self._path.with_suffix(f".{self._mark.token}.{self._kind}").unlink()
        self._mirrored = mirror, self._mark
        return mirror

    def _proven_mirror(self) -> Mirror | None:
        """The mirror in memory, or else the saved one, if its rows are sure to be this file's.

        None if neither is.
        """
        # Take the mirror out, so that an interruption can't leave it half updated.
        earlier, self._mirrored = self._mirrored, None
        if earlier and (deleted := deleted_between(self._db, earlier[1], self._mark)) is not None:
            earlier[0].forget(deleted)
            return earlier[0]
        if self._kind not in _SLOW_TO_BUILD:
            return None
        saved = Mirror.load(self._saved_index, self._header, self._kind)
        return saved if saved and saved.recognises(self._db) else None

    @property
    def _saved_index(self) -> Path:
        return self._path.with_suffix(f".{self._kind}")
