"""The targets that a user sets for a dimension, and the quality that is compared with them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import sqrt
from numbers import Integral, Real
from typing import Self

import numpy as np

from hdcdash.predicate import Equals, Predicate
from hdcdash.text import counted, rate

RANGE = "range"
OPERATORS = {"=": "=", "!=": "≠", RANGE: "ranges"}  # the operators, and what a page calls each
MOST_FALSE_ROWS = 1e6
_MOST_LENGTHS = 15
_N_ERRORS = 2  # luck may have raised a measured F1 by this many standard errors


def shape_of(operator: str, n: int) -> tuple[int, int]:
    """The numbers of equalities and of inequalities in n conditions that are all = or all !=."""
    return (n, 0) if operator == "=" else (0, n)


@dataclass(frozen=True)
class Targets:
    """The quality that a plan must reach.

    Each target must hold at the worst of these predicate lengths, for each of these operators.
    """

    f1: float = 0.95
    projection: float = 0.99
    # The most rows that may be retrieved, on average, for equalities that no row matches.
    false_rows: float = 0.5
    lengths: tuple[int, ...] = (1, 2, 3, 4)
    operators: tuple[str, ...] = ("=",)

    def __post_init__(self) -> None:
        for name, most in (("f1", 1), ("projection", 1), ("false_rows", MOST_FALSE_ROWS)):
            value = getattr(self, name)
            if not isinstance(value, Real) or not 0 <= float(value) <= most:
                raise ValueError(f"{name} must be a number from 0 to {most:,.0f}, not {value!r}.")
        if not self.lengths or not all(isinstance(n, Integral) and n > 0 for n in self.lengths):
            raise ValueError(f"lengths must be whole numbers from 1, not {self.lengths!r}.")
        if not self.operators or not set(self.operators) <= set(OPERATORS):
            raise ValueError(f"operators must be of '=', '!=' and 'range', not {self.operators!r}.")

    def widened_to(self, where: Predicate) -> "Targets":
        """These targets, widened to the number and the operators of a predicate's = and !=."""
        operators = ["!=" if c.negated else "=" for c in where.conditions if isinstance(c, Equals)]
        lengths = (*self.lengths, len(operators))
        return replace(
            self,
            lengths=tuple(range(min(lengths), max(lengths) + 1)),
            operators=tuple(dict.fromkeys((*self.operators, *sorted(operators, reverse=True)))),
        )

    def lengths_for(self, n_columns: int) -> tuple[int, ...]:
        """The lengths that a table has enough columns for, or an even spread if they are many."""
        if not (fitting := sorted({int(n) for n in self.lengths if n <= n_columns})):
            raise ValueError(
                f"No predicate on {n_columns} columns has {min(self.lengths)} conditions."
            )
        spread = np.linspace(0, len(fitting) - 1, _MOST_LENGTHS)
        return tuple(dict.fromkeys(fitting[round(i)] for i in spread))


@dataclass(frozen=True)
class Quality:
    """The F1, false rows and projection accuracy of an embedding, at one rule's threshold.

    Each F1 and each number of false rows is a mean over predicates of one kind and length.
    """

    f1_by_kind: Mapping[tuple[str, int], float]  # by operator and length
    false_rows_by_length: Mapping[int, float]
    projection: float | None  # the share of cells that decode correctly, or None if not tried
    least_f1: float | None = None  # how low the worst F1 may truly be, if it was measured

    @classmethod
    def measured(
        cls,
        f1: Mapping[tuple[str, int], Sequence[Sequence[float]]],
        false_rows: Mapping[int, Sequence[int]],
        projection: float | None = None,
    ) -> Self:
        """The quality that each predicate's measured F1 and false rows give.

        For each kind and length, `f1` has a list for each seed.
        """
        means = {key: float(np.concatenate(seeds).mean()) for key, seeds in f1.items()}
        least = min(means[key] - _N_ERRORS * _standard_error(seeds) for key, seeds in f1.items())
        mean_false = {n: float(np.mean(counts)) for n, counts in false_rows.items()}
        return cls(means, mean_false, projection, max(least, 0))

    @property
    def f1_by_length(self) -> dict[int, float]:
        """The worst operator's F1 at each predicate length."""
        by_kind = self.f1_by_kind
        return {n: min(f1 for (_, k), f1 in by_kind.items() if k == n) for _, n in by_kind}

    @property
    def worst_kind(self) -> tuple[str, int]:
        return min(self.f1_by_kind, key=self.f1_by_kind.__getitem__)

    @property
    def f1(self) -> float:
        return self.f1_by_kind[self.worst_kind]

    @property
    def false_rows(self) -> float:
        return max(self.false_rows_by_length.values(), default=0)

    def shortfalls(self, targets: Targets) -> list[str]:
        """The targets that aren't surely met. False rows count to the three decimals shown."""
        missed = []
        if round(self.f1 if self.least_f1 is None else self.least_f1, 5) < targets.f1:
            missed.append("F1")
        if self.projection is not None and round(self.projection, 6) < targets.projection:
            missed.append("projection")
        if round(self.false_rows, 3) > targets.false_rows:
            missed.append("false rows")
        return missed

    def __str__(self) -> str:
        operator, n = self.worst_kind
        text = f"F1 {rate(round(self.f1, 5))}"
        if round(self.f1, 5) < 1:
            kind = {"=": "equality", "!=": "inequality", RANGE: "range"}[operator]
            text += f" at worst ({counted(n, f'{kind} condition')})"
        if self.projection is not None:
            text += f", projection {rate(round(self.projection, 6))}"
        if self.false_rows_by_length:
            text += f", {self.false_rows:.3f} false rows"
        return text


def _standard_error(by_seed: Sequence[Sequence[float]]) -> float:
    """The standard error of the mean of all the seeds' figures.

    One seed's predicates err together, so it is the larger of the errors over predicates and over
    seeds.
    """
    samples = (np.concatenate(by_seed), np.array([np.mean(each) for each in by_seed]))
    return max((float(x.std(ddof=1)) / sqrt(len(x)) for x in samples if len(x) > 1), default=0)


def parse_lengths(text: str) -> tuple[int, ...]:
    """The predicate lengths that a text such as "3" or "1-4" stands for."""
    first, dash, last = text.partition("-")
    if not (
        first.isdecimal()
        and (last.isdecimal() or not dash)
        and len(text) < 10
        and 0 < int(first) <= int(last or first) <= 1000
    ):
        raise ValueError("Give a number of conditions, or a span such as 1-4.")
    return tuple(range(int(first), int(last or first) + 1))


def lengths_text(lengths: Iterable[int]) -> str:
    return "-".join(dict.fromkeys(str(end(lengths)) for end in (min, max)))
