"""EmbDI: word2vec over random walks on the table's graph. Its scores have no theory.

A query is Σ ±wᵢ·φ(aᵢ, bᵢ), where φ is a (column, value) node's vector and w weights rare values
more. Projection picks the column's value whose vector is nearest to the row's.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import log
from typing import Literal, Self
from urllib.parse import quote

import numpy as np

from hdcdash.blocks import N_THREADS, Progress, nearest, no_progress, part_of, slices
from hdcdash.embeddings.base import (
    Embedding,
    Method,
    Option,
    check_settings,
    refuse_meaning,
)
from hdcdash.embeddings.budget import Cost, Size, check_budget
from hdcdash.embeddings.embdi.graph import Walker, table_graph, value_starts
from hdcdash.embeddings.embdi.skipgram import WALK_LENGTH, Schedule, node_vectors
from hdcdash.embeddings.export import word2vec
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import (
    Condition,
    Equals,
    Predicate,
    PredicateError,
    PredicateLike,
    as_predicate,
)
from hdcdash.predicate.conditions import named
from hdcdash.table import DataWarning, Domain, Rows, TableLike, as_table
from hdcdash.text import listed, quoted
from hdcdash.vectors import Vectors, lengths, normalize

TRAINING = Option(
    name="training",
    label="Training",
    choices={
        "quick": "Ours: one or two epochs at a high rate, in a tenth to a "
        "third of the time. Its results can be better or worse than the paper's training gives.",
        "paper": "gensim's defaults, five epochs, as in the paper.",
    },
    paper="paper",
)

_FOR_SETS = (
    "**For a list or a range, EmbDI averages the vectors of its values.** "
    "It is still one vector search, but EmbDI has learnt nothing of the order of values."
)

_WALKS_A_ROW = 10
_MIN_WALKS = 10_000
_SPARSE = 0.2  # above this ratio of distinct values to cells, most values are rare


@dataclass(frozen=True, eq=False)
class ValueNodes:
    """One column's values, with their vectors."""

    domain: Domain
    vectors: Vectors


@dataclass(eq=False, repr=False)
class EmbDI(Embedding):
    """A baseline model that learns row vectors with word2vec, from random walks on the table.

    Make one with `EmbDI.fit`. `vectors` has a unit vector for each row, `scores` compares them with
    a predicate, and `project` decodes cells from them. No theory gives a threshold for its scores,
    so `select` needs a number for `tau`.
    """

    nodes: Mapping[str, ValueNodes]
    column_vectors: Vectors
    training: str

    @classmethod
    def fit(
        cls,
        table: TableLike,
        dim: int = 300,
        seed: int = 0,
        *,
        training: Literal["quick", "paper"] = "quick",
        progress: Progress = no_progress,
    ) -> Self:
        """Learn a vector for each row of `table`, which is a table, a data frame or a path.

        `dim` is the length of a vector, from 32 to 8192. `seed` fixes the walks and the starting
        vectors, but only a small table, which trains on one thread, is sure to repeat exactly.
        `training` is "quick", for one or two epochs at a high learning rate, or "paper", for the
        paper's five epochs. `progress` is called with the share of the work that is done.

        Bad settings, and a fit over the memory budget, raise `ValueError`.
        """
        check_settings(dim, seed)
        TRAINING.check(training)
        table = as_table(table)
        size = Size.of(table)
        check_budget(_cost(size, dim, {"training": training}).peak_bytes)
        starts = value_starts(table)
        walker = Walker.on(table_graph(table, part_of(progress, 0, 0.03)))
        schedule = _schedule(size, training)
        vectors = node_vectors(
            walker, starts[-1], schedule, dim=dim, seed=seed, progress=part_of(progress, 0.05, 1)
        )
        rows, *values, columns = np.split(vectors, starts)
        nodes = {
            name: ValueNodes(column.domain, part)
            for name, column, part in zip(table.columns, table.cells, values, strict=True)
        }
        return cls(
            table.columns, normalize(rows, out=rows), nodes, columns, training, fitted_on=table
        )

    def query(self, where: Predicate) -> Vectors:
        """The predicate's unit query vector.

        A condition on a value that the table lacks is left out, with a warning. If no condition
        remains, this raises `PredicateError`.
        """
        refuse_meaning(where, "EmbDI")
        known = [c for c in where.conditions if self._knows(c)]
        if caveat := self.caveat(where):
            if not known:
                raise PredicateError(caveat)
            warnings.warn(caveat, DataWarning, stacklevel=3)
        return normalize(np.sum([self._term(condition) for condition in known], axis=0))

    def scores(self, where: PredicateLike) -> Scores:
        where = as_predicate(where, self.columns)
        where.warn({name: nodes.domain for name, nodes in self.nodes.items()})
        return super().scores(where)

    def decode(self, vectors: Vectors, column: str) -> list[str]:
        nodes = self.nodes[column]
        candidates = (normalize(nodes.vectors[block]) for block in slices(len(nodes.vectors), 2048))
        return [nodes.domain.values[i] for i in nearest(vectors, candidates)]

    def caveat(self, where: Predicate) -> str | None:
        unseen = [c for c in where.resolve(self.columns).filters if not self._knows(c)]
        if not unseen:
            return None
        pairs = listed(
            [
                f"{quoted(c.value)} in {quoted(c.column)}"
                if isinstance(c, Equals)
                else f"any that fits {quoted(str(c))}"
                for c in unseen
            ]
        )
        effect = "it can't score this predicate"
        if len(unseen) < len(where):
            effect = "its scores come from the other conditions alone"
        return f"EmbDI has no vector for a value that it never saw ({pairs}), so {effect}."

    @property
    def choices(self) -> dict[Option, str]:
        return {TRAINING: self.training}

    def departure(self, where: Predicate) -> str | None:
        return _FOR_SETS if where.has_sets else None

    def exports(self, row_numbers: Rows) -> dict[str, Callable[[], bytes]]:
        return {"word2vec.bin": partial(self._word2vec, row_numbers)}

    def _word2vec(self, row_numbers: Rows) -> bytes:
        """Every node's vector, in word2vec's binary format.

        Names are percent-encoded, because the format splits on white space.
        """
        escaped = partial(quote, safe="", errors="surrogatepass")
        tokens = [f"row:{number}" for number in row_numbers]
        for name, nodes in self.nodes.items():
            tokens += [f"value:{escaped(name)}={escaped(value)}" for value in nodes.domain.values]
        tokens += [f"column:{escaped(name)}" for name in self.columns]
        values = (nodes.vectors for nodes in self.nodes.values())
        return word2vec(tokens, np.concatenate([self.vectors, *values, self.column_vectors]))

    @property
    def nbytes(self) -> int:
        values = sum(nodes.vectors.nbytes for nodes in self.nodes.values())
        return self.vectors.nbytes + values + self.column_vectors.nbytes

    def _knows(self, condition: Condition) -> bool:
        return bool(named(condition, self.nodes[condition.column].domain).any())

    def _term(self, condition: Condition) -> Vectors:
        """One condition's weighted vector, which the query adds to those of the others.

        Several values count as one: their mean by frequency, at a single value's length.
        """
        nodes = self.nodes[condition.column]
        is_named = named(condition, nodes.domain)
        counts, vectors = nodes.domain.counts[is_named], nodes.vectors[is_named]
        shares = (counts / counts.sum()).astype(np.float32)
        n_rows = len(self.vectors)
        rarity = log((n_rows + 1) / (counts.sum() + 1)) / log(n_rows + 1)
        weight = (-1 if condition.negated else 1) * (0.1 + 0.9 * rarity)
        term: Vectors = weight * (shares @ lengths(vectors)) * normalize(shares @ vectors)
        return term


