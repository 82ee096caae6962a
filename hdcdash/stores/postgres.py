"""A store in PostgreSQL, with pgvector: a table of rows, and one beside it for the header."""

import re
import struct
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import unquote

import numpy as np
import psycopg
import pyarrow as pa
from psycopg.sql import SQL, Composable, Identifier

from hdcdash.embeddings.hrr.storage import Storage, Stored
from hdcdash.embeddings.hybrid.recipe import HybridRecipe
from hdcdash.stores.backend import Batch, Filters, Hits
from hdcdash.stores.header import Header
from hdcdash.text import quoted

# pgvector has no int8, but halves hold it exactly.
_TYPES = {"float32": "vector", "float16": "halfvec", "int8": "halfvec", "bit": "bit"}
_WIDEST_INDEX = {"float32": 2000, "float16": 4000}
_MOST_EFFORT = 1000  # of hnsw.ef_search
_LONGEST_NAME = 55  # bytes, so that the header's table fits PostgreSQL's 63
_PREFIX = 200  # characters of a cell in its B-tree, which refuses long ones


class Postgres:
    is_exact_at_a_cut = True  # pgvector's indexes serve only the top k

    def __init__(self, address: str, name: str) -> None:
        if len(name.encode()) > _LONGEST_NAME:
            raise ValueError(f"In PostgreSQL, a store's name has up to {_LONGEST_NAME} bytes.")
        if re.match(r"[^@/?]*[@/?].*@", address.partition("://")[2], re.DOTALL):
            raise ValueError("In the address, write a name's or password's @ / ? as %40 %2F %3F.")
        self._address, self._name = address, name
        self._names: dict[str, Composable] = {
            "rows": Identifier(name),
            "header": Identifier(f"{name}_hdcdash"),
            "hnsw": Identifier(f"{name}_hnsw"),
        }

    def open(self, new: Header | None) -> str | None:
        try:
            psycopg.conninfo.conninfo_to_dict(self._address)
        except psycopg.Error:  # whose message quotes the address
            raise ValueError(
                "That is no address like postgresql://user:password@host/database. In a "
                "password, write % as %25 and a space as %20."
            ) from None
        with self._errors():
            self._db = psycopg.connect(
                self._address, autocommit=True, prepare_threshold=None, client_encoding="utf8"
            )
            if new and not any(self._tables()):
                self._create(new)
            has_rows, has_header = self._tables()
            if has_rows != has_header:
                there = self._name if has_rows else f"{self._name}_hdcdash"
                raise ValueError(
                    f"The table {quoted(there)} is no whole store of hdcdash's, and is left as it "
                    "is. Choose another name."
                )
            return str(self._one("SELECT header FROM {header}")[0]) if has_rows else None

    def prepare(self, header: Header, index: str | None) -> None:
        self._header, self._storage = header, header.storage
        self._names |= _names_for(header)
        if not index:
            return
        if index != "hnsw":
            raise ValueError(f"In PostgreSQL, index must be 'hnsw', not {index!r}.")
        if header.recipe.dim > (most := _WIDEST_INDEX[header.storage]):
            raise ValueError(f"pgvector indexes {header.storage} up to d = {most}. Search exactly.")
        with self._errors(), self._db.transaction():
            if not self._exists("hnsw"):
                self._lock()
                operators = SQL(f"{_TYPES[header.storage]}_ip_ops")
                self._run(  # at the default of 64, one filter value's rows can be out of reach
                    "CREATE INDEX IF NOT EXISTS {hnsw} ON {rows} USING hnsw (vector {ops}) "
                    "WITH (ef_construction = 200)",
                    ops=operators,
                )

    def write(self, batches: Iterable[Batch], typed: frozenset[str]) -> None:
        """Writers encode side by side, each into a table of its own, and then take turns."""
        plain = [*map(Identifier, self._header.plain.values())]
        cells = SQL(", ").join([SQL("key"), *plain, SQL("vector")])
        changed = [SQL("position"), *plain, SQL("vector")]
        changes = SQL(", ").join(SQL("{0} = excluded.{0}").format(name) for name in changed)
        with self._errors(), self._db.transaction():
            self._run(
                "CREATE TEMPORARY TABLE hdcdash_added ON COMMIT DROP "
                "AS SELECT {cells} FROM {rows} WITH NO DATA",
                cells=cells,
            )
            with self._db.cursor().copy("COPY pg_temp.hdcdash_added FROM STDIN BINARY") as copy:
                copy.set_types(["text"] * (1 + len(plain)) + ["bytea"])
                for batch in batches:
                    vectors = (_binary(vector, self._storage) for vector in batch.vectors)
                    for row in zip(batch.keys, *batch.cells, vectors, strict=True):
                        copy.write_row(row)
            self._run("UPDATE {header} SET generation = generation + 1")
            if self._one("SELECT 1 FROM {rows} LIMIT 1"):
                typed &= self.state()[1]
            self._run("UPDATE {header} SET typed = $1", sorted(typed))
            self._run(
                "INSERT INTO {rows} ({cells}) SELECT {cells} FROM pg_temp.hdcdash_added "
                "ON CONFLICT (key) DO UPDATE SET {changes}",
                cells=cells,
                changes=changes,
            )

    def delete(self, keys: Sequence[str]) -> int:
        with self._errors(), self._db.transaction():
            self._run("UPDATE {header} SET generation = generation + 1")
            return self._run("DELETE FROM {rows} WHERE key = ANY($1)", list(keys)).rowcount

    def count(self) -> int:
        with self._errors():
            return int(self._one("SELECT count(*) FROM {rows}")[0])

    def close(self) -> None:
        if hasattr(self, "_db"):
            self._db.close()

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._errors():
            self._db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
            try:
                yield
            finally:
                if not self._db.closed:
                    self._db.execute("ROLLBACK")

    def state(self) -> tuple[int, frozenset[str]]:
        generation, typed = self._one("SELECT generation, typed FROM {header}")
        return generation, frozenset(typed)

    def values(self, column: str) -> dict[str, int]:
        return dict(self._run("SELECT {c}, count(*) FROM {rows} GROUP BY 1", c=Identifier(column)))

    def vector(self, key: str) -> Stored | None:
        found = self._one("SELECT vector::real[] FROM {rows} WHERE key = $1", key)
        return np.array(found[0], self._storage) if found else None

    def passing(self, filters: Filters, k: int | None) -> Hits:
        return self._hits("0", "{rows}", "true", "position", k, [], filters)

    def above(self, query: Stored, cut: float, filters: Filters, effort: int | None) -> Hits:
        bound = float(cut if self._storage == "bit" else -np.float32(cut))
        given = [_binary(query, self._storage), bound]
        return self._hits("{distance}", "{rows}", "{distance} < $2", "", None, given, filters)

    def best(self, query: Stored, k: int, filters: Filters, effort: int | None) -> Hits:
        given: list[object] = [_binary(query, self._storage)]
        source = "{rows}"
        if effort and max(effort, k) <= _MOST_EFFORT:
            self._run("SELECT set_config('hnsw.ef_search', $1, true)", str(max(effort, k)))
            source = "(SELECT * FROM {rows} ORDER BY {distance} LIMIT $2) AS near"
            given.append(max(effort, k))
        # The sum keeps an index from serving this order.
        return self._hits("{distance} + 0", source, "true", "3, position", k, given, filters)

    def _hits(
        self,
        distance: str,
        source: str,
        test: str,
        order: str,
        k: int | None,
        given: list[object],
        filters: Filters,
    ) -> Hits:
        """The texts are SQL of our own, and `given` holds their parameters."""
        tests, names = [test], {}
        for i, (column, (values, are_others)) in enumerate(filters.items()):
            names[f"c{i}"] = Identifier(column)
            given.append(list(values))
            tests.append(f"{'NOT' * are_others} {{c{i}}} = ANY(${len(given)})")
            if not are_others and column in _indexed(self._header):
                given.append([value[:_PREFIX] for value in values])
                tests.append(f"left({{c{i}}}, {_PREFIX}) = ANY(${len(given)})")
        text = f"SELECT key, position, {distance} FROM {source} WHERE {' AND '.join(tests)}"
        if k:
            text += f" ORDER BY {order} LIMIT ${len(given) + 1}"
            given.append(k)
        rows = self._run(text, *given, **names).fetchall()
        keys, positions, distances = zip(*rows, strict=True) if rows else ((), (), ())
        raw = np.array(distances, np.float32) * (1 if self._storage == "bit" else -1)
        return Hits(pa.array(keys, pa.large_string()), np.array(positions, np.intp), raw)

    def _tables(self) -> tuple[bool, bool]:
        """In one statement, so that a store which is being made is seen whole or not at all."""
        has_rows, has_header = self._one(
            "SELECT coalesce(bool_or(relname = $1), false), coalesce(bool_or(relname = $2), false) "
            "FROM pg_class WHERE relname IN ($1, $2) AND relnamespace IN "
            "(SELECT oid FROM pg_namespace WHERE nspname = ANY(current_schemas(false)))",
            self._name,
            f"{self._name}_hdcdash",
        )
        return has_rows, has_header

    def _exists(self, name: str) -> bool:
        return bool(self._one("SELECT to_regclass($1)", self._names[name].as_string())[0])

    def _lock(self) -> None:
        self._run("SELECT pg_advisory_xact_lock(hashtext('hdcdash'))")

    def _create(self, header: Header) -> None:
        plain = map(Identifier, header.plain.values())
        cells = SQL("").join(SQL("{} text NOT NULL, ").format(name) for name in plain)
        with self._db.transaction():
            self._lock()
            if any(self._tables()):  # another writer was quicker
                return
            self._run("CREATE EXTENSION IF NOT EXISTS vector")
            self._run("CREATE TABLE {header} (header text, generation bigint, typed text[])")
            self._run("INSERT INTO {header} VALUES ($1, 0, $2)", header.to_json(), [])
            self._run(
                "CREATE TABLE {rows} (key text PRIMARY KEY, position bigint GENERATED BY DEFAULT "
                "AS IDENTITY, {cells} vector {type} NOT NULL) WITH (toast_tuple_target = 8160)",
                cells=cells,
                type=_names_for(header)["type"],
            )
            for name in _indexed(header):
                self._run(f"CREATE INDEX ON {{rows}} (left({{c}}, {_PREFIX}))", c=Identifier(name))

    def _run(self, text: str, *values: object, **names: Composable) -> psycopg.RawCursor[Any]:
        """PostgreSQL's own $1 leaves a % in a name alone."""
        cursor = psycopg.RawCursor(self._db)
        cursor.adapters.register_dumper(bytes, _Untyped)
        return cursor.execute(SQL(text).format(**self._names | names), values, binary=True)

    def _one(self, text: str, *values: object) -> Any:
        return self._run(text, *values).fetchone()

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except psycopg.Error as error:
            message = " ".join(str(error).split())
            for password in re.findall(r"(?://[^:@/]*:|password=)([^@&]+)", self._address):
                message = message.replace(password, "…").replace(unquote(password), "…")
            raise OSError(f"PostgreSQL: {message}") from None


class _Untyped(psycopg.adapt.Dumper):
    """Bytes that are already in the binary form of whatever type the statement asks for."""

    format = psycopg.pq.Format.BINARY

    def dump(self, obj: bytes) -> bytes:
        return obj


def _names_for(header: Header) -> dict[str, Composable]:
    is_bits, dim = header.storage == "bit", header.recipe.dim
    kind = f"{_TYPES[header.storage]}({8 * -(-dim // 8) if is_bits else dim:d})"
    distance = f"(vector {'<~>' if is_bits else '<#>'} $1::{kind})"
    return {"type": SQL(kind), "distance": SQL(distance)}


def _indexed(header: Header) -> list[str]:
    """Hybrid's filters, by which an exact search goes straight to the rows that pass."""
    filters = header.recipe.filters if isinstance(header.recipe, HybridRecipe) else ()
    return [header.plain[name] for name in filters]


def _binary(vector: Stored, storage: Storage) -> bytes:
    if storage == "bit":
        return struct.pack(">i", 8 * len(vector)) + vector.tobytes()
    numbers = vector.astype(">f4" if storage == "float32" else ">f2")
    return struct.pack(">hh", len(vector), 0) + numbers.tobytes()
