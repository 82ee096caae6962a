"""One connection to PostgreSQL, which is made again if it has dropped between two transactions."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg.sql import SQL, Composable

from hdcdash.stores.addresses import for_libpq

_READ = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
# Writers take turns by a lock, and must then see what the last one wrote. That wait, and building
# an index, can outlast any limit that was meant for queries.
_WRITE = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = 0"


class Connection:
    def __init__(self, address: str) -> None:
        self.names: dict[str, Composable] = {}  # names that any statement may use, such as {rows}
        self._address = for_libpq(address)
        self._db: psycopg.Connection[Any] | None = None
        try:
            self._password = psycopg.conninfo.conninfo_to_dict(self._address).get("password")
        except psycopg.Error:  # the driver's own message would quote the address
            raise ValueError(
                "That is no address like postgresql://user:password@host/database, or like "
                "dbname=database user=name. In the first form, write a password's % as %25 and a "
                "space as %20. In the second, put a value with spaces in single quotes."
            ) from None

    def close(self) -> None:
        if self._db:
            self._db.close()

    @contextmanager
    def transaction(self, *, writes: bool) -> Iterator[None]:
        """A transaction that commits unless its body raises. It reconnects first if need be.

        Only its BEGIN is ever sent twice, so no write is repeated.
        """
        outcome = " Nothing was written." if writes else ""
        try:
            db = self._begun(_WRITE if writes else _READ)
            try:
                yield
            except BaseException:
                _roll_back(db)
                raise
            try:
                db.execute("COMMIT")
            except psycopg.Error:
                if writes and db.closed:
                    outcome = (
                        " The connection dropped as the write was committed, so the store has all "
                        "of it or none. Look before you repeat it."
                    )
                raise
        except psycopg.Error as error:
            raise OSError(f"PostgreSQL: {self._without_password(error)}.{outcome}") from None

    def run(self, text: str, *values: object, **names: Composable) -> psycopg.RawCursor[Any]:
        """Run a statement within a transaction, and return its cursor.

        Values are written as PostgreSQL's own $1, $2 and so on, so a % in a name needs no escaping.
        """
        assert self._db, "a transaction has connected"
        cursor = psycopg.RawCursor(self._db)
        cursor.adapters.register_dumper(bytes, _Untyped)
        return cursor.execute(SQL(text).format(**self.names | names), values, binary=True)

    def one(self, text: str, *values: object, **names: Composable) -> Any:
        return self.run(text, *values, **names).fetchone()

    def _begun(self, begin: str) -> psycopg.Connection[Any]:
        if self._db and not self._db.closed:
            try:
                self._db.execute(begin)
                return self._db
            except psycopg.Error:
                self._db.close()
        self._db = psycopg.connect(
            self._address, autocommit=True, prepare_threshold=None, client_encoding="utf8"
        )
        self._db.execute(begin)
        return self._db

    def _without_password(self, error: psycopg.Error) -> str:
        message = error.diag.message_primary or str(error)
        if self._password:
            message = message.replace(str(self._password), "…")
        return re.sub(r"\s+", " ", message).strip(" .")


def _roll_back(db: psycopg.Connection[Any]) -> None:
    """Roll back the transaction. If that fails, close the connection, which has the same effect."""
    with suppress(psycopg.Error):
        db.execute("ROLLBACK")
        return
    db.close()


class _Untyped(psycopg.adapt.Dumper):
    """Bytes that are already in the binary form of whatever type the statement asks for."""

    format = psycopg.pq.Format.BINARY

    def dump(self, obj: bytes) -> bytes:
        return obj
