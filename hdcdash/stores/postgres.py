"""A store in PostgreSQL, with pgvector: a table of rows, and one beside it for the header."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager

import numpy as np
import psycopg
import pyarrow as pa
from psycopg.sql import Identifier

from hdcdash.blocks import slices
from hdcdash.embeddings.storage import Stored
from hdcdash.stores import pg_schema
from hdcdash.stores.backend import Batch, Filters, Hits, Listed, Picked, State
from hdcdash.stores.cells import Cells
from hdcdash.stores.header import DAMAGED, Header
from hdcdash.stores.pg_connection import Connection
from hdcdash.stores.pg_rows import as_binary, spooled, upsert
from hdcdash.stores.readings import Spans
from hdcdash.text import quoted

_MOST_EFFORT = 1000  # the largest value of hnsw.ef_search
_LONGEST_NAME = 55  # bytes, so that the header's table fits PostgreSQL's 63
_KEYS_AT_ONCE = 10_000
_SPAN = "width_bucket(position, ${}::bigint[])"  # a row's span, from 1, given where each starts


class Postgres:
    is_exact_at_a_cut = True  # pgvector's indexes serve only the top k

    def __init__(self, address: str, name: str) -> None:
        if len(name.encode()) > _LONGEST_NAME:
            raise ValueError(f"In PostgreSQL, a store's name has up to {_LONGEST_NAME} bytes.")
        self._db, self._name = Connection(address), name
        # Each column's cells, with the store's mark and the spans for which they were counted.
        self._cells: dict[str, tuple[Cells, object]] = {}

    def find(self) -> str | None:
        with self._db.transaction(writes=False):
            if not pg_schema.find_tables(self._db, self._name):
                return None
        with self.reading() as state:
            return state.header

    def create(self, header: Header, index: str | None) -> None:
        pg_schema.check_index(header, index)
        with self._db.transaction(writes=True):
            pg_schema.create_tables(self._db, self._name, header)
            if index:  # in the same transaction, so that a refused index leaves no store
                pg_schema.find_pgvector(self._db, header)
                pg_schema.create_hnsw(self._db)

    def prepare(self, header: Header, index: str | None) -> None:
        self._header, self._storage = header, header.storage
        pg_schema.check_index(header, index)
        with self._db.transaction(writes=False):
            pg_schema.find_pgvector(self._db, header)
            if not index or pg_schema.has_hnsw(self._db):
                return
        with self._db.transaction(writes=True):
            pg_schema.create_hnsw(self._db)

    def close(self) -> None:
        self._cells.clear()
        self._db.close()

    def staged(self, batches: Iterable[Batch]) -> AbstractContextManager[Iterable[Batch]]:
        return spooled(batches)

    @contextmanager
    def reading(self) -> Iterator[State]:
        with self._db.transaction(writes=False):
            # Lock before the snapshot is taken, since it would see no rows in tables made after it.
            yield self._state("LOCK TABLE {rows}, {header} IN ACCESS SHARE MODE")

    @contextmanager
    def writing(self) -> Iterator[State]:
        with self._db.transaction(writes=True):
            yield self._state("UPDATE {header} SET generation = generation + 1")

    def insert(self, batches: Iterable[Batch]) -> int:
        return upsert(self._db, self._header, batches)

    def delete(self, keys: Sequence[str]) -> int:
        return self._db.run("DELETE FROM {rows} WHERE key = ANY($1)", list(keys)).rowcount

    def restate(self, header: str) -> None:
        self._db.run("UPDATE {header} SET header = $1", header)

    def count(self, most: int | None = None) -> int:
        return int(self._db.one("SELECT count(*) FROM (SELECT FROM {rows} LIMIT $1) AS _", most)[0])

    def present(self, keys: Sequence[str]) -> set[str]:
        found: set[str] = set()
        for part in slices(len(keys), _KEYS_AT_ONCE):
            rows = self._db.run("SELECT key FROM {rows} WHERE key = ANY($1)", list(keys[part]))
            found.update(key for [key] in rows)
        return found

    def vector(self, key: str) -> Stored | None:
        found = self._db.one("SELECT vector::real[] FROM {rows} WHERE key = $1", key)
        return np.array(found[0], self._storage) if found else None

    def values(self, column: str) -> dict[str, int]:
        counts = self._db.run("SELECT {c}, count(*) FROM {rows} GROUP BY 1", c=Identifier(column))
        return dict(counts.fetchall())

    def cells(self, column: str, spans: Spans) -> Cells:
        cells, counted_for = self._cells.pop(column, (Cells(), None))
        if counted_for != (self._mark, spans):
            found = self._db.run(
                "SELECT span, array_agg(text), array_agg(n) FROM (SELECT "
                f"{_SPAN.format(1)} AS span, {{c}} AS text, count(*) AS n FROM {{rows}} "
                "GROUP BY 1, 2) AS _ GROUP BY span, hashtext(text) & 15",
                [first for first, _ in spans],
                c=Identifier(column),
            ).fetchall()
            if len(cells) > 2 * sum(len(texts) for _, texts, _ in found):  # most of them have gone
                cells = Cells()
            coded = [(cells.codes(texts, spans[span - 1][1]), ns) for span, texts, ns in found]
            counts = np.zeros(len(cells), np.intp)
            for codes, ns in coded:
                counts[codes] += ns
            cells.count_with(lambda: counts)
        self._cells[column] = cells, (self._mark, spans)
        return cells

    def passing(self, filters: Filters, k: int | None) -> Hits:
        return self._hits("0", "{rows}", "true", "position", k, [], filters)

    def above(self, query: Stored, cut: float, filters: Filters, effort: int | None) -> Hits:
        bound = float(cut if self._storage == "bit" else -np.float32(cut))
        given = [as_binary(query, self._storage), bound]
        return self._hits("{distance}", "{rows}", "{distance} < $2", "", None, given, filters)

    def best(self, query: Stored, k: int, filters: Filters, effort: int | None) -> Hits:
        given: list[object] = [as_binary(query, self._storage)]
        source = "{rows}"
        if effort and max(effort, k) <= _MOST_EFFORT:
            self._db.run("SELECT set_config('hnsw.ef_search', $1, true)", str(max(effort, k)))
            source = "(SELECT * FROM {rows} ORDER BY {distance} LIMIT $2) AS near"
            given.append(max(effort, k))
        # Adding 0 stops PostgreSQL from using an index for this order.
        return self._hits("{distance} + 0", source, "true", "3, position", k, given, filters)

    def _state(self, locking: str) -> State:
        try:
            self._db.run(locking)
        except (psycopg.errors.UndefinedTable, psycopg.errors.InvalidSchemaName):
            raise OSError(f"The store {quoted(self._name)} has been dropped.") from None
        found = self._db.one("SELECT header, typed, tableoid::text || ' ' || xmin FROM {header}")
        if not found or None in found:
            raise ValueError(f"{DAMAGED}: its header is missing or damaged.")
        header, typed, self._mark = found
        return State(str(header), frozenset(typed), self._mark)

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
        """Run one SELECT with the filters added, and return its rows.

        The text arguments are SQL of our own, and `given` holds their parameters.
        """
        tests = [test]
        for column, each in filters.items():
            if isinstance(each, Listed):
                tests.append(self._listed(column, each, given))
            else:
                tests.append(self._picked(column, each, given))
        text = f"SELECT key, position, {distance} FROM {source} WHERE {' AND '.join(tests)}"
        if k:
            text += f" ORDER BY {order} LIMIT ${len(given) + 1}"
            given.append(k)
        names = {column: Identifier(column) for column in filters}
        rows = self._db.run(text, *given, **names).fetchall()
        keys, positions, distances = zip(*rows, strict=True) if rows else ((), (), ())
        raw = np.array(distances, np.float32) * (1 if self._storage == "bit" else -1)
        return Hits(pa.array(keys, pa.large_string()), np.array(positions, np.intp), raw)

    def _listed(self, column: str, listed: Listed, given: list[object]) -> str:
        """A filter as SQL, whose parameters this appends to `given`."""
        given.append(list(listed.values))
        test = f"{{{column}}} = ANY(${len(given)})"
        if listed.are_others:
            return f"NOT {test}"
        if column in pg_schema.indexed_columns(self._header):
            given.append([value[: pg_schema.PREFIX] for value in listed.values])
            test += f" AND left({{{column}}}, {pg_schema.PREFIX}) = ANY(${len(given)})"
        return test

    def _picked(self, column: str, picked: Picked, given: list[object]) -> str:
        """A `Picked` filter as SQL, whose parameters this appends to `given`.

        For the rows of each reading, it lists the values that pass, or those that don't if they are
        fewer.
        """
        cells, tests = self.cells(column, picked.spans), []
        for reading in dict.fromkeys(reading for _, reading in picked.spans):
            code_of = cells.code_of.get(reading, {})
            texts, passes = np.array([*code_of], object), picked.passes[[*code_of.values()]]
            are_others = bool(2 * passes.sum() > len(passes))
            test = self._listed(column, Listed([*texts[passes != are_others]], are_others), given)
            if len(picked.spans) > 1:
                given.append([first for first, _ in picked.spans])
                given.append([i for i, span in enumerate(picked.spans, 1) if span[1] == reading])
                test += f" AND {_SPAN.format(len(given) - 1)} = ANY(${len(given)})"
            tests.append(test)
        return f"({' OR '.join(tests)})"
