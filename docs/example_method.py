"""Random indexing: a row is the sum of one random vector for each (column, value) pair."""

from dataclasses import dataclass

import numpy as np

from hdcdash.blocks import nearest
from hdcdash.embeddings.base import Embedding, Method
from hdcdash.embeddings.budget import Cost
from hdcdash.embeddings.hrr.algebra import bundle
from hdcdash.embeddings.hrr.atoms import atoms
from hdcdash.predicate import PredicateError


def pairs(column, values, dim, seed):
    return atoms([f"{column}\0{value}" for value in values], "value", dim=dim, seed=seed)


@dataclass(eq=False, repr=False)
class Indexing(Embedding):
    values: dict[str, tuple[str, ...]]
    seed: int

    @classmethod
    def fit(cls, table, dim, seed, progress):
        cells = dict(zip(table.columns, table.cells, strict=True))
        held = [pairs(name, c.values, dim, seed)[c.codes] for name, c in cells.items()]
        progress(1)
        values = {name: column.values for name, column in cells.items()}
        return cls(table.columns, bundle(np.stack(held, axis=1)), values, seed)

    def query(self, where):
        if where.has_sets:
            raise PredicateError("Indexing answers only = and !=.")
        terms = [c.sign * pairs(c.column, [c.value], self.dim, self.seed) for c in where.conditions]
        return bundle(np.concatenate(terms))

    def decode(self, vectors, column):
        candidates = pairs(column, self.values[column], self.dim, self.seed)
        return [self.values[column][i] for i in nearest(vectors, [candidates])]


METHOD = Method(
    name="Indexing",
    summary="Adds up a random vector for each cell.",
    fit=Indexing.fit,
    cost=lambda size, dim, options: Cost(0.1, 8 * dim * size.n_rows * size.n_columns),
)
