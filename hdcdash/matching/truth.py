"""True pairs of rows, where a user has them, and a matching measured against them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from hdcdash.evaluation.metrics import Confusion, Curve, Ranking
from hdcdash.matching.verdicts.judging import Pairs
from hdcdash.table import Column, Mask, Table

Keys = tuple[str | None, str | None]  # the column of each table that names its rows


@dataclass(frozen=True, eq=False)
class Truth:
    """The true pairs, held as pairs of the rows' keys, since pairs of rows could be too many."""

    keys: tuple[Column, Column]
    links: "csr_array[np.bool_]"  # (left keys × right keys): whether each pair is true

    @property
    def n_pairs(self) -> int:
        left, right = self.links.nonzero()
        return int(self.keys[0].counts[left] @ self.keys[1].counts[right])

    @property
    def nbytes(self) -> int:
        return 5 * self.links.nnz + sum(column.codes.nbytes for column in self.keys)

    def holds(self, pairs: Pairs) -> Mask:
        if not len(pairs.left):
            return np.zeros(0, bool)
        left, right = self.keys[0].codes[pairs.left], self.keys[1].codes[pairs.right]
        return np.asarray(self.links[left, right], bool)

    def confusion(self, pairs: Pairs, is_kept: Mask) -> Confusion:
        """The kept pairs counted against the truth. A true pair that is no candidate is missed."""
        c = Confusion.of(is_kept, self.holds(pairs))
        return Confusion(c.found, c.false, self.n_pairs - c.found, c.rejected)

    def curve(self, pairs: Pairs, taus: ArrayLike) -> Curve:
        ranking = Ranking.of(pairs.lead.astype(np.float32), self.holds(pairs))
        return ranking.curve(taus, n_matches=self.n_pairs)


def truth_by_key(left: Table, right: Table, left_key: str, right_key: str) -> Truth:
    """The ground truth in which rows with the same key are a pair, unless that key is empty."""
    keys = left.column(left_key), right.column(right_key)
    return _truth(keys, [(value, value) for value in keys[0].values])


def truth_by_pairs(
    left: Table, right: Table, left_key: str | None, right_key: str | None, pairs: Table
) -> Truth:
    """The ground truth from a table whose first two columns hold a left key and a right key.

    If `left_key` or `right_key` is None, that table's keys are its row numbers.
    """
    if pairs.n_columns < 2:
        raise ValueError("A file of true pairs needs two columns: a left key and a right key.")
    left_keys, right_keys = _keys(left, left_key), _keys(right, right_key)
    texts = (column.texts(slice(None)) for column in pairs.cells[:2])
    return _truth((left_keys, right_keys), list(zip(*texts, strict=True)))


def likely_keys(left: Table, right: Table, pairs: Table) -> Keys:
    """Each table's likely key: the column in which the most ids of `pairs` name exactly one row.

    None stands for the row number.
    """

    def best(table: Table, side: int) -> str | None:
        def fit(key: str | None) -> tuple[float, bool, bool]:
            # Row numbers hold nearly any small ids, so a column that holds nearly all comes first.
            share = n_found(table, key, pairs.cells[side]) / max(1, pairs.n_rows)
            is_named = key is not None and key.lower() in pairs.columns[side].lower()
            return min(share, 0.9), is_named, key is not None

        return max((None, *table.columns), key=fit)

    return best(left, 0), best(right, 1)


def n_found(table: Table, key: str | None, ids: Column) -> int:
    """How many of these ids name exactly one row of the table."""
    keys = _keys(table, key)
    return int(ids.counts[[bool(x) and keys.count(x) == 1 for x in ids.values]].sum())


def _keys(table: Table, key: str | None) -> Column:
    return table.column(key) if key else Column.from_texts(map(str, table.row_numbers))


def _truth(keys: tuple[Column, Column], pairs: list[tuple[str, str]]) -> Truth:
    left, right = (column.domain.code_of for column in keys)
    known = {(left[a], right[b]) for a, b in pairs if a and b and a in left and b in right}
    places = np.array(sorted(known), np.intp).reshape(-1, 2).T
    cells = np.ones(len(known), bool), (places[0], places[1])
    return Truth(keys, csr_array(cells, shape=(len(left), len(right))))
