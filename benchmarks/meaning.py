"""Search by meaning: marks, and the user's own vectors.

    python -m benchmarks.meaning [ABT_BUY] [DBLP_ACM]

foods.csv.gz is the whole table of which the sample is half. The folders are as
`benchmarks.matching` takes them: marks move Match's line on the first, and the second's papers are
the table that was kept aside.
"""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.harness import apart, peak_bytes, report, seconds
from benchmarks.matching import Case
from hdcdash import DataWarning, Hybrid, match, read_table
from hdcdash.evaluation.metrics import Confusion, Ranking
from hdcdash.thresholds.tuning import Tuner

FOODS = Path(__file__).with_name("foods.csv.gz")
GROUPS = {
    "seafood": "Finfish and Shellfish Products",
    "something to drink": "Beverages",
    "spices": "Spices and Herbs",
    "beef": "Beef Products",
    "food for infants": "Baby Foods",
    "breakfast cereal": "Breakfast Cereals",
    "soup or sauce": "Soups, Sauces, and Gravies",
    "poultry": "Poultry Products",
    "fruit": "Fruits and Fruit Juices",
    "nuts and seeds": "Nut and Seed Products",
    "pork": "Pork Products",
    "candy and desserts": "Sweets",
}
# A paper is taken to be on a topic if its title has one of these patterns.
TOPICS = {
    "XML documents": ("xml", "xquery", "xpath"),
    "data mining": ("mining", "association rule", "cluster"),
    "transaction processing": ("transaction", "concurrency", "locking", "recovery"),
    "spatial data": ("spatial", "geograph", "r-tree", "nearest neighbo"),
    "data streams": ("stream", "continuous quer", "sensor"),
    "query optimization": ("optimiz", "selectivity", "query plan"),
    "data warehouses": ("warehous", "olap", "cube"),
    "the world wide web": ("web", "www", "internet"),
}
N_ROWS, DIM = 100_000, 384


def main(folders: list[Path]) -> None:
    warnings.simplefilter("ignore", DataWarning)
    foods = read_table(FOODS)
    model, group = Hybrid.fit(foods, "food", ["group"]), foods.column("group")
    tasks = [(model.scores(f"food ~ '{x}'"), group.equals(name)) for x, name in GROUPS.items()]
    tau, f1 = Ranking.of(*tasks[0]).best()
    report("seafood", f"F1 {f1:.3f} at τ = {tau:.3f}", "0.78", f1 >= 0.78)
    _marks("foods, 12 queries", tasks)
    if folders:
        _marks(
            "Match, 60% broken", [_leads(Case.read(folders[0]).broken(0.6, s)) for s in range(3)]
        )
    if folders[1:]:
        _marks("papers, kept aside", _papers(Case.read(folders[1])))
    _own_vectors()


def _leads(case: Case) -> tuple[np.ndarray, np.ndarray, float]:
    links = match(case.left, case.right)
    return links.candidates.pairs.lead, case.truth.holds(links.candidates.pairs), links.cut


def _papers(case: Case) -> Iterable[tuple[np.ndarray, np.ndarray]]:
    model, titles = Hybrid.fit(case.left, "title", []), case.left.to_frame()["title"]
    for query, patterns in TOPICS.items():
        truth = titles.str.contains("|".join(patterns), case=False).to_numpy()
        yield model.scores(f"title ~ '{query}'"), truth


def _marks(name: str, tasks: Iterable[tuple]) -> None:
    runs = []
    for scores, truth, *likely in tasks:
        best = Ranking.of(scores, truth).best()[1]
        for seed in range(10):
            tuned = Tuner(scores, seed, *likely).run(truth.__getitem__, 40)
            c, (low, high) = Confusion.of(scores > tuned.tau, truth), tuned.precision
            runs.append((c.f1, best, low <= c.precision <= high, high - low))
    f1, best, holds, width = np.mean(runs, axis=0)
    by_task = np.reshape(runs, (-1, 10, 4)).mean(axis=1)
    report(
        f"40 marks on {name}",
        f"F1 {f1:.3f}, {f1 / best:.1%} of the best (worst query "
        f"{min(by_task[:, 0] / by_task[:, 1]):.0%}, "
        f"worst run {min(x[0] / x[1] for x in runs):.0%}); the interval holds {holds:.0%} "
        f"(worst query {by_task[:, 2].min():.0%}) and is {width:.2f} wide",
        "92%, 85% and 0.45",
        f1 >= 0.92 * best and holds >= 0.85 and width <= 0.45,
    )


def _own_vectors() -> None:
    rng = np.random.default_rng(0)
    vectors = rng.standard_normal((N_ROWS, DIM), np.float32)
    lists = pa.FixedSizeListArray.from_arrays(vectors.ravel(), DIM).cast(pa.list_(pa.float32()))
    columns = {"shop": rng.integers(50, size=N_ROWS), "price": rng.integers(900, size=N_ROWS)}
    with TemporaryDirectory() as folder:
        pq.write_table(pa.table({**columns, "vector": lists}), path := Path(folder, "own.parquet"))
        bare = min(apart(_bare, path) for _ in range(2))
        ours, peak, query, product = apart(_ours, path)
    result = f"{ours / bare:.1f}× pyarrow and NumPy ({ours:.2f} s, {bare:.2f} s)"
    report("100,000 own vectors, to the first answer", result, "5×", ours <= 5 * bare)
    report("  peak", f"{peak / vectors.nbytes:.1f}× their size", "4×", peak < 4 * vectors.nbytes)
    result = f"{query / product:.2f}× a product with the bare vectors ({1000 * query:.1f} ms)"
    report("  a query with two filters", result, "1.5×", query <= 1.5 * product)


def _bare(path: Path) -> float:
    def answer() -> None:
        flat = pq.read_table(path)["vector"].combine_chunks().flatten().to_numpy()
        rows = flat.reshape(-1, DIM) / np.linalg.norm(flat.reshape(-1, DIM), axis=1, keepdims=True)
        rows @ rows[16]

    return seconds(answer)


def _ours(path: Path) -> tuple[float, int, float, float]:
    where, models, taken = "vector ~ row 17 and shop = 3 and price < 400", [], []

    def answer() -> None:
        models.append(Hybrid.fit(path, "vector"))
        models[0].scores(where)

    peak = peak_bytes(lambda: taken.append(seconds(answer)))
    bare = np.ascontiguousarray(models[0].vectors[:, :DIM])
    turns = [
        (seconds(lambda: models[0].scores(where)), seconds(lambda: bare @ bare[16]))
        for _ in range(101)
    ]
    return taken[0], peak, *np.median(turns, axis=0)


if __name__ == "__main__":
    main([*map(Path, sys.argv[1:])])
