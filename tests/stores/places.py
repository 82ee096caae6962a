"""What people do to a store from outside: back it up, restore it, drop it, and damage it."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg


def is_postgres(place):
    return place.startswith("postgresql://")


def sql(place, statement, *values):
    """`?` is a parameter, and HEADER the header's table, on either back end."""
    if is_postgres(place):
        with psycopg.connect(place) as db:
            statement = statement.replace("?", "%s").replace("HEADER", "hdcdash_hdcdash")
            cursor = db.execute(statement, values or None)
            return cursor.fetchall() if cursor.description else None
    with closing(sqlite3.connect(Path(place, "hdcdash.sqlite"))) as db, db:
        return db.execute(statement.replace("HEADER", "hdcdash"), values).fetchall()


def header_of(place):
    return json.loads(sql(place, "SELECT header FROM HEADER")[0][0])


def back_up(place):
    if is_postgres(place):
        sql(
            place,
            "DROP TABLE IF EXISTS kept_rows, kept_header; CREATE TABLE kept_rows AS TABLE hdcdash; "
            "CREATE TABLE kept_header AS TABLE HEADER",
        )
    else:
        _copy(Path(place, "hdcdash.sqlite"), Path(f"{place}.backup"))


def restore(place):
    """The rows and their counters go back. A folder's saved index stays, as it would."""
    if is_postgres(place):
        sql(
            place,
            "TRUNCATE hdcdash, HEADER; INSERT INTO hdcdash TABLE kept_rows; INSERT INTO HEADER "
            "TABLE kept_header; SELECT setval(pg_get_serial_sequence('hdcdash', 'position'), "
            "coalesce(max(position), 1)) FROM hdcdash",
        )
    else:
        _copy(Path(f"{place}.backup"), Path(place, "hdcdash.sqlite"))


def drop(place):
    if is_postgres(place):
        sql(place, "DROP TABLE IF EXISTS hdcdash, HEADER")
    else:
        shutil.rmtree(place, ignore_errors=True)


def _copy(source, target):
    with closing(sqlite3.connect(source)) as ours, closing(sqlite3.connect(target)) as theirs:
        ours.backup(theirs)
