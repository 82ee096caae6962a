"""Work on arrays in cache-sized blocks, on threads."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import TypeVar

import numpy as np

from hdcdash.table import Rows
from hdcdash.vectors import Vectors

T = TypeVar("T")

# A callback that is told the fraction done, from the calling thread. It can cancel the work by
# raising an exception.
Progress = Callable[[float], object]

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
N_THREADS = min(8, _CORES or 1)
_BLOCK_FLOATS = 2**18


def no_progress(fraction: float) -> None:
    """The `Progress` callback that does nothing."""


def part_of(progress: Progress, start: float, stop: float) -> Progress:
    """The callback for one step, which moves the overall `progress` from `start` to `stop`."""
    return lambda fraction: progress(start + fraction * (stop - start))


def parts_of(progress: Progress, weights: Sequence[float]) -> list[Progress]:
    """A callback for each of several steps, which share `progress` in proportion to `weights`."""
    ends = np.cumsum([0, *weights])
    return [part_of(progress, start / ends[-1], stop / ends[-1]) for start, stop in pairwise(ends)]


def slices(length: int, step: int) -> list[slice]:
    return [slice(start, min(start + step, length)) for start in range(0, length, step)]


def blocks(n_vectors: int, dim: int) -> list[slice]:
    return slices(n_vectors, max(1, _BLOCK_FLOATS // dim))


def on_threads(
    work: Callable[[T], object], items: Sequence[T], progress: Progress = no_progress
) -> None:
    pool = ThreadPoolExecutor(N_THREADS)
    try:
        for done, _ in enumerate(pool.map(work, items), 1):
            progress(done / len(items))
    finally:
        pool.shutdown(cancel_futures=True)


def nearest(probes: Vectors, candidates: Iterable[Vectors]) -> Rows:
    """For each probe, the position of the candidate with the largest dot product.

    The candidates come in blocks, and positions count across all of them.
    """
    best = np.full(len(probes), -np.inf, np.float32)
    winners = np.zeros(len(probes), np.intp)
    offset = 0
    for block in candidates:
        for rows in slices(len(probes), max(1, 2**22 // len(block))):
            similarities = probes[rows] @ block.T
            top = similarities.argmax(axis=1)
            scores = similarities[np.arange(len(top)), top]
            winners[rows] = np.where(scores > best[rows], offset + top, winners[rows])
            best[rows] = np.maximum(scores, best[rows])
        offset += len(block)
    return winners
