"""The search: all of a matching that doesn't depend on a threshold."""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256

import numpy as np

from hdcdash.embeddings.blocks import Progress, no_progress, part_of
from hdcdash.embeddings.budget import Cost, check_budget
from hdcdash.embeddings.vectors import Vectors
from hdcdash.matching.encoding import PAIR_BYTES, Field, encode, field_of
from hdcdash.matching.estimates import Estimate
from hdcdash.matching.neighbours import N_NEIGHBOURS, Neighbours, Pairs, mutual_pairs, search
from hdcdash.metrics import Scores
from hdcdash.table import Rows, Table

MAX_PAIRS = 10**10
OWN_ROWS = 4000  # of each table, in which its own non-matches are looked for

ColumnPair = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Side:
    """One table's rows. Those that are alike in every paired column are searched as one."""

    distinct: Rows  # the first of each kind, leaving out those with no words
    kind: Rows  # each row's place in `distinct`, or −1
    neighbours: Neighbours  # of the distinct rows, among the other table's

    @property
    def n_empty(self) -> int:
        return int(np.count_nonzero(self.kind < 0))

    @property
    def n_duplicates(self) -> int:
        return len(self.kind) - self.n_empty - len(self.distinct)


@dataclass(frozen=True, eq=False)
class Candidates:
    """Pairs of rows that are each other's nearest, in the order of the left table."""

    columns: tuple[ColumnPair, ...]
    pairs: Pairs
    sides: tuple[Side, Side]
    cautious: Estimate
    hopeful: Estimate
    fields: Sequence[Field]

    @property
    def dim(self) -> int:
        return len(self.fields[0].role)

    @property
    def nbytes(self) -> int:
        n_rows = sum(len(side.kind) for side in self.sides)
        return n_rows * (40 + 12 * N_NEIGHBOURS) + sum(field.nbytes for field in self.fields)

    def nearest(self, side: int, row: int, ranks: slice) -> tuple[Rows, Scores]:
        """The other table's rows that are nearest to this one, and their cosines."""
        near, kind = self.sides[side].neighbours, self.sides[side].kind[row]
        rows, scores = near.rows[kind, ranks], near.scores[kind, ranks]
        return self.sides[1 - side].distinct[rows[rows >= 0]], scores[rows >= 0]


def check_size(n_left: int, n_right: int) -> None:
    if n_left * n_right > MAX_PAIRS:
        raise ValueError(
            f"{n_left:,} × {n_right:,} rows make more than the limit of {MAX_PAIRS:,} pairs. "
            f"Match a sample of up to {MAX_PAIRS // n_right:,} rows of the left table."
        )


def cost(left: Table, right: Table, columns: Sequence[ColumnPair], dim: int) -> Cost:
    cells = [
        table.column(name)
        for pair in columns
        for table, name in zip((left, right), pair, strict=True)
    ]
    sizes = [np.fromiter(map(len, column.values), np.intp) for column in cells]
    in_values, in_cells = (
        sum(int(s.sum()) for s in sizes),
        sum(int(s @ c.counts) for s, c in zip(sizes, cells, strict=True)),
    )
    n_pairs = (
        left.n_rows * right.n_rows + sum(min(t.n_rows, OWN_ROWS) ** 2 for t in (left, right)) / 2
    )
    seconds = n_pairs * (2e-11 * dim + 1e-8) + 3e-10 * dim * in_cells + 1e-6 * in_values
    rows = (left.n_rows + right.n_rows) * (4 * dim + 500)
    return Cost(
        seconds,
        rows
        + 40 * in_values
        + min(PAIR_BYTES, 4 * dim * in_values)
        + 8 * min(2**22, round(n_pairs)),
    )


