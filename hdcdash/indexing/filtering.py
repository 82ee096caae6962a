"""The recall and time of each way to apply a filter in a search by meaning."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hdcdash.blocks import Progress, no_progress, parts_of
from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.budget import Cost
from hdcdash.embeddings.hybrid.model import Hybrid
from hdcdash.evaluation.metrics import TIE
from hdcdash.predicate import Condition, Equals, Predicate, RowName, Similar, passing
from hdcdash.stores.faiss_index import Found, Index, use_one_thread
from hdcdash.table import Rows
from hdcdash.text import counted
from hdcdash.vectors import Vectors, normalize

MOST_ROWS, N_QUERIES, K = 20_000, 50, 10
GOOD_RECALL = 0.95
AFTERWARDS, ONE_VECTOR, EXACT = "HNSW, then the filter", "The one vector in HNSW", "An exact scan"
_EFFORTS = (40, 200)
_WORTH_IT = 2  # a way that may miss rows must be this many times as fast as the exact scan


@dataclass(frozen=True)
class Way:
    name: str
    effort: int | None
    recall: float  # the share of the true top K that is found, on average
    worst: float
    seconds: float  # the median time of one query


@dataclass(frozen=True)
class Filtering:
    ways: list[Way]  # the exact scan is the last
    n_passing: int
    n_rows: int

    @property
    def best(self) -> Way:
        """The way to recommend: the one vector in HNSW if it is good and fast enough, or the scan.

        Filtering afterwards is never chosen. It needs another recipe, and is tried only for
        comparison.
        """
        exact = self.ways[-1]
        good = (
            way
            for way in self.ways
            if way.name == ONE_VECTOR
            and way.recall >= GOOD_RECALL
            and _WORTH_IT * way.seconds <= exact.seconds
        )
        return next(good, exact)

    @property
    def sentence(self) -> str:
        best, exact = self.best, self.ways[-1]
        if not self.n_passing:
            return "No row passes these filters, so there is nothing to try. Scan exactly."
        if best is not exact:
            return (
                f"Search the one vector in HNSW, at effort {best.effort}: it finds "
                f"{best.recall:.0%} of the top {K} ({best.worst:.0%} for the worst query), "
                f"{exact.seconds / best.seconds:.1f} times as fast as an exact scan."
            )
        recall = max(way.recall for way in self.ways if way.name == ONE_VECTOR)
        lack = "isn't twice as fast" if recall >= GOOD_RECALL else f"finds only {recall:.0%}"
        return (
            f"Scan exactly. With {counted(self.n_passing, 'row')} of {self.n_rows:,} passing, that "
            f"takes {1000 * exact.seconds:.2f} ms and misses none. At its best recall, the one "
            f"vector in HNSW {lack}."
        )

    def to_frame(self) -> pd.DataFrame:
        rows = {
            way.name + (f", effort {way.effort}" if way.effort else " of the rows that pass"): {
                "Recall": way.recall,
                "Worst query": way.worst,
                "ms": 1000 * way.seconds,
            }
            for way in self.ways
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis(f"The top {K}, by")


@dataclass(frozen=True, eq=False)
class Graphs:
    """Two HNSW indexes over a sample of the rows, which serve any filter.

    One holds the rows' meanings alone, and the other their whole vectors.
    """

    rows: Rows
    meanings: Index
    whole: Index
    nbytes: int
    cache_key: object = field(default_factory=object)

    @property
    def n_rows(self) -> int:
        return len(self.rows)


def as_hybrid(model: Embedding) -> Hybrid:
    assert isinstance(model, Hybrid), "only Hybrid has its filters in its vectors"
    return model


def build_graphs(given: Embedding, progress: Progress = no_progress) -> Graphs:
    use_one_thread()
    model = as_hybrid(given)
    rows = np.random.default_rng(0).permutation(len(model.vectors))[:MOST_ROWS]
    vectors = model.vectors[rows]
    meanings = normalize(vectors[:, : model.recipe.meaning_dim])
    indexes = []
    for part, step in zip((meanings, vectors), parts_of(progress, [1, 1]), strict=True):
        indexes.append(Index(part.shape[1], "float32", "hnsw", len(rows)))
        indexes[-1].add(part, step)
    return Graphs(rows, indexes[0], indexes[1], meanings.nbytes + vectors.nbytes)


def graphs_cost(model: Embedding) -> Cost:
    n_floats = 2 * min(len(model.vectors), MOST_ROWS) * model.dim
    return Cost(n_floats * 4e-7, 12 * n_floats)


def example_filter(given: Embedding) -> tuple[Condition, ...]:
    """A filter for a search that has none: a value that about a twentieth of the rows have."""
    model, choices = as_hybrid(given), []
    for name in model.recipe.filters:
        column = model.table.column(name)
        gaps = np.abs(np.log(20 * column.counts / column.n_rows))
        choices.append((gaps.min(), len(column.values), name, column.values[gaps.argmin()]))
    return tuple(Equals(name, value) for *_, name, value in sorted(choices)[:1])


def try_filters(given: Embedding, graphs: Graphs, filters: Sequence[Condition]) -> Filtering:
    """Measure the recall and time of each way to search under these filters.

    Each query is the meaning of a random row.
    """
    use_one_thread()
    model = as_hybrid(given)
    recipe = model.recipe
    among = passing(filters, model.table)[graphs.rows]
    if not among.any():
        return Filtering([Way(EXACT, None, 1, 1, 0)], 0, len(among))
    meanings = normalize(model.vectors[graphs.rows[:N_QUERIES], : recipe.meaning_dim])
    where = Predicate((Similar(recipe.meaning, RowName.numbered(1)), *filters))
    whole = np.stack([normalize(recipe.query(where, meaning).vector) for meaning in meanings])
    cosines = meanings @ normalize(model.vectors[graphs.rows, : recipe.meaning_dim]).T
    k = min(K, int(among.sum()))
    lasts = np.sort(cosines[:, among], axis=1)[:, -k]

    def tried(name: str, effort: int | None, search: Callable[..., Found], queries: Vectors) -> Way:
        recalls, seconds = [], []
        for query, scores, last in zip(queries, cosines, lasts, strict=True):
            start = time.perf_counter()
            rows, _ = search(query, k, among, effort)
            seconds.append(time.perf_counter() - start)
            recalls.append(float(np.count_nonzero(scores[rows] >= last - TIE)) / k)
        return Way(name, effort, float(np.mean(recalls)), min(recalls), float(np.median(seconds)))

    ways = [tried(AFTERWARDS, effort, graphs.meanings.best, meanings) for effort in _EFFORTS]
    ways += [tried(ONE_VECTOR, effort, graphs.whole.best, whole) for effort in _EFFORTS]
    ways.append(tried(EXACT, None, graphs.whole.best, whole))
    return Filtering(ways, int(among.sum()), len(among))
