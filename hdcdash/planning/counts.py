"""What a forecast needs of a table: how many rows meet how much of some sampled predicates."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from hdcdash.blocks import Progress, no_progress
from hdcdash.evaluation.metrics import Floats
from hdcdash.evaluation.workloads import from_random_row, range_kinds, ranges, zero_match
from hdcdash.planning.targets import RANGE
from hdcdash.predicate import Predicate
from hdcdash.predicate.conditions import n_values_by_side, satisfying
from hdcdash.table import Column, Table

ZERO_MATCH = "zero-match"  # one more kind of predicate, beside the operators
_SEED = 1000  # the seed of the sampled predicates, which no study or verification uses


def draw(table: Table, kind: str, n: int, count: int, rng: np.random.Generator) -> list[Predicate]:
    """Up to `count` random predicates of this kind, each with n conditions.

    They come from random rows, with repeats, so that a value counts in proportion to how common it
    is.
    """
    if kind == ZERO_MATCH:
        return zero_match(table, n, min(count, 60), rng)
    if kind == RANGE:
        return ranges(table, n, min(count, 100), rng)
    n_unequal = n if kind == "!=" else 0
    return [from_random_row(table, n - n_unequal, n_unequal, rng) for _ in range(count)]


def kinds_of(operators: Sequence[str]) -> list[str]:
    return [*operators, ZERO_MATCH] if "=" in operators else list(operators)


@dataclass(frozen=True, eq=False)
class Group:
    """The counts for P sampled predicates of one kind and length n."""

    is_negated: bool
    meeting: NDArray[np.intp]  # (P, n + 1): how many rows meet exactly k conditions
    near_misses: NDArray[np.intp]  # (P, n): how many rows fail this condition alone
    # (P, n): how many values each condition's column has, with any that only the condition lists.
    n_values: NDArray[np.intp]
    n_named: NDArray[np.intp]  # (P, n): how many of those values the condition names
    likeness: Floats  # (P,): how often two rows that meet a condition agree in its column

    @classmethod
    def of(cls, table: Table, predicates: Sequence[Predicate]) -> Self:
        is_negated = predicates[0].conditions[0].negated
        meeting, near_misses, sides, likeness = [], [], [], []
        for where in predicates:
            pairs = [(c, table.column(c.column)) for c in where.conditions]
            met = np.array([satisfying(*pair) for pair in pairs])
            k = met.sum(axis=0, dtype=np.int16)
            meeting.append(np.bincount(k, minlength=len(where) + 1))
            near_misses.append((~met[:, k == len(where) - 1]).sum(axis=1))
            sides.append([n_values_by_side(c, column.domain) for c, column in pairs])
            likeness.append(np.mean([_likeness(column, c.values) for c, column in pairs]))
        n_inside, n_outside = np.moveaxis(np.array(sides), -1, 0)
        return cls(
            is_negated,
            np.array(meeting),
            np.array(near_misses),
            n_inside + n_outside,
            n_outside if is_negated else n_inside,
            np.array(likeness),
        )


@dataclass(frozen=True, eq=False)
class MatchCounts:
    groups: Mapping[tuple[str, int], Group]  # by kind and length
    n_columns: int
    n_values: int
    likeness: float  # the share of cells on which two random rows agree
    repeats: float  # the chance that two cells of one row hold the same value

    @classmethod
    def of(
        cls,
        table: Table,
        operators: Sequence[str],
        lengths: Sequence[int],
        progress: Progress = no_progress,
    ) -> Self:
        if RANGE in operators and (lack := no_ranges(table, lengths)):
            raise ValueError(lack)
        wanted = [(kind, n) for kind in kinds_of(operators) for n in lengths]
        groups = {}
        for done, (kind, n) in enumerate(wanted, 1):
            rng = np.random.default_rng([_SEED, n])
            if predicates := draw(table, kind, n, n_predicates(table, lengths), rng):
                groups[kind, n] = Group.of(table, predicates)
            progress(done / len(wanted))
        if not groups:
            raise ValueError("No row of this table meets so many ranges. Try fewer conditions.")
        likeness = np.mean([np.sum((c.counts / table.n_rows) ** 2) for c in table.cells])
        return cls(groups, table.n_columns, len(table.values), float(likeness), _repeats(table))

    @property
    def nbytes(self) -> int:
        return sum(3 * group.meeting.nbytes for group in self.groups.values())


def no_ranges(table: Table, lengths: Sequence[int]) -> str | None:
    """A message on why the table has no range predicate of these lengths, or None if it has."""
    if (n := len(range_kinds(table))) >= min(lengths):
        return None
    return (
        f"A range needs a column of numbers or dates, and this table has {n or 'none'}. "
        "Plan without ranges, or for fewer conditions."
    )


def _likeness(column: Column, left_out: Sequence[str]) -> float:
    """How often two rows agree in this column, among the rows that hold none of `left_out`."""
    counts = np.array([column.count(value) for value in left_out], np.intp)
    n_rows = max(1, len(column.codes) - counts.sum())
    return float((column.counts @ column.counts - counts @ counts) / n_rows**2)


def _repeats(table: Table) -> float:
    rows = (Counter(table.row(i)).values() for i in table.random_rows(200, _SEED))
    n_pairs = np.mean([sum(n * (n - 1) for n in counts) for counts in rows])
    return float(n_pairs / max(1, table.n_columns * (table.n_columns - 1)))


def n_predicates(table: Table, lengths: Sequence[int]) -> int:
    """How many predicates to draw of each kind and length: as many as take about a second."""
    return int(np.clip(1 / seconds_each(table, lengths), 20, 300))


def seconds_each(table: Table, lengths: Sequence[int]) -> float:
    """The estimated seconds that it takes to count the rows for one predicate of each length."""
    return sum(1e-4 + n * (4e-5 + 4e-9 * table.n_rows) for n in lengths)


def counting_seconds(table: Table, operators: Sequence[str], lengths: Sequence[int]) -> float:
    """The estimated seconds that `MatchCounts.of` takes."""
    return len(kinds_of(operators)) * n_predicates(table, lengths) * seconds_each(table, lengths)
