"""PostgreSQL as a host sets it up, on a real server."""

import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import psycopg
import pytest

from hdcdash import TableError, open_store
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from hdcdash.stores import adding, pg_rows
from hdcdash.stores.addresses import for_libpq, is_address
from tests.stores.places import sql

RECIPE = HRRRecipe(("colour", "size"), 256, 0, "random")


def rows(ids, colour="red"):
    return pd.DataFrame({"id": [*map(str, ids)], "colour": colour, "size": "1"}, dtype=str)


def with_settings(address, **settings):
    return address + "".join(f"%20-c{name}%3D{value}" for name, value in settings.items())


def tables_in(address):
    return sql(address, "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()")


@pytest.fixture
def database(database_url):
    """The address of a new database, with no extension."""
    name = f"d{secrets.token_hex(4)}"
    with psycopg.connect(database_url, autocommit=True) as db:
        db.execute(f"CREATE DATABASE {name}")
    return database_url.replace("/postgres?", f"/{name}?")


def test_pgvector_may_be_off_the_search_path_and_the_manuals_privileges_are_enough(database):
    owner, writer, reader = (f"r{secrets.token_hex(4)}" for _ in range(3))
    sql(
        database,
        'CREATE SCHEMA "Ext s"; CREATE EXTENSION vector SCHEMA "Ext s"; '
        f"CREATE USER {owner}; CREATE USER {writer}; CREATE USER {reader}; "
        f'GRANT USAGE ON SCHEMA "Ext s" TO PUBLIC; GRANT CREATE ON SCHEMA public TO {owner}; '
        f"REVOKE TEMPORARY ON DATABASE {urlsplit(database).path[1:]} FROM PUBLIC",
    )
    for storage, index in (("float32", "hnsw"), ("float16", "hnsw"), ("int8", None), ("bit", None)):

        def opened(user, *given, storage=storage, index=index):
            address = database.replace("//postgres@", f"//{user}@")
            return open_store(address, *given, storage=storage, name=storage, index=index)

        opened(owner, RECIPE, "id").close()
        sql(
            database,
            f'GRANT SELECT ON "{storage}", {storage}_hdcdash TO {writer}, {reader}; '
            f'GRANT INSERT, UPDATE, DELETE ON "{storage}" TO {writer}; '
            f"GRANT UPDATE ON {storage}_hdcdash TO {writer}",
        )
        with opened(writer) as store:
            store.add(pd.concat([rows([1, 2, 3]), rows([4], "blue")]))
            store.remove("3")
        with opened(reader) as store:
            assert store.search("colour = red and size < 2")["key"].tolist() == ["1", "2"]
            assert store.search("colour = blue", k=1)["key"].tolist() == ["4"]
            with pytest.raises(OSError, match=r"permission denied.*Nothing was written"):
                store.remove("1")


def test_an_old_pgvector_is_named_and_leaves_no_store(database):
    sql(database, "CREATE EXTENSION vector")
    sql(database, "UPDATE pg_extension SET extversion = '0.6.2' WHERE extname = 'vector'")
    with pytest.raises(OSError, match=r"float16 needs pgvector 0\.7 or later.* has 0\.6\.2"):
        open_store(database, RECIPE, "id", "float16")
    assert not tables_in(database)


@pytest.mark.parametrize(
    ("dim", "index", "says"), [(256, "ivf", "must be 'hnsw'"), (4096, "hnsw", "up to d = 2000")]
)
def test_a_refused_opening_leaves_no_store(schema_url, dim, index, says):
    with pytest.raises(ValueError, match=says):
        open_store(schema_url, HRRRecipe(RECIPE.columns, dim, 0, "random"), "id", index=index)
    assert not tables_in(schema_url)


@pytest.mark.parametrize("level", ["repeatable%5C%20read", "serializable"])
def test_writers_take_turns_under_any_default_isolation(schema_url, level):
    address = with_settings(schema_url, default_transaction_isolation=level)
    together = threading.Barrier(3)

    def write(first):
        together.wait()
        with open_store(address, RECIPE, "id", index="hnsw") as store:
            for i in range(8):
                store.add(rows([first + i, "shared", "gone"]))
                store.remove("gone")

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(write, [0, 100, 200]))
    with open_store(address) as store:
        assert len(store) == 25


def test_nothing_is_open_on_the_server_while_rows_are_encoded(schema_url, monkeypatch):
    """So no limit on a statement or on an idle transaction can end an add, however slow."""
    monkeypatch.setattr(adding, "_MOST_ROWS", 4)
    monkeypatch.setattr(pg_rows, "_A_STATEMENT", 2000)
    name, states = secrets.token_hex(4), set()
    activity = "SELECT state FROM pg_stat_activity WHERE application_name = ?"
    with open_store(with_settings(schema_url, application_name=name), RECIPE, "id") as store:
        store.add(
            rows(range(12)), progress=lambda _: states.update(sql(schema_url, activity, name))
        )
        assert (states, len(store.search("colour = red"))) == ({("idle",)}, 12)


