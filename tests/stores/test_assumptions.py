"""What a store assumes of FAISS and pgvector."""

import faiss
import numpy as np
import psycopg
import pytest

from hdcdash.embeddings.storage import stored
from hdcdash.stores.faiss_index import Index
from hdcdash.vectors import normalize


def index_of(rows, dim, storage, kind=None):
    index = Index(dim, storage, kind, len(rows))
    index.add(rows)
    return index


@pytest.mark.parametrize("storage", ["float32", "float16", "int8"])
def test_faiss_gives_the_plain_inner_product_and_cuts_strictly_above(storage):
    rows = np.zeros((3, 32), storage)
    rows[:, 0] = [2, 3, -4]
    store = index_of(rows, 32, storage)
    assert store.above(rows[0], 4)[1].tolist() == [6]
    assert store.above(rows[0], -9)[1].tolist() == [4, 6, -8]


def test_faiss_cuts_bits_strictly_under():
    rows = np.array([[0, 0, 0, 0], [3, 0, 0, 0], [7, 0, 0, 0]], np.uint8)
    assert index_of(rows, 32, "bit").above(rows[0], 3)[1].tolist() == [0, 2]


def test_faiss_takes_only_whole_bytes_of_bits():
    with pytest.raises(RuntimeError):
        faiss.IndexBinaryFlat(300)
    rows = stored(np.ones((1, 300), np.float32), "bit")
    assert index_of(rows, 300, "bit").above(rows[0], 1)[0].tolist() == [0]


@pytest.mark.parametrize(("kind", "effort"), [("hnsw", 16), ("ivf", 1)])
def test_a_faiss_index_silently_returns_too_few_rows(rng, kind, effort):
    rows = normalize(rng.standard_normal((3000, 32), np.float32))
    assert 0 < len(index_of(rows, 32, "float32", kind).above(rows[0], -2, effort)[0]) < 1000


def test_pgvector_negates_the_inner_product_and_counts_differing_bits(db):
    found = db.execute(
        "SELECT '[1,2]'::vector <#> '[3,4]', '[127,-127]'::halfvec <#> '[127,-127]', "
        "'xf0'::bit(8) <~> B'11110011'"
    )
    assert found.fetchone() == (-11, -2 * 127**2, 2)


@pytest.mark.parametrize(
    ("kind", "ops", "widest"),
    [("vector", "ip", 2000), ("halfvec", "ip", 4000), ("bit", "hamming", 64000)],
)
def test_pgvector_stores_our_widest_vectors_but_indexes_only_so_many(db, kind, ops, widest):
    db.execute(f"CREATE TABLE t (a {kind}(8192), b {kind}({widest}), c {kind}({widest + 1}))")
    db.execute(f"CREATE INDEX ON t USING hnsw (b {kind}_{ops}_ops)")
    with pytest.raises(psycopg.Error, match=f"more than {widest} dimensions"):
        db.execute(f"CREATE INDEX ON t USING hnsw (c {kind}_{ops}_ops)")


def test_pgvectors_index_serves_no_cut_and_returns_forty_rows_of_a_longer_limit(db):
    db.execute("CREATE TABLE t (v vector(2))")
    db.execute("INSERT INTO t SELECT ARRAY[cos(i), sin(i)] FROM generate_series(1, 500) i")
    db.execute("CREATE INDEX ON t USING hnsw (v vector_ip_ops)")
    db.execute("SET LOCAL enable_seqscan = off")
    by_cut = "SELECT * FROM t WHERE v <#> '[1,0]' < 2"
    assert "Seq Scan" in db.execute(f"EXPLAIN {by_cut}").fetchone()[0]
    assert len(db.execute(by_cut).fetchall()) == 500
    assert len(db.execute(f"{by_cut} ORDER BY v <#> '[1,0]' LIMIT 500").fetchall()) == 40
