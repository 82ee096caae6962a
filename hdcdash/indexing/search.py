"""One predicate as a store answers it: a vector search, and filters on plain columns."""

import re
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from hdcdash.embeddings.blocks import Progress, no_progress, part_of, slices
from hdcdash.embeddings.budget import Cost, Size, memory_budget
from hdcdash.embeddings.hrr.encoder import peak_bytes
from hdcdash.embeddings.hrr.recipe import Recipe
from hdcdash.embeddings.hrr.storage import passing
from hdcdash.indexing.setups import Setup
from hdcdash.predicate import Equals, OneOf, Predicate, Range
from hdcdash.table import Mask, Table
from hdcdash.text import folded
from hdcdash.values.scales import plain

_ROWS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Filter:
    """A list or a range, which has no query vector."""

    condition: OneOf | Range
    name: str  # of its plain column: short, unique, and safe in SQL without quotes

    @property
    def kind(self) -> Literal["text", "number", "date"]:
        return self.condition.kind if isinstance(self.condition, Range) else "text"

    def cells(self, table: Table) -> list[str | None]:
        """For a range, each cell's number or date as a bound is typed, or None."""
        column = table.column(self.condition.column)
        values = np.array(column.values, object)
        if isinstance(self.condition, Range):
            scale = self.condition.scale(column.domain)
            values[:] = None
            values[scale.codes] = [*map(plain, scale.quantities)]
        cells: list[str | None] = values[column.codes].tolist()
        return cells


@dataclass(frozen=True)
class Search:
    recipe: Recipe
    setup: Setup
    by_vector: Predicate | None  # the conditions of = and !=
    filters: tuple[Filter, ...]

    @classmethod
    def of(cls, recipe: Recipe, setup: Setup, where: Predicate) -> Self:
        conditions = where.resolve(recipe.columns).conditions
        equals = tuple(c for c in conditions if isinstance(c, Equals))
        filters = tuple(
            Filter(c, _plain_name(c.column, recipe.columns.index(c.column) + 1))
            for c in conditions
            if isinstance(c, OneOf | Range)
        )
        return cls(recipe, setup, Predicate(equals) if equals else None, filters)

    @property
    def cut(self) -> float:
        assert self.by_vector, "filters have no cut"
        return self.recipe.threshold(self.by_vector, "separating", self.setup.storage)

    def rows(self, table: Table, progress: Progress = no_progress) -> Mask:
        """One bool a row: what an exact search returns. Only a block is encoded at a time."""
        found, storage = np.ones(table.n_rows, bool), self.setup.storage
        if self.filters:
            found = Predicate(tuple(each.condition for each in self.filters)).truth(table)
        if not self.by_vector:
            return found
        query, kept = self.recipe.encode(self.by_vector, storage), np.flatnonzero(found)
        for block in slices(len(kept), self._rows_at_once):
            step = part_of(progress, block.start / len(kept), block.stop / len(kept))
            rows = self.recipe.encode_rows(table.take(kept[block]), storage, progress=step)
            found[kept[block]] = passing(rows, query, self.cut, storage)
        return found

    def cost(self, table: Table) -> Cost:
        block = Size.of(table, min(table.n_rows, self._rows_at_once))
        a_row = self.setup.dim * (7 * block.n_pairs / block.n_rows + 0.3 * block.n_columns)
        peak = 3 * peak_bytes(block, self.setup.dim, self.setup.storage)  # with `passing`'s copies
        return Cost(table.n_rows * (a_row / 1e9 + 3e-7 * block.n_columns), peak)

    @property
    def _rows_at_once(self) -> int:
        return min(_ROWS_AT_ONCE, memory_budget() // 100 // self.setup.bytes_a_row + 1)


def _plain_name(column: str, position: int) -> str:
    words = re.findall("[a-z0-9]+", folded(column))
    return "_".join([f"c{position}", *words])[:40]
