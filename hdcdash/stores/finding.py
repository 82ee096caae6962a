"""Run a search on a back end: join the hits of its probes, cut them at τ and rank them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from hdcdash.embeddings.search import Probe, Search
from hdcdash.embeddings.storage import cut_at
from hdcdash.evaluation.metrics import TIE, Scores, top_k
from hdcdash.stores.backend import Backend, Filters, Hits
from hdcdash.stores.escaping import MARK, unescaped
from hdcdash.stores.header import Header


@dataclass(frozen=True, eq=False)
class Finder:
    """Runs a search on a back end. It is used within one of the back end's transactions."""

    backend: Backend
    header: Header
    filters: Filters
    effort: int | None  # the effort of the approximate index, if there is one

    def find(self, search: Search, k: int | None) -> pd.DataFrame:
        """The keys and scores of the rows that pass, or of the best k of those."""
        if not search.probes:
            hits = self.backend.passing(self.filters, k)
            scores = np.ones(len(hits.order), np.float32)
        elif k and len(search.probes) == 1:
            hits = self._best(search.probes[0], k)
            scores = self._scores(search.probes[0], hits)
        else:
            hits, scores = self._above_every_cut(search, None if k else self.effort)
        # Rounding can put a row past its cut, though the score that it gets is not above τ.
        if search.tau is not None and not (is_above := scores > search.tau).all():
            hits, scores = hits.take(np.flatnonzero(is_above)), scores[is_above]
        return _frame(hits, scores, k)

    def _above_every_cut(self, search: Search, effort: int | None) -> tuple[Hits, Scores]:
        found = []
        for probe in search.probes:
            hits = self.backend.above(probe.query, probe.cut, self.filters, effort)
            found.append((hits, self._scores(probe, hits)))
        hits, scores = found[0]
        for others, theirs in found[1:]:
            _, here, there = np.intersect1d(hits.order, others.order, return_indices=True)
            hits, scores = hits.take(here), np.minimum(scores[here], theirs[there])
        return hits, scores

    def _best(self, probe: Probe, k: int) -> Hits:
        """The best k rows past the cut, and any that tie with the last.

        If an index finds fewer than k, a scan is made instead. So a short result is always exact.
        """
        if self.effort and len((hits := self._best_past_the_cut(probe, k, self.effort)).raw) == k:
            return hits
        hits = self._best_past_the_cut(probe, k + 1, None)
        scores = np.sort(self._scores(probe, hits))
        if len(scores) <= k or scores[1] - scores[0] > TIE:
            return hits
        cosine = (scores[1] - 10 * TIE + probe.offset) / probe.scale
        cut = cut_at(float(cosine), self.header.recipe.dim, self.header.storage)
        return self._past_the_cut(probe, self.backend.above(probe.query, cut, self.filters, None))

    def _best_past_the_cut(self, probe: Probe, k: int, effort: int | None) -> Hits:
        return self._past_the_cut(probe, self.backend.best(probe.query, k, self.filters, effort))

    def _past_the_cut(self, probe: Probe, hits: Hits) -> Hits:
        return hits.take(np.flatnonzero(probe.passes(hits.raw, self.header.storage)))

    def _scores(self, probe: Probe, hits: Hits) -> Scores:
        return probe.scores(hits.raw, self.header.recipe.dim, self.header.storage)


def _frame(hits: Hits, scores: Scores, k: int | None) -> pd.DataFrame:
    """The hits' keys and scores as a data frame: the best first, and among equals the earliest.

    If k is given, it has only the best k.
    """
    rows = np.argsort(hits.order, kind="stable")
    if k and len(rows) > k:
        rows = rows[top_k(scores[rows], k)]
    rows = rows[np.argsort(-scores[rows], kind="stable")]
    keys = hits.keys.take(pa.array(rows))
    if MARK.encode() in bytes(keys.buffers()[2] or b""):
        texts = pd.Series([*map(unescaped, keys.to_pylist())], dtype=object)
    else:
        texts = pd.Series(keys, dtype=str)
    return pd.DataFrame({"key": texts, "score": scores[rows]}, copy=False)
