"""Our nearest-value scoring, which compares each row with every value of a condition's column.

A condition's margin is the row's best similarity among the values that satisfy it, less its best
among those that don't. That costs rows × values × d, so one pass over a column leaves a summary
from which later conditions on it are exact and quick:

- for `=` and `!=`, each row's nearest value and its two best similarities;
- for lists and ranges, each row's best in each of a few runs of neighbouring values. Only a run
  that the condition cuts through has to be scored again.
"""

import threading
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

import numpy as np
from cachetools import LRUCache

from hdcdash.blocks import Progress, no_progress, part_of, parts_of, slices
from hdcdash.embeddings.base import Shares
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import Condition, Equals, Predicate
from hdcdash.predicate.conditions import Bounded, absent, named
from hdcdash.table import Domain, Rows
from hdcdash.text import quoted
from hdcdash.vectors import Vectors

SUMMARY_BYTES = 256_000_000  # the most that the cached summaries of all models may take together
_MOST_RUNS = 32
_VALUES_AT_ONCE, _FLOATS_AT_ONCE = 2048, 2**22

_summaries: LRUCache[Hashable, Scores] = LRUCache(SUMMARY_BYTES, getsizeof=lambda x: x.nbytes)
_lock = threading.Lock()


def forget_summaries() -> None:
    with _lock:
        _summaries.clear()


def pass_seconds(n_rows: int, n_values: int, dim: int) -> float:
    """The estimated time, on two cores, to compare `n_rows` rows with `n_values` values."""
    return n_values * (n_rows * (2.5e-11 * dim + 2e-9) + 2e-8 * dim)


