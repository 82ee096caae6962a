"""The search for candidate pairs: the part of a matching that doesn't depend on a threshold."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hdcdash.blocks import Progress, no_progress, parts_of
from hdcdash.embeddings.budget import Cost, check_budget
from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.fields.features import Features
from hdcdash.matching.fields.field import ColumnPair, Field, field_of, grouped
from hdcdash.matching.search.neighbours import N_NEIGHBOURS, Neighbours, search
from hdcdash.matching.search.sides import Side, sides_of
from hdcdash.matching.search.vectors import PAIR_BYTES, encode
from hdcdash.matching.verdicts.assignment import Edges, Relationship
from hdcdash.matching.verdicts.differences import Comparer
from hdcdash.matching.verdicts.judging import Judge, Judgement, Pairs
from hdcdash.table import Rows, Table

MAX_PAIRS = 10**10


@dataclass(frozen=True, eq=False)
class Candidates:
    columns: tuple[ColumnPair, ...]
    fields: Sequence[Field]
    sides: tuple[Side, Side]
    edges: Edges
    judgement: Judgement

    @property
    def pairs(self) -> Pairs:
        return self.judgement.pairs

    @property
    def nbytes(self) -> int:
        n_rows = sum(len(side.kind) for side in self.sides)
        of_pairs = 60 * len(self.edges.similarity) + self.pairs.differences.nbytes
        return 100 * n_rows + of_pairs + sum(f.nbytes for f in self.fields)

    def nearest(self, side: int, row: int) -> tuple[Rows, Floats]:
        """The other table's rows that are near this one, the nearest first, and their cosines."""
        own = np.flatnonzero(self.edges.rows[side] == self.sides[side].kind[row])
        own = own[np.argsort(-self.edges.similarity[own], kind="stable")]
        others = self.sides[1 - side].distinct[self.edges.rows[1 - side][own]]
        return others, self.edges.similarity[own]


def check_size(n_left: int, n_right: int) -> None:
    if n_left * n_right > MAX_PAIRS:
        raise ValueError(
            f"{n_left:,} × {n_right:,} rows make more than the limit of {MAX_PAIRS:,} pairs. "
            f"Match a sample of up to {most_left_rows(n_right):,} rows of the left table."
        )


def most_left_rows(n_right: int) -> int:
    """The most left rows that stay within the limit of pairs."""
    return MAX_PAIRS // n_right


def left_rows_within(n_bytes: int, n_left: int, needed: Cost, dim: int) -> int:
    """How many of the left rows a search can take within `n_bytes` of memory, which may be 0."""
    return max(0, n_left - (needed.peak_bytes - n_bytes) // (4 * dim) - 1)


def cost(left: Table, right: Table, columns: Sequence[ColumnPair], dim: int) -> Cost:
    cells = [column for a, b in columns for column in (left.column(a), right.column(b))]
    sizes = [np.fromiter(map(len, column.values), np.intp) for column in cells]
    in_values = sum(int(s.sum()) for s in sizes)
    in_cells = sum(int(s @ c.counts) for s, c in zip(sizes, cells, strict=True))
    n_pairs = left.n_rows * right.n_rows
    seconds = n_pairs * (2e-11 * dim + 1e-8) + (5e-10 * dim + 1e-6) * in_cells + 2e-6 * in_values
    rows = (left.n_rows + right.n_rows) * (4 * dim + 200 * N_NEIGHBOURS)
    grams = 40 * in_values + 80 * in_cells + min(PAIR_BYTES, 4 * dim * in_values)
    return Cost(seconds, rows + grams + 8 * min(2**22, n_pairs))


def find_candidates(
    left: Table,
    right: Table,
    columns: Sequence[ColumnPair],
    dim: int,
    seed: int,
    relationship: Relationship | None,
    progress: Progress = no_progress,
) -> Candidates:
    check_size(left.n_rows, right.n_rows)
    check_budget(cost(left, right, columns, dim).peak_bytes)
    reading, encoding, searching, scoring, judging = parts_of(progress, [2, 3, 5, 1, 1])
    fields, groups = [], grouped(columns)
    for group in groups:
        fields.append(field_of(left, right, group))
        reading(len(fields) / len(groups))
    sides = sides_of(fields, left, right)
    rows, n_left = [side.distinct for side in sides], len(sides[0].identity)
    vectors = encode(fields, rows, dim, seed, encoding)
    a, b = _near_or_identical(*search(vectors[:n_left], vectors[n_left:], searching), sides)
    del vectors
    features = Features.of(fields, rows)
    similarity = features.cosines(a, n_left + b, scoring)
    edges = Edges((a, b), similarity, sides[0].identity[a] == sides[1].identity[b])
    judgement = Judge(edges, sides, features, Comparer(fields)).judgement(relationship)
    judging(1)
    return Candidates(tuple(columns), fields, sides, edges, judgement)


def _near_or_identical(
    forth: Neighbours, back: Neighbours, sides: Sequence[Side]
) -> tuple[Rows, Rows]:
    """The left and right kinds of each pair that is near or identical, with no pair repeated."""
    _, *identical = np.intersect1d(sides[0].identity, sides[1].identity, return_indices=True)
    lefts, rights = (np.repeat(np.arange(len(x.rows)), N_NEIGHBOURS) for x in (forth, back))
    a = np.concatenate([lefts, back.rows.ravel(), identical[0]])
    b = np.concatenate([forth.rows.ravel(), rights, identical[1]])
    n_right = max(1, len(back.rows))
    both = np.sort((a * n_right + b)[(a >= 0) & (b >= 0)])
    left, right = np.divmod(both[np.diff(both, prepend=-1) > 0], n_right)
    return left, right
