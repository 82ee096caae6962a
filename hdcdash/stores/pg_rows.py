"""Rows on their way into PostgreSQL: held back until all are encoded, and then sent in parts."""

import pickle
import struct
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile

import numpy as np
import psycopg
from psycopg.sql import SQL, Identifier

from hdcdash.embeddings.storage import Storage, Stored
from hdcdash.stores.backend import Batch
from hdcdash.stores.escaping import unescaped
from hdcdash.stores.header import Header
from hdcdash.stores.pg_connection import Connection
from hdcdash.table import TableError
from hdcdash.text import quoted

_IN_MEMORY, _A_STATEMENT = 2**26, 2**22  # bytes
_LONGEST_KEY = 2692  # bytes that a B-tree takes of a key, once it is compressed
_A_POINTER = 24  # PostgreSQL can move a cell of more bytes than this out of its row


class TooLargeError(TableError, OSError):
    """A row that PostgreSQL can't hold: both a bad row and a refusal of the database's."""


@contextmanager
def spooled(batches: Iterable[Batch]) -> Iterator[Iterator[Batch]]:
    """The same batches, all encoded first and kept in a temporary file.

    A server may end a transaction that sits idle while rows are encoded.
    """
    with SpooledTemporaryFile(_IN_MEMORY) as file:
        n_batches = 0
        for batch in batches:
            pickle.dump(batch, file, pickle.HIGHEST_PROTOCOL)
            n_batches += 1
        file.seek(0)
        yield (pickle.load(file) for _ in range(n_batches))


def upsert(db: Connection, header: Header, batches: Iterable[Batch]) -> int:
    """Insert the rows, or replace those with their keys. Returns the first of their positions."""
    plain = [*map(Identifier, header.plain.values())]
    changed = [SQL("position"), *plain, SQL("vector")]
    names = {
        "columns": SQL(", ").join([SQL("key"), *plain, SQL("vector")]),
        "changes": SQL(", ").join(SQL("{0} = excluded.{0}").format(name) for name in changed),
    }
    texts = "".join(f"${i + 1}::text[], " for i in range(1 + len(plain)))
    statement = (
        f"WITH added AS (INSERT INTO {{rows}} ({{columns}}) SELECT * FROM unnest({texts}"
        f"${len(plain) + 2}::{{element}}[]) ON CONFLICT (key) DO UPDATE SET {{changes}} "
        "RETURNING position) SELECT min(position) FROM added"
    )
    text_type, vector_type = db.one("SELECT 'text'::regtype::oid, pg_typeof(NULL::{element})::oid")
    firsts = []
    for part in (part for batch in batches for part in _parts(batch)):
        arrays = [_array(text_type, map(str.encode, each)) for each in (part.keys, *part.cells)]
        vectors = _array(vector_type, (as_binary(each, header.storage) for each in part.vectors))
        try:
            firsts.append(db.one(statement, *arrays, vectors, **names)[0])
        except psycopg.errors.ProgramLimitExceeded as error:
            raise _too_large(part, error) from None
    return int(min(firsts))


def as_binary(vector: Stored, storage: Storage) -> bytes:
    """A vector in the binary form of its type in pgvector."""
    if storage == "bit":
        return struct.pack(">i", 8 * len(vector)) + vector.tobytes()
    numbers = vector.astype(">f4" if storage == "float32" else ">f2")
    return struct.pack(">hh", len(vector), 0) + numbers.tobytes()


def _array(element_type: int, elements: Iterable[bytes]) -> bytes:
    """The elements as an array in PostgreSQL's binary form: one dimension, no nulls, from 1."""
    sized = [len(element).to_bytes(4) + element for element in elements]
    return struct.pack(">iiIii", 1, 0, element_type, len(sized), 1) + b"".join(sized)


def _parts(batch: Batch) -> Iterator[Batch]:
    sizes = np.full(len(batch.keys), batch.vectors[0].nbytes)
    for column in batch.cells:
        sizes += np.fromiter(map(len, column), np.intp)
    _, starts = np.unique(np.cumsum(sizes) // _A_STATEMENT, return_index=True)
    for part in map(slice, starts, [*starts[1:], None]):
        yield Batch(batch.keys[part], batch.vectors[part], [each[part] for each in batch.cells])


def _too_large(batch: Batch, error: psycopg.Error) -> TooLargeError:
    # Hio.c places rows on pages. An error from any other file is about indexing a key.
    if error.diag.source_file != "hio.c":
        key = max(batch.keys, key=lambda key: len(key.encode()))
        return TooLargeError(
            f"The key {quoted(unescaped(key))} has {len(key.encode()):,} bytes, and PostgreSQL "
            f"takes keys of about {_LONGEST_KEY:,}. Use a shorter key, such as a hash. Nothing "
            "was added."
        )
    rows = zip(batch.keys, zip(*batch.cells, strict=True), strict=True)
    key, cells = max(rows, key=lambda row: _bytes_in_place(row[1]))
    return TooLargeError(
        f"The row with the key {quoted(unescaped(key))} is too large for PostgreSQL: its "
        f"{len(cells):,} cells don't fit on a page of 8 kB. Store fewer columns, or use a folder. "
        "Nothing was added."
    )


def _bytes_in_place(cells: Sequence[str]) -> int:
    return sum(min(len(cell.encode()), _A_POINTER) for cell in cells)
