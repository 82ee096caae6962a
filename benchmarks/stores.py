"""The store: a million rows in a folder, and filters under pgvector's index.

python -m benchmarks.stores
"""

import ctypes
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import faiss
import numpy as np
import psutil
import psycopg
import pyarrow as pa

from benchmarks.harness import apart, flights_csv, median_seconds, peak_bytes, report, seconds
from benchmarks.meaning import FOODS, GROUPS
from hdcdash import Hybrid, Table, open_store, read_table
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from hdcdash.planning.counts import draw
from hdcdash.stores.adding import _MOST_ROWS
from hdcdash.table import Column
from tests.postgres import postgres

N_ROWS, DIM, K = 1_000_000, 2048, 10


def main() -> None:
    small, large = (apart(_in_a_folder, n) for n in (N_ROWS // 10, N_ROWS))
    for name in ("add", "search"):
        times = large[name] / small[name]
        report(f"Ten times the rows, {name}", f"{times:.1f}×", "about 10×", times < 13)
    ratio = large["add"] / large["encode"]
    report("Adding", f"{ratio:.2f}× the encoding ({large['add']:.1f} s)", "3× at most", ratio <= 3)
    ratio = large["search"] / large["bare"]
    result = (
        f"{ratio:.2f}× bare FAISS ({1e3 * large['search']:.1f} ms), at worst {large['worst']:.2f}×"
    )
    report("A search", result, "1.5× at most", ratio <= 1.5)
    report("The first search after opening", f"{large['first']:.1f} s")
    limit = 2 * large["size"] + _MOST_ROWS * DIM / 8
    result = f"{large['peak'] / 1e6:.0f} MB, for a store of {large['size'] / 1e6:.0f} MB"
    report("Memory to add and search", result, "twice that, and a batch", large["peak"] < limit)
    result = f"{large['written'] / 1e3:.0f} kB written, in {1e3 * large['hundred']:.0f} ms"
    report("100 more rows", result, "no rewrite", large["written"] < large["size"] / 100)
    with postgres() as address:
        _filters_in_pgvector(address)


def _keyed(table: Table, first: int) -> Table:
    keys = Column.from_texts(map(str, range(first, first + table.n_rows)))
    return Table.from_columns([*table.columns, "id"], [*table.cells, keys])


def _in_a_folder(n_rows: int) -> dict[str, float]:
    table = read_table(flights_csv(n_rows))
    recipe, keyed, found = HRRRecipe(table.columns, DIM, 0, "random"), _keyed(table, 0), {}
    predicates = [
        where for n in (1, 2, 3, 4) for where in draw(table, "=", n, 5, np.random.default_rng(n))
    ]
    with TemporaryDirectory() as folder, open_store(folder, recipe, "id", "bit") as store:

        def add_and_search() -> None:
            found["add"] = seconds(lambda: store.add(keyed))
            found["first"] = seconds(lambda: store.search(predicates[0]))

        pa.default_memory_pool().release_unused()  # or the store would reuse what reading freed
        ctypes.CDLL(None).malloc_trim(0)
        found["peak"] = peak_bytes(add_and_search)
        found["size"] = Path(folder, "hdcdash.sqlite").stat().st_size
        found["encode"] = seconds(lambda: recipe.encode_rows(table, "bit"))
        index = faiss.IndexBinaryFlat(DIM)
        index.add(recipe.encode_rows(table, "bit"))

        def both(where: Any) -> tuple[float, float]:
            query, cut = (
                recipe.encode(where, "bit")[None],
                recipe.threshold(where, "separating", "bit"),
            )
            assert len(store.search(where)) == len(index.range_search(query, cut)[2])
            bare = median_seconds(lambda: index.range_search(query, cut))
            return median_seconds(lambda: store.search(where)), bare

        ours, bare = np.transpose([*map(both, predicates)])
        found |= {"search": ours.mean(), "bare": bare.mean(), "worst": (ours / bare).max()}
        more, before = _keyed(table.sample(100, 0), n_rows), psutil.Process().io_counters()
        found["hundred"] = seconds(lambda: store.add(more))
        found["written"] = psutil.Process().io_counters().write_chars - before.write_chars
    return found


def _filters_in_pgvector(address: str) -> None:
    """Each of 12 queries under each of 8 groups. The tables are a store's, and the SQL is bare."""
    foods = read_table(FOODS).select(["food", "group"])
    plain, hybrid = (Hybrid.fit(foods, "food", filters) for filters in ([], ["group"]))
    for name, model in (("plain", plain), ("hybrid", hybrid)):
        with open_store(address, model.recipe, "id", name=name) as store:
            store.add(_keyed(foods, 0))
        open_store(address, name=name, index="hnsw").close()
    groups = np.random.default_rng(0).choice(foods.column("group").values, 8, replace=False)
    asked = [(f"food ~ '{text}'", str(group)) for text in GROUPS for group in groups]
    db = psycopg.connect(address, autocommit=True)
    db.execute("VACUUM ANALYZE")
    top = f"ORDER BY vector <#> %(query)s::vector LIMIT {K}"
    filtered = f"SELECT key FROM plain WHERE c2_group = %(group)s {top}"
    one_vector = f"SELECT key FROM hybrid {top}"
    exact = (
        "SELECT key FROM hybrid WHERE left(c2_group, 200) = %(group)s "
        f"ORDER BY (vector <#> %(query)s::vector) + 0 LIMIT {K}"
    )

    def tried(name: str, search: Callable[[str, str], Callable[[], Any]]) -> tuple[float, float]:
        recalls, times = [], []
        for text, group in asked:
            scores, run = hybrid.scores(f"{text} and group = '{group}'"), search(text, group)
            rows = [int(key) for key in run()]
            recalls.append(np.sum(scores[rows] >= np.sort(scores)[-K] - 1e-5) / K)
            times.append(median_seconds(run, 3))
        recall, time = float(np.mean(recalls)), float(np.mean(times))
        result = f"recall {recall:.2f} (worst {min(recalls):.1f}), {1e3 * time:.1f} ms"
        report(name, f"{result} (worst {1e3 * max(times):.1f})")
        return recall, time

    def in_sql(name: str, sql: str, effort: int, scan: str = "off") -> tuple[float, float]:
        db.execute(f"SET hnsw.ef_search = {effort}; SET hnsw.iterative_scan = {scan}")
        db.execute("SET enable_seqscan = off")  # or the planner may leave the index out

        def search(text: str, group: str) -> Callable[[], Any]:
            both = f"{text} and group = '{group}'"
            query = plain.encode(text) if sql == filtered else hybrid.encode(both)
            given = {"query": str(query.tolist()), "group": group}
            return lambda: [key for [key] in db.execute(sql, given, prepare=False)]

        return tried(name, search)

    in_sql("HNSW, then the filter", filtered, 40)
    _, iterative = in_sql("HNSW with iterative_scan", filtered, 40, "relaxed_order")
    ways = [in_sql(f"One vector, ef_search {effort}", one_vector, effort) for effort in (40, 200)]
    in_sql("An exact scan, by a B-tree", exact, 40)
    recall, time = next((way for way in ways if way[0] >= 0.95), ways[-1])
    result = f"recall {recall:.3f} in {time / iterative:.2f} of the iterative scan's time"
    report("The one vector", result, "0.95 in 0.5", recall >= 0.95 and time <= iterative / 2)
    with open_store(address, name="hybrid", index="hnsw") as store:
        tried(
            "store.search with the index, and the query's embedding",
            lambda text, group: lambda: store.search(f"{text} and group = '{group}'", k=K)["key"],
        )


if __name__ == "__main__":
    main()
