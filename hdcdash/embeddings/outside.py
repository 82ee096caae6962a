"""A researcher's own model, which needs only `scores(where)`, as an `Embedding`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.base import Embedding
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import Predicate
from hdcdash.table import Rows, Table
from hdcdash.text import as_text, counted
from hdcdash.thresholds.threshold import Lines, is_number
from hdcdash.vectors import Vectors

_LARGEST_SCORE = 1e30  # well inside float32, in which scores are compared


class Scoring(Protocol):
    """Any object that gives each row of a table a score for a predicate. Higher is better."""

    def scores(self, where: Predicate, /) -> ArrayLike: ...


def as_embedding(model: Scoring, table: Table) -> Embedding:
    """The model as an `Embedding`: one of ours as it is, and any other wrapped in `Outside`.

    A subclass of one of ours counts as another model, since our shortcuts would skip its methods.
    """
    if isinstance(model, type) or not callable(getattr(model, "scores", None)):
        given = f"the class {model.__name__}" if isinstance(model, type) else type(model).__name__
        raise TypeError(
            f"Expected a model with a method scores(where), such as HRR.fit(table), not {given}."
        )
    if not (isinstance(model, Embedding) and type(model).__module__.startswith("hdcdash.")):
        return Outside(table.columns, np.empty((table.n_rows, 0), np.float32), model)
    if len(model.vectors) != table.n_rows:
        raise ValueError(
            f"The model was fitted on {counted(len(model.vectors), 'row')}, but the table has "
            f"{table.n_rows:,}. Give the table that it was fitted on."
        )
    return model


@dataclass(eq=False, repr=False)
class Outside(Embedding):
    """A wrapper for a model from outside the package.

    It calls the model's methods by the names that HRR's public methods have, and exposes no
    vectors.
    """

    model: Any

    @property
    def name(self) -> str:
        return type(self.model).__name__

    @property
    def title(self) -> str:
        dim = getattr(self.model, "dim", None)
        return f"{self.name}, d = {dim}" if is_number(dim) else self.name

    def score_many(
        self, predicates: Sequence[Predicate], progress: Progress = no_progress
    ) -> Scores:
        return np.stack([self._checked(self.model.scores(where)) for where in predicates])

    def score_name(self, where: Predicate) -> str:
        return "Score"

    def advised(self, where: Predicate) -> float | None:
        """The model's own threshold for this predicate, or None if it advises none."""
        return self._number("advised_threshold", where)

    def lines(self, where: Predicate) -> Lines | None:
        expected, advised = self._number("expected_similarity", where), self.advised(where)
        if expected is None or advised is None:
            return None
        return Lines(expected, advised, advised, f"{self.name}'s own theory")

    @property
    def projected_columns(self) -> tuple[str, ...]:
        if not callable(getattr(self.model, "project", None)):
            return ()
        return tuple(getattr(self.model, "projected_columns", self.columns))

    def project_many(self, rows: Rows, columns: Sequence[str]) -> list[list[str]]:
        decoded = [[*map(as_text, self.model.project(rows.tolist(), name))] for name in columns]
        if any(len(values) != len(rows) for values in decoded):
            raise ValueError(f"{self.name}.project must return one value for each row it is given.")
        return decoded

    def query(self, where: Predicate) -> Vectors:
        raise TypeError(f"{self.name} gives scores, and no query vector.")

    def decode(self, vectors: Vectors, column: str) -> list[str]:
        raise TypeError(f"{self.name} decodes rows by their numbers, and not from vectors.")

    def _checked(self, given: ArrayLike) -> Scores:
        needed = f"{self.name}.scores must return one number for each of the table's rows"
        scores, n_rows = np.asarray(given), len(self.vectors)
        if scores.dtype.kind not in "biuf":
            raise TypeError(f"{needed}, but it returned {type(given).__name__} of {scores.dtype}.")
        if scores.shape != (n_rows,):
            raise ValueError(f"{needed}: the shape must be ({n_rows},), but is {scores.shape}.")
        is_usable = abs(scores.astype(np.float64)) < _LARGEST_SCORE
        if not is_usable.all():
            row = int(np.argmin(is_usable))
            raise ValueError(
                f"{needed}, but row {row}, counted from 0, got {scores[row]}. Give a row that "
                "can't match a low, finite score."
            )
        return scores.astype(np.float32)

    def _number(self, method: str, where: Predicate) -> float | None:
        if not callable(ask := getattr(self.model, method, None)):
            return None
        if not (is_number(number := ask(where)) and abs(number) < _LARGEST_SCORE):
            raise ValueError(f"{self.name}.{method} must return a finite number, not {number!r}.")
        return float(number)
