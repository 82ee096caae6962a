"""Transactions on a store's SQLite file.

Each has a connection of its own. So none can outlive its file, which may be deleted, rebuilt or
restored between two calls, and between calls the file alone is the whole store.
"""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

_CANNOT_WRITE = ("SQLITE_READONLY", "SQLITE_CANTOPEN")


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    with _errors(path), closing(_connect(path, "mode=rw")) as db:
        if _can_read(db, path):
            yield db
            return
    # SQLite can't make its log and locks in this folder, so it must take the file as it stands.
    before = _version(path)
    with _errors(path), closing(_connect(path, "mode=ro&immutable=1")) as db:
        yield db
    if _version(path) != before:
        raise OSError(f"{path} was written to during this search. Try again.")


@contextmanager
def writing(path: Path, *, is_new: bool = False) -> Iterator[sqlite3.Connection]:
    """A transaction that writes. It waits for other writers, and commits unless the body raises."""
    with _errors(path), closing(_connect(path, "mode=rwc" if is_new else "mode=rw")) as db:
        opened = path.stat()
        if is_new:
            _patiently(db, "PRAGMA page_size = 16384")
            _patiently(db, "PRAGMA journal_mode = WAL")  # in this mode, no reader waits
        _patiently(db, "PRAGMA journal_size_limit = 4000000")
        db.execute("PRAGMA recursive_triggers = ON")  # so that a replaced row counts as deleted
        _patiently(db, "BEGIN IMMEDIATE")
        yield db
        db.commit()
        if not (path.exists() and os.path.samestat(opened, path.stat())):
            raise OSError(
                f"{path} was deleted or replaced during this write, so the store that is there "
                "now doesn't have it."
            )


def _connect(path: Path, options: str) -> sqlite3.Connection:
    address = f"file:{quote(os.fsencode(path), safe='')}?{options}"
    return sqlite3.connect(address, uri=True, isolation_level=None, check_same_thread=False)


def _can_read(db: sqlite3.Connection, path: Path) -> bool:
    """Begin to read. False in a read-only folder whose file has no log to go with it."""
    try:
        db.execute("BEGIN")
        _patiently(db, "SELECT 1 FROM sqlite_master LIMIT 1")
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith(_CANNOT_WRITE):
            raise
        log = Path(f"{path}-wal")
        if log.exists() and log.stat().st_size:
            raise OSError(
                f"{log} holds the store's latest rows, and can't be read in a read-only folder. "
                "Open the store once where it can be written to, and copy it then."
            ) from error
        return False
    return True


def _version(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def _patiently(db: sqlite3.Connection, statement: str) -> None:
    """Run a statement, and wait for any other writer for as long as it takes.

    Ctrl-C still interrupts the wait.
    """
    while True:
        try:
            db.execute(statement).fetchall()
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise
            time.sleep(0.05)


@contextmanager
def _errors(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        if not path.exists():
            raise OSError(f"There is no store at {path}: it is gone, or can't be made.") from error
        raise OSError(f"SQLite, in {path}: {error}.") from error
