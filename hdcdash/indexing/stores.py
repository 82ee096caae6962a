"""Rows in FAISS, which is imported only here, and only when a store is built."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hdcdash.embeddings.blocks import Progress, no_progress, slices
from hdcdash.embeddings.hrr.storage import Stored, shortlist_cut, stored
from hdcdash.indexing.setups import Setup
from hdcdash.metrics import Scores
from hdcdash.table import Rows

_ROWS_AT_ONCE = 1000
N_TRAINING_ROWS = 10_000


@dataclass(frozen=True, eq=False)
class Hits:
    rows: Rows
    scores: Scores  # inner products, or Hamming distances


@dataclass(frozen=True, eq=False)
class Store:
    setup: Setup
    index: Any
    floats: Stored | None  # to score the shortlist again, where the index holds their bits

    @classmethod
    def of(cls, setup: Setup, rows: Stored, progress: Progress = no_progress) -> Self:
        """`rows` are in the setup's form."""
        import faiss

        # For this thread alone. It leaves a core to the pages, and makes HNSW's graph repeat.
        faiss.omp_set_num_threads(1)
        floats = None
        if setup.index == "bits first":
            floats, rows = rows, stored(rows, "bit")
        index: Any
        if rows.dtype == np.uint8:
            index = faiss.IndexBinaryFlat(8 * rows.shape[1])
        else:
            index = faiss.index_factory(setup.dim, setup.factory, faiss.METRIC_INNER_PRODUCT)
        if not index.is_trained:
            index.by_residual = False
            index.train(rows[:: -(-len(rows) // N_TRAINING_ROWS)])
        for block in slices(len(rows), _ROWS_AT_ONCE):
            index.add(rows[block])
            progress(block.stop / len(rows))
        return cls(setup, index, floats).searching_as(setup)

    def searching_as(self, setup: Setup) -> Self:
        """The same index, from now on at this setup's effort."""
        import faiss

        if setup.parameters:
            space: Any = faiss.ParameterSpace()  # whose type hints lack the form with text
            space.set_index_parameters(self.index, setup.parameters)
        return type(self)(setup, self.index, self.floats)

    def search(self, query: Stored, cut: float) -> Hits:
        """The rows that strictly pass the cut.

        One query at a time: a batch of them in HNSW's range search can abort the whole process.
        """
        if self.floats is None:
            return self._range(query, cut)
        rows = self._range(stored(query, "bit"), shortlist_cut(cut, self.setup.dim)).rows
        scores = self.floats[rows] @ query
        return Hits(rows[scores > cut], scores[scores > cut])

    def _range(self, query: Stored, cut: float) -> Hits:
        _, scores, rows = self.index.range_search(query[np.newaxis], cut)
        return Hits(rows, scores)