@dataclass(frozen=True, eq=False)
class Scorer:
    vectors: Vectors
    encoder: Encoder
    domains: Mapping[str, Domain]

    def scores(self, predicates: Sequence[Predicate], progress: Progress = no_progress) -> Scores:
        """Each row's smallest margin for each predicate, of shape (len(predicates), n_rows)."""
        owners: dict[str, list[tuple[int, Condition]]] = {}
        for i, where in enumerate(predicates):
            for condition in where.conditions:
                owners.setdefault(condition.column, []).append((i, condition))
        smallest = np.full((len(predicates), len(self.vectors)), np.inf, np.float32)
        steps = parts_of(progress, [len(self.domains[name].values) for name in owners])
        for owned, step in zip(owners.values(), steps, strict=True):
            margins = self._margins([c for _, c in owned], step)
            for (i, condition), margin in zip(owned, margins, strict=True):
                np.minimum(smallest[i], -margin if condition.negated else margin, out=smallest[i])
        return smallest

    def seconds(self, where: Predicate) -> float:
        """The estimated time to score a predicate. A column with a cached summary adds little."""
        n_values = 0.0
        for condition in where.conditions:
            size = len(self.domains[condition.column].values)
            if self._key(condition) in _summaries:
                n_cut = 0 if isinstance(condition, Equals) else max(2, len(condition.values))
                n_values += size * min(1, n_cut / self._n_runs)
            else:
                n_values += size
        return pass_seconds(len(self.vectors), round(n_values), self.encoder.dim)

    def shares(self, pairs: Vectors, where: Predicate) -> Shares:
        """Each column's share of the row's weakest margin, which is the row's whole score.

        `pairs` are the row's bound pairs, scaled so that they add up to its vector.
        """
        row, found = pairs.sum(axis=0), []
        for condition in where.conditions:
            inside, outside = rivals = self._rivals(row, condition)
            probes = self.encoder.column_pairs(
                condition.column, [v for v in rivals if v is not None]
            )
            if inside is None or outside is None:
                probe = probes[0] * np.sign(probes[0] @ row) * (-1 if inside is None else 1)
                verdict = f"which {'no' if inside is None else 'every'} value fits"
            else:
                probe = probes[0] - probes[1]
                verdict = (
                    f"where the nearest value that fits is {quoted(inside)}, "
                    f"and the nearest that doesn't is {quoted(outside)}"
                )
            is_signal = np.array([name == condition.column for name in self.encoder.columns])
            about = f"Its weakest condition is {quoted(str(condition))}, {verdict}."
            found.append(Shares(pairs @ probe, is_signal, about=about))
        return min(found, key=lambda shares: float(shares.by_column.sum()))

    def _rivals(self, row: Vectors, condition: Condition) -> tuple[str | None, str | None]:
        """The row's nearest value among those that satisfy the condition, and among the rest."""
        domain = self.domains[condition.column]
        values = [*domain.values, *absent(condition, domain)]
        is_named = np.append(
            named(condition, domain), np.ones(len(values) - len(domain.values), bool)
        )
        parts = (values[part] for part in slices(len(values), _VALUES_AT_ONCE))
        near = np.concatenate([self.encoder.column_pairs(condition.column, p) @ row for p in parts])
        sides = (np.flatnonzero((is_named != condition.negated) == side) for side in (True, False))
        inside, outside = (
            values[side[near[side].argmax()]] if len(side) else None for side in sides
        )
        return inside, outside

    def _margins(self, conditions: Sequence[Condition], progress: Progress) -> Iterator[Scores]:
        """Every row's margin for each condition, as if none were negated.

        The conditions must all be on the same column.
        """
        column = conditions[0].column
        domain = self.domains[column]
        values = [c.value for c in conditions if isinstance(c, Equals)]
        own = iter(self.encoder.column_pairs(column, values) @ self.vectors.T if values else ())
        for condition in conditions:
            if isinstance(condition, Equals):
                nearest, first, second = self._summary(condition, self._leaders, progress)
                is_nearest = nearest == domain.code_of.get(condition.value, -1)
                inside = np.where(is_nearest, first, next(own))
                yield _lead(inside, np.where(is_nearest, second, first))
            else:
                yield _lead(*self._best_on_each_side(condition, progress))

    def _leaders(self, condition: Condition, progress: Progress) -> Scores:
        """Each row's nearest value in the column and its two best similarities: (3, n_rows).

        The nearest value is given by its code, which float32 holds exactly.
        """
        leaders = np.full((3, len(self.vectors)), -np.inf, np.float32)
        values = self.domains[condition.column].values
        for offset, rows, near in self._similarities(condition.column, values, progress):
            nearest, first, second = leaders[:, rows]
            at = np.arange(len(near)), near.argmax(axis=1)
            best = near[at]
            near[at] = -np.inf
            second[:] = np.max([second, near.max(axis=1), np.minimum(first, best)], axis=0)
            nearest[:] = np.where(best > first, offset + at[1], nearest)
            first[:] = np.maximum(first, best)
        return leaders

    def _best_on_each_side(self, condition: Condition, progress: Progress) -> tuple[Scores, Scores]:
        column, domain = condition.column, self.domains[condition.column]
        is_named = named(condition, domain)
        bests = self._summary(condition, self._best_of_runs, part_of(progress, 0, 0.9))
        sides = []
        for i, (is_wanted, extra) in enumerate(
            ((is_named, absent(condition, domain)), (~is_named, []))
        ):
            best, cut = np.full(len(self.vectors), -np.inf, np.float32), list(extra)
            for run, of_run in zip(self._runs(condition), bests, strict=True):
                if is_wanted[run].all():
                    np.maximum(best, of_run, out=best)
                else:
                    cut += [domain.values[code] for code in run[is_wanted[run]].tolist()]
            step = part_of(progress, 0.9 + i / 20, 0.95 + i / 20)
            sides.append(np.maximum(best, self._best(column, cut, step)))
        return sides[0], sides[1]

    def _runs(self, condition: Condition) -> list[Rows]:
        """The codes of the column's values, split into runs.

        For a range they follow the order of the scale, so that only its two ends cut through a run.
        """
        domain = self.domains[condition.column]
        codes = np.arange(len(domain.values))
        if isinstance(condition, Bounded):
            ordered = condition.scale(domain).codes
            codes = np.concatenate([ordered, np.setdiff1d(codes, ordered)])
        return np.array_split(codes, min(self._n_runs, len(codes)))

    def _best_of_runs(self, condition: Condition, progress: Progress) -> Scores:
        """Each row's best similarity within each run of values, of shape (n_runs, n_rows)."""
        runs, values = self._runs(condition), self.domains[condition.column].values
        bests = np.empty((len(runs), len(self.vectors)), np.float32)
        for i, run in enumerate(runs):
            step = part_of(progress, i / len(runs), (i + 1) / len(runs))
            bests[i] = self._best(condition.column, [values[code] for code in run.tolist()], step)
        return bests

    def _best(self, column: str, values: Sequence[str], progress: Progress) -> Scores:
        best = np.full(len(self.vectors), -np.inf, np.float32)
        for _, rows, near in self._similarities(column, values, progress):
            np.maximum(best[rows], near.max(axis=1), out=best[rows])
        return best

    def _similarities(
        self, column: str, values: Sequence[str], progress: Progress
    ) -> Iterator[tuple[int, slice, Scores]]:
        """The similarities of all rows with these values, in blocks of shape (rows, values).

        Each block comes after the position of its first value and the slice of its rows.
        """
        n_rows = len(self.vectors)
        for part in slices(len(values), _VALUES_AT_ONCE):
            pairs = self.encoder.column_pairs(column, values[part])
            for rows in slices(n_rows, _FLOATS_AT_ONCE // len(pairs)):
                yield part.start, rows, self.vectors[rows] @ pairs.T
                progress((part.start + len(pairs) * rows.stop / n_rows) / len(values))

    def _summary(
        self,
        condition: Condition,
        compute: Callable[[Condition, Progress], Scores],
        progress: Progress,
    ) -> Scores:
        key = self._key(condition)
        with _lock:
            summary = _summaries.get(key)
        if summary is None:
            summary = compute(condition, progress)
            if summary.nbytes <= SUMMARY_BYTES:
                with _lock:
                    _summaries[key] = summary
        return summary

    def _key(self, condition: Condition) -> Hashable:
        domain = self.domains[condition.column]
        order = condition.scale(domain).notation if isinstance(condition, Bounded) else None
        return (
            self._digest,
            self.encoder,
            condition.column,
            hash(domain.values),
            isinstance(condition, Equals),
            order,
        )

    @property
    def _n_runs(self) -> int:
        return max(2, min(_MOST_RUNS, SUMMARY_BYTES // (16 * len(self.vectors))))

    @cached_property
    def _digest(self) -> bytes:
        """A hash of the vectors as they are now, so that no summary outlives a change to them."""
        return sha256((self.vectors @ self.encoder.value_atoms([""])[0]).tobytes()).digest()


def _lead(inside: Scores, outside: Scores) -> Scores:
    """Each row's margin: its best similarity inside a condition's set, less its best outside.

    Where one side has no value at all, the other wins, by its distance from 0.
    """
    tiny = np.float32(1e-6)
    if np.isneginf(inside[0]):
        return -np.maximum(np.abs(outside), tiny)
    return np.maximum(np.abs(inside), tiny) if np.isneginf(outside[0]) else inside - outside
