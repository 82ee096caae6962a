"""HRR's quality on a table at any dimension, predicted without embedding it.

A row that meets k of n equalities scores about k/√(nm), with a known deviation. So it is enough
to know, for sampled predicates, how many rows meet each k.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from hdcdash import theory
from hdcdash.metrics import Floats, f1_score
from hdcdash.queries.workloads import sampled, zero_match
from hdcdash.table import Table
from hdcdash.theory import Roles

_SEED = 1000  # of the predicates: neither a study's nor a verification's
_N_DRAWS = 40
_MOST_LENGTHS = 15


@dataclass(frozen=True)
class Quality:
    """Means over predicate lengths, for equality predicates at the advised threshold."""

    f1: float
    projection: float
    false_rows: float  # for a zero-match predicate


def lengths(n_columns: int) -> list[int]:
    """Every predicate length, or an even spread of them for a wide table."""
    return sorted({round(n) for n in np.linspace(1, n_columns, _MOST_LENGTHS)})


@dataclass(frozen=True, eq=False)
class MatchCounts:
    """Entry i says: for predicate `which[i]`, of length `n[i]`, `rows[i]` rows meet `k[i]`."""

    which: NDArray[np.intp]
    n: NDArray[np.intp]
    k: NDArray[np.intp]
    rows: NDArray[np.intp]
    weights: Floats  # a predicate: each length counts equally
    has_matches: NDArray[np.bool_]
    n_columns: int
    n_values: int
    likeness: float  # the share of cells on which two random rows agree

    @classmethod
    def of(cls, table: Table) -> Self:
        rng = np.random.default_rng(_SEED)
        effort = (table.n_rows + 5000) * table.n_columns  # a condition has an overhead too
        count = int(np.clip(3e7 / effort, 5, 40))
        weights: list[float] = []
        entries, has_matches = [], []
        for n in lengths(table.n_columns):
            for predicates in (sampled(table, n, 0, count, rng), zero_match(table, n, count, rng)):
                for where in predicates:
                    rows = np.bincount(where.n_satisfied(table), minlength=n + 1)
                    entries += [(len(weights), n, k, rows[k]) for k in np.flatnonzero(rows)]
                    weights.append(1 / len(predicates))
                    has_matches.append(rows[n] > 0)
        which, ns, ks, sizes = np.array(entries).T
        likeness = np.mean([np.sum((c.counts / table.n_rows) ** 2) for c in table.cells])
        shape = (table.n_columns, len(table.values), float(likeness))
        return cls(which, ns, ks, sizes, np.array(weights), np.array(has_matches), *shape)

    @property
    def nbytes(self) -> int:
        return 4 * self.which.nbytes

    def predict(self, dim: int, roles: Roles) -> Quality:
        rng = np.random.default_rng(0)  # the same draws at each dimension, for a smooth curve
        is_match = self.k == self.n
        shifts = rng.standard_normal((_N_DRAWS, len(self.weights)))[:, self.which]
        chances = self._chance_retrieved(dim, roles, shifts)

        def total(per_entry: Floats) -> Floats:
            return np.add.reduceat(per_entry, np.flatnonzero(np.diff(self.which, prepend=-1)), -1)

        n_matches = total(self.rows * is_match * 1.0)
        recall = np.clip(total(chances * is_match), 0, 1)
        found = rng.binomial(n_matches.astype(int), recall)
        false = rng.poisson(total(chances * self.rows * ~is_match))
        f1 = f1_score(found, false, n_matches).mean(axis=0)
        false_rows = total(self._chance_retrieved(dim, roles) * self.rows)
        return Quality(
            self._mean(f1, self.has_matches),
            theory.projection_accuracy(self.n_columns, self.n_values, dim, roles),
            self._mean(false_rows, ~self.has_matches),
        )

    def _chance_retrieved(self, dim: int, roles: Roles, shifts: Floats | None = None) -> Floats:
        """Rows that share values share part of their noise. `shifts` are draws of that part."""
        m = self.n_columns
        if roles == "orthogonal":
            collision = theory.chance_above(1 - theory.GAP, dim / m)
            chances: Floats = collision ** (self.n - self.k)
            return chances if shifts is None else np.broadcast_to(chances, shifts.shape)
        taus = np.array([0, *(theory.advised_threshold(n, 0, m, dim) for n in range(1, m + 1))])
        mean = self.k / np.sqrt(self.n * m)
        z = (mean - taus[self.n]) / np.maximum(theory.score_deviation(mean, dim), 1e-9)
        if shifts is not None:
            shared = np.minimum(0.99, self.likeness + (1 - self.likeness) * self.k / m)
            z = (z + np.sqrt(shared) * shifts) / np.sqrt(1 - shared)
        return np.asarray(ndtr(z), float)

    def _mean(self, values: Floats, among: NDArray[np.bool_]) -> float:
        return float(np.average(values[among], weights=self.weights[among])) if among.any() else 0
