"""HRR encoding of rows and predicates. A row's vector depends on no other row.

row = norm(Σ norm(aᵢ ⊛ bᵢ)), where aᵢ is column i's role and bᵢ the atom of its value.
A predicate is encoded in the same way, with the value's atom negated for `!=`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from math import ceil

import numpy as np
from scipy.sparse import csr_array

from hdcdash.blocks import Progress, blocks, no_progress, on_threads, part_of, parts_of, slices
from hdcdash.embeddings.base import MIN_DIM, check_settings, refuse_meaning
from hdcdash.embeddings.budget import Size, check_budget, memory_budget
from hdcdash.embeddings.hrr.algebra import bind, bundle, in_own_bands
from hdcdash.embeddings.hrr.atoms import atoms
from hdcdash.embeddings.hrr.scoring import ROLES
from hdcdash.embeddings.storage import Storage, Stored, bytes_a_row, empty_rows, stored
from hdcdash.predicate import Equals, Predicate, PredicateError
from hdcdash.table import Codes, Column, Table
from hdcdash.text import quoted
from hdcdash.theory import DIMENSIONS_A_COLUMN, Roles
from hdcdash.vectors import Vectors, normalize

_SPARE_BYTES = 128e6  # the bytes of bound pairs that any fit may hold, however small its table


@dataclass(frozen=True)
class Encoder:
    columns: tuple[str, ...]
    dim: int
    seed: int
    roles: Roles = "random"

    def __post_init__(self) -> None:
        check_settings(self.dim, self.seed)
        ROLES.check(self.roles)
        if self.dim < (least := min_dim(len(self.columns), self.roles)):
            raise ValueError(
                f"Orthogonal roles need {DIMENSIONS_A_COLUMN} dimensions a column: at least "
                f"{least} for {len(self.columns)} columns, not {self.dim}."
            )

    @cached_property
    def role_vectors(self) -> Vectors:
        """Each column's role vector, of shape (n_columns, dim)."""
        roles = atoms(self.columns, "column", dim=self.dim, seed=self.seed)
        return in_own_bands(roles) if self.roles == "orthogonal" else roles

    def role(self, column: str) -> Vectors:
        role: Vectors = self.role_vectors[self.columns.index(column)]
        return role

    def value_atoms(self, values: Sequence[str]) -> Vectors:
        return atoms(values, "value", dim=self.dim, seed=self.seed)

    def pairs(self, row: Sequence[str]) -> Vectors:
        """One row's bound pairs: (n_columns, dim)."""
        return bind(self.role_vectors, self.value_atoms(row))

    def column_pairs(self, column: str, values: Sequence[str]) -> Vectors:
        """Each value's atom bound to the column's role, of shape (len(values), dim)."""
        return bind(self.role(column), self.value_atoms(values))

    def probes(self, predicates: Sequence[Predicate]) -> Vectors:
        """Each condition's bound pair, negated for `!=`: one row for each condition, in order."""
        places: dict[tuple[int, str], int] = {}
        at, signs = [], []
        for where in predicates:
            refuse_meaning(where, "HRR")
        for c in (c for where in predicates for c in where.resolve(self.columns).conditions):
            if not isinstance(c, Equals):
                raise PredicateError(
                    f"{quoted(str(c))} has no query vector, so it is no vector search. A model "
                    "scores lists and ranges by nearest value: use its select or scores."
                )
            at.append(places.setdefault((self.columns.index(c.column), c.value), len(places)))
            signs.append(c.sign)
        roles, values = zip(*places, strict=True)
        pairs = bind(self.role_vectors[list(roles)], self.value_atoms(values))
        probes: Vectors = pairs[at] * np.array(signs, np.float32)[:, np.newaxis]
        return probes

    def encode(self, predicates: Sequence[Predicate]) -> Vectors:
        """Each predicate's unit query vector, of shape (len(predicates), dim)."""
        ends = np.cumsum([len(where) for where in predicates])
        return np.stack([bundle(each) for each in np.split(self.probes(predicates), ends[:-1])])

    def encode_rows(
        self, table: Table, progress: Progress = no_progress, storage: Storage = "float32"
    ) -> Stored:
        """A vector for each row of the table, in this storage form.

        Rows are encoded block by block, so that a smaller form never has all the rows as floats.
        """
        size = Size.of(table)
        check_budget(peak_bytes(size, self.dim, storage))
        rows = empty_rows(table.n_rows, self.dim, storage)
        self._fill(rows, table, storage, max_pairs(size, self.dim, storage), progress)
        return rows

    def _fill(
        self, out: Stored, table: Table, storage: Storage, most_pairs: int, progress: Progress
    ) -> None:
        if table.n_pairs > most_pairs:
            # Splitting by row keeps each sum's order, so the vectors stay the same to the bit.
            halves = slices(table.n_rows, ceil(table.n_rows / 2))
            for half, step in zip(halves, parts_of(progress, [1, 1]), strict=True):
                part = table.take(np.arange(half.start, half.stop))
                self._fill(out[half], part, storage, most_pairs, step)
            return
        binding = table.n_pairs / (table.n_pairs + table.n_rows / 2)
        starts, pairs = self._all_pairs(table, 0, part_of(progress, 0, binding))

        def sum_block(block: slice) -> None:
            held = np.stack([column.codes[block] for column in table.cells], axis=1) + starts[:-1]
            row_starts = np.arange(0, held.size + 1, table.n_columns, dtype=np.int32)
            ones = np.ones(held.size, np.float32)
            holds = csr_array((ones, held.ravel(), row_starts), shape=(len(held), len(pairs)))
            if storage == "float32":
                normalize(holds @ pairs, out=out[block])
            else:
                out[block] = stored(normalize(holds @ pairs), storage)

        on_threads(sum_block, blocks(table.n_rows, self.dim), part_of(progress, binding, 1))

    def encode_widths(
        self, table: Table, ms: Sequence[int], progress: Progress
    ) -> Iterator[Vectors]:
        """The row vectors of the table's first m columns, for each m of the ascending `ms`.

        The roles must be random. The vectors then equal those of `encode_rows` bit for bit. Each
        result only adds columns to the one before, and overwrites it.
        """
        sums, out = np.zeros((2, table.n_rows, self.dim), np.float32)

        def add(cells: Sequence[Column], starts: Codes, pairs: Vectors, block: slice) -> None:
            for start, column in zip(starts, cells, strict=False):
                sums[block] += pairs[start + column.codes[block]]
            normalize(sums[block], out=out[block])

        for first, m in pairwise([0, *ms]):
            more = table.select(table.columns[first:m])
            bound = self._all_pairs(more, first, part_of(progress, 0, 0.5))
            on_threads(
                partial(add, more.cells, *bound),
                blocks(table.n_rows, self.dim),
                part_of(progress, 0.5, 1),
            )
            yield out

    def _all_pairs(
        self, table: Table, first_role: int, progress: Progress
    ) -> tuple[Codes, Vectors]:
        """The position of each column's first bound pair, and all the columns' bound pairs."""
        starts = np.cumsum([0] + [len(column.values) for column in table.cells], dtype=np.int32)
        pairs = np.empty((table.n_pairs, self.dim), np.float32)

        def bind_block(task: tuple[int, slice]) -> None:
            j, block = task
            values = self.value_atoms(table.cells[j].values[block])
            bind(self.role_vectors[first_role + j], values, out=pairs[starts[j] :][block])

        sizes = np.diff(starts).tolist()
        tasks = [(j, block) for j, size in enumerate(sizes) for block in blocks(size, self.dim)]
        on_threads(bind_block, tasks, progress)
        return starts, pairs


def min_dim(n_columns: int, roles: str) -> int:
    return max(MIN_DIM, DIMENSIONS_A_COLUMN * n_columns) if roles == "orthogonal" else MIN_DIM


def max_pairs(size: Size, dim: int, storage: Storage = "float32") -> int:
    """How many bound pairs to hold at once. A table with more is encoded in parts."""
    if storage != "float32":  # a smaller form is chosen to save memory, so hold fewer pairs
        return max(size.n_columns, memory_budget() // 10 // (4 * dim))
    return max(size.n_values + size.n_rows // 3, int(_SPARE_BYTES / (4 * dim)))


def peak_bytes(size: Size, dim: int, storage: Storage = "float32") -> int:
    n_pairs = min(size.n_pairs, max_pairs(size, dim, storage))
    return size.n_rows * bytes_a_row(dim, storage) + 4 * dim * n_pairs
