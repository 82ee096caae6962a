"""Train gensim's word2vec on random walks, a chunk at a time.

gensim calls back only between epochs, and hangs if its corpus raises. So each chunk is a `train`
call of its own, with its piece of the falling learning rate: between chunks we can report
progress and be cancelled, and the walks never need to be in memory all at once.

The walks go to gensim as lists. From a file it is no faster, hangs on a path that it can't open,
and lets its workers overlap, so that more cores would mean more training.
"""

from dataclasses import dataclass

import numpy as np

from hdcdash.blocks import Progress, slices
from hdcdash.embeddings.embdi.graph import Walker
from hdcdash.vectors import Vectors

WALK_LENGTH = 60
_WINDOW = 3
_FINAL_ALPHA = 1e-4
_CHUNK_WALKS = 2500
# The words that a worker takes at a time: few enough that a chunk keeps every worker busy.
_BATCH_WORDS = 3000


@dataclass(frozen=True)
class Schedule:
    n_walks: int
    epochs: int
    alpha: float
    negative: int
    sample: float
    workers: int


def node_vectors(
    walker: Walker, n_starts: int, schedule: Schedule, *, dim: int, seed: int, progress: Progress
) -> Vectors:
    """A vector for every node. Walks start from each of the first `n_starts` nodes in turn."""
    from gensim.models import Word2Vec  # slow to import, and HRR doesn't need it

    tokens = np.array([str(node) for node in range(len(walker.degrees))], object)
    order = np.random.default_rng(seed).permutation(n_starts)
    chunks = slices(schedule.n_walks, min(_CHUNK_WALKS, _CHUNK_WALKS * 512 // dim))

    def walks(chunk: slice) -> np.typing.NDArray[np.intp]:
        starts = order[np.arange(chunk.start, chunk.stop) % n_starts]
        return walker.walk(starts, WALK_LENGTH, np.random.default_rng([seed, chunk.start]))

    # A long walk visits each node in proportion to its degree, which spares a counting pass.
    visits = walker.degrees / walker.degrees.sum() * schedule.n_walks * WALK_LENGTH
    model = Word2Vec(
        vector_size=dim,
        sg=1,
        window=_WINDOW,
        min_count=1,
        alpha=schedule.alpha,
        negative=schedule.negative,
        sample=schedule.sample,
        workers=schedule.workers,
        seed=seed,
        batch_words=_BATCH_WORDS,
    )
    model.build_vocab_from_freq(dict(zip(tokens, np.ceil(visits).astype(int), strict=True)))

    steps = chunks * schedule.epochs
    alphas = np.linspace(schedule.alpha, _FINAL_ALPHA, len(steps) + 1)
    for i, chunk in enumerate(steps):
        sentences = tokens[walks(chunk)].tolist()
        model.train(
            sentences,
            total_examples=len(sentences),
            epochs=1,
            start_alpha=alphas[i],
            end_alpha=alphas[i + 1],
        )
        progress((i + 1) / len(steps))
    vectors: Vectors = model.wv.vectors[[model.wv.key_to_index[token] for token in tokens]]
    return vectors
