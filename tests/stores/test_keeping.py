"""What a store refuses, and what it survives."""

import shutil
import signal
import subprocess
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import psycopg
import pytest

from hdcdash import Hybrid, TableError, open_store
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from hdcdash.stores import adding
from tests.support import ROOT

RECIPE = HRRRecipe(("colour", "size"), 256, 0, "orthogonal")


def rows(ids, colour="red"):
    return pd.DataFrame({"id": [*map(str, ids)], "colour": colour, "size": "big"}, dtype=str)


@pytest.fixture
def store(place):
    with open_store(place, RECIPE, "id") as store:
        store.add(rows(range(10)))
        yield store


def n_red(store):
    return len(store.search("colour = red"))


def test_another_recipe_key_or_form_is_refused_with_the_difference(place, store):
    for given, says in (
        ({"recipe": replace(RECIPE, dim=128, seed=1)}, "dim is 256, not 128; its seed is 0, not 1"),
        ({"recipe": replace(RECIPE, columns=("colour", "age"))}, "lacks “size”, and has “age”"),
        ({"key": "size"}, "key is 'id', not 'size'"),
        ({"storage": "int8"}, "storage is 'float32', not 'int8'"),
    ):
        with pytest.raises(ValueError, match=says):
            open_store(place, **given)
    with pytest.raises(ValueError, match="no store called “other”"):
        open_store(place, name="other")
    with open_store(place, replace(RECIPE, where="colour = red", tau=0.1), "id") as same:
        assert len(same) == 10


def test_bad_rows_are_named_and_nothing_is_written(store):
    for table, says in (
        (rows([1, 20, ""], "blue"), "key is missing in “id”, in row 3"),
        (rows([1, 20, 21, 20], "blue"), "key “20” repeats in “id”, in rows 2 and 4"),
        (rows([20]).drop(columns="size"), "lacks “size”"),
        (rows([20]).assign(age="3"), "has “age”, which the store has not"),
    ):
        with pytest.raises(TableError, match=says):
            store.add(table)
    store.add(rows([]))
    assert (len(store), n_red(store), store.remove([])) == (10, 10, 0)


@pytest.mark.parametrize("storage", ["int8", "bit"])
def test_a_form_that_hybrid_cannot_survive_makes_no_store(tmp_path, storage):
    recipe = Hybrid.fit(pd.DataFrame({"id": ["a", "b"], "v": ["[1, 0]", "[0, 1]"]}), "v").recipe
    with pytest.raises(ValueError, match="Use float16"):
        open_store(tmp_path / "store", recipe, "id", storage)
    assert not [*tmp_path.iterdir()]


KILLED = """
import os, signal, sys, hdcdash.stores.adding, pandas as pd
hdcdash.stores.adding._MOST_ROWS = 500
frame = pd.DataFrame({"id": map(str, range(5000)), "colour": "blue", "size": "big"})
def die(fraction):
    if fraction > 0.85:
        os.kill(os.getpid(), signal.SIGKILL)
hdcdash.open_store(sys.argv[1]).add(frame, progress=die)
"""


def test_a_killed_add_leaves_it_as_it_was(place, store):
    killed = subprocess.run([sys.executable, "-c", KILLED, place], cwd=ROOT)
    assert killed.returncode == -signal.SIGKILL
    with open_store(place) as again:
        assert (len(again), n_red(again)) == (10, 10)
        again.add(rows(range(5, 20), "blue"))
    assert (len(store), n_red(store)) == (20, 5)


def test_a_reader_sees_nothing_of_an_add_until_it_is_whole(place, store, monkeypatch):
    monkeypatch.setattr(adding, "_MOST_ROWS", 4)
    seen = set()
    with open_store(place) as writer:
        writer.add(rows(range(20), "blue"), progress=lambda _: seen.add((len(store), n_red(store))))
    assert (seen, len(store), n_red(store)) == ({(10, 10)}, 20, 0)


def test_two_writers_make_one_store_and_take_turns(place, monkeypatch):
    monkeypatch.setattr(adding, "_MOST_ROWS", 20)
    together = threading.Barrier(2)

    def write(colour, ids):
        together.wait()
        seen = set()
        with open_store(place, RECIPE, "id") as store:
            for _ in range(5):
                store.add(rows(ids, colour))
                seen.add((n_red(store), len(store.search("size = big"))))
        return seen

    with ThreadPoolExecutor() as pool:
        one, other = pool.map(write, ["red", "blue"], [range(200), range(199, -1, -1)])
    assert one | other <= {(200, 200), (0, 200)}


def test_a_table_of_the_users_is_left_alone_and_so_are_their_additions(schema_url):
    with psycopg.connect(schema_url, autocommit=True) as db:
        db.execute("CREATE TABLE mine AS SELECT 1 AS one")
        with pytest.raises(ValueError, match="“mine” is no whole store"):
            open_store(schema_url, RECIPE, "id", name="mine")
        assert db.execute("SELECT * FROM mine").fetchall() == [(1,)]
        with open_store(schema_url, RECIPE, "id") as store:
            store.add(rows([1]))
            db.execute("ALTER TABLE hdcdash ADD note text; UPDATE hdcdash SET note = 'kept'")
            store.add(rows([1], "blue"))
        assert db.execute("SELECT c1_colour, note FROM hdcdash").fetchall() == [("blue", "kept")]


@pytest.mark.parametrize(
    "wrong",
    [
        "postgresql://me:{}@/db?host={}",
        "postgresql://me@/db?password={}&host={}",
        "postgresql://me:{}%zz@/db?host={}",
        "postgresql://me:a@{}@/db?host={}",
        "mysql://me:{}@/db?host={}",
        "password={} host={}",
    ],
)
def test_no_message_shows_a_password(tmp_path, wrong):
    secret = "hunter" + "2"
    with pytest.raises((OSError, ValueError)) as error:
        open_store(wrong.format(secret, tmp_path), RECIPE, "id")
    assert secret not in "".join(traceback.format_exception(error.value))


def test_a_missing_driver_gets_its_command(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "hdcdash.stores.postgres", raising=False)
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(ImportError, match=r'pip install "psycopg\[binary\]"'):
        open_store(f"postgresql:///db?host={tmp_path}")


def test_a_folder_stored_in_version_2_opens_whole(tmp_path):
    with open_store(shutil.copytree(ROOT / "tests/stored/store-2", tmp_path / "store")) as store:
        store.add(rows([5], "blue"))
        assert store.search("colour = blue and size like 'b%'")["key"].tolist() == ["3", "4", "5"]
