"""A trial of the search by meaning that the Index page's code makes, with and without an index."""

from dataclasses import dataclass

import numpy as np

from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.recipe import Recipe
from hdcdash.evaluation.metrics import TIE
from hdcdash.indexing.filtering import Graphs, Way, as_hybrid
from hdcdash.indexing.setups import Setup
from hdcdash.predicate import Predicate, passing
from hdcdash.stores.faiss_index import use_one_thread, usual_effort
from hdcdash.text import counted
from hdcdash.thresholds.threshold import Threshold

_ORIGINS = {
    "typed": "the τ that you chose",
    "marks": "the τ from your marks",
    "best": "the τ with the highest F1 on your ground truth",
    "starting": "Explore's starting τ, which isn't tuned",
}


@dataclass(frozen=True)
class OwnSearch:
    dim: int
    k: int | None
    n_rows: int  # the number of rows that the generated code returns
    effort: int  # the effort at which HNSW was tried
    n_tried: int  # the number of rows that the index should find, in the sample that it holds
    n_found: int
    is_index_quicker: bool  # whether the index was quicker and good enough for other searches

    @property
    def uses_index(self) -> bool:
        """Should the generated code search with the index?

        Never for a threshold, since each build of an index can miss other rows above it.
        """
        return bool(self.k and self.is_index_quicker and 0 < self.n_tried == self.n_found)

    @property
    def setup(self) -> Setup:
        if self.uses_index:
            return Setup("float32", self.dim, "hnsw", self.effort)
        return Setup("float32", self.dim)

    def sentence(self, threshold: Threshold) -> str:
        rows = f"**{counted(self.n_rows, 'row') if self.n_rows else 'no row'}**"
        index = f"HNSW at effort {self.effort}"
        if self.uses_index:
            return (
                f"Search with {index}. These lines return {rows}, and in our trial the index "
                "found the same best rows as an exact scan."
            )
        text = f"Scan exactly. These lines return {rows}"
        if threshold.source in _ORIGINS and not self.k:
            text += f" above {threshold.value:.3f}, {_ORIGINS[threshold.source]}"
        if self.n_found < self.n_tried:
            return f"{text}. {index} found only {self.n_found:,} of {self.n_tried:,}."
        if self.n_tried and not self.k:
            return (
                f"{text}. {index} missed none here, but an index can miss rows above a threshold."
            )
        return f"{text}."


def try_own_search(
    given: Embedding, graphs: Graphs, recipe: Recipe, tau: float, k: int | None, best: Way
) -> OwnSearch:
    """Try the recipe's own search, above τ or for the top k, both exactly and with HNSW.

    `best` is the way that is recommended for other searches.
    """
    use_one_thread()
    model, effort = as_hybrid(given), best.effort or usual_effort("hnsw", graphs.n_rows)
    search = recipe.search(Predicate.parse(str(recipe.where)), None if k else tau, "float32")
    passes = passing(search.plain, model.table)
    if not search.probes:
        n_rows = int(np.count_nonzero(passes)) if (search.tau or 0) < 1 else 0
        return OwnSearch(model.dim, k, min(n_rows, k or n_rows), effort, 0, 0, False)
    [probe], among = search.probes, passes[graphs.rows]
    scores = probe.scores(model.vectors @ probe.query, model.dim, "float32")
    sampled = scores[graphs.rows]
    if k:
        n_rows, best_scores = min(k, int(np.count_nonzero(passes))), np.sort(sampled[among])[-k:]
        found = graphs.whole.best(probe.query, k, among, effort)[0]
        is_wanted = sampled >= best_scores.min(initial=1) - TIE
        n_tried = len(best_scores)
    else:
        assert search.tau is not None, "a τ was given"
        n_rows = int(np.count_nonzero(passes & (scores > search.tau)))
        found = graphs.whole.above(probe.query, probe.cut, effort)[0]
        is_wanted = among & (sampled > search.tau)
        n_tried = int(np.count_nonzero(is_wanted))
    n_found = int(np.count_nonzero(is_wanted[found]))
    return OwnSearch(model.dim, k, n_rows, effort, n_tried, n_found, best.effort is not None)
