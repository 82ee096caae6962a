"""A folder's saved index, and the folder itself where people keep it."""

import os
import shutil
import sqlite3
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hdcdash import Hybrid, open_store
from hdcdash.stores import changes, faiss_index, sqlite_file
from tests.stores import places


def rows(n, seed, start=0):
    rng = np.random.default_rng(seed)
    cells = {"id": map(str, range(start, start + n)), "price": rng.integers(0, 100, n).astype(str)}
    return pd.DataFrame(cells).assign(v=list(rng.standard_normal((n, 16))))


RECIPE = Hybrid.fit(rows(2, 0), "v", []).recipe


def nearest(store, frame, i):
    return store.search(f"v ~ {frame.v[i].tolist()}", k=1)["key"][0]


@pytest.fixture
def n_indexed(monkeypatch):
    """A list of how many rows FAISS was given, each time."""
    sizes, add = [], faiss_index.Index.add
    monkeypatch.setattr(
        faiss_index.Index, "add", lambda self, x: sizes.append(len(x)) or add(self, x)
    )
    return sizes


@pytest.mark.parametrize("index", ["hnsw", "ivf"])
def test_a_saved_index_is_used_only_while_it_holds_the_files_vectors(tmp_path, index, n_indexed):
    def search(frame, i):
        with open_store(tmp_path, index=index) as store:
            assert nearest(store, frame, i) == frame.id[i]

    with open_store(tmp_path, RECIPE, "id") as store:
        store.add(first := rows(300, 0))
        backup = (tmp_path / "hdcdash.sqlite").read_bytes()
        store.add(lost := rows(100, 1, start=300))
        search(lost, 5)
        search(first, 5)
        assert n_indexed == [400]
        (tmp_path / "hdcdash.sqlite").write_bytes(backup)
        store.add(kept := rows(100, 2, start=300))  # under the very ids of the lost rows
        search(kept, 5)
        store.add(fresh := rows(400, 3))
        search(fresh, 5)
    assert n_indexed == [400] * 3


def test_a_reopened_ivf_places_its_lists_again_as_it_grows(tmp_path):
    for start in range(0, 2000, 100):
        with open_store(tmp_path, RECIPE, "id", index="ivf") as store:
            store.add(rows(100, start, start))
            store.search("v ~ row 0", k=1)
    with np.load(tmp_path / "hdcdash.ivf") as saved:
        (index := faiss_index.Index(16, "float32", "ivf", 1)).restore(saved["index"])
    assert index._index.nlist >= faiss_index.n_lists(1000)


def test_ivf_loses_none_of_the_top_100_under_a_filter(tmp_path):
    where = "v ~ row 0 and price < 30"
    with open_store(tmp_path, RECIPE, "id") as exact, open_store(tmp_path, index="ivf") as store:
        exact.add(rows(4000, 0))
        assert store.search(where, k=100)["key"].equals(exact.search(where, k=100)["key"])


@pytest.mark.parametrize("fault", [OSError(28, "No space left"), KeyboardInterrupt()], ids=repr)
def test_a_failed_save_leaves_no_file(tmp_path, monkeypatch, fault):
    def half_saved(file, **_):
        file.write(b"half")
        raise fault

    monkeypatch.setattr(np, "savez", half_saved)
    with open_store(tmp_path, RECIPE, "id", index="hnsw") as store:
        store.add(frame := rows(50, 0))
        if isinstance(fault, OSError):
            assert nearest(store, frame, 3) == "3"
        else:
            with pytest.raises(KeyboardInterrupt):
                nearest(store, frame, 3)
    assert [path.name for path in tmp_path.iterdir()] == ["hdcdash.sqlite"]


def test_a_search_after_a_small_change_reads_only_that(tmp_path, n_indexed):
    with open_store(tmp_path, RECIPE, "id") as store:
        store.add(rows(300, 0))
        store.search("v ~ row 1 and price < 500", k=1)
        store.add(new := rows(1, 1, start=7).assign(price="200"))
        store.remove("8")
        assert store.search("v ~ row 1 and price > 150", k=5)["key"].tolist() == ["7"]
        assert (nearest(store, new, 0), n_indexed) == ("7", [300, 1])


def test_a_reader_that_is_further_behind_than_the_log_reads_everything(tmp_path, monkeypatch):
    monkeypatch.setattr(changes, "_MOST_ENTRIES", 3)
    with open_store(tmp_path, RECIPE, "id") as store:
        store.add(rows(20, 0))
        assert len(store.search("price >= 0")) == 20
        for key in range(6):
            store.remove(key)
        assert len(store.search("price >= 0")) == 14
    assert len(places.sql(str(tmp_path), "SELECT * FROM changes")) < 6


def test_a_write_by_version_0_4_through_a_handle_that_stayed_open_is_noticed(tmp_path):
    with open_store(tmp_path, RECIPE, "id") as store:
        store.add(rows(20, 0))
        store.search("price >= 0")
        again = "SELECT key, c1_id, '500', vector FROM rows WHERE key = '3'"
        places.sql(str(tmp_path), f"REPLACE INTO rows (key, c1_id, c2_price, vector) {again}")
        places.sql(str(tmp_path), "UPDATE HEADER SET generation = generation + 1")
        assert len(store.search("price >= 0")) == 20
        assert store.search("price > 200")["key"].tolist() == ["3"]


def test_a_store_that_is_deleted_during_an_add_says_so(tmp_path):
    with open_store(place := tmp_path / "store", RECIPE, "id") as store:
        with pytest.raises(OSError, match=r"deleted|gone"):
            store.add(rows(5, 0), progress=lambda _: shutil.rmtree(place, ignore_errors=True))
        assert not place.exists()


@contextmanager
def without_the_right_to_write(folder):
    for path in (*folder.iterdir(), folder):
        path.chmod(0o555)
    is_root = os.geteuid() == 0  # whom no permission binds
    if is_root:
        os.seteuid(65534)
    try:
        yield
    finally:
        if is_root:
            os.seteuid(0)
        folder.chmod(0o755)


@pytest.mark.parametrize("index", [None, "hnsw"])
def test_a_read_only_folder_is_searched_though_it_was_copied_while_open(tmp_path, index):
    with tempfile.TemporaryDirectory() as image, open_store(tmp_path, RECIPE, "id") as writer:
        writer.add(frame := rows(50, 0))
        expected = writer.search("v ~ row 3 and price < 50", k=5)
        shutil.copy(tmp_path / "hdcdash.sqlite", image)
        with without_the_right_to_write(Path(image)), open_store(image, index=index) as store:
            assert store.search("v ~ row 3 and price < 50", k=5)["key"].equals(expected["key"])
            with pytest.raises(OSError, match=r"readonly|unable to open"):
                store.add(frame)
        assert [path.name for path in Path(image).iterdir()] == ["hdcdash.sqlite"]


def test_sqlites_own_limit_on_variables_holds(tmp_path, monkeypatch):
    def limited(*given):
        db = connect(*given)
        db.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 99)
        return db

    connect = sqlite_file._connect
    monkeypatch.setattr(sqlite_file, "_connect", limited)
    with open_store(tmp_path, RECIPE, "id") as store:
        store.add(rows(300, 0))
        store.add(rows(300, 1, start=200))
        assert (len(store), store.remove(range(400))) == (500, 400)