def test_a_write_outlasts_a_statement_timeout_while_it_waits_its_turn(schema_url):
    name = secrets.token_hex(4)
    waited = (
        "SELECT 1 FROM pg_stat_activity WHERE application_name = ? AND wait_event_type = 'Lock' "
        "AND now() - query_start > '2.2 s'"
    )
    open_store(schema_url, RECIPE, "id").close()
    address = with_settings(schema_url, statement_timeout=2000, application_name=name)
    with open_store(address) as store, ThreadPoolExecutor(1) as pool:
        with psycopg.connect(schema_url) as other:
            other.execute("UPDATE hdcdash_hdcdash SET generation = generation + 1")
            added = pool.submit(store.add, rows([1]))
            while not (added.done() or sql(schema_url, waited, name)):
                time.sleep(0.1)
        added.result()
        assert len(store) == 1


@pytest.fixture
def cut_off(schema_url):
    """A store, and a function that ends its connection."""
    name = secrets.token_hex(4)
    ending = (
        "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE application_name = ?"
    )
    with open_store(with_settings(schema_url, application_name=name), RECIPE, "id") as store:
        yield store, lambda *_: sql(schema_url, ending, name)


def test_a_dropped_connection_is_made_again(cut_off):
    store, cut = cut_off
    store.add(rows([1, 2]), progress=cut)
    for call, right in (
        (len, 2),
        (lambda s: s.remove("1"), 1),
        (lambda s: len(s.search("size = 1")), 1),
    ):
        assert cut()
        assert call(store) == right


@pytest.mark.parametrize(
    ("when", "says"), [("IMMEDIATE", "Nothing was written"), ("DEFERRED", "all of it or none")]
)
def test_a_write_that_loses_its_connection_is_not_repeated(cut_off, schema_url, when, says):
    store, _ = cut_off
    sql(
        schema_url,
        "CREATE SEQUENCE tries; CREATE FUNCTION die() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        "PERFORM nextval('tries'), pg_terminate_backend(pg_backend_pid()), pg_sleep(60); END $$; "
        f"CREATE CONSTRAINT TRIGGER dies AFTER INSERT ON hdcdash DEFERRABLE INITIALLY {when} "
        "FOR EACH ROW EXECUTE FUNCTION die()",
    )
    with pytest.raises(OSError, match=says):
        store.add(rows([1]))
    assert (len(store), sql(schema_url, "SELECT nextval('tries')")) == (0, [(2,)])


def test_libpqs_addresses_are_taken_and_make_no_folder(database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [host], name = parse_qs(urlsplit(database_url).query)["host"], secrets.token_hex(4)
    sql(database_url, f'CREATE USER "{name}@corp" SUPERUSER')
    addresses = [
        f"dbname=postgres user={name}@corp host={host}",
        f" host = '{host}' dbname=postgres user=postgres password='a b'",
        f"postgresql://{name}@corp:p@ss?w@/postgres?host={host}",
        f"postgresql://{name}%40corp@/postgres?host={host}",
        f"postgres:///postgres?user={name}@corp&host={host}",
    ]
    for i, address in enumerate(addresses, 1):
        with open_store(address, RECIPE, "id", name=f"s{name}") as store:
            store.add(rows([i]))
            assert len(store) == i
    assert not [*tmp_path.iterdir()]


def test_a_folder_may_still_have_an_equals_sign_and_a_slash_in_a_password_is_refused():
    assert not any(map(is_address, ["year=2024", "./user=me", "stores/host=a", "a b=c"]))
    with pytest.raises(ValueError, match="as %2F"):
        for_libpq("postgresql://me:pa/ss@127.0.0.1/db")


def test_a_key_or_a_row_that_is_too_large_is_named(schema_url):
    key = np.random.default_rng(0).bytes(2000).hex()
    wide = pd.DataFrame({f"c{i}": ["a", "a cell of 20 letters"] for i in range(600)})
    with open_store(schema_url, RECIPE, "id") as store:
        with pytest.raises(TableError, match=f"The key “{key[:20]}.* has 4,000 bytes"):
            store.add(rows([1, key]))
        assert not len(store)
    with open_store(
        schema_url, HRRRecipe(tuple(wide), 32, 0, "random"), "id", name="wide"
    ) as store:
        with pytest.raises(TableError, match="The row with the key “large” is too large"):
            store.add(wide.assign(id=["small", "large"]))
        store.add(wide[:1].assign(id="small"))
        assert len(store) == 1


@pytest.mark.parametrize(
    ("made", "named"),
    [
        ("CREATE TABLE shop_hdcdash (a int)", "shop_hdcdash"),
        ("CREATE VIEW shop AS SELECT 1", "shop"),
        ("CREATE TABLE shop (a int); CREATE TABLE shop_hdcdash (a int)", "shop"),
    ],
)
def test_a_name_that_something_else_has_is_named(schema_url, made, named):
    sql(schema_url, made)
    with pytest.raises(ValueError, match=f"“{named}” is no whole store"):
        open_store(schema_url, RECIPE, "id", name="shop")


def test_the_index_is_built_though_a_table_has_its_usual_name(schema_url):
    sql(schema_url, "CREATE TABLE pg_class_hnsw (a int)")
    for _ in range(2):
        open_store(schema_url, RECIPE, "id", name="pg_class", index="hnsw").close()
    ours = "SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema()"
    assert sum("USING hnsw" in definition for [definition] in sql(schema_url, ours)) == 1
