"""What a user asks of a dimension, and the quality that is held against it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from hdcdash.text import counted, rate

OPERATORS = ("=", "!=")
MOST_FALSE_ROWS = 1e6
_MOST_LENGTHS = 15


@dataclass(frozen=True)
class Targets:
    """Each must hold at the worst of these predicate lengths, for each of these operators."""

    f1: float = 0.95
    projection: float = 0.99
    false_rows: float = 0.5  # for equalities that no row matches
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
            raise ValueError(f"operators must be '=', '!=' or both, not {self.operators!r}.")

    def lengths_for(self, n_columns: int) -> tuple[int, ...]:
        """Those that the table has columns for, or an even spread of them if they are many."""
        if not (fitting := sorted({int(n) for n in self.lengths if n <= n_columns})):
            raise ValueError(
                f"No predicate on {n_columns} columns has {min(self.lengths)} conditions."
            )
        spread = np.linspace(0, len(fitting) - 1, _MOST_LENGTHS)
        return tuple(dict.fromkeys(fitting[round(i)] for i in spread))


@dataclass(frozen=True)
class Quality:
    """At the advised threshold. Each figure is a mean over predicates of one kind and length."""

    f1_by_kind: Mapping[tuple[str, int], float]  # by operator and length
    false_rows_by_length: Mapping[int, float]
    projection: float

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
        """The targets that aren't met. False rows are compared to the three decimals shown."""
        missed = {
            "F1": round(self.f1, 5) < targets.f1,
            "projection": round(self.projection, 6) < targets.projection,
            "false rows": round(self.false_rows, 3) > targets.false_rows,
        }
        return [name for name, is_missed in missed.items() if is_missed]

    def __str__(self) -> str:
        operator, n = self.worst_kind
        f1 = f"F1 {rate(round(self.f1, 5))}"
        if round(self.f1, 5) < 1:
            f1 += f" at worst ({counted(n, 'condition')}{' of ≠' * (operator != '=')})"
        false_rows = f", {self.false_rows:.3f} false rows" * bool(self.false_rows_by_length)
        return f"{f1}, projection {rate(round(self.projection, 6))}{false_rows}"


def parse_lengths(text: str) -> tuple[int, ...]:
    """Such as "3" or "1-4"."""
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