def _schedule(size: Size, training: str) -> Schedule:
    n_walks = max(_WALKS_A_ROW * size.n_rows, size.n_rows + size.n_pairs, _MIN_WALKS)
    # gensim repeats exactly only on one thread, which a small table can afford.
    workers = 1 if n_walks == _MIN_WALKS else N_THREADS
    if training == "paper":
        return Schedule(n_walks, epochs=5, alpha=0.025, negative=5, sample=1e-3, workers=workers)
    # Learning rates from 0.2 diverge.
    # In a small graph every node is frequent, and strong subsampling would leave little to learn.
    sample = max(1e-4, 1e-3 * (_MIN_WALKS / n_walks) ** 1.5)
    epochs = 1
    if size.n_pairs > _SPARSE * size.n_rows * size.n_columns and n_walks < 20 * size.n_rows:
        # Walks seldom meet a value that one row holds, and keep running into the column nodes.
        # So subsample every node that is much commoner than a row, and train for two epochs.
        epochs, sample = 2, min(sample, 0.5 / size.n_rows)
    return Schedule(n_walks, epochs, alpha=0.1, negative=3, sample=sample, workers=workers)


def _cost(size: Size, dim: int, options: Mapping[str, str]) -> Cost:
    schedule = _schedule(size, options["training"])
    n_nodes = size.n_rows + size.n_pairs
    n_edges = size.n_rows * size.n_columns + size.n_pairs
    n_updates = schedule.n_walks * WALK_LENGTH * schedule.epochs * (1 + schedule.negative)
    cache_misses = min(1 + n_nodes / 100_000, 1.6)
    seconds = n_updates * (340 + dim) * 1e-9 * cache_misses + n_edges * 4e-6
    # The memory holds two weight matrices, our copy of one, and networkx's objects for each edge.
    return Cost(seconds, peak_bytes=n_nodes * (12 * dim + 700) + n_edges * 500)


METHOD = Method(
    name="EmbDI",
    summary="Learns vectors from random walks on the table's graph. Its scores have no theory.",
    fit=EmbDI.fit,
    cost=_cost,
    options=(TRAINING,),
)
