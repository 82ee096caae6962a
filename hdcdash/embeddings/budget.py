"""What a fit will cost, and the memory that embeddings may take."""

import math
import os
from dataclasses import dataclass
from typing import Self

import numpy as np

from hdcdash.table import Table
from hdcdash.text import size
from hdcdash.text_models.encoder import TextEncoder

SETTING = "HDCDASH_MEMORY_GB"
DEFAULT_GB = 4


class BudgetError(ValueError):
    """An embedding would need more memory than the budget allows."""


@dataclass(frozen=True)
class Size:
    """The sizes of a table that the cost of a fit depends on."""

    n_rows: int
    n_columns: int
    n_pairs: int
    n_values: int
    value_length: float = 8  # characters of a distinct cell, on average
    row_length: float = 100
    own_dim: int = 0  # the dimension of the user's own vectors, where they give the meaning
    encoder: TextEncoder | None = None  # the sentence model, where the user may choose one

    @classmethod
    def of(cls, table: Table, n_rows: int | None = None, m: int | None = None) -> Self:
        """The sizes of a table, or with `m` of its first m columns.

        With `n_rows`, the sizes are an upper bound for any sample of that many rows.
        """
        n_rows, cells = n_rows or table.n_rows, table.cells[:m]
        n_pairs = sum(min(n_rows, len(column.values)) for column in cells)
        in_values, in_rows = np.sum([column.domain.n_characters for column in cells], axis=0)
        lengths = in_values / sum(len(column.values) for column in cells), in_rows / table.n_rows
        return cls(n_rows, len(cells), n_pairs, min(n_pairs, len(table.values)), *lengths)


@dataclass(frozen=True)
class Cost:
    """The estimated time, on two cores, and peak memory of a piece of work."""

    seconds: float
    peak_bytes: int


def check_budget(n_bytes: int) -> None:
    if n_bytes > memory_budget():
        raise BudgetError(
            f"This embedding needs about {size(n_bytes)}, over the memory budget of "
            f"{size(memory_budget())}. Sample the rows, lower the dimension, or raise {SETTING}."
        )


def memory_budget() -> int:
    """The bytes that an embedding may take, as HDCDASH_MEMORY_GB sets them."""
    text = os.environ.get(SETTING) or str(DEFAULT_GB)
    try:
        if 0 < (gigabytes := float(text)) < math.inf:
            return int(gigabytes * 1e9)
    except ValueError:
        pass
    raise BudgetError(f"{SETTING} must be a number of gigabytes above 0, not {text!r}.")
