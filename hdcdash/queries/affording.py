"""The largest sample, or dimension, at which an embedding fits the memory that one job may take."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace

from hdcdash.embeddings.budget import Size
from hdcdash.embeddings.registry import Spec
from hdcdash.table import Table
from hdcdash.work.memory import job_limit


def most_rows(spec: Spec, table: Table, m: int | None) -> int | None:
    """The size of the largest sample whose embedding fits a job's memory, rounded down.

    The embedding is of the first m columns, or of all if `m` is None. The result is None if not
    even one row fits.
    """
    n = _largest(range(1, table.n_rows), lambda n: spec.cost(spec.size(table, n, m)).peak_bytes)
    return n and round_down(n)


def largest_dim(spec: Spec, size: Size) -> int | None:
    dims = range(spec.min_dim(size.n_columns), spec.dim, 32)
    return _largest(dims, lambda dim: replace(spec, dim=dim).cost(size).peak_bytes)


def round_down(n: int) -> int:
    """`n` rounded down to two significant digits."""
    return int(n - n % 10 ** max(0, len(str(n)) - 2))


def _largest(choices: range, peak_bytes: Callable[[int], int]) -> int | None:
    n_fitting = bisect_right(choices, job_limit(), key=peak_bytes)
    return choices[n_fitting - 1] if n_fitting else None
