"""The values that stand in for the question marks of a predicate's text."""

import json
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Self

import numpy as np

from hdcdash.predicate.conditions import PredicateError, Similar
from hdcdash.text import as_text, clean, counted


@dataclass
class Parameters:
    values: list[object]
    n_taken: int = 0

    @classmethod
    def of(cls, params: Iterable[object]) -> Self:
        if isinstance(params, str | bytes | Mapping | Set) or not isinstance(params, Iterable):
            raise TypeError(
                f"params must be a list with a value for each ?, not {type(params).__name__}."
            )
        return cls(list(params))

    def next_text(self, position: int) -> str:
        """The next value, spelt as a cell would be."""
        if _is_array(value := self._next(position)):
            raise PredicateError("this ? is given a vector, which only ~ can take.", position)
        return as_text(value)

    def next_search(self, column: str, position: int) -> Similar:
        """A search for the next value. An array is a vector, and anything else is text."""
        if not _is_array(value := self._next(position)):
            if not (text := clean(as_text(value))):
                raise PredicateError("this ? is given no text to look for.", position)
            return Similar(column, text, "text")
        try:
            vector = np.squeeze(np.asarray(value, float))
        except (TypeError, ValueError):
            vector = np.empty(())
        if vector.ndim != 1:
            raise PredicateError("this ? is given a list that isn't one vector.", position)
        return Similar(column, json.dumps(vector.tolist()), "vector")

    def check_all_taken(self) -> None:
        if self.n_taken < len(self.values):
            raise PredicateError(
                f"params has {counted(len(self.values), 'value')}, but the predicate has "
                f"{counted(self.n_taken, 'question mark')}. A ? in quotes is only text."
            )

    def _next(self, position: int) -> object:
        if self.n_taken == len(self.values):
            given = counted(len(self.values), "value")
            raise PredicateError(f"this ? has no value, since params has only {given}.", position)
        self.n_taken += 1
        return self.values[self.n_taken - 1]


def _is_array(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