def find_candidates(
    left: Table,
    right: Table,
    columns: Sequence[ColumnPair],
    dim: int,
    seed: int,
    progress: Progress = no_progress,
) -> Candidates:
    check_size(left.n_rows, right.n_rows)
    check_budget(cost(left, right, columns, dim).peak_bytes)
    fields = []
    for a, b in columns:
        fields.append(field_of(f"{a}\0{b}", left.column(a), right.column(b), dim, seed))
        progress(0.1 * len(fields) / len(columns))
    (left_rows, left_kinds), (right_rows, right_kinds) = (_kinds(fields, side) for side in (0, 1))
    vectors = encode(fields, (left_rows, right_rows), part_of(progress, 0.1, 0.25))
    forth, back = search(vectors[0], vectors[1], part_of(progress, 0.25, 0.9))
    sides = (Side(left_rows, left_kinds, forth), Side(right_rows, right_kinds, back))
    found = mutual_pairs(forth, back)
    leads, own = np.sort(found.lead), np.concatenate([*map(_own_non_matches, vectors)])
    cautious = Estimate(leads, np.sort(own), is_cautious=True)
    hopeful = Estimate(leads, np.sort(_once_parted(found, forth, back)), is_cautious=False)
    progress(1)
    return Candidates(
        tuple(columns), _with_duplicates(found, sides), sides, cautious, hopeful, fields
    )


def _kinds(fields: Sequence[Field], side: int) -> tuple[Rows, Rows]:
    """The kinds come in the order of a hash: a random order that the rows' own doesn't change."""
    prints = _fingerprints(fields, side)
    rows = np.flatnonzero(prints)
    _, first, kind = np.unique(prints[rows], return_index=True, return_inverse=True)
    kinds = np.full(len(prints), -1)
    kinds[rows] = kind
    return rows[first], kinds


def _fingerprints(fields: Sequence[Field], side: int) -> np.typing.NDArray[np.uint64]:
    """A hash of each row's grams, which is 0 if it has none."""
    prints = np.zeros(len(fields[0].codes[side]), np.uint64)
    for i, field in enumerate(fields):
        digests = b"".join(
            sha256(f"{i} {gram}".encode("utf-8", "surrogatepass")).digest()[:8]
            for gram in field.grams
        )
        sums = np.append(
            np.uint64(0), np.frombuffer(digests, "<u8")[field.weights.indices].cumsum()
        )
        prints += np.diff(sums[field.weights.indptr])[field.codes[side]]
    return prints


def _own_non_matches(vectors: Vectors) -> Scores:
    """The cautious sample: a table lists each thing once, so its own nearest pairs don't match."""
    some = vectors[:OWN_ROWS]
    pairs = mutual_pairs(*search(some, some))
    return pairs.lead[pairs.left < pairs.right]


def _once_parted(found: Pairs, forth: Neighbours, back: Neighbours) -> Scores:
    """The hopeful sample: remove one row of every candidate, and see which rows pair up then."""
    left_gone, right_gone = np.zeros(len(forth.rows), bool), np.zeros(len(back.rows), bool)
    left_gone[found.left[::2]] = right_gone[found.right[1::2]] = True
    if not len(found.left):
        return found.lead
    parted = mutual_pairs(forth.without(right_gone), back.without(left_gone))
    return parted.lead


def _with_duplicates(found: Pairs, sides: Sequence[Side]) -> Pairs:
    """As rows of the tables. Of duplicates, the first goes with the first, and so on."""

    def members(side: Side, kinds: Rows) -> tuple[Rows, Rows, Rows]:
        order = np.argsort(side.kind, kind="stable")
        start, stop = (np.searchsorted(side.kind[order], kinds + i) for i in (0, 1))
        return order, start, stop - start

    left_order, left_starts, left_counts = members(sides[0], found.left)
    right_order, right_starts, right_counts = members(sides[1], found.right)
    counts = np.minimum(left_counts, right_counts)
    which = np.repeat(np.arange(len(counts)), counts)
    nth = np.arange(len(which)) - (counts.cumsum() - counts)[which]
    left, right = left_order[left_starts[which] + nth], right_order[right_starts[which] + nth]
    by_left = np.argsort(left)
    return Pairs(
        left[by_left], right[by_left], found.similarity[which[by_left]], found.lead[which[by_left]]
    )
