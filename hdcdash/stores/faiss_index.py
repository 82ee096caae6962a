"""Vectors in FAISS, which is imported only here, and only when it is needed."""

from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdcdash.blocks import Progress, no_progress, slices
from hdcdash.embeddings.storage import Storage, Stored, shortlist_cut, stored
from hdcdash.table import Mask, Rows

INDEXES = ("hnsw", "ivf", "bits first")
N_NEIGHBOURS = 16  # HNSW's M
_ROWS_A_LIST = 39  # with fewer rows a list, FAISS warns that it can't place IVF's lists
_ROWS_AT_ONCE, _N_TRAINING_ROWS = 1000, 10_000
_CODES = {"float32": "Flat", "float16": "SQfp16", "int8": "SQ8_direct_signed"}

Found = tuple[Rows, NDArray[Any]]  # positions, and their inner products or Hamming distances


def n_lists(n_rows: int) -> int:
    return max(1, min(isqrt(n_rows), n_rows // _ROWS_A_LIST))


def usual_effort(kind: str, n_rows: int) -> int:
    """The default effort for this kind of index.

    That is HNSW's efSearch, IVF's lists to probe, or the rows that "bits first" shortlists.
    """
    return -(-n_lists(n_rows) // 4) if kind == "ivf" else 200


def use_one_thread() -> None:
    """Make FAISS use one thread for the calls that this thread makes.

    That leaves a core for the pages, and makes HNSW's graph the same on each build.
    """
    import faiss

    faiss.omp_set_num_threads(1)


class Index:
    """A FAISS index of vectors, known by position. A search is exact unless it has an effort."""

    def __init__(self, dim: int, storage: Storage, kind: str | None, n_rows: int) -> None:
        import faiss

        self._faiss: Any = faiss
        self.dim, self.storage, self.kind = dim, storage, kind
        self._bits: Any = faiss.IndexBinaryFlat(8 * -(-dim // 8))
        self._index: Any = self._bits
        if storage == "bit":
            return
        # An IVF of one list is a flat scan, and for the small forms ten times as fast as FAISS's.
        start = {"hnsw": f"HNSW{N_NEIGHBOURS},", "ivf": f"IVF{n_lists(n_rows)},"}
        flat = "" if storage == "float32" else "IVF1,"
        factory = start.get(kind or "", flat) + _CODES[storage]
        self._index = faiss.index_factory(dim, factory, faiss.METRIC_INNER_PRODUCT)
        if factory.startswith("IVF"):
            self._index.by_residual = False
        if factory.startswith("IVF1,"):
            self._index.quantizer.add(np.ones((1, dim), np.float32))
            self._index.is_trained = True

    def __len__(self) -> int:
        return int(self._index.ntotal)

    def add(self, rows: Stored, progress: Progress = no_progress) -> None:
        if not self._index.is_trained:
            step = -(-len(rows) // max(_N_TRAINING_ROWS, _ROWS_A_LIST * self._index.nlist))
            self._index.cp.min_points_per_centroid = 1
            self._index.train(rows[::step])
        for block in slices(len(rows), _ROWS_AT_ONCE):
            self._index.add(rows[block])
            if self.kind == "bits first":
                self._bits.add(stored(rows[block], "bit"))
            progress(block.stop / len(rows))

    def above(self, query: Stored, cut: float, effort: int | None = None) -> Found:
        """The positions and raw scores of the rows that are strictly better than the cut.

        It takes one query at a time, since a batch in HNSW's range search can abort the process.
        """
        if not len(self):
            return np.zeros(0, np.intp), np.zeros(0)
        if effort and self.kind == "bits first":
            radius = shortlist_cut(cut, self.dim)
            rows = self._bits.range_search(stored(query, "bit")[np.newaxis], radius)[2]
            scores = self._scores(query, rows)
            return rows[scores > cut], scores[scores > cut]
        index, options = self._searcher(effort, None)
        radius = int(cut) if self.storage == "bit" else cut
        _, scores, rows = index.range_search(query[np.newaxis], radius, **options)
        return rows, scores

    def best(
        self, query: Stored, k: int, among: Mask | None = None, effort: int | None = None
    ) -> Found:
        """The positions and raw scores of the best k rows, from `among` if it is given.

        An exact search looks only at those rows. A search with an effort filters afterwards.
        """
        if not (k := min(k, len(self))):
            return np.zeros(0, np.intp), np.zeros(0)
        if effort and self.kind == "bits first":
            n = min(max(k, effort), len(self))
            rows = self._bits.search(stored(query, "bit")[np.newaxis], n)[1][0]
            scores = self._scores(query, rows)
            order = np.argsort(-scores, kind="stable")
            rows, scores = rows[order], scores[order]
        else:
            bitmap = None if among is None or effort else np.packbits(among, bitorder="little")
            index, options = self._searcher(effort, bitmap)
            n = min(max(k, effort or 0), len(self))
            [scores], [rows] = index.search(query[np.newaxis], n, **options)
        is_kept = rows >= 0 if among is None else (rows >= 0) & among[rows]
        return rows[is_kept][:k], scores[is_kept][:k]

    def to_bytes(self) -> NDArray[np.uint8]:
        content: NDArray[np.uint8] = self._faiss.serialize_index(self._index)
        return content

    def restore(self, content: NDArray[np.uint8]) -> None:
        self._index = self._faiss.deserialize_index(content)

    def _scores(self, query: Stored, rows: Rows) -> NDArray[np.float32]:
        scores: NDArray[np.float32] = np.zeros(len(rows), np.float32)
        if len(rows):
            pointers = [self._faiss.swig_ptr(x) for x in (query, scores, rows)]
            self._index.compute_distance_subset(1, pointers[0], len(rows), *pointers[1:])
        return scores

    def _searcher(self, effort: int | None, bitmap: Stored | None) -> tuple[Any, dict[str, Any]]:
        faiss, index = self._faiss, self._index
        chosen = {} if bitmap is None else {"sel": faiss.IDSelectorBitmap(bitmap)}
        if self.kind == "hnsw" and effort:
            return index, {"params": faiss.SearchParametersHNSW(efSearch=effort)}
        if self.kind == "hnsw":
            index = faiss.downcast_index(index.storage)
        if isinstance(index, faiss.IndexIVF):
            probed = effort or index.nlist
            return index, {"params": faiss.SearchParametersIVF(nprobe=probed, **chosen)}
        return index, {"params": faiss.SearchParameters(**chosen)} if chosen else {}
