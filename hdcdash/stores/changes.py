"""A folder's log of changes, from which a reader learns cheaply what happened since it last looked.

Each write and each deleted row has a numbered entry with a random stamp. A reader that finds its
last entry there again knows that the file has the same past, and was not restored or rebuilt.
"""

import sqlite3
from typing import NamedTuple

_MOST_ENTRIES = 100_000  # a reader that is further behind reads all the rows again


class Mark(NamedTuple):
    """The point that a store's file has reached in its history of writes.

    A store of format version 2 has no log, and so no `entry`.
    """

    token: str  # a random text, drawn when the store was made
    generation: int  # raised by each write
    entry: tuple[int, int] | None  # the number and the stamp of the log's last entry


def current_mark(db: sqlite3.Connection, token: str, generation: int) -> Mark:
    if not db.execute("SELECT 1 FROM sqlite_master WHERE name = 'changes'").fetchone():
        return Mark(token, generation, None)
    entry = db.execute("SELECT number, stamp FROM changes ORDER BY number DESC LIMIT 1").fetchone()
    return Mark(token, generation, entry)


def log_write(db: sqlite3.Connection) -> None:
    """Record a write in the log, and create the log if the file has none.

    Each write calls this first.
    """
    db.execute("CREATE TABLE IF NOT EXISTS changes (number INTEGER PRIMARY KEY, stamp, deleted_id)")
    db.execute(
        "CREATE TRIGGER IF NOT EXISTS log_deletion AFTER DELETE ON rows "
        "BEGIN INSERT INTO changes VALUES (NULL, random(), old.id); END"
    )
    db.execute("UPDATE hdcdash SET generation = generation + 1")
    number = db.execute("INSERT INTO changes VALUES (NULL, random(), NULL)").lastrowid
    db.execute("DELETE FROM changes WHERE number < ? - ?", [number, _MOST_ENTRIES])


def deleted_between(db: sqlite3.Connection, then: Mark, now: Mark) -> list[int] | None:
    """The ids of the rows deleted between two marks, or None if the log can't tell for sure."""
    if not (then.entry and now.entry):
        return None
    same_past = "SELECT 1 FROM changes WHERE number = ? AND stamp = ?"
    if not db.execute(same_past, then.entry).fetchone():
        return None
    since = db.execute("SELECT deleted_id FROM changes WHERE number > ?", then.entry[:1])
    ids = [deleted for [deleted] in since]
    if ids.count(None) != now.generation - then.generation:  # an older hdcdash wrote, unlogged
        return None
    return [deleted for deleted in ids if deleted is not None]
